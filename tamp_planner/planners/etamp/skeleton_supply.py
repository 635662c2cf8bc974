"""Where skeletons come from: the top k, and more on demand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.etamp.expansion import retrace
from tamp_planner.planners.etamp.registry import streams
from tamp_planner.planners.etamp.settings import Settings
from tamp_planner.planners.etamp.skeleton import Skeleton, given_facts
from tamp_planner.symbolic.task import Nogood
from tamp_planner.symbolic.top_k import ActionPlan, TopPlans

STEPS_SEARCHED = 6_000  # in looking through the top k for one skeleton, before one is planned on demand


class SkeletonSupply:
    """The top k do not depend on the geometry, but each is worked out only when it is wanted."""

    def __init__(self, problem: Problem, settings: Settings):
        self._problem, self._settings, self._task = problem, settings, problem.symbolic
        known = streams()
        self._recipe_for = cache(lambda call: retrace(given_facts(call), known, settings.max_level))
        self._top = TopPlans(problem.planner, self._task.initial)
        self._top_plans: list[ActionPlan] = []
        self._given: set[ActionPlan] = set()
        self._more: Iterator[ActionPlan] = iter(())
        self._more_version = -1
        self._nogoods: list[Nogood] = []
        self._verdicts: dict[ActionPlan, bool] = {}

    def is_ruled_out(self, plan: ActionPlan) -> bool:
        """Whether a step is known to be blocked in the state in which the plan takes it."""
        conflicts = self._problem.conflicts
        if not (self._settings.pruning and conflicts.nogoods):
            return False
        if self._nogoods != list(conflicts.nogoods):
            self._nogoods, self._verdicts = list(conflicts.nogoods), {}
        if plan not in self._verdicts:
            states = accumulate(plan, self._task.apply, initial=self._task.initial)
            self._verdicts[plan] = any(map(conflicts.forbids, states, plan))
        return self._verdicts[plan]

    def next(self) -> Skeleton | None:
        """The cheapest skeleton not yet given that is not ruled out. The first call gives one unless none exists."""
        plans = (plan for source in (self._from_top_k, self._on_demand) for plan in source())
        plan = next((plan for plan in plans if plan not in self._given and not self.is_ruled_out(plan)), None)
        if plan is None and not self._given:
            plan = next(iter(self._top_plans), None)
        if plan is None:
            return None
        self._given.add(plan)
        return Skeleton(self._task, plan, self._recipe_for)

    def _from_top_k(self) -> Iterator[ActionPlan]:
        plans, top, budget = self._top_plans, self._top, self._problem.budget
        yield from plans
        searches = top.searches + STEPS_SEARCHED // max(len(plans[0]) if plans else 0, 10)
        if self._more_version >= 0 and len(plans) > 1 and self._nogoods:  # the search has moved on from these
            searches = top.searches + 1
        while len(plans) < self._settings.k:
            plan = top.next(lambda: budget.spent() or (self._settings.more_skeletons and top.searches >= searches))
            if plan is None:
                return
            plans.append(plan)
            yield plan

    def _on_demand(self) -> Iterator[ActionPlan]:
        conflicts = self._problem.conflicts
        if self._settings.more_skeletons and self._more_version != conflicts.version:
            self._more, self._more_version = self._heeding_nogoods(), conflicts.version
        return self._more

    def _heeding_nogoods(self) -> Iterator[ActionPlan]:
        problem = self._problem
        if (first := problem.conflicts.plan(self._task.initial)) is not None:
            yield tuple(first)
            top = TopPlans(problem.planner, self._task.initial, problem.conflicts.nogoods)
            yield from iter(lambda: top.next(problem.budget.spent), None)
