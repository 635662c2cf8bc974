"""Untimed paths, and the clearances in metres that they keep."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.plan import Attach, Detach, GripperMove, path_length
from tamp_planner.model.pose import Array

# Each motion keeps the widest of these that its ends and its way allow.
DRIVING = Clearance(0.03, 0.03)
WIDE = Clearance(0.012, 0.012)
NARROW = Clearance(0.005, 0.005)
CLOSE = Clearance(0.0015, 0.0015)
TOUCHING = Clearance(0.0, 0.0)
CONTACT = Clearance(-0.0025, -0.0025)  # only to leave a contact that the robot starts in


@dataclass(frozen=True, eq=False)
class Path:
    """Straight lines through (n, joints) `points`, free in `mode` at `clearance`. An `exact` one keeps its shape."""

    points: Array
    mode: Mode
    clearance: Clearance
    exact: bool = False
    grasping: int = -1
    travel: bool = False  # whether only its ends matter, so that another way may take its place

    def through(self, points: Array) -> Path:
        return replace(self, points=points)

    def reversed(self) -> Path:
        return self.through(self.points[::-1].copy())


PathSegment: TypeAlias = Path | GripperMove | Attach | Detach
SegmentT = TypeVar("SegmentT", Path, PathSegment)


def as_travel(segments: Iterable[SegmentT]) -> list[SegmentT]:
    """The segments with their paths marked as travel, but for those that leave a contact."""
    return [
        replace(one, travel=True) if isinstance(one, Path) and one.clearance != CONTACT else one for one in segments
    ]


def is_travel(segment: PathSegment) -> bool:
    return isinstance(segment, Path) and segment.travel


def subdivided(points: Array, spacing: float) -> Array:
    """The same lines, with points added so that none is farther than `spacing` from the next."""
    steps = np.diff(points, axis=0)
    counts = np.ceil(np.linalg.norm(steps, axis=1) / spacing).astype(int)
    line = np.repeat(np.arange(len(steps)), counts)
    shares = (np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[line]
    return np.vstack([points[line] + shares[:, None] * steps[line], points[-1]])


def length_of(segments: Iterable[PathSegment]) -> float:
    return sum((path_length(segment.points) for segment in segments if isinstance(segment, Path)), 0.0)
