"""The robot and its load along straight lines in joint space, with bounds that hold between the states too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mirror import Mirror, Party
from tamp_planner.geometry.mirror_pieces import Piece
from tamp_planner.model.pose import Array, Pose

MOST_BOX_TESTS_AT_ONCE = 100_000


class Pair(NamedTuple):
    """A moving piece, and another that moves too or rests in a fixed pose."""

    mover: int
    other: int | None  # a row of the movers, or None for a piece at rest
    owner: Party  # of the other piece
    piece: Piece
    pose: Pose | None


class Sweep:
    """Interval `i` leads from state `i` to the next. It belongs to segment `labels[i]`, or is no motion if that is -1.

    Along an interval a point strays from the chord by at most an eighth of its acceleration, which is at most twice
    its speed times the summed speed of the turning joints behind it.
    """

    def __init__(self, mirror: Mirror, states: Array, labels: Array):
        self.mirror, self.movers, self.states, self.labels = mirror, mirror.movers, states, labels
        self.frames = mirror.frames(states)
        self._rates = (np.abs(states[1:] - states[:-1]) * (labels >= 0)[:, None] @ mirror.robot.gearing).T
        self._chains = self.movers.reach > 0
        self._travel = self.movers.reach @ self._rates
        self._stray = self._travel * ((self._chains * mirror.robot.turning) @ self._rates) / 4

    def frame(self, mover: int) -> Pose:
        return self.frames[self.movers.frames[mover]]

    def last_frames(self) -> list[Pose]:
        """The robot's own frames in the last state."""
        own = len(self.frames) - len(self.mirror.carried)
        return [frame if frame.ndim == 2 else frame[-1] for frame in self.frames[:own]]

    def drift(self, pair: Pair) -> tuple[Array, Array]:
        """For each interval: how far the mover can travel, and stray from the chord, in the other's frame."""
        if pair.other is None:
            return self._travel[pair.mover], self._stray[pair.mover]
        one, other, turning = pair.mover, pair.other, self.mirror.robot.turning
        apart = self._apart(one, other)
        travel = (self.movers.reach[one] + self.movers.reach[other]) * apart @ self._rates
        turn, own_turn = np.array([apart & turning, apart & turning & self._chains[other]]) @ self._rates
        span = 4 * (self.movers.halves[one].sum() + self.movers.halves[other].sum())
        return travel + own_turn * span, (own_turn**2 * span + 2 * (turn + own_turn) * travel) / 8

    def close_pairs(self, clearance: float) -> Iterator[tuple[Pair, Array]]:
        """Each pair that moves and may come within `clearance`, with a mask of the intervals in which it may."""
        moving = np.flatnonzero(self._travel.any(axis=1))
        if len(moving):
            low, high = self._swept_boxes(clearance)
            yield from self._close_to_solids(moving, low, high)
            yield from self._close_to_each_other(low, high)

    def _apart(self, one: int | Array, other: int | Array) -> Array:
        """The joints that move one piece against the other. A drawer keeps to its own joint, so then all of them do."""
        loads, either = self.mirror.loads.values(), self._chains[one] | self._chains[other]
        guided = any(load.body.joint for load in loads) & (np.asarray(other) >= len(self.mirror.robot.movers.names))
        return np.where(guided[..., None], either, self._chains[one] ^ self._chains[other])

    def _swept_boxes(self, clearance: float) -> tuple[Array, Array]:
        """Low and high corners in the world, indexed by mover, axis and interval."""
        count, movers = len(self.states), self.movers
        centres, halves = np.empty((2, len(movers.names), 3, count))
        for rows in movers.by_frame:
            frame = np.ascontiguousarray(self.frame(rows.start)[..., :3, :].T).reshape(4, -1)
            shape = (rows.stop - rows.start, 3, -1)
            centres[rows] = (movers.centres[rows] @ frame[:3] + frame[3]).reshape(shape)
            halves[rows] = (movers.halves[rows] @ np.abs(frame[:3])).reshape(shape)
        low, high, growth = centres - halves, np.add(centres, halves, out=centres), self._stray[:, None] + clearance
        return np.minimum(low[..., :-1], low[..., 1:]) - growth, np.maximum(high[..., :-1], high[..., 1:]) + growth

    def _close_to_solids(self, moving: Array, low: Array, high: Array) -> Iterator[tuple[Pair, Array]]:
        lowest, highest = low.min(axis=2)[moving], high.max(axis=2)[moving]
        around = lowest.min(axis=0), highest.max(axis=0)
        solids = self.mirror.solids_meeting(*around)
        if not solids:
            return
        starts = np.cumsum([0, *(len(solid.low) for solid in solids)])
        floors, tops = (np.concatenate([getattr(solid, side) for solid in solids]) for side in ("low", "high"))
        rows = np.flatnonzero(((floors <= around[1]) & (around[0] <= tops)).all(axis=1))
        which, near = np.nonzero(((lowest[:, None] <= tops[rows]) & (floors[rows] <= highest[:, None])).all(axis=2))
        movers, rows = moving[which], rows[near]
        found, masks = _meetings(low, high, movers, floors[rows], tops[rows])
        movers, rows = movers[found], rows[found]
        masks &= self._travel[movers] > 0
        owners = np.searchsorted(starts, rows, side="right") - 1
        for index in np.flatnonzero(masks.any(axis=1)):
            solid, row = solids[owners[index]], rows[index] - starts[owners[index]]
            yield Pair(int(movers[index]), None, Party("body", solid.name), *solid[row]), masks[index]

    def _close_to_each_other(self, low: Array, high: Array) -> Iterator[tuple[Pair, Array]]:
        moves = self._apart(*self.mirror.pairs.T) @ self._rates > 0
        times = np.flatnonzero(moves.any(axis=0))
        if not len(times):
            return
        low, high, (one, other) = low[..., times], high[..., times], self.mirror.pairs.T
        found = np.flatnonzero(_overlap(low.min(axis=2), high.max(axis=2), one, other) & moves.any(axis=1))
        masks = moves[found]
        masks[:, times] &= _overlap(low, high, one[found], other[found])
        for index in np.flatnonzero(masks.any(axis=1)):
            first, second = self.mirror.pairs[found[index]].tolist()
            yield Pair(first, second, self.mirror.party(second), self.movers.pieces[second], None), masks[index]


def _overlap(low: Array, high: Array, one: Array, other: Array) -> Array:
    return np.logical_and.reduce((low[one] <= high[other]) & (low[other] <= high[one]), axis=1)


def _meetings(low: Array, high: Array, movers: Array, floors: Array, tops: Array) -> tuple[Array, Array]:
    """Which of the pairs of a mover and a box at rest ever meet, and in which intervals."""
    count = low.shape[2]
    if len(movers) * count <= MOST_BOX_TESTS_AT_ONCE or count == 1:
        masks = np.logical_and.reduce((low[movers] <= tops[..., None]) & (floors[..., None] <= high[movers]), axis=1)
        found = np.flatnonzero(masks.any(axis=1))
        return found, masks[found]
    halves = []
    for span in (slice(0, count // 2), slice(count // 2, count)):
        lowest, highest = low[..., span].min(axis=2), high[..., span].max(axis=2)
        near = np.flatnonzero(((lowest[movers] <= tops) & (floors <= highest[movers])).all(axis=1))
        found, masks = _meetings(low[..., span], high[..., span], movers[near], floors[near], tops[near])
        halves.append((span, near[found], masks))
    found = np.union1d(halves[0][1], halves[1][1])
    masks = np.zeros((len(found), count), bool)
    for span, some, their_masks in halves:
        masks[np.searchsorted(found, some), span] = their_masks
    return found, masks
