"""Collision shapes. Primitives are centred on their frame, and a cylinder's axis is z."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from tamp_planner.model.pose import Array, Pose, Vector, apply, identity

CUBE_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_RIM = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(24) * np.pi / 12])


@dataclass(frozen=True)
class Box:
    size: Vector

    def outline(self) -> Array:
        return CUBE_CORNERS * self.size


@dataclass(frozen=True)
class Cylinder:
    radius: float
    height: float

    def outline(self) -> Array:
        return np.vstack([np.c_[self.radius * _RIM, np.full(len(_RIM), z * self.height)] for z in (-0.5, 0.5)])


@dataclass(frozen=True)
class Sphere:
    radius: float

    def outline(self) -> Array:
        rings = [np.c_[np.cos(tilt) * _RIM, np.full(len(_RIM), np.sin(tilt))] for tilt in np.arange(-2, 3) * np.pi / 6]
        return self.radius * np.vstack([*rings, (0, 0, 1), (0, 0, -1)])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles. A `convex` mesh is the solid hull of its vertices; any other is its surface alone.

    The meshes of robot links, and of bodies that can move, always count as convex: a concave one is several parts.
    """

    vertices: Array
    faces: Array
    convex: bool = False

    def outline(self) -> Array:
        return self.vertices


@dataclass(frozen=True, eq=False)
class Voxels:
    """Axis-aligned cubes, such as the occupied leaves of an octomap."""

    centres: Array
    sides: Array

    def outline(self) -> Array:
        half = self.sides[:, None] / 2
        low, high = (self.centres - half).min(axis=0), (self.centres + half).max(axis=0)
        return (low + high) / 2 + CUBE_CORNERS * (high - low)


Shape: TypeAlias = Box | Cylinder | Sphere | Mesh | Voxels


@dataclass(frozen=True, eq=False)
class Part:
    """A shape posed in the frame of its body or link."""

    shape: Shape
    pose: Pose = field(default_factory=identity)

    def outline(self) -> Array:
        """Points whose hull is the shape's, to within 1 % of a cylinder's radius."""
        return apply(self.pose, self.shape.outline())
