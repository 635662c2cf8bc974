"""The HSR's inverse kinematics in closed form. Its wrist axes meet in a point, which the base and the lift place."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.model.pose import Array, Pose, rotation

WRIST_IN_PALM = np.array([0.012, 0.0, -0.1405, 1.0])
SHOULDER = (0.141, 0.078, 0.34)  # on the base, with the lift at 0
FOREARM = (0.005, 0.345)  # from the shoulder to the wrist: forward and up, with the flex at 0
LIFT_RANGE = (0.003, 0.687)
ARM_ROLL_RANGE, WRIST_FLEX_RANGE, WRIST_ROLL_RANGE = (-2.09, 3.84), (-1.92, 1.22), (-1.92, 3.67)


def solve_hsr(palms: Pose, seeds: Array) -> Array:
    """Rows of x, y, yaw, lift, arm flex, arm roll, wrist flex and wrist roll. The caller checks the limits.

    A palm pose leaves two joints free: the seed's yaw is kept, and its arm flex if the lift can make up the height.
    """
    wrist, yaw = palms @ WRIST_IN_PALM, seeds[:, 2]
    length, lean = math.hypot(*FOREARM), math.atan2(*FOREARM)
    rise = wrist[:, 2] - SHOULDER[2]
    lift = np.clip(rise - length * np.cos(seeds[:, 4] - lean), *LIFT_RANGE)
    with np.errstate(invalid="ignore"):  # too high or too low gives NaN, which is within no limit
        flex = lean - np.arccos((rise - lift) / length)
    forward = SHOULDER[0] - length * np.sin(flex - lean)
    x = wrist[:, 0] - (np.cos(yaw) * forward - np.sin(yaw) * SHOULDER[1])
    y = wrist[:, 1] - (np.sin(yaw) * forward + np.cos(yaw) * SHOULDER[1])

    turn = rotation((0, 1, 0), flex) @ rotation((0, 0, 1), -yaw) @ palms @ rotation((0, 0, 1), math.pi)
    down, up = (_wrist_angles(turn, sign) for sign in (1.0, -1.0))
    use_up = _misfit(up, seeds[:, 5:]) < _misfit(down, seeds[:, 5:])
    return np.column_stack([x, y, yaw, lift, flex, np.where(use_up[:, None], up, down)])


def _wrist_angles(turn: Pose, sign: float) -> Array:
    """The angles for which `turn` is Rz(arm roll) Ry(-wrist flex) Rz(wrist roll)."""
    arm_roll = np.arctan2(sign * turn[:, 1, 2], sign * turn[:, 0, 2])
    flex = -sign * np.arccos(np.clip(turn[:, 2, 2], -1, 1))
    # From the rolls' sum, which stays well defined when the wrist is straight.
    wrist_roll = np.arctan2(turn[:, 1, 0] - turn[:, 0, 1], turn[:, 0, 0] + turn[:, 1, 1]) - arm_roll
    return np.column_stack([_above(arm_roll, ARM_ROLL_RANGE[0]), flex, _above(wrist_roll, WRIST_ROLL_RANGE[0])])


def _above(angle: Array, lower: float) -> Array:
    return lower + (angle - lower) % (2 * math.pi)


def _misfit(angles: Array, seeds: Array) -> Array:
    lower, upper = np.array([ARM_ROLL_RANGE, WRIST_FLEX_RANGE, WRIST_ROLL_RANGE]).T
    return np.abs(angles - seeds).sum(axis=1) + 100 * ((angles < lower) | (angles > upper)).any(axis=1)
