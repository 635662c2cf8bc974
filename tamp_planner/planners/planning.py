"""The planning call."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from numbers import Integral

from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Plan
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import Task
from tamp_planner.planners.core import warming
from tamp_planner.planners.core.algorithms import ALGORITHMS, settings_of
from tamp_planner.planners.core.attempt import Attempt, Progress, failure_of
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.request import IMPROVING_SHARE, Request
from tamp_planner.planners.core.workers import Forks, RayTasks, join_ray
from tamp_planner.settling import settle

__all__ = ["ALGORITHMS", "plan", "warm_up"]


def warm_up(robot: Robot, algorithm: str = "auto") -> None:
    """Load, or on first use compile, what planning for this robot needs. `plan` does so before its clock starts."""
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
    progress: Progress | None = None,
    ray: str | None = None,
) -> Plan:
    """A checked, timed plan; or, without raising, one whose status and message say why there is none.

    The scene is first settled within its uncertainty, and the message ends with what that changed.
    `time_limit` bounds the whole call. `improve_time` is how long to go on lowering the cost after the first plan.
    `cancelled` is asked often, and ends the call with the best plan so far. `progress` is told the phase and best cost.
    The caller is one of the `workers`; the others are processes here, or tasks on the Ray cluster at the address `ray`.
    """
    budget, note = None, ""
    try:
        algorithm = resolve(algorithm, ALGORITHMS, "algorithm")
        request = Request(
            task, algorithm, settings_of(algorithm, settings or {}), seed, time_limit, improve_time, workers
        )
        warm_up(task.robot, algorithm)
        if ray:
            join_ray(ray)
        budget = Budget(time_limit, cancelled)
        settled = settle(task)
        request, note = replace(request, task=settled.task), settled.note
        result = _with_all_workers(request, budget, progress or (lambda *_: None), ray)
    except Exception as error:
        result = failure_of(error)
    return replace(
        result,
        message="; ".join(filter(None, (result.message, note))),
        robot=task.robot.name,
        algorithm=result.algorithm or str(algorithm),
        seed=int(seed) if isinstance(seed, Integral) else 0,
        planning_time=budget.elapsed if budget else 0.0,
        start={name: value for name, value in task.start.items() if math.isfinite(value)},
    )


def _with_all_workers(request: Request, budget: Budget, progress: Progress, ray: str | None) -> Plan:
    attempt = Attempt(request, budget, progress)
    with closing(RayTasks(request.for_others(), ray) if ray else Forks(request.for_others())) as others:

        def collect() -> None:
            for result in others.results():
                if result.succeeded:
                    if attempt.best is None:  # that worker has used the time to improve
                        budget.end_within((1 - IMPROVING_SHARE) * request.improve_time)
                    attempt.consider(result)

        budget.now_and_then = collect
        return attempt.run()
