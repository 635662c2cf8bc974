"""Moves, to and from JointTrajectory messages."""

from __future__ import annotations

import numpy as np
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Move
from tamp_planner.ros.conversions import duration_to_msg, seconds, time_to_msg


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


def from_trajectory(message: JointTrajectory) -> Move:
    count = len(message.joint_names)
    if not message.points or any(len(p.positions) != count or len(p.velocities) != count for p in message.points):
        raise InvalidRequest("a trajectory needs points, each with a position and a velocity for every joint name")
    return Move(
        tuple(message.joint_names),
        np.array([seconds(point.time_from_start) for point in message.points]),
        np.array([point.positions for point in message.points]),
        np.array([point.velocities for point in message.points]),
    )
