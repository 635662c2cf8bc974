"""A move as a JointTrajectory message."""

from __future__ import annotations

from array import array

import numpy as np
from builtin_interfaces.msg import Duration
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array
from tamp_planner.ros.conversions.poses import NANOSECONDS, time_to_msg

_HAS_CHECK_SWITCH = "_check_fields" in Duration.__slots__  # Humble's messages have none


def to_trajectory(move: Move, start: float | None = None) -> JointTrajectory:
    """With no `start` the stamp is zero, which a controller takes as now."""
    message = JointTrajectory(joint_names=list(move.joints))
    message.header.stamp = time_to_msg(start or 0.0)
    whole, rest = np.divmod(np.rint(move.times * NANOSECONDS).astype(np.int64), NANOSECONDS)
    message.points.extend(map(_point, whole.tolist(), rest.tolist(), _rows(move.positions), _rows(move.velocities)))
    return message


def _rows(table: Array) -> list[array[float]]:
    values, width = array("d", np.asarray(table, float).tobytes()), table.shape[1]
    return [values[row * width : (row + 1) * width] for row in range(len(table))]


def _point(sec: int, nanosec: int, positions: array[float], velocities: array[float]) -> JointTrajectoryPoint:
    """Fills the slots directly: a plan has a thousand points, and the generated constructors take thrice as long."""
    point, elapsed = JointTrajectoryPoint.__new__(JointTrajectoryPoint), Duration.__new__(Duration)
    elapsed._sec, elapsed._nanosec = sec, nanosec
    point._time_from_start, point._positions, point._velocities = elapsed, positions, velocities
    point._accelerations, point._effort = array("d"), array("d")
    if _HAS_CHECK_SWITCH:
        point._check_fields = elapsed._check_fields = False
    return point
