"""The complete search: pyperplan's greedy best-first search, over bitset states and under nogoods."""

from __future__ import annotations

import logging
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pyperplan.search.a_star import greedy_best_first_search

from tamp_planner.model.errors import Timeout
from tamp_planner.symbolic.conditions import State
from tamp_planner.symbolic.limits import MOST_SEARCH_STATES
from tamp_planner.symbolic.probe import Prober
from tamp_planner.symbolic.relaxation import GOAL, Estimate
from tamp_planner.symbolic.task import GroundAction

_RANK = 1e6  # outweighs any distance


class Stopped(Exception):
    """The caller asked the search to end."""


class _Edge(NamedTuple):
    actions: list[GroundAction]
    priority: float


class _SearchSpace:
    """What pyperplan asks of a task. A state is evaluated only when expanded, and its successors inherit the value.

    Steps that the relaxed plan uses come first, and so do steps to an atom not yet seen at that distance from the
    goal: that leads off plateaus.
    """

    def __init__(self, prober: Prober, state: State, should_stop: Callable[[], bool], rng: random.Random | None):
        self.initial_state = state
        self.goal_reached = prober.relaxation.task.is_goal
        self._prober, self._should_stop, self._rng = prober, should_stop, rng
        self._seen = {state}
        self._atoms_seen: dict[tuple[float, bool], int] = defaultdict(int)  # by distance and helpfulness
        self._best = math.inf

    def get_successor_states(self, state: State) -> Iterator[tuple[_Edge, State]]:
        if self._should_stop():
            raise Stopped
        if len(self._seen) > MOST_SEARCH_STATES:
            unmet = self._prober.relaxation.task.unmet_goal(self.initial_state)
            raise Timeout(f"the symbolic search gave up on {unmet} at its limit of {MOST_SEARCH_STATES:,} states")
        estimate = self._prober.relaxation.estimate(state)
        if estimate.costs[GOAL] == math.inf:
            return
        relaxed_plan = self._prober.relaxation.relaxed_plan(estimate)
        distance = round(estimate.costs[GOAL], 3)
        for actions, successor in self._steps(state, estimate, distance):
            if successor not in self._seen:
                self._seen.add(successor)
                helpful = len(actions) != 1 or actions[0] in relaxed_plan
                novel = bool(successor & ~self._atoms_seen[distance, helpful])
                self._atoms_seen[distance, helpful] |= successor
                priority = -1.0 if self.goal_reached(successor) else (2 - helpful - novel) * _RANK + distance
                yield _Edge(actions, priority), successor

    def _steps(self, state: State, estimate: Estimate, distance: float) -> Iterator[tuple[list[GroundAction], State]]:
        relaxation = self._prober.relaxation
        if distance < self._best:
            self._best = distance
            yield self._prober.probe(state, estimate, self._rng)
        applicable = [action for action, needs in relaxation.preconditions.items() if needs.holds(state)]
        if self._rng:
            self._rng.shuffle(applicable)
        for action in applicable:
            yield [action], relaxation.task.apply(state, action)


def best_first_search(
    prober: Prober, state: State, should_stop: Callable[[], bool], rng: random.Random | None
) -> list[GroundAction] | None:
    """None if no plan exists. Raises Stopped, or Timeout at the limit on states."""
    # pyperplan logs to the root logger, which would configure logging for the whole program if it had no handler.
    handler = logging.NullHandler()
    logging.root.addHandler(handler)
    try:
        edges = greedy_best_first_search(_SearchSpace(prober, state, should_stop, rng), _priority)
    finally:
        logging.root.removeHandler(handler)
    return None if edges is None else [action for edge in edges for action in edge.actions]


def _priority(node: Any) -> float:
    return node.action.priority if node.action else 0.0
