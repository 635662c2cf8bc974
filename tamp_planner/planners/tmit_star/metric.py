"""The admissible cost between two configurations: the length of a path with no obstacles."""

from __future__ import annotations

import numpy as np

from tamp_planner.embodiment.bases.base import Base
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.planners.tmit_star.kernels.ideal import Joints, ideal_lengths


class Metric:
    """Euclidean, but a base that goes farther than a `hop` has to fold its arms on the way."""

    def __init__(self, base: Base):
        self.base, self.space, self.mobile = base, base.space, base.drives
        self.folding_joints = (
            base.folding_joints if base.drives else np.zeros(0, int)
        )  # the joints that driving holds still
        zeros = np.zeros(len(self.space.names))
        self.joints = Joints(
            self.space.wraps, np.isin(range(len(zeros)), self.folding_joints), base.folded(zeros), np.array(base.hop)
        )

    def between(self, start: Array, end: Array) -> Array:
        """Each is a configuration, or an array of them; two arrays have the same shape."""
        width = start.shape[-1]
        lengths = np.empty((start if start.ndim > 1 else end).shape[:-1])
        starts, ends = np.ascontiguousarray(start).reshape(-1, width), np.ascontiguousarray(end).reshape(-1, width)
        ideal_lengths(self.joints, starts, ends, lengths.reshape(-1))
        return lengths

    def reach(self, configurations: Array) -> Array:
        """How far the arms are from being folded."""
        return np.sqrt(
            (self.space.change(self.joints.tucked, configurations)[..., self.folding_joints] ** 2).sum(axis=-1)
        )

    def others_folded(self, configuration: Array, arm: Arm) -> Array:
        """An arm that is left out has to be folded and put out again for every drive."""
        result, idle = configuration.copy(), np.setdiff1d(self.folding_joints, self.space.indices(arm.joints))
        result[idle] = self.joints.tucked[idle]
        return result
