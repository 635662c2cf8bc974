"""Where a body stands, and whether another body has a face right under that point."""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.model.pose import Array, Pose, apply
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Shape, Sphere, Voxels

RESTING_GAP = 0.005  # m
STEEPEST_SUPPORT = 0.71  # least upward component of the normal of a face that bears something

_present_bounds: WeakKeyDictionary[Body, Array] = WeakKeyDictionary()


def world_outline(body: Body, world_from_body: Pose) -> Array:
    """Points in the world whose hull is the body's. Spheres are not turned, which keeps their extent exact."""
    if not any(isinstance(part.shape, Sphere) for part in body.parts):
        return apply(world_from_body, body.outline)
    return np.vstack(
        [
            part.shape.outline() + apply(world_from_body, part.pose[:3, 3])
            if isinstance(part.shape, Sphere)
            else apply(world_from_body, part.outline())
            for part in body.parts
        ]
    )


def bounds(body: Body, world_from_body: Pose | None = None) -> Array:
    """The low and the high corner of the body's bounding box in the world; by default, where the scene has it."""
    if world_from_body is None:
        if body not in _present_bounds:
            _present_bounds[body] = bounds(body, body.present_pose)
        return _present_bounds[body]
    points = world_outline(body, world_from_body) if body.parts else world_from_body[None, :3, 3]
    return np.array([points.min(axis=0), points.max(axis=0)])


def foot(box: Array) -> Array:
    """The middle of the bottom of a bounding box."""
    return np.array([(box[0, 0] + box[1, 0]) / 2, (box[0, 1] + box[1, 1]) / 2, box[0, 2]])


def bears(support: Body, world_from_support: Pose, point: Array, gap: float = RESTING_GAP) -> bool:
    """Whether an upward face of `support` lies within `gap` straight below or above the point, or its seat does."""
    if support.seat is not None:
        offset = point - apply(world_from_support, support.seat)
        return bool(abs(offset[2]) <= gap + 1e-9 and math.hypot(*offset[:2]) <= gap)
    for part in support.parts:
        pose = world_from_support @ part.pose
        if _face_near(part.shape, (point - pose[:3, 3]) @ pose[:3, :3], pose[2, :3], gap + 1e-9):
            return True
    return False


def _face_near(shape: Shape, point: Array, up: Array, gap: float) -> bool:
    if isinstance(shape, Box):
        return _box_face_near(point[None], np.divide([shape.size], 2), up, gap)
    if isinstance(shape, Voxels):
        near = np.flatnonzero(np.abs(shape.centres[:, 0] - point[0]) <= shape.sides / 2 + gap)
        halves = np.repeat(shape.sides[near, None] / 2, 3, axis=1)
        return _box_face_near(point - shape.centres[near], halves, up, gap)
    if isinstance(shape, Mesh):
        return _triangle_near(shape.vertices[shape.faces] - point, up, gap)
    if isinstance(shape, Cylinder) and abs(up[2]) > STEEPEST_SUPPORT:
        drop = (point[2] - math.copysign(shape.height / 2, up[2])) / up[2]
        return bool(abs(drop) <= gap and math.hypot(*(point - drop * up)[:2]) <= shape.radius)
    if isinstance(shape, Cylinder):
        if abs(point[2]) > shape.height / 2:
            return False
        point = point * (1, 1, 0)
    distance = float(np.linalg.norm(point))
    return bool(abs(distance - shape.radius) <= gap and point @ up > STEEPEST_SUPPORT * distance)


def _box_face_near(points: Array, halves: Array, up: Array, gap: float) -> bool:
    axis = int(np.abs(up).argmax())
    if abs(up[axis]) <= STEEPEST_SUPPORT:
        return False
    drops = (points[:, axis] - np.copysign(halves[:, axis], up[axis])) / up[axis]
    inside = (np.abs(points - drops[:, None] * up) <= halves + 1e-9).all(axis=1)
    return bool((inside & (np.abs(drops) <= gap)).any())


def _triangle_near(triangles: Array, up: Array, gap: float) -> bool:
    """Whether the upright line through the origin meets a triangle, of either winding, within `gap` of the origin."""
    heights = triangles @ up
    near = (heights.min(axis=1) <= gap) & (heights.max(axis=1) >= -gap)
    triangles, heights = triangles[near], heights[near]
    crossed = np.cross(triangles[:, [1, 2, 0]], triangles[:, [2, 0, 1]])
    weights = crossed @ up
    total = weights.sum(axis=1)
    level = np.abs(total) > STEEPEST_SUPPORT * np.linalg.norm(crossed.sum(axis=1), axis=1)
    shares = weights[level] / total[level, None]
    return bool(((shares >= -1e-9).all(axis=1) & (np.abs((shares * heights[level]).sum(axis=1)) <= gap)).any())
