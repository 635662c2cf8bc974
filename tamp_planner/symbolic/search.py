"""Symbolic planning from any state, under the nogoods that geometry has learned so far."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from tamp_planner.symbolic.best_first import Stopped, best_first_search
from tamp_planner.symbolic.conditions import State
from tamp_planner.symbolic.probe import Prober
from tamp_planner.symbolic.relaxation import GOAL, EffectIndex, Relaxation
from tamp_planner.symbolic.shortening import Shortener
from tamp_planner.symbolic.task import GroundAction, Nogood, SymbolicTask

_PLANS_KEPT = 20_000
_RELAXATIONS_KEPT = 32
_TESTS_A_STEP = 2_000  # effort spent on looking for a cheaper plan near the first
_MOST_TESTS = 300_000


class Planner:
    def __init__(self, task: SymbolicTask):
        self.task = task
        index = EffectIndex(task)
        self._prober = lru_cache(_RELAXATIONS_KEPT)(lambda nogoods, held: Prober(Relaxation(index, nogoods, held)))
        self._plans: dict[tuple[State, frozenset[Nogood]], list[GroundAction] | None] = {}

    def plan(
        self,
        state: State,
        nogoods: Iterable[Nogood] = (),
        should_stop: Callable[[], bool] = lambda: False,
        rng: np.random.Generator | None = None,
    ) -> list[GroundAction] | None:
        """A short plan from `state` that no nogood forbids; None if there is none, or once `should_stop()` is true.

        Without `rng` the answer is cached. With it, ties are broken at random, so that equally good plans vary.
        """
        if self.task.is_goal(state):
            return []
        key = (state, frozenset(nogoods))
        if key not in self._plans or (rng is not None and self._plans[key] is not None):
            ties = None if rng is None else random.Random(int(rng.integers(2**62)))
            try:
                found = self._search(*key, should_stop, ties)
            except Stopped:
                return None
            if len(self._plans) >= _PLANS_KEPT:
                self._plans.clear()
            self._plans[key] = found
        plan = self._plans[key]
        return None if plan is None else list(plan)

    def _search(
        self, state: State, nogoods: frozenset[Nogood], should_stop: Callable[[], bool], rng: random.Random | None
    ) -> list[GroundAction] | None:
        prober = self._prober(nogoods, state & self.task.holding)
        estimate = prober.relaxation.estimate(state)
        if estimate.costs[GOAL] == math.inf:
            return None
        probed, end = prober.probe(state, estimate, rng)
        plan = probed if self.task.is_goal(end) else best_first_search(prober, state, should_stop, rng)
        if plan is None:
            return None
        shortener = Shortener(self.task, prober.relaxation.preconditions)
        short = shortener.shorten(state, plan, should_stop)
        if self.task.built_in and plan is probed:
            return short
        # Users' domains have costs and detours that dropping steps does not mend.
        return shortener.cheapest_nearby(state, short, min(_MOST_TESTS, _TESTS_A_STEP * len(short)))
