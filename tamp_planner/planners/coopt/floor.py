"""How far the base has to drive round fixed bodies, by a coarse grid."""

from __future__ import annotations

import math

import numpy as np
import scipy  # its parts load on first use, which spares a fixed arm a third of a second

from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.floor_map import standing_room
from tamp_planner.motion.path import TOUCHING

FINEST, MOST_CELLS = 0.15, 4000  # the spacing is in m
HEADINGS = np.arange(4) * math.pi / 2
ZIGZAG = 1.09  # the most that a grid lengthens a straight line
LONGEST_DETOUR = 10.0  # m, also to where the grid has no way


class Floor:
    def __init__(self, context: PlanningContext):
        self._low, extent = context.space.lower[:2], (context.space.upper - context.space.lower)[:2]
        self._spacing = max(FINEST, math.sqrt(extent.prod() / MOST_CELLS), extent.max() / MOST_CELLS)
        self._shape = tuple((extent / self._spacing).astype(int) + 1)
        self._spots = self._low + self._spacing * np.indices(self._shape).reshape(2, -1).T
        fixed = context.checker(context.start_mode.empty_handed(), TOUCHING, range(context.obstacles.loose))
        free = standing_room(fixed, context.base.folded(context.start), self._spots, HEADINGS).reshape(self._shape)
        nearest = scipy.ndimage.distance_transform_edt(~free, return_indices=True)[1]
        self._nearest_free = np.ravel_multi_index(tuple(nearest), self._shape, mode="clip")
        self._graph = _neighbours(free) * self._spacing

    def detours(self, start: Array, ends: Array) -> Array:
        """The metres by which the way from one configuration to each of the others is longer than a straight line."""
        first, lasts = self._cells(start[None])[0], self._cells(ends)
        ways = scipy.sparse.csgraph.dijkstra(self._graph, indices=first)[lasts]
        straight = np.linalg.norm(self._spots[lasts] - self._spots[first], axis=1)
        return np.clip(ways - ZIGZAG * straight, 0.0, LONGEST_DETOUR)

    def _cells(self, configurations: Array) -> Array:
        cells = np.rint((configurations[:, :2] - self._low) / self._spacing).astype(int)
        return self._nearest_free[tuple(np.clip(cells, 0, np.subtract(self._shape, 1)).T)]


def _neighbours(free: Array) -> scipy.sparse.csr_matrix:
    """The lengths, in cells, of the steps between free cells."""
    numbers = np.pad(np.where(free, np.arange(free.size).reshape(free.shape), -1), 1, constant_values=-1)
    steps = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]
    ends = np.array([np.roll(numbers, step, (0, 1)) for step in steps])
    step, x, y = np.nonzero((ends >= 0) & (numbers >= 0))
    lengths = np.linalg.norm(steps, axis=1)[step]
    return scipy.sparse.csr_matrix((lengths, (numbers[x, y], ends[step, x, y])), (free.size, free.size))
