"""Batches after the first route: new states on the preconditions along it, other task plans, and shorter ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from enum import Enum
from itertools import pairwise

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.planners.tmit_star.candidates import Candidates
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace, Stage, actions_of
from tamp_planner.planners.tmit_star.path_finder import PathFinder
from tamp_planner.planners.tmit_star.routes import ModePath, Route
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.planners.tmit_star.transitions import THE_END, TransitionSampler
from tamp_planner.symbolic.task import GroundAction

LEAST_GAIN = 0.002  # rad for each link that has to be made to have it
GOING_ON = 0.3  # how often a change takes in the next stage too
WORTH_REFINING = 0.5  # rad: detours that add up to this get samples in every batch
# As shares of a stage's mean cost: what one is expected to cost that the best route lacks, and what may be saved
# where two stages newly follow each other.
UNKNOWN_STAGE, REFITTING = 0.7, 0.15
INTERVAL_GROWTH = 1.04  # of the batches between task plans, with each that is of no use
SAME_KEYFRAME = 0.02  # rad


class Change(Enum):
    """What a batch does differently from the best route. The value is its share of the batches."""

    STATE = 0.35  # another configuration for the same grasp or placement
    PROJECTED = 0.5  # the grasp or placement follows the configuration
    DRAWN = 0.15  # the skill draws a new one


class Improver:
    def __init__(self, space: MultimodalSpace, candidates: Candidates, settings: Settings):
        self._space, self._candidates, self._settings, self._rng = space, candidates, settings, space.problem.rng
        self._transitions, self._ways = TransitionSampler(space, settings), PathFinder(space, settings)
        self._rivals: list[tuple[Link, Link]] = []  # the newest ways that may beat the best route's
        self._next_plan, self._plan_interval = 0.0, float(max(settings.batch_budget, 1))

    def batch(self, best: Route) -> Generator[None, None, None]:
        space, rng, plan = self._space, self._rng, [way.link.stage for way in best.ways]
        space.batch += 1
        if space.batch >= self._next_plan:
            rival = self._candidates.rival_of(plan)
            promising = bool(rival) and (yield from self._follow_plan(best, rival))
            # Task plans are asked for less often once they have stopped being of use.
            self._plan_interval = (
                max(self._settings.batch_budget, 1) if promising else INTERVAL_GROWTH * self._plan_interval
            )
            self._next_plan = space.batch + self._plan_interval
        else:
            change = list(Change)[rng.choice(len(Change), p=[change.value for change in Change])]
            yield from self._branch_off(best, int(rng.integers(len(plan))), change)
        self._rivals = [pair for pair in self._rivals if _contends(pair, best, space)]
        if self._rivals and rng.random() < 0.5:
            self._ways.widen(*self._rivals[rng.integers(len(self._rivals))], 0)
        elif (gaps := self._gaps(best)).sum() > WORTH_REFINING * rng.random():
            self._ways.refine(best.ways[rng.choice(len(gaps), p=gaps / gaps.sum())])

    def _branch_off(self, best: Route, first: int, change: Change) -> Generator[None, None, None]:
        """Sample stage `first` of the best route anew, with a few after it, and if that could pay, repeat the rest."""
        chain, ways = list(best.chain[: first + 1]), best.ways
        for index in range(first, len(ways)):
            link = self._changed(chain[-1], ways[index:], change, self._rng.random() < 0.5 or index > first)
            yield None
            if link is None:
                return
            chain.append(link)
            if change is Change.STATE or not link.after.mode.attachments:  # a grasp is only judged with its place
                if self._rng.random() > GOING_ON:
                    break
                change = Change.STATE if link.after is ways[index].link.after else Change.PROJECTED
        done = len(chain) - 1
        bound = self._bound(best, slice(first, done + 1))
        to_make = 0 if chain[-1].after is best.chain[done].after else len(ways) - done
        if self._space.ideal_cost([*chain, *best.chain[done + 1 :]]) + LEAST_GAIN * (1 + to_make) < bound:
            yield from self._complete(chain, [way.link.stage for way in ways], ways, bound)

    def _follow_plan(self, best: Route, plan: Sequence[Stage]) -> Generator[None, None, bool]:
        """Go along another task plan with the best route's grasps and placements, if that could pay."""
        space, models, bound = self._space, _models(best, plan), self._bound(best, slice(None))
        known = [model for model in models if model]
        expected = space.ideal_cost([space.origin, *(model.link for model in known)])
        stage_cost = best.cost / len(best.ways)
        expected += (len(models) - len(known)) * UNKNOWN_STAGE * stage_cost
        # States that were chosen for other neighbours will be chosen again.
        expected -= REFITTING * stage_cost * self._rng.random() * sum(not _follows(*pair) for pair in pairwise(models))
        return expected < bound and (yield from self._complete([space.origin], plan, models, bound))

    def _complete(
        self, chain: list[Link], plan: Sequence[Stage], models: Sequence[ModePath | None], bound: float
    ) -> Generator[None, None, bool]:
        """Extend a chain to the goal by its `models`, and show it to AIT* if its ideal cost is below `bound`."""
        for index in range(len(chain) - 1, len(plan)):
            link, model, onward = None, models[index], _onward(models[index + 1 :])
            if model and not all(_follows(*pair) for pair in pairwise(models[max(index - 1, 0) : index + 2])):
                link = self._transitions.improve(chain[-1], plan[index], model.link, onward, loosely=False)
            if model:
                link = link or self._transitions.repeat(chain[-1], plan[index], model.link, onward)
            link = link or self._transitions.draw(chain[-1], plan[index], actions_of(plan[index + 1 :]), onward)
            if link is None:
                return False
            chain.append(link)
            if link not in self._space.searched:
                yield None
        if self._space.ideal_cost(chain) >= bound:
            return False
        for (arrival, link), model in zip(pairwise(chain), models, strict=True):
            self._prepare(arrival, link, model)
        return True

    def _changed(self, arrival: Link, ways: Sequence[ModePath], change: Change, locally: bool) -> Link | None:
        model, onward = ways[0].link, _onward(ways[1:])
        if change is Change.DRAWN:
            return self._transitions.draw(arrival, model.stage, actions_of(way.link.stage for way in ways[1:]), onward)
        return self._transitions.improve(arrival, model.stage, model, onward, change is Change.PROJECTED, locally)

    def _bound(self, best: Route, ways: slice) -> float:
        """The ideal cost to beat. Now and then it hopes to avoid some of the detours that these ways make."""
        return self._space.ideal_cost(best.chain) + float(self._gaps(best)[ways].sum()) * self._rng.random() ** 3

    def _prepare(self, arrival: Link, link: Link, model: ModePath | None) -> None:
        if model and (arrival, link) == (model.arrival, model.link):
            return
        alike = model is not None and model.arrival.stage.action is arrival.stage.action
        self._ways.prepare(arrival, link, model if alike else None)
        if self._settings.bridges and self._ways.needs_bridge(arrival, link):
            self._ways.bridge(arrival, link, studied=False)
        if not (model and alike and _close(arrival, model.arrival) and _close(link, model.link)):
            self._rivals.append((arrival, link))

    def _gaps(self, route: Route) -> Array:
        """How much longer each way is than the ideal."""
        ends = np.array([way.points[[0, -1]] for way in route.ways])
        return np.maximum([way.length for way in route.ways] - self._space.metric.between(ends[:, 0], ends[:, 1]), 0)


def _onward(following: Sequence[ModePath | None]) -> Array | None:
    """Where the robot goes next, if that is known."""
    if not following:
        return THE_END
    return following[0].link.transition.entry if following[0] else None


def _follows(one: ModePath | None, other: ModePath | None) -> bool:
    return one is not None and other is not None and other.arrival is one.link


def _close(link: Link, other: Link) -> bool:
    return bool(np.abs(link.transition.key - other.transition.key).max() < SAME_KEYFRAME)


def _models(best: Route, plan: Sequence[Stage]) -> list[ModePath | None]:
    """For each stage, the way of the best route that leads to the same action, taken for the same time."""
    ways: dict[GroundAction, list[ModePath]] = defaultdict(list)
    for way in best.ways:
        ways[way.link.stage.action].append(way)
    return [ways[stage.action].pop(0) if ways[stage.action] else None for stage in plan]


def _contends(pair: tuple[Link, Link], best: Route, space: MultimodalSpace) -> bool:
    alive = all(link in space.searched or link is space.origin for link in pair)
    return alive and not all(link in best.chain for link in pair)
