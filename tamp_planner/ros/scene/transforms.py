"""TF: where each frame is, and where it was in the last seconds."""

from __future__ import annotations

import math
import time
from bisect import bisect_left, insort
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from geometry_msgs.msg import Transform
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from scipy.spatial.transform import Rotation
from tf2_msgs.msg import TFMessage

from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.ros.conversions.poses import seconds, transform_from_msg
from tamp_planner.ros.runtime.polling import QUEUE, Poller

HISTORY = 10.0  # s, as in tf2
REORDERING = 1.0  # s; a stamp that is older than the last by more means that the clock has been set back
_STAMP = itemgetter(0)


class Heard(NamedTuple):
    """When a measurement was made, on the ROS clock, and when it arrived, on the monotonic clock."""

    stamp: float
    arrival: float


class Lookup(NamedTuple):
    pose: Pose
    oldest: Heard | None  # None if every transform on the way is static


@dataclass
class _Edge:
    """From a frame to its parent."""

    parent: str
    arrival: float | None  # None if it is static
    samples: list[tuple[float, Transform]] = field(default_factory=list)  # by stamp

    def at(self, stamp: float) -> Pose:
        """Interpolated; outside the history, its nearer end."""
        after = bisect_left(self.samples, stamp, key=_STAMP)
        if after in (0, len(self.samples)):
            return transform_from_msg(self.samples[min(after, len(self.samples) - 1)][1])
        (begin, first), (end, second) = self.samples[after - 1 : after + 1]
        return _between(transform_from_msg(first), transform_from_msg(second), (stamp - begin) / (end - begin))


class Transforms:
    """Not tf2_ros, which ROS from wheels lacks, and which does not say when a transform arrived."""

    def __init__(self, node: Node):
        self._edges: dict[str, _Edge] = {}
        self._poller = poller = Poller.of(node)
        latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        poller.subscribe(TFMessage, "/tf", lambda sent: self._store(sent, time.monotonic()), QoSProfile(depth=QUEUE))
        poller.subscribe(TFMessage, "/tf_static", lambda sent: self._store(sent, None), latched)

    def lookup(self, target: str, source: str, stamp: float = 0.0) -> Lookup | None:
        """`target_from_source` at a time, or with none the latest. None if TF does not join the two."""
        with self._poller.fresh():
            up, down = self._ancestry(source), self._ancestry(target)
            if up[-1] != down[-1]:
                return None
            while up and down and up[-1] == down[-1]:
                up.pop()
                down.pop()
            try:
                pose = inverse(self._chained(down, stamp or math.inf)) @ self._chained(up, stamp or math.inf)
            except ValueError:
                return None
            edges = [self._edges[frame] for frame in (*up, *down)]
            moving = [Heard(edge.samples[-1][0], edge.arrival) for edge in edges if edge.arrival is not None]
        return Lookup(pose, min(moving, default=None))

    def _store(self, message: TFMessage, arrival: float | None) -> None:
        for sent in message.transforms:
            child, parent = sent.child_frame_id.removeprefix("/"), sent.header.frame_id.removeprefix("/")
            edge, stamp = self._edges.get(child), seconds(sent.header.stamp)
            if not edge or arrival is None or edge.parent != parent or stamp < edge.samples[-1][0] - REORDERING:
                edge = self._edges[child] = _Edge(parent, arrival)
            edge.arrival, samples = arrival, edge.samples
            if samples and samples[-1][0] == stamp:
                samples.pop()
            insort(samples, (stamp, sent.transform), key=_STAMP)
            if samples[0][0] < stamp - 2 * HISTORY:
                del samples[: bisect_left(samples, stamp - HISTORY, key=_STAMP)]

    def _ancestry(self, frame: str) -> list[str]:
        """The frame and its ancestors. A loop ends the list."""
        ancestry: dict[str, None] = {}
        while frame not in ancestry:
            ancestry[frame] = None
            frame = self._edges[frame].parent if frame in self._edges else frame
        return list(ancestry)

    def _chained(self, frames: list[str], stamp: float) -> Pose:
        pose = identity()
        for frame in frames:
            pose = self._edges[frame].at(stamp) @ pose
        return pose


def _between(first: Pose, second: Pose, fraction: float) -> Pose:
    turn = Rotation.from_matrix(first[:3, :3].T @ second[:3, :3]).as_rotvec()
    pose = identity()
    pose[:3, :3] = first[:3, :3] @ Rotation.from_rotvec(fraction * turn).as_matrix()
    pose[:3, 3] = first[:3, 3] + fraction * (second[:3, 3] - first[:3, 3])
    return pose
