"""What a way between two configurations would cost with nothing in it."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import Array
from tamp_planner.motion.travel import SHORT_HOP, SHORT_TURN

INSIDE = 0.999  # of a hop, so that rounding leaves it one
_TINY = 1e-9


class Metric:
    """Euclidean, but a base that goes farther than a `hop` has to draw its arms in on the way."""

    def __init__(self, space: JointSpace):
        self.space, self.mobile = space, space.robot.mobile
        self.hop = np.array([SHORT_HOP, SHORT_TURN] if self.mobile else [np.inf, np.inf])
        carry = {joint: value for arm in space.robot.arms for joint, value in arm.carry.items() if self.mobile}
        self.drawn_in = space.indices(carry)  # the joints that driving holds still
        self._tucked = space.changed(np.zeros(len(space.names)), carry)

    def change(self, start: Array, end: Array) -> Array:
        return end + self.space.turns(end, start) - start

    def between(self, start: Array, end: Array) -> Array:
        """For configurations, or rows of them."""
        change = self.change(start, end)
        direct = np.sqrt((change**2).sum(axis=-1))
        if not self.mobile:
            return direct
        share, reaches = self.hop_share(change), (self.reach(start), self.reach(end))
        change[..., self.drawn_in] = 0.0
        drive = np.sqrt((change**2).sum(axis=-1))
        total = drive
        for reach in reaches:  # the base does as much of its way as it may while the arm moves
            meanwhile = drive * np.minimum(share, reach / (reaches[0] + reaches[1] + _TINY))
            total = total + np.hypot(reach, meanwhile) - meanwhile
        return np.where(share >= 1, direct, total)

    def reach(self, configurations: Array) -> Array:
        """How far the arms are from being drawn in."""
        return np.sqrt((self.change(self._tucked, configurations)[..., self.drawn_in] ** 2).sum(axis=-1))

    def hop_share(self, change: Array) -> Array:
        """How much of a change of the base one hop covers."""
        shift, turn = np.hypot(change[..., 0], change[..., 1]), np.abs(change[..., 2])
        return np.minimum(self.hop[0] / (shift + _TINY), self.hop[1] / (turn + _TINY))

    def within_hop(self, configurations: Array, anchor: Array) -> Array:
        """The rows with their bases pulled to within a hop of the anchor's."""
        change, (shift, turn) = self.change(anchor, configurations), INSIDE * self.hop
        change[:, :2] *= np.minimum(1, shift / (np.hypot(change[:, 0], change[:, 1]) + _TINY))[:, None]
        change[:, 2] = np.clip(change[:, 2], -turn, turn)
        return anchor + change
