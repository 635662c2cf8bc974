"""A grid of the floor that the base can reach, so that no stance is chosen behind a wall."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import Array

CELL = 0.08  # m
MOST_CELLS = 160  # along a side
HEADINGS = np.arange(4) * np.pi / 4
FRINGE = 8  # cells round the free floor that count as part of it, for a base close to furniture


class FloorMap:
    """A grid of fixed obstacles only, and coarse: it may miss a very narrow gap, so it is advice and no proof."""

    def __init__(self, space: JointSpace):
        self._space, self.surveyed = space, False

    def survey(self, checker: Checker, tucked: Array) -> None:
        """Fill the grid in, from where the robot stands with folded arms. It is worth that once a drive has failed."""
        self._low, size, self.surveyed = self._space.lower[:2], (self._space.upper - self._space.lower)[:2], True
        self._cell = max(CELL, float(size.max()) / MOST_CELLS)
        self._shape = (size / self._cell).astype(int) + 1
        spots = self._low + self._cell * np.indices(self._shape).reshape(2, -1).T
        free = standing_room(checker, tucked, spots, HEADINGS).reshape(self._shape)
        reached = np.zeros_like(free)
        reached[self._cells(tucked[None])] = True
        reached = _grown(reached) & free
        while ((wider := _grown(reached) & free) != reached).any():
            reached = wider
        self._cut_off = free & ~reached & reached.any()
        for _ in range(FRINGE):
            reached |= _grown(reached) & ~self._cut_off
            self._cut_off |= _grown(self._cut_off) & ~reached

    def cut_off(self, configurations: Array) -> Array:
        """For each, whether fixed obstacles part its base from where the robot began."""
        return self._cut_off[self._cells(configurations)]

    def _cells(self, configurations: Array) -> tuple[Array, Array]:
        cells = np.clip(np.round((configurations[:, :2] - self._low) / self._cell).astype(int), 0, self._shape - 1)
        return cells[:, 0], cells[:, 1]


def standing_room(checker: Checker, tucked: Array, spots: Array, headings: Array) -> Array:
    """A mask of the (n, 2) spots on which the robot can stand in this posture, with one of the headings."""
    states, free = np.tile(tucked, (len(spots), 1)), np.zeros(len(spots), bool)
    states[:, :2] = spots
    for heading in headings:
        states[:, 2] = heading
        free[~free] = checker.free(states[~free])
    return free


def _grown(cells: Array) -> Array:
    grown = cells.copy()
    grown[1:] |= cells[:-1]
    grown[:-1] |= cells[1:]
    grown[:, 1:] |= grown[:, :-1].copy()
    grown[:, :-1] |= grown[:, 1:].copy()
    return grown
