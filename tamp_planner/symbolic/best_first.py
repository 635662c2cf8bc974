"""The complete search: pyperplan's greedy best-first search, over bitset states and under guards."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pyperplan.search.a_star import greedy_best_first_search

from tamp_planner.symbolic.conditions import State
from tamp_planner.symbolic.probe import Prober
from tamp_planner.symbolic.relaxation import GOAL
from tamp_planner.symbolic.task import GroundAction

_UNHELPFUL = 1.5  # added to the priority of a step that the relaxed plan does not use


class Stopped(Exception):
    """The caller asked the search to end."""


class _Edge(NamedTuple):
    actions: list[GroundAction]
    priority: float


class _SearchSpace:
    """What pyperplan asks of a task. A state is evaluated only when expanded, and its successors inherit the value."""

    def __init__(self, prober: Prober, state: State, should_stop: Callable[[], bool], rng: random.Random | None):
        self.initial_state = state
        self.goal_reached = prober.relaxation.task.is_goal
        self._prober, self._should_stop, self._rng = prober, should_stop, rng
        self._seen = {state}
        self._best = math.inf

    def get_successor_states(self, state: State) -> Iterator[tuple[_Edge, State]]:
        if self._should_stop():
            raise Stopped
        for edge, successor in self._edges(state):
            if successor not in self._seen:
                self._seen.add(successor)
                yield edge._replace(priority=-1.0) if self.goal_reached(successor) else edge, successor

    def _edges(self, state: State) -> Iterator[tuple[_Edge, State]]:
        relaxation = self._prober.relaxation
        estimate = relaxation.estimate(state)
        if estimate.costs[GOAL] == math.inf:
            return
        helpful = relaxation.relaxed_plan(estimate)
        distance = sum(helpful.values())
        if distance < self._best:
            self._best = distance
            actions, end = self._prober.probe(state, estimate, self._rng)
            yield _Edge(actions, distance - 1), end
        applicable = [action for action, needs in relaxation.preconditions.items() if needs.holds(state)]
        if self._rng:
            self._rng.shuffle(applicable)
        for action in applicable:
            priority = distance + (0.0 if action in helpful else _UNHELPFUL)
            yield _Edge([action], priority), relaxation.task.apply(state, action)


def best_first_search(
    prober: Prober, state: State, should_stop: Callable[[], bool], rng: random.Random | None
) -> list[GroundAction] | None:
    """None if no plan exists. Raises Stopped."""
    edges = greedy_best_first_search(_SearchSpace(prober, state, should_stop, rng), _priority)
    return None if edges is None else [action for edge in edges for action in edge.actions]


def _priority(node: Any) -> float:
    return node.action.priority if node.action else 0.0
