"""The task_planner node's report on /diagnostics: can it plan now, and if not, why not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from tamp_planner.model.errors import SceneUnavailable, TampError
from tamp_planner.ros.nodes.goal_server import GoalServer
from tamp_planner.ros.nodes.worker_pool import WorkerPool
from tamp_planner.ros.scene.monitor import SceneMonitor

Report = tuple[bytes, str, Mapping[str, object]]


class Diagnostics:
    def __init__(self, node: Node, monitor: SceneMonitor, pool: WorkerPool, servers: Sequence[GoalServer]):
        self._node, self._monitor, self._pool, self._servers = node, monitor, pool, servers
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)

    def publish(self) -> None:
        parts = {"planners": self._planners, "robot": self._robot, "scene": self._scene}
        message = DiagnosticArray(status=[self._status(name, report) for name, report in parts.items()])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)

    def _status(self, part: str, report: Callable[[], Report]) -> DiagnosticStatus:
        try:
            level, text, values = report()
        except TampError as error:
            level, text, values = DiagnosticStatus.ERROR, str(error), {}
        return DiagnosticStatus(
            level=level,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: {part}",
            message=text,
            hardware_id=self._monitor.robot.name if self._monitor.robot else "none",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )

    def _planners(self) -> Report:
        active = sum(server.active for server in self._servers)
        outcomes = sum((server.outcomes for server in self._servers), Counter[str]())
        values = {"idle": self._pool.idle, "restarts": self._pool.restarts, "active goals": active, **outcomes}
        if self._pool.warming:
            return DiagnosticStatus.WARN, "compiling or loading kernels", values
        return DiagnosticStatus.OK, "ready", values

    def _robot(self) -> Report:
        robot = self._monitor.description.robot() or self._monitor.robot
        if robot is None:
            raise SceneUnavailable(
                f"nothing has arrived on {self._monitor.description.topic}, and no parameter names a robot"
            )
        self._monitor.state.readings(robot)
        return DiagnosticStatus.OK, "its state is fresh", {}

    def _scene(self) -> Report:
        scene = self._monitor.scene
        self._monitor.feed.require()
        with self._monitor.feed.lock:
            scene.require_all_placed()
            values = {"frame": scene.frame, "objects": len(scene.world), "attached": len(scene.attached)}
        return DiagnosticStatus.OK, "mirrored", values
