"""A body at rest in the PyBullet mirror: its pieces and their bounding boxes in the world."""

from __future__ import annotations

import bisect
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.mirror_pieces import Piece, pieces_of
from tamp_planner.model.pose import Array, Pose, apply, identity, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Part, Voxels

_unmoved: WeakKeyDictionary[Body, Solid] = WeakKeyDictionary()


class Solid:
    """Row `i` of `low` and `high` bounds `self[i]`. A voxel is a row too, and becomes a piece only when asked for."""

    def __init__(self, body: Body, world_from_body: Pose):
        self.name, self._pose = body.name, world_from_body
        self._items: list[Piece | Part] = []
        for part in body.parts:
            self._items.extend([part] if isinstance(part.shape, Voxels) else pieces_of(part, body.can_move))
        boxes = [self._boxes(item) for item in self._items] or [np.zeros((2, 0, 3))]
        self._first_rows = np.cumsum([0, *(box.shape[1] for box in boxes)]).tolist()
        self.low, self.high = np.concatenate(boxes, axis=1)

    @classmethod
    def where_it_stands(cls, body: Body) -> Solid:
        """Kept for as long as the body is, so a scene costs only what changed in it since the last check."""
        if body not in _unmoved:
            _unmoved[body] = cls(body, body.present_pose)
        return _unmoved[body]

    def __getitem__(self, row: int) -> tuple[Piece, Pose]:
        """A piece, and the pose of its frame in the world."""
        index = bisect.bisect_right(self._first_rows, row) - 1
        item = self._items[index]
        if isinstance(item, Piece):
            return item, self._pose
        assert isinstance(item.shape, Voxels)
        cell = row - self._first_rows[index]
        return _cube(float(item.shape.sides[cell])), self._pose @ item.pose @ translation(item.shape.centres[cell])

    def rows_meeting(self, low: Array, high: Array) -> Array:
        return np.flatnonzero(((self.low <= high) & (low <= self.high)).all(axis=1))

    def _boxes(self, item: Piece | Part) -> Array:
        if isinstance(item, Piece):
            return world_box(item, self._pose)[:, None]
        assert isinstance(item.shape, Voxels)
        pose = self._pose @ item.pose
        centres, halves = apply(pose, item.shape.centres), np.outer(item.shape.sides / 2, np.abs(pose[:3, :3]).sum(1))
        return np.array([centres - halves, centres + halves])


def world_box(piece: Piece, world_from_frame: Pose) -> Array:
    """The low and the high corner of a box around the piece."""
    turn = world_from_frame[:3, :3]
    return (piece.extent(np.concatenate([-turn, turn])).reshape(2, 3) * [[-1], [1]]) + world_from_frame[:3, 3]


@lru_cache(maxsize=32)
def _cube(side: float) -> Piece:
    return Piece(Box((side, side, side)), identity())
