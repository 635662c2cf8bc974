"""The link to move_group: its planning scene comes in, and our changes go back."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from moveit_msgs.msg import PlanningScene as SceneMessage
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from rclpy.client import Client
from rclpy.node import Node

from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.ros.planning_scene import PlanningScene


class SceneFeed:
    """Keeps `scene` up to date. Hold `lock` to read it."""

    def __init__(self, node: Node, scene: PlanningScene, required: bool):
        self.scene, self.lock = scene, threading.RLock()
        self._node, self._required = node, required
        self._complete = False  # a full scene has been applied
        self._fetches: dict[object, list[SceneMessage]] = {}  # what has arrived since each open request
        self.topic = node.create_subscription(SceneMessage, "monitored_planning_scene", self._receive, 100).topic_name
        self._get = node.create_client(GetPlanningScene, "get_planning_scene")
        self._apply = node.create_client(ApplyPlanningScene, "apply_planning_scene")
        self._publisher = node.create_publisher(SceneMessage, "planning_scene", 10)

    @property
    def has_source(self) -> bool:
        return bool(self._node.count_publishers(self.topic)) or self._get.service_is_ready()

    def refresh(self, waiting: Callable[[], bool]) -> None:
        """Fetch the whole scene, for as long as `waiting()`: the topic lags, and may have begun before we listened."""
        if not self._get.service_is_ready():
            return
        key = object()
        self._fetches[key] = []
        try:
            response = _call(self._get, GetPlanningScene.Request(), waiting)
            if response is None:
                raise SceneUnavailable(f"{self._name_of(self._get)} does not answer")
            with self.lock:
                for message in (response.scene, *self._fetches[key]):  # these may be newer than the answer
                    self.scene.apply(message)
                self._complete = True
        finally:
            with self.lock:
                del self._fetches[key]

    def require(self) -> None:
        """Raise SceneUnavailable unless the scene is whole and someone still keeps it so."""
        if self._required and not self.has_source:
            self._complete = False
            raise SceneUnavailable(
                f"nothing publishes {self.topic} or serves {self._name_of(self._get)}: is move_group running?"
            )
        if self._required and not self._complete:
            raise SceneUnavailable(f"no full scene has arrived on {self.topic} or from {self._name_of(self._get)}")

    def write(self, change: SceneMessage, waiting: Callable[[], bool]) -> None:
        """Apply a diff in MoveIt, then here, so that the next look at the scene has it."""
        if not self._apply.service_is_ready():
            self._publisher.publish(change)
        elif not getattr(_call(self._apply, ApplyPlanningScene.Request(scene=change), waiting), "success", False):
            self._node.get_logger().warning(f"{self._name_of(self._apply)} did not confirm a change to the scene")
        self._receive(change)

    def _receive(self, message: SceneMessage) -> None:
        with self.lock:
            self.scene.apply(message)
            self._complete |= not message.is_diff
            for arrived in list(self._fetches.values()):
                arrived.append(message)

    def _name_of(self, client: Client) -> str:
        return self._node.resolve_service_name(client.srv_name)


def _call(client: Client, request: Any, waiting: Callable[[], bool]) -> Any:
    """The response, or None once `waiting()` is false. Another thread must spin the node."""
    answered = threading.Event()
    future = client.call_async(request)
    future.add_done_callback(lambda _: answered.set())
    while not answered.wait(0.02):
        if not waiting():
            client.remove_pending_request(future)
            return None
    return future.result()
