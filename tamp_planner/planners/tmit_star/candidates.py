"""The task plans that are being tried, and when to ask for another."""

from __future__ import annotations

from collections.abc import Sequence

from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.tmit_star.modes import Stage, actions_of, stages_of
from tamp_planner.planners.tmit_star.task_planner import Actions, SmtPlanner
from tamp_planner.symbolic.task import GroundAction

MOST_KEPT = 64
REORDERED, REPLACED = 0.45, 0.4  # the shares of rivals that have some steps in another order, or other steps
STEPS_REORDERED, STEPS_REPLACED = (4, 13), (2, 5)  # ranges


class Candidates:
    """`plans` has those that no nogood forbids, the newest last."""

    def __init__(self, problem: Problem):
        self._problem, self._version = problem, problem.conflicts.version
        self._planner = SmtPlanner(problem.symbolic, int(problem.rng.integers(2**31)), problem.budget.check)
        self.plans: list[tuple[Stage, ...]] = []
        self._rivals = 0

    @property
    def outdated(self) -> bool:
        """Whether geometry has taught something since the last plan was made."""
        return self._version != self._problem.conflicts.version

    def block_prefix(self, stages: Sequence[Stage]) -> None:
        self._planner.block_prefix(actions_of(stages))

    def new_plan(self, keeping: Sequence[Stage] = ()) -> Actions:
        """`keeping` is a beginning whose transitions have been found already."""
        problem, planner, news = self._problem, self._planner, self.outdated or not self.plans
        estimate = problem.conflicts.plan_from_start(vary=not news)
        nogoods, self._version = list(problem.conflicts.nogoods), problem.conflicts.version
        if news:
            planner.lift_blocks()
            self.plans = [plan for plan in self.plans if planner.heeded(actions_of(plan), nogoods) == nogoods]
        plan = planner.next_plan(estimate, nogoods, actions_of(keeping))
        if stages := stages_of(plan):
            self.plans = [other for other in self.plans if other != stages]
            if len(self.plans) >= MOST_KEPT:
                self.plans.remove(max(self.plans, key=len))
            self.plans.append(stages)
        return plan

    def rival_of(self, best: Sequence[Stage]) -> tuple[Stage, ...]:
        """A plan to set against the best: mostly that with a few steps changed. It is empty if none was found."""
        planner, rng, plan = self._planner, self._problem.rng, actions_of(best)
        self._rivals += 1
        if self._rivals.bit_count() == 1:  # ever more seldom, those that have lost get another chance
            planner.lift_blocks()
        if (kind := rng.random()) < REORDERED:
            nogoods = planner.heeded(plan, self._problem.conflicts.nogoods)
            rival = planner.reordering(plan, self._some_steps(plan, int(rng.integers(*STEPS_REORDERED))), nogoods)
        elif kind < REORDERED + REPLACED:
            # Nogoods are not heeded here: a better grasp may reach past what was in the way.
            steps = self._some_steps(plan, int(rng.integers(*STEPS_REPLACED)))
            rival = planner.replacement(plan, steps, max(len(steps) - 2, 0)) or planner.replacement(
                plan, steps, len(steps)
            )
        else:
            rival = self.new_plan()
        return stages_of(rival or ())

    def _some_steps(self, plan: Sequence[GroundAction], count: int) -> range:
        first = int(self._problem.rng.integers(max(len(plan) - count, 0) + 1))
        return range(first, min(first + count, len(plan)))
