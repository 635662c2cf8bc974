"""A base that goes in any direction, and turns as it goes."""

from __future__ import annotations

import numpy as np

from tamp_planner.embodiment.bases.base import Base
from tamp_planner.model.pose import Array

ARM_WEIGHT, TURN_WEIGHT = 0.3, 0.5  # for a radian, where a metre's drive counts 1: it is the drive that takes the time


class HolonomicBase(Base):
    drives, hop = True, (0.5, 1.2)

    def weights(self) -> Array:
        return np.r_[1.0, 1.0, TURN_WEIGHT, np.full(len(self.space.names) - 3, ARM_WEIGHT)]

    def driving_seconds(self, change: Array) -> Array:
        shift = np.maximum(np.linalg.norm(change[..., :2], axis=-1) - self.hop[0], 0.0) / self.space.velocity[0]
        return np.maximum(shift, (np.abs(change[..., 2]) - self.hop[1]) / self.space.velocity[2])
