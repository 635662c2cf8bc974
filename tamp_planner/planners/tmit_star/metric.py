"""What a way between two configurations would cost with nothing in it."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.motion.travel import SHORT_HOP, SHORT_TURN
from tamp_planner.planners.tmit_star.kernels.ideal import TINY, Joints, ideal_lengths

INSIDE = 0.999  # of a hop, so that rounding leaves it one


class Metric:
    """Euclidean, but a base that goes farther than a `hop` has to draw its arms in on the way."""

    def __init__(self, space: JointSpace, mobile: bool):
        self.space, self.mobile = space, mobile
        self.hop = np.array([SHORT_HOP, SHORT_TURN] if self.mobile else [np.inf, np.inf])
        carry = {joint: value for arm in space.robot.arms for joint, value in arm.carry.items() if self.mobile}
        self.drawn_in = space.indices(carry)  # the joints that driving holds still
        tucked, drawn_in = space.changed(np.zeros(len(space.names)), carry), np.isin(space.names, list(carry))
        self.joints = Joints(space.wraps, drawn_in, tucked, self.hop)

    def change(self, start: Array, end: Array) -> Array:
        return end + self.space.turns(end, start) - start

    def between(self, start: Array, end: Array) -> Array:
        """Each is a configuration, or an array of them; two arrays have the same shape."""
        width = start.shape[-1]
        lengths = np.empty((start if start.ndim > 1 else end).shape[:-1])
        starts, ends = np.ascontiguousarray(start).reshape(-1, width), np.ascontiguousarray(end).reshape(-1, width)
        ideal_lengths(self.joints, starts, ends, lengths.reshape(-1))
        return lengths

    def reach(self, configurations: Array) -> Array:
        """How far the arms are from being drawn in."""
        return np.sqrt((self.change(self.joints.tucked, configurations)[..., self.drawn_in] ** 2).sum(axis=-1))

    def others_drawn_in(self, configuration: Array, arm: Arm) -> Array:
        """An arm that is left out has to be drawn in and put out again for every drive."""
        result, idle = configuration.copy(), np.setdiff1d(self.drawn_in, self.space.indices(arm.joints))
        result[idle] = self.joints.tucked[idle]
        return result

    def hop_share(self, change: Array) -> Array:
        """How much of a change of the base one hop covers."""
        shift, turn = np.hypot(change[..., 0], change[..., 1]), np.abs(change[..., 2])
        return np.minimum(self.hop[0] / (shift + TINY), self.hop[1] / (turn + TINY))

    def within_hop(self, configurations: Array, anchor: Array) -> Array:
        """The rows with their bases pulled to within a hop of the anchor's."""
        change, (shift, turn) = self.change(anchor, configurations), INSIDE * self.hop
        change[:, :2] *= np.minimum(1, shift / (np.hypot(change[:, 0], change[:, 1]) + TINY))[:, None]
        change[:, 2] = np.clip(change[:, 2], -turn, turn)
        return anchor + change
