"""The pieces of which the PyBullet mirror is made, and PyBullet's distance between two of them."""

from __future__ import annotations

import os
import threading
from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.bullet import MESH_MARGIN, pybullet, shape_arguments
from tamp_planner.model.pose import Array, Pose, apply, quaternion, translation
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere, Voxels

MOST_TRIANGLES_A_PIECE = 2048
SHAPE_BUDGET = 400_000  # vertices that PyBullet may hold before it is reset, which alone frees its shapes
SHAPE_OVERHEAD = 100  # what any shape counts for in that budget

_surface_pieces: WeakKeyDictionary[Part, list[Piece]] = WeakKeyDictionary()


class Piece:
    """A convex shape, or a patch of a `concave` mesh, posed in the frame of a link or body.

    Its extent is that of `points`, grown by a ball and, for a cylinder, by a disc across `axis`.
    """

    def __init__(self, shape: Box | Cylinder | Sphere | Mesh, pose: Pose, concave: bool = False):
        self.shape, self.pose, self.concave = shape, pose, concave
        self.key: Hashable = shape
        self.ball, self.disc, self.axis = 0.0, 0.0, pose[:3, 2]
        if isinstance(shape, Cylinder):
            self.disc, points = shape.radius, np.array([(0, 0, -shape.height / 2), (0, 0, shape.height / 2)])
        elif isinstance(shape, Sphere):
            self.ball, points = shape.radius, np.zeros((1, 3))
        else:
            points = shape.outline()
        if isinstance(shape, Mesh):
            self.ball, self.key = MESH_MARGIN, (points.tobytes(), shape.faces.tobytes() if concave else None)
        self.points = apply(pose, points)
        growth = self.ball + self.disc * np.sqrt(np.maximum(0, 1 - self.axis**2))
        low, high = self.points.min(axis=0) - growth, self.points.max(axis=0) + growth
        self.centre, self.half = (low + high) / 2, (high - low) / 2

    def extent(self, directions: Array) -> Array:
        """How far the piece reaches along a unit direction, or along each row of directions, in its frame."""
        reach = (self.points @ directions.T).max(axis=0) + self.ball
        return reach + self.disc * np.sqrt(np.abs(1 - (directions @ self.axis) ** 2)) if self.disc else reach


def pieces_of(part: Part, solid: bool) -> list[Piece]:
    """A part's pieces. `solid` is for what can move, whose meshes count as their hulls."""
    shape = part.shape
    if isinstance(shape, Voxels):
        cells = zip(shape.centres, shape.sides.tolist(), strict=True)
        return [Piece(Box((side, side, side)), part.pose @ translation(centre)) for centre, side in cells]
    if not isinstance(shape, Mesh) or solid or shape.convex:
        return [Piece(shape, part.pose)]
    if part not in _surface_pieces:
        _surface_pieces[part] = [Piece(patch, part.pose, True) for patch in _patches(shape.vertices, shape.faces)]
    return _surface_pieces[part]


def _patches(vertices: Array, faces: Array) -> Iterator[Mesh]:
    """Compact groups of triangles: PyBullet takes meshes of a limited size, and small ones are ruled out sooner."""
    if len(faces) > MOST_TRIANGLES_A_PIECE:
        corners = vertices[faces[:, 0]]
        for half in np.array_split(np.argsort(corners[:, np.ptp(corners, axis=0).argmax()]), 2):
            yield from _patches(vertices, faces[half])
    elif len(faces):
        used, renumbered = np.unique(faces, return_inverse=True)
        yield Mesh(vertices[used], renumbered.reshape(-1, 3))


class Contact(NamedTuple):
    """The nearest approach of two pieces: `gap` is negative where they overlap."""

    gap: float
    normal: tuple[float, float, float]  # in the world, from the second piece towards the first
    point: tuple[float, float, float]  # on the second piece


class _Client:
    """One PyBullet client for the process. It is given a shape when first asked about it, and keeps it by content."""

    def __init__(self) -> None:
        self.number = pybullet.connect(pybullet.DIRECT)
        self.lock = threading.Lock()
        held, freed = self.lock.acquire, self.lock.release  # a fork must not copy it in the middle of a query
        os.register_at_fork(before=held, after_in_parent=freed, after_in_child=freed)
        self._shapes: dict[Hashable, int] = {}
        self._spent = 0
        self._rows: list[list[float]] = []
        self._indices: list[int] = []

    def shapes(self, one: Piece, other: Piece) -> tuple[int, int]:
        if self._spent > SHAPE_BUDGET and not (one.key in self._shapes and other.key in self._shapes):
            pybullet.resetSimulation(physicsClientId=self.number)
            self._shapes, self._spent = {}, 0
        return self._shape(one), self._shape(other)

    def _shape(self, piece: Piece) -> int:
        shape = self._shapes.get(piece.key)
        if shape is None:
            arguments = self._recycled(shape_arguments(piece.shape, piece.concave))
            shape = self._shapes[piece.key] = pybullet.createCollisionShape(**arguments, physicsClientId=self.number)
            self._spent += SHAPE_OVERHEAD + len(piece.points)
        return shape

    def _recycled(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """PyBullet never lets go of a vertex or an index that it is given, so give it the same objects every time."""
        if vertices := arguments.get("vertices"):
            self._indices += range(len(self._rows), len(vertices))
            self._rows += [[] for _ in vertices[len(self._rows) :]]
            for row, vertex in zip(self._rows, vertices, strict=False):
                row[:] = vertex
            arguments["vertices"] = self._rows[: len(vertices)]
        if indices := arguments.get("indices"):
            arguments["indices"] = [self._indices[index] for index in indices]
        return arguments


_client = cache(_Client)


def contact(one: Piece, world_from_one: Pose, other: Piece, world_from_other: Pose, within: float) -> Contact | None:
    """PyBullet's nearest approach of two pieces, given the poses of their frames; None if it is beyond `within`."""
    first, second, client = world_from_one @ one.pose, world_from_other @ other.pose, _client()
    places = first[:3, 3].tolist(), second[:3, 3].tolist(), quaternion(first), quaternion(second)
    with client.lock:
        found = pybullet.getClosestPoints(-1, -1, within, -2, -2, *client.shapes(one, other), *places, client.number)
    if not found:
        return None
    nearest = found[0] if len(found) == 1 else min(found, key=lambda point: point[8])
    return Contact(nearest[8], nearest[7], nearest[6])
