"""Shapes of MoveIt's that the model lacks, as ones that it has."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import from_values, translation
from tamp_planner.model.shapes import Box, Mesh, Part

CONE_SIDES = 24
SLAB = (100.0, 100.0, 0.01)


def cone(radius: float, height: float) -> Mesh:
    """A pyramid around the cone, centred halfway up, with its tip towards z."""
    index = np.arange(CONE_SIDES)
    angles, reach = index * math.tau / CONE_SIDES, radius / math.cos(math.pi / CONE_SIDES)
    rim = np.c_[reach * np.cos(angles), reach * np.sin(angles), np.full(CONE_SIDES, -height / 2)]
    sides = np.c_[index, np.roll(index, -1), np.full(CONE_SIDES, CONE_SIDES)]
    bottom = np.c_[np.zeros(CONE_SIDES - 2, int), index[2:], index[1:-1]]
    return Mesh(np.vstack([rim, (0, 0, height / 2)]), np.vstack([sides, bottom]), convex=True)


def plane_slab(coefficients: Sequence[float], where: str) -> Part:
    """A wide slab just behind the plane ax + by + cz + d = 0."""
    a, b, c, d = coefficients
    if (length := math.hypot(a, b, c)) < 1e-9:
        raise InvalidRequest(f"{where}: a plane's normal cannot be zero")
    facing = from_values([0, 0, 0, 0, math.atan2(math.hypot(a, b), c), math.atan2(b, a)])
    return Part(Box(SLAB), facing @ translation((0, 0, -d / length - SLAB[2] / 2)))
