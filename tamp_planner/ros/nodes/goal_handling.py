"""What the task_planner node does with a PlanTask or an ExecuteTaskPlan goal."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from rclpy.node import Node

from tamp_planner.formats.live_task import Annotations
from tamp_planner.model.errors import Cancelled, ExecutionFailed, InvalidRequest, TampError, Timeout
from tamp_planner.model.plan import Plan
from tamp_planner.model.task import Task
from tamp_planner.ros.control.plan_runner import PlanRunner
from tamp_planner.ros.conversions.plans import plan_from_msg, plan_to_msg
from tamp_planner.ros.nodes.display import Display
from tamp_planner.ros.nodes.goal_server import Goal
from tamp_planner.ros.nodes.graph_client import GraphClient
from tamp_planner.ros.nodes.worker_pool import WorkerPool
from tamp_planner.ros.runtime.parameters import LONGEST_TIME, Parameters
from tamp_planner.ros.scene.live_world import LiveWorld, load_annotations
from tamp_planner.ros.scene.monitor import SceneMonitor

HANDOVER = 1.0  # seconds that a goal waits for the robot, which a cancelled one may still be stopping
TURN_POLL = 0.1  # seconds between two looks of a waiting goal at its cancel and its time limit
DISCOVERY = 2.0  # seconds after start-up until an empty graph can be believed
OFFLINE_NOTE = "planned from the task alone, because no robot or scene is running"


class GoalHandling:
    def __init__(self, node: Node, monitor: SceneMonitor, pool: WorkerPool, runner: PlanRunner, display: Display):
        self._node, self._monitor, self._pool, self._runner = node, monitor, pool, runner
        self._display, self._graph = display, GraphClient(node)
        self._moving = threading.Lock()
        self._turns = threading.Semaphore(Parameters.read(node).parallel_goals)
        self._started = time.monotonic()

    def plan_task(self, goal: Goal) -> None:
        request = goal.request
        goal.report(phase="reading the scene", best_cost=math.inf)
        settings = _with_request(Parameters.read(self._node), request)
        with self._sole_use_of_robot() if request.execute else nullcontext():
            with self._turn_to_plan(goal, settings):
                annotations = load_annotations(request.task, settings)
                world, task = None, None if request.execute else self._offline_task(request.goal, annotations, settings)
                if task is None:
                    world, task = self._wait_for_world(goal, request.goal, annotations, settings)
                plan = self._plan(goal, settings, task, goal.started)
            goal.result.planning_time = float(plan.planning_time)
            offline = OFFLINE_NOTE if plan.succeeded and not world else ""
            goal.conclude(plan.status, _joined(plan.message, offline, _margin_note(plan)), plan.objects)
            if plan.succeeded:
                goal.result.plan = plan_to_msg(plan, request.goal, request.task)
            if not (world and request.execute and plan.succeeded):
                goal.afterwards = partial(self._display.show, task, plan)
            elif goal.cancelled():
                raise Cancelled("cancelled before the robot moved; the plan is the best that was found")
            else:
                self._execute(goal, world, task, plan, lambda now: self._plan(goal, settings, now, time.monotonic()))

    def execute_task_plan(self, goal: Goal) -> None:
        message, settings = goal.request.plan, Parameters.read(self._node)
        goal.report(phase="reading the scene")
        plan, annotations = plan_from_msg(message), load_annotations(message.task, settings)

        def replan(task: Task) -> Plan:
            return self._plan(goal, settings, task, time.monotonic())

        with self._sole_use_of_robot():
            world, task = self._wait_for_world(goal, message.goal, annotations, settings)
            if plan.robot != task.robot.name:
                raise InvalidRequest(f"the plan is for the robot '{plan.robot}', but this one is '{task.robot.name}'")
            self._execute(goal, world, task, plan, replan if goal.request.allow_replanning else None)

    @contextmanager
    def _sole_use_of_robot(self) -> Iterator[None]:
        if not self._moving.acquire(timeout=HANDOVER):
            raise ExecutionFailed("the robot is busy with another goal; cancel that one, or wait for its end")
        try:
            yield
        finally:
            self._moving.release()

    @contextmanager
    def _turn_to_plan(self, goal: Goal, settings: Parameters) -> Iterator[None]:
        """A goal that waits does no work, which would delay the moving one, and reads the scene only afterwards."""
        while not self._turns.acquire(timeout=TURN_POLL):
            if goal.cancelled():
                raise Cancelled("cancelled before planning began")
            if time.monotonic() > goal.started + settings.time_limit:
                raise Timeout("the time limit passed while every planning process was busy with another goal")
        try:
            yield
        finally:
            self._turns.release()

    def _offline_task(self, goal: str, annotations: Annotations, settings: Parameters) -> Task | None:
        """With no robot and no scene on the graph, a task that describes both is planned as its file would be."""
        if not (self._monitor.is_alone and annotations.stands_alone):
            return None
        time.sleep(max(self._started + DISCOVERY - time.monotonic(), 0))
        return annotations.alone(goal, settings.uncertainty) if self._monitor.is_alone else None

    def _wait_for_world(
        self, goal: Goal, text: str, annotations: Annotations, settings: Parameters
    ) -> tuple[LiveWorld, Task]:
        deadline = min(time.monotonic() + settings.scene_timeout, goal.started + settings.time_limit)
        return LiveWorld.wait_for(self._monitor, annotations, text, settings, deadline, goal.cancelled)

    def _plan(self, goal: Goal, settings: Parameters, task: Task, started: float) -> Plan:
        def progress(phase: str, cost: float | None) -> None:
            if cost is not None and hasattr(goal.feedback, "best_cost"):  # ExecuteTaskPlan's has none
                goal.report(phase=phase, best_cost=float(cost))
            else:
                goal.report(phase=phase)

        goal.report(phase="planning", step="")
        options = {name: getattr(settings, name) for name in ("algorithm", "seed", "improve_time", "workers")}
        asked, graph = time.monotonic(), self._graph.remote_for(task, goal.cancelled)
        try:
            return self._pool.plan(task, options, started + settings.time_limit, goal.cancelled, progress, graph)
        except TampError as error:
            return replace(Plan.failure(error), planning_time=time.monotonic() - asked)

    def _execute(
        self, goal: Goal, world: LiveWorld, task: Task, plan: Plan, replan: Callable[[Task], Plan] | None
    ) -> None:
        def replan_and_show(now: Task) -> Plan:
            assert replan
            new = replan(now)
            self._display.show(now, new)
            return new

        self._display.show(task, plan)
        outcome = self._runner.run(
            task,
            plan,
            world,
            replan and replan_and_show,
            goal.cancelled,
            lambda phase, _, step: goal.report(phase=phase, step=step),
            goal.started,
        )
        goal.result.replans = outcome.replans
        ending = outcome.message or ("" if outcome.replans else _margin_note(plan))
        goal.conclude(outcome.status, _joined(ending, plan.message))


def _margin_note(plan: Plan) -> str:
    return f"smallest margin: {plan.margin}" if plan.margin else ""


def _joined(*messages: str) -> str:
    return "; ".join(filter(None, messages))


def _with_request(settings: Parameters, request: Any) -> Parameters:
    for name in ("time_limit", "improve_time"):
        if not 0 <= getattr(request, name) <= LONGEST_TIME:
            raise InvalidRequest(
                f"{name} is {getattr(request, name)}, but must be from 0 to {LONGEST_TIME:.0f} seconds"
            )
    if request.seed < 0:
        raise InvalidRequest(f"seed is {request.seed}, but must not be negative")
    given = {name: getattr(request, name) for name in ("algorithm", "time_limit", "improve_time", "seed")}
    return replace(settings, **{name: value for name, value in given.items() if value})
