"""Plans in order of cost, for as long as they are asked for: the first k are the top k.

This is Yen's scheme. Each plan found is the parent of the plans that follow it up to some step, take another action
there, and are finished by the `Planner`. Every plan has exactly one parent, so none is found twice.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

from tamp_planner.symbolic.conditions import State
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.task import GroundAction, Nogood

ActionPlan: TypeAlias = tuple[GroundAction, ...]

_PATIENCE = 2_000
_TIE = 1e-3  # the weight of penalty, which only orders plans of equal cost
_REORDERING = 1.5  # in average actions: how far a plan falls back for each earlier one with the same actions
_TAKING, _SLIDING = 2.0, 1.0  # the fewest actions that moving one more body adds: a free one, or a drawer or door


class _Candidate(NamedTuple):
    """`actions` is a whole plan, or only its start, which leads to `state` and whose `rank` is a guess."""

    rank: float
    unfinished: bool
    serial: int
    actions: ActionPlan
    fixed: int  # how many actions its children keep
    state: State


class TopPlans:
    """The plans from `state` that `nogoods` allow, cheapest first as far as the `Planner`'s own plans are cheapest.

    Plans that move the same things in the same order count as one. A plan that only reorders an earlier one may yet
    be the one that geometry allows, so it is not dropped, but it ranks behind plans that do something new.
    """

    def __init__(self, planner: Planner, state: State, nogoods: Iterable[Nogood] = ()):
        self.searches = 0  # calls of the planner so far
        self._planner, self._task, self._start, self._nogoods = planner, planner.task, state, frozenset(nogoods)
        costs = [action.cost for action in self._task.actions]
        self._unit = sum(costs) / len(costs) if any(costs) else 1.0
        self._serials = count()
        self._queue = [_Candidate(0.0, True, next(self._serials), (), 0, state)]
        self._sequences: set[tuple[int, ...]] = set()
        self._orderings: Counter[tuple[int, ...]] = Counter()
        self._last: _Candidate | None = None

    def next(self, should_stop: Callable[[], bool] = lambda: False) -> ActionPlan | None:
        """The next plan; None when there are no more, or once `should_stop()` is true, after which it can go on."""
        if self._last:
            self._add_children(self._last)
            self._last = None
        while self._queue and not should_stop():
            candidate = heapq.heappop(self._queue)
            if candidate.unfinished:
                self._finish(candidate, should_stop)
            elif (sequence := _motions(candidate.actions)) not in self._sequences:
                if (rank := self._rank(candidate.actions)) > candidate.rank:
                    heapq.heappush(self._queue, candidate._replace(rank=rank))
                    continue
                self._sequences.add(sequence)
                self._orderings[tuple(sorted(sequence))] += 1
                self._last = candidate
                return candidate.actions
        return None

    def _finish(self, candidate: _Candidate, should_stop: Callable[[], bool]) -> None:
        # A step aside may lead into a dead end that would take long to prove one.
        expansions, patience = count(), _PATIENCE if candidate.actions else math.inf
        rest = self._planner.plan(candidate.state, self._nogoods, lambda: should_stop() or next(expansions) > patience)
        if rest is not None:
            actions = (*candidate.actions, *rest)
            heapq.heappush(self._queue, candidate._replace(rank=self._rank(actions), unfinished=False, actions=actions))
        elif should_stop():
            heapq.heappush(self._queue, candidate)
        self.searches += 1

    def _rank(self, actions: ActionPlan) -> float:
        reorderings = self._orderings[tuple(sorted(_motions(actions)))]
        return self._cost(actions) + _REORDERING * self._unit * reorderings

    def _cost(self, actions: ActionPlan) -> float:
        return sum(action.cost + _TIE * self._unit * action.penalty for action in actions)

    def _add_children(self, parent: _Candidate) -> None:
        """Children wait unfinished, ranked by a guess, so that few of them ever cost a search."""
        task, actions = self._task, parent.actions
        cost = self._cost(actions)
        last_use = {action: position for position, action in enumerate(actions)}
        offers: Counter[GroundAction] = Counter()
        for position, state in enumerate(accumulate(actions[:-1], task.apply, initial=self._start)):
            if not parent.fixed <= position < len(actions):
                continue
            for action in task.applicable(state, self._nogoods):
                after = task.apply(state, action)
                if action is actions[position] or (after == state and not action.skills):
                    continue
                # The same action at a later step, like one of the plan's own brought forward, is likely a reordering.
                extra = _REORDERING * (offers[action] + (last_use.get(action, -1) > position))
                if task.built_in and last_use.get(action, -1) < position:
                    extra += sum(_TAKING if call.takes else _SLIDING * bool(call.joint_state) for call in action.skills)
                offers[action] += 1
                start = (*actions[:position], action)
                rank = cost + extra * self._unit
                heapq.heappush(self._queue, _Candidate(rank, True, next(self._serials), start, len(start), after))


def _motions(actions: ActionPlan) -> tuple[int, ...]:
    return tuple(action.index for action in actions if action.skills)
