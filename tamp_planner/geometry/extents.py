"""The extents of parts: their sides, their faces, their mass, and a ball that fits inside them."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere

DENSITY, HEAVIEST_BY_DEFAULT = 500.0, 1.0  # kg for a cubic metre, and kg
PLUMB = 0.9999  # the cosine of the largest lean that counts as none
_FILLED = {Box: 1.0, Cylinder: math.pi / 4, Sphere: math.pi / 6}  # of a primitive's box


def mass_of(body: Body) -> float:
    """In kg: as given, or else by the volume of its convex parts."""
    return min(DENSITY * sum(map(_volume, body.parts)), HEAVIEST_BY_DEFAULT) if body.mass is None else body.mass


def center_of_mass_of(body: Body) -> Array:
    """In the body's frame: as given, or else the middle of the volume of its convex parts."""
    if body.center_of_mass is not None:
        return np.array(body.center_of_mass)
    # A sheet has no volume, yet it has a middle.
    volumes = [max(_volume(part), 1e-15) for part in body.parts]
    return np.average([_centroid(part) for part in body.parts], axis=0, weights=volumes)


@lru_cache(maxsize=256)
def _centroid(part: Part) -> Array:
    if not isinstance(part.shape, Mesh):
        return part.outline().mean(axis=0)
    vertices = part.outline()
    apex = vertices.mean(axis=0)
    tetrahedra = vertices[part.shape.faces] - apex
    volumes = np.maximum(np.abs(np.linalg.det(tetrahedra)), 1e-30)
    return apex + np.average(tetrahedra.sum(axis=1) / 4, axis=0, weights=volumes)


def _volume(part: Part) -> float:
    if extents := sides(part):
        return _FILLED[type(part.shape)] * math.prod(extents)
    if not isinstance(part.shape, Mesh):
        return 0.0
    normals, offsets, doubled_areas = planes_of(part)
    return float(doubled_areas @ (offsets - normals @ part.outline().mean(axis=0))) / 6


def inner_ball(body: Body) -> tuple[Array, float]:
    """The middle, in the body's frame, and the radius of a ball that lies within it."""
    return max(map(_inner_ball, body.parts), key=lambda ball: ball[1])


def sides(part: Part) -> tuple[float, float, float] | None:
    """A primitive's extents along its own axes."""
    match shape := part.shape:
        case Box():
            return shape.size
        case Cylinder():
            return 2 * shape.radius, 2 * shape.radius, shape.height
        case Sphere():
            return (2 * shape.radius,) * 3
    return None


def upright_axis(part: Part, up_in_body: Array) -> int | None:
    """The axis along which a box or cylinder stands as a prism, if it does."""
    rises = np.abs(up_in_body @ part.pose[:3, :3])
    axis = int(rises.argmax())
    prism = isinstance(part.shape, Box) or (isinstance(part.shape, Cylinder) and axis == 2)
    return axis if prism and rises[axis] > PLUMB else None


def _inner_ball(part: Part) -> tuple[Array, float]:
    if extents := sides(part):
        return part.pose[:3, 3], min(extents) / 2
    middle = part.outline().mean(axis=0)
    if not isinstance(part.shape, Mesh):
        return middle, 0.0
    normals, offsets, _ = planes_of(part)
    return middle, float((offsets - normals @ middle).min())


@lru_cache(maxsize=256)
def planes_of(part: Part) -> tuple[Array, Array, Array]:
    """The outward normals, offsets and doubled areas of a convex mesh's faces, in the body's frame."""
    assert isinstance(part.shape, Mesh)
    vertices = part.outline()
    corners = vertices[part.shape.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    real = areas > 1e-12
    normals, corners = normals[real] / areas[real, None], corners[real, 0]
    normals *= np.sign(((corners - vertices.mean(axis=0)) * normals).sum(axis=1) + 1e-15)[:, None]
    # Triangles in one plane count once, because every line is tested against every plane.
    planes = np.column_stack([normals, (normals * corners).sum(axis=1)])
    _, firsts, groups = np.unique(planes.round(4) + 0.0, axis=0, return_index=True, return_inverse=True)
    return planes[firsts, :3], planes[firsts, 3], np.bincount(groups.ravel(), areas[real])
