"""How far a base's odometry has drifted, from where the furniture is seen."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array, Pose, apply, identity, inverse, rotation, translation
from tamp_planner.model.robot import BASE_JOINTS

DRIFT = 0.02  # of each distance and angle travelled: what the odometry's error may grow by
LEVER = 1.5  # m from the base to a typical landmark
SIGHTING_ERROR = (0.006, 0.01)  # m and rad, of one sighting
OUTLIER = 4.0  # standard deviations beyond which a landmark has itself been moved


class Drift:
    """A Kalman filter each for position and heading. `plan_from_odom` is a turn about z and a level shift."""

    def __init__(self) -> None:
        self.plan_from_odom = identity()
        self._doubt = np.zeros(2)  # standard deviations, in m and rad
        self._base: Array | None = None

    def travel(self, base: Array) -> None:
        """Give the base's x, y and yaw by odometry, often."""
        if self._base is not None:
            turn = abs(math.remainder(base[2] - self._base[2], math.tau))
            self._doubt += DRIFT * np.array([math.dist(base[:2], self._base[:2]) + LEVER * turn, turn])
        self._base = base

    def sight(self, believed: Pose, in_odom: Pose) -> None:
        """A fixed body has been seen."""
        seen = self.plan_from_odom @ in_odom
        offset, turned = (believed[:3, 3] - seen[:3, 3]) * (1, 1, 0), yaw_of(believed @ inverse(seen))
        variance = self._doubt**2 + np.square(SIGHTING_ERROR)
        plausible = np.array([np.linalg.norm(offset), abs(turned)]) < OUTLIER * np.sqrt(variance)
        gain = plausible[0] * plausible * self._doubt**2 / variance
        about = translation(seen[:3, 3])
        step = translation(gain[0] * offset) @ about @ rotation((0, 0, 1), gain[1] * turned) @ inverse(about)
        self.plan_from_odom, self._doubt = step @ self.plan_from_odom, self._doubt * np.sqrt(1 - gain)


def yaw_of(pose: Pose) -> float:
    return math.atan2(pose[1, 0], pose[0, 0])


def base_in(frame: Pose, joints: Mapping[str, float]) -> dict[str, float]:
    """The base's joints, taken through a level transform."""
    x, y, yaw = (joints[joint] for joint in BASE_JOINTS)
    return dict(zip(BASE_JOINTS, (*apply(frame, (x, y, 0.0))[:2].tolist(), yaw + yaw_of(frame)), strict=True))


def move_in(frame: Pose, move: Move) -> Move:
    """A move of all the base's joints, or of none, taken through a level transform."""
    if BASE_JOINTS[0] not in move.joints:
        return move
    x, y, yaw = (move.joints.index(joint) for joint in BASE_JOINTS)
    positions, velocities = move.positions.copy(), move.velocities.copy()
    positions[:, [x, y]] = positions[:, [x, y]] @ frame[:2, :2].T + frame[:2, 3]
    velocities[:, [x, y]] = velocities[:, [x, y]] @ frame[:2, :2].T
    positions[:, yaw] += yaw_of(frame)
    return replace(move, positions=positions, velocities=velocities)
