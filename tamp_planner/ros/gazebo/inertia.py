"""Estimated mass distributions, for bodies and links that come with shapes alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.shapes import Part

SMALLEST_SIDE = 0.001  # m


class Inertia(NamedTuple):
    mass: float
    centre: Array
    moments: dict[str, float]  # about the centre, under the names that SDF and URDF use: ixx, ixy, ...


def volume_of(parts: Sequence[Part]) -> float:
    """Of the parts' bounding boxes, in cubic metres."""
    return float(_boxes(parts)[1].prod(axis=1).sum())


def inertia_of(parts: Sequence[Part], mass: float) -> Inertia:
    """The mass spread evenly over each part's bounding box."""
    centres, sides = _boxes(parts)
    shares = sides.prod(axis=1) / sides.prod(axis=1).sum()
    centre = shares @ centres
    spread = (shares[:, None] * (centres - centre)).T @ (centres - centre) + np.diag(shares @ sides**2 / 12)
    tensor = mass * (np.trace(spread) * np.eye(3) - spread)
    moments = {f"i{'xyz'[row]}{'xyz'[col]}": float(tensor[row, col]) for row in range(3) for col in range(row, 3)}
    return Inertia(mass, centre, moments)


def _boxes(parts: Sequence[Part]) -> tuple[Array, Array]:
    outlines = [part.outline() for part in parts]
    low, high = np.array([each.min(axis=0) for each in outlines]), np.array([each.max(axis=0) for each in outlines])
    return (low + high) / 2, np.maximum(high - low, SMALLEST_SIDE)
