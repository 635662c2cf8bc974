"""IK seeds, with a stance for a mobile base."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm, Robot
from tamp_planner.motion.context import PlanningContext

POSTURES = 6000
COMPARED = 16  # postures, of which each seed takes the best
SLOW_JOINTS_KEPT = 0.7  # the share of the seeds that leave them where they are
HEIGHT_MISFIT, SKEW_MISFIT, MOST_STRETCH = 2.0, 0.3, 3.0  # for a metre; for a radian; the reward for a metre's reach
YAW_SPREAD, NARROWING = 0.8, 0.23  # rad around a level approach, less so much for each unit of stretch


class _Postures(NamedTuple):
    """Random values of an arm's joints, and where each puts the hand of a robot at the origin."""

    values: Array
    height: Array
    rise: Array  # of the approach
    bearing: Array  # of the hand
    reach: Array
    skew: Array  # the angle between the bearing and the approach


def seeds_for(context: PlanningContext, arm: Arm, targets: Pose, near: Array) -> Array:
    """One configuration for each target. Joints that do not place this hand are as in `near`."""
    space, slow, rng = context.space, context.solvers[arm].slow, context.rng
    joints, count = space.indices(arm.joints), len(targets)
    seeds = space.sample(rng, count, near, joints)
    if context.base.drives:
        _stand_near(context, arm, seeds, targets)
    else:
        home, boldness = space.array(context.robot.home)[joints], np.linspace(0.0, 1.0, count)[:, None]
        seeds[:, joints] = home + boldness * (seeds[:, joints] - home)
    moved = rng.uniform(space.lower[slow], space.upper[slow], (count, len(slow)))
    seeds[:, slow] = np.where(rng.random((count, 1)) < SLOW_JOINTS_KEPT, near[slow], moved)
    return np.clip(seeds, space.lower, space.upper)


def _stand_near(context: PlanningContext, arm: Arm, seeds: Array, targets: Pose) -> None:
    """Give each seed a posture like the one that its target needs, on a base that puts the hand over the target."""
    postures, rng, count = _postures(context.robot, arm), context.rng, len(targets)
    approach = targets[:, :3, :3] @ arm.gripper.approach
    levelness = np.linalg.norm(approach[:, :2], axis=1)
    rows = rng.integers(POSTURES, size=(count, COMPARED))
    # Some seeds favour an arm stretched straight along the approach, as shelves and wide tables need.
    stretch = MOST_STRETCH * rng.random((count, 1))
    misfit = HEIGHT_MISFIT * np.abs(postures.height.take(rows) - targets[:, 2, 3:])
    misfit += np.abs(postures.rise.take(rows) - approach[:, 2:])
    misfit += stretch * (SKEW_MISFIT * levelness[:, None] * postures.skew.take(rows) - postures.reach.take(rows))
    rows = rows[np.arange(count), misfit.argmin(axis=1)]
    yaw = np.arctan2(approach[:, 1], approach[:, 0]) - postures.bearing[rows]
    spread = YAW_SPREAD - NARROWING * stretch[:, 0]
    yaw += np.where(levelness > 0.5, rng.normal(size=count) * spread, rng.uniform(-4, 4, count))
    seeds[:, context.space.indices(arm.joints)] = postures.values[rows]
    seeds[:, 0] = targets[:, 0, 3] - postures.reach[rows] * np.cos(yaw + postures.bearing[rows])
    seeds[:, 1] = targets[:, 1, 3] - postures.reach[rows] * np.sin(yaw + postures.bearing[rows])
    seeds[:, 2] = yaw


@lru_cache(maxsize=32)
def _postures(robot: Robot, arm: Arm) -> _Postures:
    space = JointSpace(robot)
    joints, home = space.indices(arm.joints), space.array(robot.home)
    home[space.base] = 0.0
    configurations = space.sample(np.random.default_rng(0), POSTURES, home, joints)
    hands = ArmSolver(space, arm).hand_poses(configurations)
    position, approach = hands[:, :3, 3], hands[:, :3, :3] @ arm.gripper.approach
    heading, bearing = np.arctan2(approach[:, 1], approach[:, 0]), np.arctan2(position[:, 1], position[:, 0])
    skew = np.abs((heading - bearing + np.pi) % (2 * np.pi) - np.pi)
    reach = np.linalg.norm(position[:, :2], axis=1)
    return _Postures(configurations[:, joints], position[:, 2].copy(), approach[:, 2].copy(), bearing, reach, skew)
