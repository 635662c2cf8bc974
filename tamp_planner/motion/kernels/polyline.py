"""Paths as rows of a buffer."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.compiling import inlined
from tamp_planner.geometry.kernels.records import Buffer


@inlined
def distance(one: Buffer, other: Buffer) -> float:
    squared = 0.0
    for joint in range(len(one)):
        squared += (one[joint] - other[joint]) ** 2
    return math.sqrt(squared)


@inlined
def interpolate(into: Buffer, start: Buffer, end: Buffer, fraction: float) -> None:
    for joint in range(len(into)):
        into[joint] = start[joint] + fraction * (end[joint] - start[joint])


@inlined
def assign(into: Buffer, point: Buffer) -> None:
    for joint in range(len(into)):
        into[joint] = point[joint]
