"""The link to move_group: its planning scene comes in, and our changes go back."""

from __future__ import annotations

import threading
from collections.abc import Callable

from moveit_msgs.msg import PlanningScene as SceneMessage
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from rclpy.client import Client
from rclpy.node import Node

from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.scene.planning_scene import PlanningScene

WRITE_TIMEOUT = 5.0


class SceneFeed:
    """Keeps `scene` up to date. Hold `lock` to read it."""

    def __init__(self, node: Node, scene: PlanningScene, required: bool):
        self.scene, self.lock = scene, threading.RLock()
        self._node, self._required = node, required
        self.complete = False  # a full scene has been applied
        self._fetches: dict[object, list[SceneMessage]] = {}  # what has arrived since each open request
        self.topic = node.create_subscription(SceneMessage, "monitored_planning_scene", self._receive, 100).topic_name
        self._get = node.create_client(GetPlanningScene, "get_planning_scene")
        self._apply = node.create_client(ApplyPlanningScene, "apply_planning_scene")
        self._publisher = node.create_publisher(SceneMessage, "planning_scene", 10)

    @property
    def has_source(self) -> bool:
        return bool(self._node.count_publishers(self.topic)) or self._get.service_is_ready()

    def refresh(self, waiting: Callable[[], bool]) -> bool:
        """Fetch the whole scene if it is served: the topic lags, and may have begun before we listened."""
        if not self._get.service_is_ready():
            return False
        key = object()
        self._fetches[key] = []
        try:
            response = call(self._get, GetPlanningScene.Request(), waiting)
            if response is None:
                raise SceneUnavailable(f"{self._name_of(self._get)} does not answer")
            with self.lock:
                for message in (response.scene, *self._fetches[key]):  # these may be newer than the answer
                    self.scene.apply(message)
                self.complete = True
            return True
        finally:
            with self.lock:
                del self._fetches[key]

    def require(self) -> None:
        """Raise SceneUnavailable unless the scene is whole and someone still keeps it so."""
        if self._required and not self.has_source:
            self.complete = False
            raise SceneUnavailable(
                f"nothing publishes {self.topic} or serves {self._name_of(self._get)}: is move_group running?"
            )
        if self._required and not self.complete:
            raise SceneUnavailable(f"no full scene has arrived on {self.topic} or from {self._name_of(self._get)}")

    def write(self, change: SceneMessage) -> None:
        """Apply a diff in MoveIt, then here, so that the next look at the scene has it."""
        if not self._apply.service_is_ready():
            self._publisher.publish(change)
        else:
            response = call(self._apply, ApplyPlanningScene.Request(scene=change), within(WRITE_TIMEOUT))
            if not (response and response.success):
                self._node.get_logger().warning(f"{self._name_of(self._apply)} did not confirm a change to the scene")
        self._receive(change)

    def _receive(self, message: SceneMessage) -> None:
        with self.lock:
            self.scene.apply(message)
            self.complete |= not message.is_diff
            for arrived in list(self._fetches.values()):
                arrived.append(message)

    def _name_of(self, client: Client) -> str:
        return self._node.resolve_service_name(client.srv_name)
