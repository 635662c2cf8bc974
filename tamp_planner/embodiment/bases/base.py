"""What the planner and the plan check need of a robot's base."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array

TINY = 1e-9
INSIDE = 0.999  # of a hop, so that rounding leaves it one


class Base(ABC):
    """A base that `drives` is the first three joints of a configuration: x and y in metres, and the yaw in radians.

    A *hop* is the farthest that it may go with an arm out. For more it folds the arms, drives and unfolds them.
    A `change` is the difference of two configurations, or rows of such.
    """

    drives: ClassVar[bool]
    hop: ClassVar[tuple[float, float]]  # metres and radians

    def __init__(self, space: JointSpace):
        self.space = space
        carry = {joint: value for arm in space.robot.arms for joint, value in arm.carry.items()}
        self.folding_joints, self._carry = space.indices(carry), np.array(list(carry.values()))

    @abstractmethod
    def weights(self) -> Array:
        """How much a unit of each joint's motion counts in the length of a path."""

    @abstractmethod
    def driving_seconds(self, change: Array) -> Array:
        """About how long the base drives with folded arms, for each row."""

    def steer(self, start: Array, goal: Array) -> Array:
        """The direct way, as (points, joints) with straight lines between them, whatever is in it."""
        return np.array([start, goal])

    def objection(self, move: Move) -> str | None:
        """Why the base cannot follow a move that keeps to the joints' limits."""
        return None

    def folded(self, configurations: Array) -> Array:
        """The configurations with every arm in its `carry` posture."""
        folded = configurations.copy()
        folded[..., self.folding_joints] = self._carry
        return folded

    def hop_share(self, change: Array) -> Array:
        """How much of a change one hop covers: 1 or more if all of it."""
        shift, turn = np.hypot(change[..., 0], change[..., 1]), np.abs(change[..., 2])
        return np.minimum(self.hop[0] / (shift + TINY), self.hop[1] / (turn + TINY))

    def within_hop(self, configurations: Array, anchor: Array) -> Array:
        """The rows with their bases pulled to within a hop of the anchor's."""
        change, (shift, turn) = self.space.change(anchor, configurations), INSIDE * np.array(self.hop)
        change[:, :2] *= np.minimum(1, shift / (np.hypot(change[:, 0], change[:, 1]) + TINY))[:, None]
        change[:, 2] = np.clip(change[:, 2], -turn, turn)
        return anchor + change
