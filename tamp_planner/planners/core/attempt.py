"""One worker's attempt at a request, from the task to its best checked plan."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from tamp_planner.model.errors import Cancelled, InternalError, Status, TampError, Timeout
from tamp_planner.model.plan import Plan
from tamp_planner.model.task import JointGoal
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.objectives import Objective
from tamp_planner.planners.core.algorithms import search_with
from tamp_planner.planners.core.budget import Budget, Stop
from tamp_planner.planners.core.joint_goal import JointGoalSearch
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.request import Request
from tamp_planner.planners.core.start import check_start
from tamp_planner.planners.core.states import Credited
from tamp_planner.planners.infeasibility import rule_out
from tamp_planner.skills.domain import ground_task, with_skill_limits

Progress: TypeAlias = Callable[[str, "float | None"], None]

_log = logging.getLogger(__name__)


def failure_of(error: Exception) -> Plan:
    if isinstance(error, TampError):
        return Plan.failure(error)
    _log.debug("planning failed", exc_info=error)
    return Plan.failure(InternalError(f"{type(error).__name__}: {error}"))


class Attempt:
    def __init__(self, request: Request, budget: Budget, progress: Progress = lambda *_: None):
        self._request, self._budget, self._progress = request, budget, progress
        self._explain: Callable[[float], TampError] = lambda limit: Timeout(f"{limit:g} s was over before the search")
        self.best: Plan | None = None

    def run(self) -> Plan:
        try:
            self._progress("planning", None)
            for found in self._plans():
                self.consider(found)
                if not self._request.improve_time or not found.cost:
                    break
        except Stop:
            pass
        except Exception as error:
            return self.best or failure_of(error)
        if self.best is None and self._budget.was_cancelled:
            return Plan.failure(Cancelled("planning was cancelled"))
        return self.best or Plan.failure(self._explain(self._request.time_limit))

    def consider(self, plan: Plan) -> None:
        """Keep a checked plan if it is the cheapest. The first starts the time to improve."""
        if self.best is None:
            self._budget.end_within(self._request.improve_time)
        objective = Objective(self._request.task)
        if self.best is None or objective.of_steps(plan.steps) < objective.of_steps(self.best.steps):
            self.best = plan
            self._progress("improving" if self._request.improve_time else "planning", plan.cost)

    def _plans(self) -> Iterator[Plan]:
        request, budget = self._request, self._budget
        rng = np.random.default_rng([request.seed, request.worker] if request.worker else request.seed)
        context = PlanningContext(request.task, rng, budget.check)
        check_start(context)
        if isinstance(goal := context.task.goal, JointGoal):
            motion = JointGoalSearch(context, goal)
            self._explain = motion.explain
            yield from motion.plans()
            return
        symbolic = ground_task(context.task)
        if (limited := with_skill_limits(context.task, symbolic)) is not context.task:
            context = PlanningContext(limited, rng, budget.check)
        problem = Problem.of(context, symbolic, budget, request.worker)
        self._explain = lambda limit: problem.failures.explain(limit, context.index)
        if problem.symbolic.is_goal(problem.start.symbolic):
            yield Plan(Status.SUCCESS)
            return
        rule_out(context, symbolic)
        while True:  # a search that ends starts again, with what has been learnt
            for edges in search_with(request.algorithm, problem, request.settings):
                budget.check()
                if edges is not None and (found := problem.solutions.offer(edges)) is not None:
                    yield replace(found, algorithm=edges.algorithm if isinstance(edges, Credited) else "")
            budget.check()
