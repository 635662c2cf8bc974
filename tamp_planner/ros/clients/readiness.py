"""Following the task_planner node's diagnostics."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node

from tamp_planner.model.errors import SceneUnavailable

PARTS = ("planners", "robot", "scene")


class Readiness:
    """The latest report on each part of the task_planner in `node`'s namespace. Another thread must spin `node`."""

    def __init__(self, node: Node):
        self.reports: dict[str, DiagnosticStatus] = {}
        self._prefix = f"{node.get_namespace()}/task_planner: ".lstrip("/")
        node.create_subscription(DiagnosticArray, "/diagnostics", self._store, 10)

    def lacks(self, parts: Collection[str] = PARTS) -> str:
        """What stands between the node and a plan, or nothing."""
        for part in parts:
            if part not in self.reports:
                return "starting the nodes"
            if self.reports[part].level != DiagnosticStatus.OK:
                return self.reports[part].message
        return ""

    def wait(self, timeout: float, meanwhile: Callable[[str], None], parts: Collection[str] = PARTS) -> None:
        deadline = time.monotonic() + timeout
        while lack := self.lacks(parts):
            if time.monotonic() > deadline:
                raise SceneUnavailable(f"the nodes were not ready after {timeout:g} s: {lack}")
            meanwhile(lack)
            time.sleep(0.1)

    def _store(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name.startswith(self._prefix):
                self.reports[status.name.removeprefix(self._prefix)] = status
