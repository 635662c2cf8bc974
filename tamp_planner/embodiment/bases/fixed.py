"""A base that stays where it is."""

from __future__ import annotations

import numpy as np

from tamp_planner.embodiment.bases.base import Base
from tamp_planner.model.pose import Array


class FixedBase(Base):
    drives, hop = False, (np.inf, np.inf)

    def weights(self) -> Array:
        return np.ones(len(self.space.names))

    def hop_share(self, change: Array) -> Array:
        return np.full(change.shape[:-1], np.inf)

    def driving_seconds(self, change: Array) -> Array:
        return np.zeros(change.shape[:-1])
