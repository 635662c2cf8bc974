"""Convex hulls with few vertices, which make exact collision tests cheap."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from tamp_planner.model.pose import Array
from tamp_planner.model.shapes import CUBE_CORNERS, Mesh

FEW_VERTICES = 64
TOLERANCE = 0.001
_THINNEST = 1e-5


def convex_hull(points: Array) -> ConvexHull:
    """Flat or collinear points are given a trace of thickness."""
    try:
        return ConvexHull(points)
    except QhullError:
        return ConvexHull((points[:, None] + _THINNEST * CUBE_CORNERS).reshape(-1, 3), qhull_options="QJ")


def as_mesh(hull: ConvexHull) -> Mesh:
    """The hull's own vertices, and triangles that face outwards."""
    corners = hull.points[hull.simplices]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inwards = np.sum(normals * hull.equations[:, :3], axis=1) < 0
    used, faces = np.unique(np.where(inwards[:, None], hull.simplices[:, ::-1], hull.simplices), return_inverse=True)
    return Mesh(hull.points[used], faces.reshape(-1, 3), convex=True)


def simple_hull(points: Array, tolerance: float = TOLERANCE) -> Mesh:
    """A hull that encloses the points, and stands out from their exact hull by about `tolerance`."""
    exact = convex_hull(points)
    corners = exact.points[exact.vertices]
    if len(corners) <= FEW_VERTICES:
        return as_mesh(exact)
    hull = convex_hull(corners[np.r_[corners.argmin(axis=0), corners.argmax(axis=0)]])
    while (heights := _heights(corners, hull)).max() > tolerance:
        hull = convex_hull(np.vstack([hull.points[hull.vertices], corners[heights.argmax()]]))
    for _ in range(8):
        if _heights(corners, hull).max() > 1e-9:
            hull = _pushed_out(hull, corners)
    hull = convex_hull(np.vstack([hull.points, corners[_heights(corners, hull) > 1e-9]]))
    return as_mesh(hull if len(hull.vertices) < len(corners) else exact)


def snug_hull(points: Array) -> Mesh:
    """A simple hull, trimmed to the points' bounding box and to within `TOLERANCE` of their exact hull's planes.

    A body rests on the hulls of its parts, so no corner of theirs may stand out below it.
    """
    exact, simple = convex_hull(points), simple_hull(points)
    if len(simple.vertices) >= len(exact.vertices):
        return as_mesh(exact)
    hull = convex_hull(simple.vertices)
    for plane in np.c_[np.vstack([np.eye(3), -np.eye(3)]), np.r_[-points.max(axis=0), points.min(axis=0)]]:
        hull = _trimmed(hull, plane)
    for _ in range(FEW_VERTICES):
        heights = (hull.points[hull.vertices] @ exact.equations[:, :3].T + exact.equations[:, 3]).max(axis=0)
        if heights.max() <= TOLERANCE:
            break
        hull = _trimmed(hull, exact.equations[heights.argmax()])
    return as_mesh(hull if len(hull.vertices) < len(exact.vertices) else exact)


def _trimmed(hull: ConvexHull, plane: Array) -> ConvexHull:
    """What lies behind the plane."""
    heights = hull.points @ plane[:3] + plane[3]
    starts, ends = hull.simplices.ravel(), np.roll(hull.simplices, 1, axis=1).ravel()
    crossing = (heights[starts] > 0) != (heights[ends] > 0)
    starts, ends = starts[crossing], ends[crossing]
    shares = (heights[starts] / (heights[starts] - heights[ends]))[:, None]
    cuts = hull.points[starts] + shares * (hull.points[ends] - hull.points[starts])
    return convex_hull(np.vstack([hull.points[hull.vertices[heights[hull.vertices] <= 0]], cuts]))


def _heights(points: Array, hull: ConvexHull) -> Array:
    """How far each point is outside the hull's planes."""
    return (points @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1)


def _pushed_out(hull: ConvexHull, points: Array) -> ConvexHull:
    """Move the corners of each face outwards until the face has passed the points beyond it."""
    normals = hull.equations[:, :3]
    excess = (points @ normals.T + hull.equations[:, 3]).max(axis=0)
    moves = np.zeros_like(hull.points)
    for face in np.argsort(-excess)[: np.count_nonzero(excess > 1e-9)]:
        corners = hull.simplices[face]
        lacking = np.maximum(excess[face] + 1e-6 - moves[corners] @ normals[face], 0)
        moves[corners] += lacking[:, None] * normals[face]
    return convex_hull((hull.points + moves)[hull.vertices])
