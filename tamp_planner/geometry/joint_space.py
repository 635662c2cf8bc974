"""Configurations: arrays with a value for each driven joint of a robot, in its order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import BASE_JOINTS, Arm, Robot

FALLBACK_VELOCITY = FALLBACK_ACCELERATION = 1.0


class JointSpace:
    """The limits to plan within. A mobile base is the first three joints, and `bounds` limits its x and y."""

    def __init__(self, robot: Robot, bounds: tuple[float, float, float, float] | None = None):
        joints = [robot.joints[name] for name in robot.driven]
        self.robot, self.names = robot, robot.driven
        self.lower, self.upper = np.array([(joint.lower, joint.upper) for joint in joints], float).T.copy()
        self.velocity = np.nan_to_num([joint.velocity for joint in joints], posinf=FALLBACK_VELOCITY)
        self.acceleration = np.nan_to_num([joint.acceleration for joint in joints], posinf=FALLBACK_ACCELERATION)
        self.wraps = np.array([joint.kind == "continuous" for joint in joints])
        self.lower[self.wraps], self.upper[self.wraps] = -math.inf, math.inf
        self.base = self.indices(BASE_JOINTS if robot.mobile else ())
        users = Counter(joint for arm in robot.arms for joint in arm.joints)
        self.own_joints = {arm: self.indices(j for j in arm.joints if users[j] == 1) for arm in robot.arms}
        self.fingers = {arm: self.indices(arm.gripper.joints) for arm in robot.arms}
        self.all_fingers = np.concatenate(list(self.fingers.values()))
        if robot.mobile and bounds:
            self.lower[:2], self.upper[:2] = (
                np.maximum(self.lower[:2], bounds[:2]),
                np.minimum(self.upper[:2], bounds[2:]),
            )

    def indices(self, names: Iterable[str]) -> Array:
        return np.array([self.names.index(name) for name in names], int)

    def of_arm(self, arm: Arm) -> Array:
        """The joints that place an arm's hand, base included."""
        return np.concatenate([self.base, self.indices(arm.joints)])

    def with_fingers(self, arm: Arm, fingers: Array) -> Array:
        """Configurations for a floating hand, one for each row of values of its joints. All else is 0."""
        configurations = np.zeros((len(fingers), len(self.names)))
        configurations[:, self.fingers[arm]] = fingers
        return configurations

    def array(self, values: Mapping[str, float]) -> Array:
        return np.array([values[name] for name in self.names], float)

    def values(self, configuration: Array) -> dict[str, float]:
        return dict(zip(self.names, configuration.tolist(), strict=True))

    def changed(self, configuration: Array, values: Mapping[str, float]) -> Array:
        result = configuration.copy()
        result[self.indices(values)] = list(values.values())
        return result

    def turns(self, configuration: Array, near: Array) -> Array:
        """The whole turns of continuous joints that, added to `configuration`, bring it nearest to `near`."""
        return self.wraps * (2 * math.pi) * np.round((near - configuration) / (2 * math.pi))

    def change(self, start: Array, end: Array) -> Array:
        """The motion of each joint from `start` to `end`, the short way round."""
        return end + self.turns(end, start) - start

    def distance(self, one: Array, other: Array) -> Array:
        """The length of the straight line between configurations, or rows of them, the short way round."""
        return np.linalg.norm(self.change(other, one), axis=-1)

    def unwound(self, configurations: Array) -> Array:
        """The rows as a path on which each continuous joint turns the short way."""
        turns = self.turns(configurations[1:], configurations[:-1])
        return np.vstack([configurations[:1], configurations[1:] + np.cumsum(turns, axis=0)])

    def sample(self, rng: np.random.Generator, count: int, around: Array, joints: Array) -> Array:
        """Copies of `around` with `joints` drawn evenly; an unlimited joint stays within half a turn."""
        lower = np.where(np.isfinite(self.lower), self.lower, around - math.pi)[joints]
        upper = np.where(np.isfinite(self.upper), self.upper, around + math.pi)[joints]
        samples = np.tile(around, (count, 1))
        samples[:, joints] = lower + (upper - lower) * rng.random((count, len(joints)))
        return samples
