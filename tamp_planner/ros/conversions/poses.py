"""Poses and times, to and from their messages."""

from __future__ import annotations

import math
from typing import Any

from builtin_interfaces.msg import Duration, Time
from geometry_msgs.msg import Point, Quaternion, Transform, Vector3
from geometry_msgs.msg import Pose as PoseMessage

from tamp_planner.model.pose import Pose, from_values, quaternion

try:
    import tf_transformations
except (ImportError, AttributeError):  # the second is how an old transforms3d fails under NumPy 2
    tf_transformations = None

NANOSECONDS = 10**9


def pose_from_msg(message: PoseMessage) -> Pose:
    """As MoveIt reads it: the quaternion is normalised, and a zero one is no turn. Raises ValueError on NaN."""
    return _pose(message.position, message.orientation)


def transform_from_msg(message: Transform) -> Pose:
    return _pose(message.translation, message.rotation)


def pose_to_msg(pose: Pose) -> PoseMessage:
    x, y, z = pose[:3, 3].tolist()
    return PoseMessage(position=Point(x=x, y=y, z=z), orientation=_orientation(pose))


def transform_to_msg(pose: Pose) -> Transform:
    x, y, z = pose[:3, 3].tolist()
    return Transform(translation=Vector3(x=x, y=y, z=z), rotation=_orientation(pose))


def seconds(message: Time | Duration) -> float:
    return message.sec + message.nanosec / NANOSECONDS


def time_to_msg(time: float) -> Time:
    whole, rest = divmod(round(time * NANOSECONDS), NANOSECONDS)
    return Time(sec=whole, nanosec=rest)


def duration_to_msg(duration: float) -> Duration:
    whole, rest = divmod(round(duration * NANOSECONDS), NANOSECONDS)
    return Duration(sec=whole, nanosec=rest)


def _pose(position: Any, turn: Quaternion) -> Pose:
    values = (position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w)
    if not all(map(math.isfinite, values)):
        raise ValueError("a pose holds a number that is not finite")
    if tf_transformations is None:
        return from_values(values)
    return tf_transformations.translation_matrix(values[:3]) @ tf_transformations.quaternion_matrix(values[3:])


def _orientation(pose: Pose) -> Quaternion:
    x, y, z, w = map(float, tf_transformations.quaternion_from_matrix(pose) if tf_transformations else quaternion(pose))
    return Quaternion(x=x, y=y, z=z, w=w)
