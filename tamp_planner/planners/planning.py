"""The planning call."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.geometry.layout import layout_of
from tamp_planner.model.errors import Cancelled, InternalError, InvalidRequest, Status, TampError, Timeout
from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Plan, Step, cost_of
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import JointGoal, Task
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners import warming
from tamp_planner.planners.algorithms import ALGORITHMS, search_with, settings_of
from tamp_planner.planners.budget import Budget, Stop
from tamp_planner.planners.finishing import finished
from tamp_planner.planners.joint_goal import JointGoalSearch
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.start import check_start
from tamp_planner.symbolic.grounding import ground
from tamp_planner.symbolic.movables import with_movables

__all__ = ["ALGORITHMS", "plan", "warm_up"]

_log = logging.getLogger(__name__)


def warm_up(robot: Robot, algorithm: str = "auto") -> None:
    """Load, or on first use compile, all that planning for this robot needs. `plan` does it too, before its clock starts."""
    warming.warm_up(robot, resolve(algorithm, ALGORITHMS, "algorithm"))


def plan(
    task: Task,
    algorithm: str = "auto",
    seed: int = 0,
    time_limit: float = 30.0,
    improve_time: float = 0.0,
    workers: int = 1,
    settings: Mapping[str, object] | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: Callable[[str, float | None], None] | None = None,
) -> Plan:
    """A checked, timed plan; or, without raising, one whose status and message say why there is none.

    `time_limit` bounds the whole call. `improve_time` is how long to go on lowering the cost after the first plan.
    `cancelled` is asked often, and ends the call with the best plan so far. `progress` is told the phase and best cost.
    """
    call = _Call(task, algorithm, progress or (lambda *_: None))
    try:
        _check_numbers(seed, time_limit, improve_time, workers)
        call.algorithm = resolve(algorithm, ALGORITHMS, "algorithm")
        chosen = settings_of(call.algorithm, settings or {})
        warm_up(task.robot, call.algorithm)
        call.budget = Budget(time_limit, cancelled)
        result = call.run(chosen, seed, time_limit, improve_time)
    except TampError as error:
        result = Plan.failure(error)
    except Exception as error:
        _log.debug("planning failed", exc_info=True)
        result = Plan.failure(InternalError(f"{type(error).__name__}: {error}"))
    return replace(
        result,
        robot=task.robot.name,
        algorithm=result.algorithm or call.algorithm,
        seed=int(seed) if isinstance(seed, Integral) else 0,
        planning_time=call.budget.elapsed,
        start={name: value for name, value in task.start.items() if math.isfinite(value)},
    )


class _Call:
    def __init__(self, task: Task, algorithm: str, progress: Callable[[str, float | None], None]):
        self.task, self.algorithm, self._progress = task, algorithm, progress
        self.budget = Budget(0.0)
        self._explain: Callable[[float], TampError] = lambda limit: Timeout(f"{limit:g} s was over before the search")

    def run(self, settings: Any, seed: int, time_limit: float, improve_time: float) -> Plan:
        best: Plan | None = None
        self._progress("planning", None)
        try:
            for found in self._plans(settings, seed):
                if best is None:
                    self.budget.end_within(improve_time)
                if best is None or found.cost < best.cost:
                    best = found
                    self._progress("improving" if improve_time else "planning", best.cost)
                if not improve_time or not best.cost:
                    break
        except Stop:
            pass
        if best is None:
            raise Cancelled("planning was cancelled") if self.budget.was_cancelled else self._explain(time_limit)
        return best

    def _plans(self, settings: Any, seed: int) -> Iterator[Plan]:
        workspace = Workspace(_with_movable_parts(self.task), np.random.default_rng(seed), self.budget.check)
        check_start(workspace)
        if isinstance(goal := workspace.task.goal, JointGoal):
            motion = JointGoalSearch(workspace, goal)
            self._explain = motion.explain
            yield from map(_success, motion.plans())
            return
        problem = Problem(workspace, ground(workspace.task, layout_of(workspace.task)), self.budget)
        self._explain = lambda limit: problem.failures.explain(limit, workspace.index)
        if problem.symbolic.is_goal(problem.start.symbolic):
            yield _success(())
            return
        while True:  # a search that ends starts again, with what has been learnt
            for edges in search_with(self.algorithm, problem, settings):
                self.budget.check()
                if edges is not None and (steps := finished(problem, edges, problem.best_cost)) is not None:
                    problem.best_cost = cost_of(steps)
                    yield replace(_success(steps), algorithm=problem.solver)
            self.budget.check()


def _success(steps: tuple[Step, ...]) -> Plan:
    return Plan(Status.SUCCESS, cost=cost_of(steps), steps=steps)


def _with_movable_parts(task: Task) -> Task:
    resolved = with_movables(task)
    bodies = {
        name: with_convex_parts(body) if body.movable and not task.scene.bodies[name].movable else body
        for name, body in resolved.scene.bodies.items()
    }
    return replace(resolved, scene=replace(resolved.scene, bodies=bodies))


def _check_numbers(seed: object, time_limit: object, improve_time: object, workers: object) -> None:
    if not (isinstance(time_limit, Real) and float(time_limit) > 0):
        raise InvalidRequest(f"time_limit is a number of seconds above 0, not {time_limit}")
    if not (isinstance(improve_time, Real) and float(improve_time) >= 0):
        raise InvalidRequest(f"improve_time is a number of seconds from 0 up, not {improve_time}")
    if not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InvalidRequest(f"seed is a whole number from 0 up, not {seed}")
    if not (isinstance(workers, Integral) and int(workers) >= 1):
        raise InvalidRequest(f"workers is a whole number from 1 up, not {workers}")
