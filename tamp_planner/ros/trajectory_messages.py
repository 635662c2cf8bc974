"""Moves, to and from JointTrajectory messages."""

from __future__ import annotations

import numpy as np
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.model.plan import Move
from tamp_planner.ros.conversions import duration_to_msg, time_to_msg


def to_trajectory(move: Move, start: float | None = None) -> JointTrajectory:
    """With no `start` the stamp is zero, which a controller takes as now."""
    message = JointTrajectory(joint_names=list(move.joints))
    message.header.stamp = time_to_msg(start or 0.0)
    rows = (np.asarray(values, float).tolist() for values in (move.times, move.positions, move.velocities))
    for time, positions, velocities in zip(*rows, strict=True):
        point = JointTrajectoryPoint(time_from_start=duration_to_msg(time))
        point.positions.extend(positions)  # assigning would check each number in Python
        point.velocities.extend(velocities)
        message.points.append(point)
    return message
