"""Batches after the first route: new states on the preconditions along it, other task plans, and shorter ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from tamp_planner.planners.tmit_star.candidates import Candidates
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace, Stage, actions_of
from tamp_planner.planners.tmit_star.routes import Route, Way
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.planners.tmit_star.transitions import TransitionSampler
from tamp_planner.planners.tmit_star.ways import WayFinder
from tamp_planner.symbolic.task import GroundAction

LEAST_GAIN = 0.002  # for each link that has to be made to have it
UNKNOWN_STAGE = 0.7  # of the mean cost of a stage, expected of one that the best route does not have
THE_END = np.zeros(0)  # no configuration comes after the last


class Change(Enum):
    """What a batch does differently from the best route, where it leaves it."""

    STATE = auto()  # another configuration for the same grasp or placement
    PROJECTED = auto()  # the grasp or placement follows the configuration
    DRAWN = auto()  # the skill draws a new one
    PLAN = auto()


SHARES = {Change.STATE: 0.35, Change.PROJECTED: 0.45, Change.DRAWN: 0.2}


class Improver:
    def __init__(self, space: MultimodalSpace, candidates: Candidates, settings: Settings):
        self._space, self._candidates, self._settings, self._rng = space, candidates, settings, space.problem.rng
        self._transitions, self._ways = TransitionSampler(space, settings), WayFinder(space, settings)
        self._rivals: list[tuple[Link, Link]] = []  # the newest ways that may beat the best route's
        self._next_plan, self._plan_interval = 0.0, float(max(settings.batch_budget, 1))

    def batch(self, best: Route) -> Generator[None, None, None]:
        space, rng = self._space, self._rng
        space.batch += 1
        if space.batch >= self._next_plan:
            self._candidates.new_plan()
            promising = yield from self._descend(best, self._candidates.plans[-1], 0, Change.PLAN)
            # Task plans are asked for less often once they have stopped being of use.
            self._plan_interval = max(self._settings.batch_budget, 1) if promising else 1.06 * self._plan_interval
            self._next_plan = space.batch + self._plan_interval
        else:
            change = list(SHARES)[rng.choice(len(SHARES), p=list(SHARES.values()))]
            yield from self._descend(
                best, [way.link.stage for way in best.ways], int(rng.integers(len(best.ways))), change
            )
        self._rivals = [pair for pair in self._rivals if _contends(pair, best, space)]
        if self._rivals and rng.random() < 0.5:
            self._ways.widen(*self._rivals[rng.integers(len(self._rivals))], 0)
        elif (gaps := np.maximum(self._gaps(best), 0.0)).sum() > LEAST_GAIN:
            self._ways.refine(best.ways[rng.choice(len(gaps), p=gaps / gaps.sum())])

    def _descend(self, best: Route, plan: Sequence[Stage], first: int, change: Change) -> Generator[None, None, bool]:
        """Leave the best route at stage `first` and follow the plan to the goal, for as long as that could pay."""
        space, models, chain = self._space, _models(best, plan), list(best.chain[: first + 1])
        hoped = self._gaps(best)[first : None if change is Change.PLAN else first + 3].sum() * self._rng.random() ** 3
        bound, changing = space.ideal_cost(best.chain) + max(hoped, 0.0), change is not Change.PLAN
        judged = False
        for index in range(first, len(plan)):
            if not (changing or judged):
                links_to_make = 0 if change is Change.STATE else len(plan) - index
                if self._expected(best, chain, models[index:]) + LEAST_GAIN * links_to_make >= bound:
                    return False
                judged = None not in models[index:]
            link = self._next_link(chain[-1], plan[index:], models[index:], change if changing else None)
            if link is None:
                return False
            chain.append(link)
            # A new grasp can only be judged with the place that it leads to.
            changing &= link.after.mode.grip is not None and change is not Change.STATE
            if link not in space.searched:
                yield None
        if space.ideal_cost(chain) >= bound:
            return False
        for (arrival, link), model in zip(pairwise(chain), models, strict=True):
            self._prepare(arrival, link, model)
        return True

    def _next_link(
        self, arrival: Link, plan: Sequence[Stage], models: Sequence[Way | None], change: Change | None
    ) -> Link | None:
        following = models[1] if len(models) > 1 else None
        onward = THE_END if len(models) == 1 else following and following.link.transition.entry
        if (model := models[0]) and change is not Change.DRAWN:
            if change is not None:
                return self._transitions.improve(arrival, plan[0], model.link, onward, change is Change.PROJECTED)
            if link := self._transitions.repeat(arrival, plan[0], model.link, onward):
                return link
        return self._transitions.draw(arrival, plan[0], actions_of(plan[1:]), onward)

    def _prepare(self, arrival: Link, link: Link, model: Way | None) -> None:
        if model and (arrival, link) == (model.arrival, model.link):
            return
        alike = model is not None and model.arrival.stage.action is arrival.stage.action
        self._ways.prepare(arrival, link, model if alike else None)
        if self._settings.bridges and self._ways.needs_bridge(arrival, link):
            self._ways.bridge(arrival, link, studied=False)
        if not (
            model
            and np.allclose(
                self._space.metric.between(
                    model.points[[0, -1]], np.array([arrival.transition.exit, link.transition.entry])
                ),
                0,
                atol=0.02,
            )
        ):
            self._rivals.append((arrival, link))

    def _expected(self, best: Route, chain: Sequence[Link], models: Sequence[Way | None]) -> float:
        known = [model.link for model in models if model]
        return self._space.ideal_cost([*chain, *known]) + (len(models) - len(known)) * UNKNOWN_STAGE * best.cost / len(
            best.ways
        )

    def _gaps(self, route: Route) -> np.ndarray:
        """How much longer each way is than the ideal."""
        ends = np.array([way.points[[0, -1]] for way in route.ways])
        return np.array([way.length for way in route.ways]) - self._space.metric.between(ends[:, 0], ends[:, 1])


def _models(best: Route, plan: Sequence[Stage]) -> list[Way | None]:
    """For each stage, the way of the best route that leads to the same action, taken for the same time."""
    ways: dict[GroundAction, list[Way]] = defaultdict(list)
    for way in best.ways:
        ways[way.link.stage.action].append(way)
    return [ways[stage.action].pop(0) if ways[stage.action] else None for stage in plan]


def _contends(pair: tuple[Link, Link], best: Route, space: MultimodalSpace) -> bool:
    alive = all(link in space.searched or link is space.origin for link in pair)
    return alive and not all(link in best.chain for link in pair)
