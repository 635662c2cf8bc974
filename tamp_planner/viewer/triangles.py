"""Shapes as triangles to draw."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import trimesh

from tamp_planner.model.pose import Array, apply
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Shape, Sphere, Voxels


class Triangles(NamedTuple):
    vertices: Array
    faces: Array


def triangles_of(parts: Iterable[Part]) -> Triangles:
    vertices, faces, count = [np.zeros((0, 3))], [np.zeros((0, 3), int)], 0
    for part in parts:
        own = _triangles(part.shape)
        vertices.append(apply(part.pose, own.vertices))
        faces.append(own.faces + count)
        count += len(own.vertices)
    return Triangles(np.concatenate(vertices), np.concatenate(faces))


def boxes(centres: Array, sizes: Array) -> Triangles:
    corners = centres[:, None] + _CUBE.vertices * sizes[:, None]
    faces = _CUBE.faces + len(_CUBE.vertices) * np.arange(len(centres))[:, None, None]
    return Triangles(corners.reshape(-1, 3), faces.reshape(-1, 3))


def ribbon(points: Array, width: float) -> Triangles:
    """A level strip along a line of points."""
    along = np.diff(points, axis=0)
    across = np.cross((0, 0, width / 2), along / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-9))
    corners = np.stack([points[:-1] - across, points[1:] - across, points[1:] + across, points[:-1] + across], axis=1)
    faces = np.array([(0, 1, 2), (0, 2, 3)]) + 4 * np.arange(len(along))[:, None, None]
    return Triangles(corners.reshape(-1, 3), faces.reshape(-1, 3))


def _plain(mesh: trimesh.Trimesh) -> Triangles:
    return Triangles(np.array(mesh.vertices), np.array(mesh.faces))


_CUBE = _plain(trimesh.creation.box())
_ROD = _plain(trimesh.creation.cylinder(1, 1, sections=32))
_BALL = _plain(trimesh.creation.icosphere(2))


def _triangles(shape: Shape) -> Triangles:
    match shape:
        case Box():
            return Triangles(_CUBE.vertices * shape.size, _CUBE.faces)
        case Cylinder():
            return Triangles(_ROD.vertices * (shape.radius, shape.radius, shape.height), _ROD.faces)
        case Sphere():
            return Triangles(_BALL.vertices * shape.radius, _BALL.faces)
        case Mesh():
            return Triangles(shape.vertices, shape.faces)
        case Voxels():
            return _columns(shape)


def _columns(voxels: Voxels) -> Triangles:
    """Cells that follow each other along x become one box, which keeps a large map small."""
    cells = np.c_[voxels.centres, voxels.sides]
    cells = cells[np.lexsort(cells.T)]
    steps = np.diff(cells, axis=0)
    steps[:, 0] -= cells[1:, 3]
    breaks = np.flatnonzero(np.abs(steps).max(axis=1) > 1e-6)
    first, last = cells[np.r_[0, breaks + 1]], cells[np.r_[breaks, -1]]
    return boxes((first + last)[:, :3] / 2, (last - first)[:, :3] + first[:, 3:])
