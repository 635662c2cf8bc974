"""Multimodal batch sampling until a first route is found (Algorithm 1 of the paper)."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from itertools import pairwise
from typing import TypeAlias

from tamp_planner.planners.core.backtracking import back_up, with_empty_hands
from tamp_planner.planners.tmit_star.ait_star import InformedSearch
from tamp_planner.planners.tmit_star.candidates import Candidates
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace, Stage, actions_of
from tamp_planner.planners.tmit_star.path_finder import PathFinder
from tamp_planner.planners.tmit_star.routes import Route
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.planners.tmit_star.transitions import TransitionSampler

Chain: TypeAlias = tuple[Link, ...]

MODES_A_BATCH = 3  # of the newest plan; one of an older plan is added
MOST_MODES = 5000
BATCHES_BEFORE_BRIDGE, BATCHES_A_WAY = 2, 4


class BatchSampler:
    def __init__(self, space: MultimodalSpace, candidates: Candidates, settings: Settings):
        self._space, self._candidates, self._settings = space, candidates, settings
        self._transitions, self._ways = TransitionSampler(space, settings), PathFinder(space, settings)
        self._rng, self._attempt_budget = space.problem.rng, max(settings.attempt_budget, 1)

    def first_route(self) -> Generator[None, None, Route | None]:
        """None if the space has grown so large that it is better begun again."""
        candidates, idle, farthest = self._candidates, 0, 0
        while candidates.plans and len(self._space.nodes) < MOST_MODES:
            plan = candidates.plans[-1]
            chain = yield from self._batch(plan)
            if chain and (route := (yield from self._search(chain))):
                return route
            deepest = self._reached(plan)[-1][-1]
            done = len(deepest) - 1
            idle, farthest = (0, done) if done > farthest else (idle + 1, farthest)
            if candidates.outdated or idle >= self._settings.batch_budget:
                if self._settings.prefix_blocking and done < len(plan):
                    candidates.block_prefix(plan[: done + 1])
                candidates.new_plan(keeping=plan[: with_empty_hands(done, _holding(deepest))])
                idle, farthest = 0, 0
            yield None
        return None

    def _batch(self, newest: Sequence[Stage]) -> Generator[None, None, Chain | None]:
        """Attempt the viable actions of some reachable modes. Returns early with a chain that reaches the goal."""
        attempted = False
        older = min(
            (self._candidates.plans[i] for i in self._rng.integers(len(self._candidates.plans), size=2)), key=len
        )
        for turn, plan in enumerate([newest] * MODES_A_BATCH + [older]):
            chain = self._mode_to_sample(plan, deepest=turn == 0)
            # A newly reached mode goes to the front of the queue, so a plan is followed as far as it leads.
            while len(chain) <= len(plan) and self._is_viable(chain[-1], stage := plan[len(chain) - 1]):
                chain[-1].after.attempts[stage] += 1
                link, attempted = self._transitions.draw(chain[-1], stage, actions_of(plan[len(chain) :])), True
                yield None
                if link is None:
                    break
                chain = (*chain, link)
            if len(chain) > len(plan):
                return chain
            if self._candidates.outdated:
                return None
        self._attempt_budget += not attempted
        return None

    def _is_viable(self, arrival: Link, stage: Stage) -> bool:
        return arrival.after.attempts[stage] < self._attempt_budget

    def _reached(self, plan: Sequence[Stage]) -> list[list[Chain]]:
        """For each number of the plan's stages that has been got through, a chain to each mode there."""
        levels: list[list[Chain]] = [[(self._space.origin,)]]
        for stage in plan:
            chains = {
                link.after: (*chain, link)
                for chain in levels[-1]
                for link in chain[-1].after.links
                if link.stage == stage
            }
            if not chains:
                break
            levels.append(list(chains.values()))
        return levels

    def _mode_to_sample(self, plan: Sequence[Stage], deepest: bool) -> Chain:
        """Mostly a recent one near the failure. Every mode has some chance."""
        levels = self._reached(plan)
        level = len(levels) - 1 if deepest else back_up(self._rng, len(levels) - 1)
        chains = levels[level]
        chain = chains[-1] if deepest or self._rng.random() < 0.5 else chains[self._rng.integers(len(chains))]
        # A grasp is chosen for its place, so when that has failed it is the pick that is tried again.
        return chain if level == len(plan) else chain[: with_empty_hands(level, _holding(chain)) + 1]

    def _search(self, chain: Chain) -> Generator[None, None, Route | None]:
        """AIT*, with more samples wherever it gets stuck. A link to which it finds no way is given up."""
        for arrival, link in pairwise(chain):
            self._ways.prepare(arrival, link)
        stuck, batches = None, 0
        while True:
            search = InformedSearch(self._space)
            if route := (yield from search.run()):
                return route
            arrival, link = next((one, other) for one, other in pairwise(chain) if not search.reached(other))
            stuck, batches = link, batches + 1 if link is stuck else 1
            if batches > BATCHES_A_WAY * (1 if self._settings.bridges else self._attempt_budget + 1):
                self._space.remove([link])
                return None
            self._ways.widen(arrival, link, batches)
            if self._settings.bridges and (batches >= BATCHES_BEFORE_BRIDGE or self._ways.needs_bridge(arrival, link)):
                self._ways.bridge(arrival, link)
            yield None


def _holding(chain: Chain) -> Callable[[int], object]:
    return lambda level: chain[level].after.mode.attachments
