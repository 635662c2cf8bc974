"""The task plans that are being tried, and when to ask for another."""

from __future__ import annotations

from collections.abc import Sequence

from tamp_planner.model.errors import Unsolvable
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.tmit_star.modes import Stage, actions_of, stages_of
from tamp_planner.planners.tmit_star.task_planner import Actions, TaskPlanner

MOST_KEPT = 64
VARIED, VARIED_STEPS = 0.75, (4, 13)  # how often a rival only reorders some steps of the best plan, and how many


class Candidates:
    """`plans` has those that no lesson forbids, the newest last."""

    def __init__(self, problem: Problem):
        self._problem, self._version = problem, problem.lessons.version
        self._planner = TaskPlanner(problem.symbolic, int(problem.rng.integers(2**31)), problem.budget.check)
        self.plans: list[tuple[Stage, ...]] = []
        self._rivals = 0

    @property
    def outdated(self) -> bool:
        """Whether geometry has taught something since the last plan was made."""
        return self._version != self._problem.lessons.version

    def block_prefix(self, stages: Sequence[Stage]) -> None:
        self._planner.block_prefix(actions_of(stages))

    def new_plan(self, keeping: Sequence[Stage] = ()) -> Actions:
        """`keeping` is a beginning whose transitions have been found already."""
        problem, planner, news = self._problem, self._planner, self.outdated or not self.plans
        estimate = problem.lessons.plan(problem.start.symbolic, vary=not news)
        if estimate is None:
            raise Unsolvable(f"no sequence of actions reaches {problem.symbolic.describe(problem.symbolic.goal)}")
        guards, self._version = list(problem.lessons.guards), problem.lessons.version
        if news:
            planner.lift_blocks()
            self.plans = [plan for plan in self.plans if planner.first_flaw(actions_of(plan), guards) is None]
        plan = planner.next_plan(estimate, guards, actions_of(keeping))
        if stages := stages_of(plan):
            self.plans = [other for other in self.plans if other != stages]
            if len(self.plans) >= MOST_KEPT:
                self.plans.remove(max(self.plans, key=len))
            self.plans.append(stages)
        return plan

    def rival_of(self, best: Sequence[Stage]) -> tuple[Stage, ...]:
        """A plan to set against the best: mostly that with some of its steps in another order. It may be empty."""
        problem, actions = self._problem, actions_of(best)
        self._rivals += 1
        if self._rivals.bit_count() == 1:  # ever more seldom, those that have lost get another chance
            self._planner.lift_blocks()
        if problem.rng.random() < VARIED:
            length = int(problem.rng.integers(*VARIED_STEPS))
            first = int(problem.rng.integers(max(len(actions) - length, 0) + 1))
            if varied := self._planner.variation(actions, range(first, first + length), list(problem.lessons.guards)):
                return stages_of(varied)
            if len(actions) > VARIED_STEPS[1]:
                return ()
        return stages_of(self.new_plan())
