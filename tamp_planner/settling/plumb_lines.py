"""Where vertical lines pass through bodies."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.support import STEEPEST_SUPPORT, bounds
from tamp_planner.geometry.surfaces import LEVEL
from tamp_planner.model.pose import Array, Pose, apply
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Sphere

UP = np.array([0.0, 0.0, 1.0])
OFF_EDGES = np.array([1.3e-7, 0.7e-7])  # so that a line does not meet two triangles at the edge that they share


class Span(NamedTuple):
    """The stretch of one line that is inside a body."""

    line: int
    bottom: float
    top: float
    normal: Array | None  # of the face at the top; None if nothing could stand on it


def spans(body: Body, lines: Array) -> Iterator[Span]:
    """For vertical lines through the rows (x, y) of `lines`."""
    low, high = bounds(body)[:, :2]
    if not ((low <= lines) & (lines <= high)).all(axis=1).any():
        return
    for part in body.parts:
        shape, pose = part.shape, body.present_pose @ part.pose
        if isinstance(shape, Box):
            yield from _through_box(np.divide(shape.size, 2), pose, lines)
        elif isinstance(shape, Cylinder):
            yield from _through_cylinder(shape, pose, lines)
        elif isinstance(shape, Sphere):
            squares = shape.radius**2 - ((lines - pose[:2, 3]) ** 2).sum(axis=1)
            for line in np.flatnonzero(squares > 0).tolist():
                yield Span(line, pose[2, 3] - squares[line] ** 0.5, pose[2, 3] + squares[line] ** 0.5, None)
        elif isinstance(shape, Mesh):
            yield from _through_mesh(apply(pose, shape.vertices), shape.faces, lines + OFF_EDGES)


def _origins(pose: Pose, lines: Array) -> Array:
    """Where the lines cross z = 0, in the frame of a shape."""
    return (lines - pose[:2, 3]) @ pose[:2, :3] - pose[2, 3] * pose[2, :3]


def _through_box(half: Array, pose: Pose, lines: Array) -> Iterator[Span]:
    up = np.where(np.abs(pose[2, :3]) < 1e-12, 1e-12, pose[2, :3])
    middles, spreads = -_origins(pose, lines) / up, half / np.abs(up)
    bottoms, tops, faces = (middles - spreads).max(1), (middles + spreads).min(1), (middles + spreads).argmin(1)
    for line in np.flatnonzero(bottoms <= tops).tolist():
        rise = up[faces[line]]
        normal = pose[:3, faces[line]] * np.sign(rise) if abs(rise) > STEEPEST_SUPPORT else None
        yield Span(line, bottoms[line], tops[line], normal)


def _through_cylinder(shape: Cylinder, pose: Pose, lines: Array) -> Iterator[Span]:
    """One that lies on its side bears nothing, and is left out."""
    up, origins = pose[2, :3], _origins(pose, lines)
    if abs(up[2]) > STEEPEST_SUPPORT:
        tops = (np.copysign(shape.height / 2, up[2]) - origins[:, 2]) / up[2]
        off_axis = np.linalg.norm((origins + tops[:, None] * up)[:, :2], axis=1)
        for line in np.flatnonzero(off_axis <= shape.radius).tolist():
            yield Span(line, tops[line] - shape.height / abs(up[2]), tops[line], pose[:3, 2] * np.sign(up[2]))


def _through_mesh(vertices: Array, faces: Array, lines: Array) -> Iterator[Span]:
    """From above, a line enters and leaves in turn, whichever way the triangles are wound."""
    beyond = np.c_[vertices[:, :2] < lines.min(axis=0), vertices[:, :2] > lines.max(axis=0)] @ (1, 2, 4, 8)
    triangles = vertices[faces[np.bitwise_and.reduce(beyond[faces], axis=1) == 0]]
    for line, point in enumerate(lines):
        x, y = triangles[..., 0] - point[0], triangles[..., 1] - point[1]
        weights = x[:, [1, 2, 0]] * y[:, [2, 0, 1]] - y[:, [1, 2, 0]] * x[:, [2, 0, 1]]
        met = np.flatnonzero((weights > 0).all(axis=1) | (weights < 0).all(axis=1))
        heights = (weights[met] * triangles[met, :, 2]).sum(axis=1) / weights[met].sum(axis=1)
        order = np.argsort(-heights)
        for rank in range(0, len(order), 2):
            bottom = heights[order[min(rank + 1, len(order) - 1)]]
            yield Span(line, bottom, heights[order[rank]], _normal_of(triangles[met[order[rank]]]))


def _normal_of(triangle: Array) -> Array | None:
    """The triangles of a scanned table point every way, so one that is nearly level counts as level."""
    normal = np.cross(triangle[1] - triangle[0], triangle[2] - triangle[0])
    normal *= np.sign(normal[2]) / np.linalg.norm(normal)
    return UP if normal[2] >= LEVEL else normal if normal[2] > STEEPEST_SUPPORT else None
