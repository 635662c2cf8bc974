"""The HSR's inverse kinematics in closed form. Its wrist axes meet in a point, which the base and the lift place."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tamp_planner.model.pose import Array, Pose, inverse, rotation
from tamp_planner.model.robot import BASE_JOINTS, Arm, Robot

# Of the lift, arm flex, arm roll, wrist flex and wrist roll. The axes are in the base's frame, with every joint at 0.
KINDS = ["prismatic", "revolute", "revolute", "revolute", "revolute"]
AXES = [(0, 0, 1), (0, -1, 0), (0, 0, 1), (0, -1, 0), (0, 0, 1)]
TOLERANCE = 1e-4  # m and rad by which a URDF may depart from that structure
LIFT_MARGIN = 0.003  # m that the lift keeps from its limits


@dataclass(frozen=True, eq=False)
class HsrKinematics:
    """An arm's dimensions, which differ between the HSR-B and the HSR-C. Points are on the base, with joints at 0."""

    shoulder: Array  # on the arm flex's axis, abreast of the wrist
    wrist: Array  # where the last three axes meet
    palm: Pose
    lower: Array  # the limits of the five joints
    upper: Array

    @staticmethod
    @lru_cache(maxsize=32)
    def of(robot: Robot, arm: Arm) -> HsrKinematics | None:
        """None unless the arm is built like an HSR's, on a base that drives."""
        joints = [robot.joints[name] for name in arm.joints]
        if [joint.kind for joint in joints] != KINDS or robot.movers[arm.gripper.link] != {*BASE_JOINTS, *arm.joints}:
            return None
        poses = robot.link_poses(dict.fromkeys(robot.driven, 0.0))
        axes = np.array([poses[joint.child][:3, :3] @ joint.axis for joint in joints])
        _, flex, roll, wrist_flex, wrist_roll = (poses[joint.child][:3, 3] for joint in joints)
        misalignments = [*(axes - AXES).ravel(), *(wrist_roll - roll)[:2], wrist_flex[0] - roll[0]]
        lower, upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
        if np.abs(misalignments).max() > TOLERANCE or (upper - lower).min() < 2 * LIFT_MARGIN:
            return None
        shoulder, wrist = np.array([flex[0], roll[1], flex[2]]), np.array([roll[0], roll[1], wrist_flex[2]])
        return HsrKinematics(shoulder, wrist, poses[arm.gripper.link], lower, upper)

    def __call__(self, palms: Pose, seeds: Array) -> Array:
        """Rows of x, y, yaw, lift, arm flex, arm roll, wrist flex and wrist roll. The caller checks the limits.

        A palm pose leaves two joints free: the seed's yaw is kept, and its arm flex if the lift can make up the height.
        """
        moves = palms @ inverse(self.palm)
        wrist, yaw = moves @ np.append(self.wrist, 1.0), seeds[:, 2]
        ahead, _, above = self.wrist - self.shoulder
        length, lean = math.hypot(ahead, above), math.atan2(ahead, above)
        rise = wrist[:, 2] - self.shoulder[2]
        lift_range = self.lower[0] + LIFT_MARGIN, self.upper[0] - LIFT_MARGIN
        lift = np.clip(rise - length * np.cos(seeds[:, 4] - lean), *lift_range)
        with np.errstate(invalid="ignore"):  # too high or too low gives NaN, which is within no limit
            flex = lean - np.arccos((rise - lift) / length)
        forward, left = self.shoulder[0] - length * np.sin(flex - lean), self.shoulder[1]
        x = wrist[:, 0] - (np.cos(yaw) * forward - np.sin(yaw) * left)
        y = wrist[:, 1] - (np.sin(yaw) * forward + np.cos(yaw) * left)

        turn = rotation((0, 1, 0), flex) @ rotation((0, 0, 1), -yaw) @ moves
        down, up = (self._wrist_angles(turn, sign) for sign in (1.0, -1.0))
        use_up = self._misfit(up, seeds[:, 5:]) < self._misfit(down, seeds[:, 5:])
        return np.column_stack([x, y, yaw, lift, flex, np.where(use_up[:, None], up, down)])

    def _wrist_angles(self, turn: Pose, sign: float) -> Array:
        """The angles for which `turn` is Rz(arm roll) Ry(-wrist flex) Rz(wrist roll)."""
        arm_roll = np.arctan2(sign * turn[:, 1, 2], sign * turn[:, 0, 2])
        flex = -sign * np.arccos(np.clip(turn[:, 2, 2], -1, 1))
        # From the rolls' sum, which stays well defined when the wrist is straight.
        wrist_roll = np.arctan2(turn[:, 1, 0] - turn[:, 0, 1], turn[:, 0, 0] + turn[:, 1, 1]) - arm_roll
        return np.column_stack([_above(arm_roll, self.lower[2]), flex, _above(wrist_roll, self.lower[4])])

    def _misfit(self, angles: Array, seeds: Array) -> Array:
        beyond = (angles < self.lower[2:]) | (angles > self.upper[2:])
        return np.abs(angles - seeds).sum(axis=1) + 100 * beyond.any(axis=1)


def _above(angle: Array, lower: float) -> Array:
    return lower + (angle - lower) % (2 * math.pi)
