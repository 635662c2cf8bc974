"""The latest transform of every TF frame."""

from __future__ import annotations

import time
from typing import NamedTuple

from geometry_msgs.msg import TransformStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.ros.conversions import seconds, transform_from_msg


class Heard(NamedTuple):
    """When a measurement was made, on the ROS clock, and when it arrived, on the monotonic clock."""

    stamp: float
    arrival: float


class Lookup(NamedTuple):
    pose: Pose
    oldest: Heard | None  # None if every transform on the way is static


class Transforms:
    """MoveIt too uses only the latest transforms, so there is no history, and no need for tf2_ros."""

    def __init__(self, node: Node):
        self._edges: dict[str, tuple[TransformStamped, float | None]] = {}
        latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_subscription(TFMessage, "/tf", lambda message: self._store(message, time.monotonic()), 100)
        node.create_subscription(TFMessage, "/tf_static", lambda message: self._store(message, None), latched)

    def lookup(self, target: str, source: str) -> Lookup | None:
        """`target_from_source`, or None if TF does not join the two."""
        up, down = self._ancestry(source), self._ancestry(target)
        if up[-1][0] != down[-1][0]:
            return None
        while up and down and up[-1][0] == down[-1][0]:
            up.pop()
            down.pop()
        try:
            pose = inverse(_chained(down)) @ _chained(up)
        except ValueError:
            return None
        moving = [
            Heard(seconds(edge[0].header.stamp), edge[1]) for _, edge in (*up, *down) if edge and edge[1] is not None
        ]
        return Lookup(pose, min(moving, default=None))

    def _store(self, message: TFMessage, arrival: float | None) -> None:
        for transform in message.transforms:
            self._edges[transform.child_frame_id.removeprefix("/")] = (transform, arrival)

    def _ancestry(self, frame: str) -> list[_Link]:
        """The frame and its ancestors, each with the edge to its parent. A loop ends the list."""
        ancestry: dict[str, tuple[TransformStamped, float | None] | None] = {}
        while frame not in ancestry:
            edge = ancestry[frame] = self._edges.get(frame)
            if edge:
                frame = edge[0].header.frame_id.removeprefix("/")
        return list(ancestry.items())


_Link = tuple[str, tuple[TransformStamped, float | None] | None]


def _chained(ancestry: list[_Link]) -> Pose:
    pose = identity()
    for _, edge in ancestry:
        if edge:
            pose = transform_from_msg(edge[0].transform) @ pose
    return pose
