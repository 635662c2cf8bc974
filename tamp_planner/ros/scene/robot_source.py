"""Which robot this is: the one on robot_description if there is one, otherwise the one that a parameter names."""

from __future__ import annotations

import threading
from functools import partial

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy
from std_msgs.msg import String

from tamp_planner.formats.folders import Folder
from tamp_planner.formats.live_robot import mesh_folder, robot_from_description
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import SceneUnavailable, TampError
from tamp_planner.model.robot import Robot
from tamp_planner.ros.runtime.qos import LATCHED

URDF, SRDF = "robot_description", "robot_description_semantic"


class RobotSource:
    def __init__(self, node: Node, name: str):
        self._node, self._name = node, name
        self.named = load_robot(name) if name else None
        self.mesh_folder = mesh_folder(name) if name else Folder()
        self._texts: dict[str, str] = {}
        self._loaded: tuple[dict[str, str], Robot | str] = ({}, "")
        self._loading = threading.Lock()
        self.topic, _ = (
            node.create_subscription(String, topic, partial(self._store, topic), LATCHED).topic_name
            for topic in (URDF, SRDF)
        )

    @property
    def described(self) -> bool:
        return URDF in self._texts

    def robot(self) -> Robot | None:
        """Slow after a new description, so not for callbacks. Raises SceneUnavailable for one that is late or bad."""
        with self._loading:
            texts = dict(self._texts)
            if URDF not in texts:
                publishers = self._node.get_publishers_info_by_topic(self.topic)
                if any(each.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL for each in publishers):
                    raise SceneUnavailable(f"{self.topic} has a publisher, but nothing has arrived on it")
                return self.named
            if texts != self._loaded[0]:
                self._loaded = (texts, self._load(texts))
            if isinstance(found := self._loaded[1], str):
                raise SceneUnavailable(f"the robot on {self.topic} cannot be used: {found}")
            return found

    def _load(self, texts: dict[str, str]) -> Robot | str:
        try:
            return robot_from_description(texts[URDF], texts.get(SRDF), self._name)
        except TampError as error:
            return str(error)

    def _store(self, topic: str, message: String) -> None:
        self._texts[topic] = message.data
