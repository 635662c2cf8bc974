"""An outer bound on the workspace of each hand, without regard to obstacles."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.linkage import joints_to
from tamp_planner.model.pose import Array, apply
from tamp_planner.model.robot import Arm, Joint, Mimic, Robot
from tamp_planner.motion.context import PlanningContext


class _Envelope(NamedTuple):
    """A box, swept by a level disc and then by a ball."""

    centre: Array
    half: Array
    disc: float
    ball: float


class _Axis(NamedTuple):
    """A joint as it lies in the world at home. It is `level` if no joint before it can tip it."""

    joint: Joint
    origin: Array
    direction: Array
    level: bool


class Reach:
    def __init__(self, context: PlanningContext):
        envelopes = (_envelope(context.space, arm) for arm in context.robot.arms)
        self._envelopes = [(centre - half, centre + half, disc, ball) for centre, half, disc, ball in envelopes]

    def shortfall(self, points: Array) -> float:
        """At least so many metres lie between any hand and the hull of the points; negative if it may touch them."""
        least, most, shortfalls = points.min(axis=0), points.max(axis=0), []
        for low, high, disc, ball in self._envelopes:
            x, y, z = np.maximum(np.maximum(least - high, low - most), 0.0).tolist()
            shortfalls.append(math.hypot(max(math.hypot(x, y) - disc, 0.0), z) - ball)
        return min(shortfalls)


def _envelope(space: JointSpace, arm: Arm) -> _Envelope:
    """The hand's ball, swept by each joint in turn from the hand to the root."""
    axes, (centre, half, disc, ball) = _chain(space.robot, arm)
    for joint, origin, direction, level in reversed(axes):
        if joint.kind == "prismatic":
            mimic = joint.mimic or Mimic(joint.name)
            leader = space.names.index(mimic.leader)
            ends = mimic.multiplier * np.clip([space.lower[leader], space.upper[leader]], -1e6, 1e6)
            centre = centre + direction * (ends.mean() - mimic.multiplier * space.robot.home[mimic.leader])
            stroke = abs(ends[1] - ends[0]) / 2
            half, ball = (half + np.abs(direction) * stroke, ball) if level else (half, ball + stroke)
            continue
        on_axis = origin + direction * ((centre - origin) @ direction)
        lever, centre = math.dist(centre, on_axis), on_axis
        if level and _is_upright(direction):
            half, disc = half * (0, 0, 1), disc + lever + math.hypot(*half[:2])
        else:
            ball += lever
    return _Envelope(centre, half, disc, ball)


@lru_cache(maxsize=32)
def _chain(robot: Robot, arm: Arm) -> tuple[list[_Axis], _Envelope]:
    """The joints from the root to the hand, and a ball around all that it can hold by."""
    poses, axes, level = robot.link_poses(robot.home), [], True
    for joint in joints_to(robot, arm.gripper.link):
        if joint.kind != "fixed":
            direction = poses[joint.child][:3, :3] @ joint.axis
            axes.append(_Axis(joint, poses[joint.child][:3, 3], direction, level))
            level &= joint.kind == "prismatic" or _is_upright(direction)
    hand = end_effector_of(robot, arm)
    return axes, _Envelope(apply(poses[arm.gripper.link], hand.centre), np.zeros(3), 0.0, hand.radius)


def _is_upright(direction: Array) -> bool:
    return bool(abs(direction[2]) > 1 - 1e-9)
