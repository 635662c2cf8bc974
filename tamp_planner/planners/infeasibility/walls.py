"""Proofs that fixed boxes and cylinders enclose a ball. Other shapes are left out, which can only open a way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from tamp_planner.geometry.kernels.records import BOX, CYLINDER
from tamp_planner.model.pose import Array, rotation
from tamp_planner.motion.context import PlanningContext

ROOM = 1.0  # m: what can go this far in a straight line is not looked into
MOST_BOXES, MOST_CELLS, MOST_NAMED = 64, 2_000_000, 4
INSET = 3e-4  # of the grid's planes, so that a wall that is a hair off square still fills its cells
# Each is within the unit ball, so a box grown by any of them is one that the ball's middle cannot enter.
_GROWTHS = 0.2 + 0.75 * np.eye(3)
_FAR, _FREE, _FLOOR = 1e4, -1, -2
_LEVEL_RAYS = rotation((0, 0, 1), np.arange(16) * np.pi / 8 + 1e-3)[:, :3, 0]


class Walls:
    def __init__(self, context: PlanningContext):
        obstacles, pieces = context.obstacles, context.obstacles.pieces
        touchable = [context.index.get(name, -1) for pair in context.scene.allowed_contacts for name in pair]
        solid = (pieces["owner"] >= obstacles.loose) & ((pieces["kind"] == BOX) | (pieces["kind"] == CYLINDER))
        pieces = pieces[solid & ~np.isin(pieces["owner"], touchable) if touchable else solid]
        self._names = [body.name for body in context.bodies]
        self._owners, self._floor = pieces["owner"], context.robot.mobile
        self._centres, self._axes = pieces["pose"][:, :, 3].astype(float), pieces["pose"][:, :, :3].astype(float)
        self._halves = pieces["half"] * np.where(pieces["kind"][:, None] == CYLINDER, (0.707, 0.707, 1.0), 1.0)
        self._spans = np.einsum("nij,nj->ni", np.abs(self._axes), self._halves)

    def shutting_in(
        self, inside: Array, outside: Array, radius: float, exact: Callable[[], Array] | None = None
    ) -> list[str]:
        """The bodies that keep a ball from the hull of the points `inside` to that of those `outside`; often none.

        `exact` gives a tighter `inside`, and is asked only if there is a need.
        """
        high = inside.max(axis=0)
        point = (inside.min(axis=0) + high) / 2
        point[2] = high[2]
        if (roof := self._roof(point, radius)) is None or self._has_level_way_out(point, radius):
            return []
        return self._enclosure(exact() if exact else inside, outside, radius, self._axes[roof])

    def _roof(self, point: Array, radius: float) -> int | None:
        offsets = self._centres - point
        offsets[:, 2] -= ROOM / 2
        above = np.flatnonzero((np.abs(offsets) <= self._spans + np.array([radius, radius, ROOM / 2])).all(axis=1))
        if not len(above):
            return None
        distances = self._hits(point, np.array([(1e-6, 2e-6, 1.0)]), radius, above)[0]
        return int(above[distances.argmin()]) if distances.min() < ROOM else None

    def _has_level_way_out(self, point: Array, radius: float) -> bool:
        beside = np.flatnonzero(
            (np.abs(self._centres - point) <= self._spans + np.array([ROOM, ROOM, radius])).all(axis=1)
        )
        return bool((self._hits(point, _LEVEL_RAYS, radius, beside) >= ROOM).all(axis=1).any())

    def _hits(self, point: Array, rays: Array, radius: float, boxes: Array) -> Array:
        """For each ray and box, how far the ball goes before it is about to touch."""
        origins = np.einsum("ni,nij->nj", point - self._centres[boxes], self._axes[boxes])
        speeds = np.einsum("ri,nij->rnj", rays, self._axes[boxes]) + 1e-12
        middles, spreads = -origins / speeds, (self._halves[boxes] + radius) / np.abs(speeds)
        enters, leaves = (middles - spreads).max(axis=2).clip(0), (middles + spreads).min(axis=2)
        return np.where(enters <= leaves, enters, np.inf)

    def _enclosure(self, inside: Array, outside: Array, radius: float, frame: Array) -> list[str]:
        """Cut space along the boxes' faces, square to the roof, and see which free cells hang together."""
        from scipy import ndimage  # slow to import, and seldom needed

        gaps = np.linalg.norm((np.abs(self._centres - inside.mean(axis=0)) - self._spans).clip(0), axis=1)
        boxes = np.argsort(gaps, kind="stable")[:MOST_BOXES]
        planes = self._planes(boxes[gaps[boxes] < 2 * ROOM], radius, frame)
        if np.prod([len(along) for along in planes]) > MOST_CELLS:
            return []
        owners = self._filled(planes, boxes, radius, frame)
        labels = ndimage.label(owners == _FREE)[0]
        near = _cells(planes, inside @ frame)
        pockets = np.setdiff1d(labels[near], [0])
        outdoors = [labels[0, 0, 0], labels[-1, -1, -1], *np.unique(labels[_cells(planes, outside @ frame)])]
        if np.isin(outdoors, pockets).any():
            return []
        lining = owners[ndimage.binary_dilation(np.isin(labels, pockets))] if len(pockets) else owners[near].ravel()
        return [self._names[owner] for owner, _ in Counter(lining[lining >= 0].tolist()).most_common(MOST_NAMED)]

    def _planes(self, boxes: Array, radius: float, frame: Array) -> list[Array]:
        centres, axes = self._centres[boxes] @ frame, np.abs(frame.T @ self._axes[boxes])
        spans = np.einsum("nij,gnj->gni", axes, self._halves[boxes] + radius * _GROWTHS[:, None]) - INSET
        faces = np.concatenate([centres - spans, centres + spans]).reshape(-1, 3).round(4)
        return [np.unique([-_FAR, *along, _FAR]) for along in faces.T]

    def _filled(self, planes: list[Array], boxes: Array, radius: float, frame: Array) -> Array:
        """For each cell, the body that keeps the ball's middle out of all of it."""
        owners = np.full([len(along) - 1 for along in planes], _FREE, np.int32)
        if self._floor and np.abs(frame[2]).max() > 1 - 1e-9:
            axis = int(np.abs(frame[2]).argmax())
            heights = planes[axis] * np.sign(frame[2, axis])
            owners.swapaxes(0, axis)[np.maximum(heights[:-1], heights[1:]) <= radius] = _FLOOR
        for box in boxes:
            centre, axes = self._centres[box] @ frame, frame.T @ self._axes[box]
            for half in self._halves[box] + radius * _GROWTHS:
                span = np.abs(axes) @ half
                cells = _cells(planes, np.array([centre - span, centre + span]))
                x, y, z = np.ix_(
                    *(along[c.start : c.stop + 1] - at for along, c, at in zip(planes, cells, centre, strict=True))
                )
                within = np.all(
                    [np.abs(x * a + y * b + z * c) <= h for (a, b, c), h in zip(axes.T, half, strict=True)], axis=0
                )
                within = within[1:] & within[:-1]
                within = within[:, 1:] & within[:, :-1]
                owners[cells][within[:, :, 1:] & within[:, :, :-1]] = self._owners[box]
        return owners


def _cells(planes: list[Array], points: Array) -> tuple[slice, ...]:
    """The cells that the points' bounding box meets."""
    spans = zip(planes, points.min(axis=0), points.max(axis=0), strict=True)
    return tuple(
        slice(max(int(along.searchsorted(low)) - 1, 0), min(int(along.searchsorted(high, "right")), len(along) - 1))
        for along, low, high in spans
    )
