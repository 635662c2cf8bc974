"""Executing plans on the robot behind a node, one at a time."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import fields, replace

from rclpy.node import Node

from tamp_planner.execution.executor import Execution, Outcome, Progress, Replan
from tamp_planner.execution.ports import World
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.trajectories import controllers_used
from tamp_planner.formats.moveit_config import load_controllers
from tamp_planner.model.errors import Cancelled, ExecutionFailed, TampError
from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Plan
from tamp_planner.model.robot import Controller, Robot
from tamp_planner.model.task import Task
from tamp_planner.ros.control.action_types import served_kinds
from tamp_planner.ros.control.controller_drives import ControllerDrives
from tamp_planner.ros.control.moveit_drives import MoveGroupDrives, MoveItPyDrives
from tamp_planner.ros.runtime.node_clock import NodeClock
from tamp_planner.ros.runtime.parameters import CONTROLLERS_FILE, ROUTE, declare_parameter
from tamp_planner.sim.own_controllers import own_controllers

PREFIX = "execution."
POLL_PERIOD = 0.05
LONGEST_STOP = 10.0
ROUTES: dict[str, Callable[..., ControllerDrives]] = {
    "controllers": lambda node, controllers, robot: ControllerDrives(node, controllers),
    "move_group": MoveGroupDrives,
    "moveit_py": MoveItPyDrives,
}


class PlanRunner:
    """Declares the `execution.*` parameters. `run` blocks, so the node must spin on another thread."""

    def __init__(self, node: Node):
        self._node, self._clock = node, NodeClock(node)
        self._moving, self._connecting = threading.Lock(), threading.Lock()
        self._stopping = threading.Event()
        self._drives: ControllerDrives | None = None
        self._connected: tuple[object, ...] = ()
        route = declare_parameter(node, ROUTE, "controllers", "How motions reach the robot: " + ", ".join(ROUTES))
        self._route = resolve(route, ROUTES, ROUTE)
        self._file = declare_parameter(node, CONTROLLERS_FILE, "", "A moveit_controllers.yaml. Empty: the robot file's")
        self._declare_settings()

    @property
    def busy(self) -> bool:
        return self._moving.locked()

    def connect(self, robot: Robot) -> ControllerDrives:
        """Start looking for the robot's controllers. It may be called at any time, and raises only TampError."""
        with self._connecting:
            if not robot.controllers and served_kinds(self._node, own_controllers(robot)[0].endpoint):
                robot = replace(robot, controllers=own_controllers(robot))
            key = (robot.name, robot.driven, *(tuple(vars(each).values()) for each in robot.controllers))
            if self._drives is None or (key != self._connected and not self.busy):
                self._reconnect(robot, key)
            assert self._drives
            self._drives.discover()
            return self._drives

    def run(
        self,
        task: Task,
        plan: Plan,
        world: World,
        replan: Replan | None = None,
        cancelled: Callable[[], bool] = lambda: False,
        progress: Progress = lambda phase, index, step: None,
        since: float | None = None,
    ) -> Outcome:
        """Check the plan against the present scene and execute it. Never raises. `since` is as for `Execution`."""

        def ended() -> bool:
            return self._stopping.is_set() or cancelled()

        try:
            drives = self.connect(task.robot)
            if not self._moving.acquire(blocking=False):
                raise ExecutionFailed("another goal is moving the robot")
            try:
                settings = self._settings()
                needed = controllers_used(task.robot, plan.steps, drives.controllers)
                self._await_controllers(drives, needed, settings.timeout, ended)
                return Execution(task, world, drives, self._clock, settings, replan, ended, progress, since).run(plan)
            finally:
                self._moving.release()
        except TampError as error:
            return Outcome(error.status, str(error), 0, (), task)

    def stop(self) -> None:
        """End the present run, if any, and wait until its controllers have stopped. Later runs end at once."""
        self._stopping.set()
        if self._moving.acquire(timeout=LONGEST_STOP):
            self._moving.release()

    def _reconnect(self, robot: Robot, key: tuple[object, ...]) -> None:
        controllers = load_controllers(self._file, robot) if self._file else robot.controllers
        drives = ROUTES[self._route](self._node, controllers, robot)
        if self._drives:
            self._drives.close()
        self._drives, self._connected = drives, key

    def _await_controllers(
        self, drives: ControllerDrives, needed: list[Controller], timeout: float, ended: Callable[[], bool]
    ) -> None:
        """Nothing moves until every controller that the plan needs is there."""
        end = time.monotonic() + timeout
        while lacks := [lack for lack in map(drives.lack, needed) if lack]:
            if ended():
                raise Cancelled("cancelled before the robot moved")
            if time.monotonic() > end:
                raise ExecutionFailed("; ".join(dict.fromkeys(lacks)))
            time.sleep(POLL_PERIOD)

    def _declare_settings(self) -> None:
        simulated = self._node.get_parameter("use_sim_time").value
        for setting in fields(Settings):
            default = 1.0 if simulated and setting.name == "speed" else setting.default
            description, within = setting.metadata["description"], setting.metadata["range"]
            declare_parameter(self._node, PREFIX + setting.name, default, description, within, changeable=True)

    def _settings(self) -> Settings:
        return Settings(**{each.name: self._node.get_parameter(PREFIX + each.name).value for each in fields(Settings)})
