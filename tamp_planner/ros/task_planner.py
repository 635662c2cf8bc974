"""The task_planner node: it serves plan_task and execute_task_plan on the live scene."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

from rclpy.node import Node

from tamp_planner.action import ExecuteTaskPlan, PlanTask
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import TampError
from tamp_planner.ros.control.plan_runner import PlanRunner
from tamp_planner.ros.nodes.diagnostics import Diagnostics
from tamp_planner.ros.nodes.display import Display
from tamp_planner.ros.nodes.goal_handling import GoalHandling
from tamp_planner.ros.nodes.goal_server import GoalServer
from tamp_planner.ros.nodes.worker_pool import WorkerPool
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.runtime.service_calls import within
from tamp_planner.ros.runtime.spinning import run_node
from tamp_planner.ros.scene.live_world import load_annotations
from tamp_planner.ros.scene.monitor import SceneMonitor

UPKEEP_PERIOD = 0.5
FIRST_FETCH_TIME = 2.0
CLOSING_TIME = 3.0  # seconds that goals get to end
DELIVERY_TIME = 0.5  # and then their results to leave: DDS drops what it has not sent


class TaskPlanner(Node):
    def __init__(self) -> None:
        super().__init__("task_planner")
        Parameters.declare(self)
        parameters = Parameters.read(self)
        load_annotations("", parameters)  # a bad task file should stop the launch, not each goal
        self._monitor = SceneMonitor(self, parameters)
        self._runner = PlanRunner(self)
        # All robots share the kernels, so any will do for warming until ours is known.
        self._pool = WorkerPool(parameters.parallel_goals, self._monitor.robot or load_robot("panda"))
        self._display = Display(self, self._monitor)
        handling = GoalHandling(self, self._monitor, self._pool, self._runner, self._display)
        self._servers = [
            GoalServer(self, PlanTask, "plan_task", handling.plan_task, parameters.max_goals),
            GoalServer(self, ExecuteTaskPlan, "execute_task_plan", handling.execute_task_plan, parameters.max_goals),
        ]
        self._diagnostics = Diagnostics(self, self._monitor, self._pool, self._servers)
        self._closing = threading.Event()
        self._upkeep = threading.Thread(target=self._keep_ready, name="upkeep", daemon=True)
        self._upkeep.start()

    def close(self) -> None:
        """Stop the robot, then end every goal and every process."""
        self._closing.set()
        had_goals = any(server.active for server in self._servers)
        for server in self._servers:
            server.cancel_all()
        self._runner.stop()
        deadline = time.monotonic() + CLOSING_TIME
        while any(server.active for server in self._servers) and time.monotonic() < deadline:
            time.sleep(0.02)
        self._pool.close()
        time.sleep(DELIVERY_TIME if had_goals else 0)
        self._upkeep.join()

    def _keep_ready(self) -> None:
        """Load the robot when it is described, so that no goal pays for that, and report our state."""
        while not self._closing.wait(UPKEEP_PERIOD):
            with suppress(TampError):  # the next goal, and the diagnostics, say what is wrong
                if robot := self._monitor.description.robot() or self._monitor.robot:
                    self._monitor.adopt(robot)
                    self._pool.warm_for(robot)
                    self._runner.connect(robot)
                    if not self._monitor.feed.complete:
                        self._monitor.feed.refresh(within(FIRST_FETCH_TIME))
                    self._display.show_scene(robot)
            self._display.show_markers()
            self._pool.heal()
            self._diagnostics.publish()


def main(argv: Sequence[str] | None = None) -> int:
    return run_node(TaskPlanner, argv)


if __name__ == "__main__":
    sys.exit(main())
