"""Takes the needless steps out of a plan."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from tamp_planner.symbolic.conditions import Condition, State
from tamp_planner.symbolic.task import GroundAction, SymbolicTask

_TESTS_AN_AXIOM = 4


class Shortener:
    """`preconditions` has those of the plan's actions, nogoods included."""

    def __init__(self, task: SymbolicTask, preconditions: Mapping[GroundAction, Condition]):
        self._task, self._preconditions = task, preconditions

    def shorten(self, state: State, plan: list[GroundAction], should_stop: Callable[[], bool]) -> list[GroundAction]:
        length = None
        while length != len(plan):
            length, position, before = len(plan), 0, state
            while position < len(plan) and not should_stop():
                rest = plan[position:]
                shorter = self._without_first(before, rest)
                shorter = self._placed_at_once(before, rest) if shorter is None else shorter
                if shorter is None:
                    before = self._task.apply(before, plan[position])
                    position += 1
                else:
                    plan = plan[:position] + shorter
        return plan

    def cheapest_nearby(self, state: State, plan: list[GroundAction], tests: int) -> list[GroundAction]:
        """The cheapest plan through the states around `plan`, exploring for about `tests` precondition tests."""
        task = self._task
        frontier = deque(accumulate(plan, task.apply, initial=state))
        edges: dict[State, list[tuple[GroundAction, State]]] = {}
        axioms, visited = sum(map(len, task.strata)), 0
        while frontier and (tests > 0 or visited <= len(plan)):
            near, visited = frontier.popleft(), visited + 1
            if near not in edges:
                usable = (action for action, needs in self._preconditions.items() if needs.holds(near))
                edges[near] = [(action, task.apply(near, action)) for action in usable]
                frontier.extend(after for _, after in edges[near])
                tests -= len(self._preconditions) + _TESTS_AN_AXIOM * axioms * len(edges[near])
        cheapest = self._cheapest_path(state, edges)
        return cheapest if _price(cheapest) < _price(plan) else plan

    def _cheapest_path(
        self, start: State, edges: Mapping[State, list[tuple[GroundAction, State]]]
    ) -> list[GroundAction]:
        """Dijkstra's algorithm. `edges` must contain a way to the goal."""
        best = {start: (0.0, 0)}
        reached_by: dict[State, tuple[State, GroundAction]] = {}
        queue, state = [(0.0, 0, start)], start
        while not self._task.is_goal(state):
            cost, steps, state = heapq.heappop(queue)
            for action, after in edges.get(state, ()):
                price = (cost + action.cost, steps + 1)
                if after not in best or price < best[after]:
                    best[after], reached_by[after] = price, (state, action)
                    heapq.heappush(queue, (*price, after))
        path = []
        while state != start:
            state, action = reached_by[state]
            path.append(action)
        return path[::-1]

    def _without_first(self, state: State, plan: Sequence[GroundAction]) -> list[GroundAction] | None:
        """The plan less its first action and all that then cannot be applied, if that still reaches the goal."""
        task, preconditions, kept = self._task, self._preconditions, []
        for action in plan[1:]:
            if preconditions[action].holds(state):
                state = task.apply(state, action)
                kept.append(action)
        return kept if task.is_goal(state) else None

    def _placed_at_once(self, state: State, plan: Sequence[GroundAction]) -> list[GroundAction] | None:
        """If the plan starts by setting a body down only to move it again, the plan that takes it straight there."""
        if len(plan[0].skills) != 1 or not plan[0].skills[0].destination:
            return None
        body = plan[0].skills[0].args[0]
        moves = [i for i, action in enumerate(plan) if action.skills and action.skills[0].args[:1] == (body,)][1:3]
        if len(moves) < 2:
            return None
        pick, place = moves
        shorter = [plan[place], *plan[1:pick], *plan[pick + 1 : place], *plan[place + 1 :]]
        for action in shorter:
            if not self._preconditions[action].holds(state):
                return None
            state = self._task.apply(state, action)
        return shorter if self._task.is_goal(state) else None


def _price(plan: Sequence[GroundAction]) -> tuple[float, int]:
    return sum(action.cost for action in plan), len(plan)
