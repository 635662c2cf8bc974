"""Vectors and rigid transforms as tuples, of numbers or of lanes. A transform is its three axes and its origin."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

from tamp_planner.geometry.kernels.compiling import inlined
from tamp_planner.geometry.kernels.lanes import Lanes, floor, lane, load, splat, store

Triple: TypeAlias = Any
Rigid: TypeAlias = Any


@inlined
def plus(a: Triple, b: Triple) -> Triple:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def minus(a: Triple, b: Triple) -> Triple:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def times(a: Triple, factor: Any) -> Triple:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inlined
def dot(a: Triple, b: Triple) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def magnitudes(a: Triple) -> Triple:
    return abs(a[0]), abs(a[1]), abs(a[2])


@inlined
def rotate(pose: Rigid, a: Triple) -> Triple:
    return plus(plus(times(pose[0], a[0]), times(pose[1], a[1])), times(pose[2], a[2]))


@inlined
def unrotate(pose: Rigid, a: Triple) -> Triple:
    return dot(pose[0], a), dot(pose[1], a), dot(pose[2], a)


@inlined
def compose(a_from_b: Rigid, b_from_c: Rigid) -> Rigid:
    x, y, z, origin = b_from_c
    return rotate(a_from_b, x), rotate(a_from_b, y), rotate(a_from_b, z), plus(rotate(a_from_b, origin), a_from_b[3])


@inlined
def relative(world_from_a: Rigid, world_from_b: Rigid) -> Rigid:
    """`a_from_b`."""
    x, y, z, origin = world_from_b
    offset = minus(origin, world_from_a[3])
    return (
        unrotate(world_from_a, x),
        unrotate(world_from_a, y),
        unrotate(world_from_a, z),
        unrotate(world_from_a, offset),
    )


@inlined
def extent(pose: Rigid, half: Triple) -> Triple:
    """How far a posed box reaches from its centre along each axis."""
    x, y, z = magnitudes(pose[0]), magnitudes(pose[1]), magnitudes(pose[2])
    return plus(plus(times(x, half[0]), times(y, half[1])), times(z, half[2]))


@inlined
def spread(a: Triple) -> Triple:
    return splat(a[0]), splat(a[1]), splat(a[2])


@inlined
def read_pose(matrix: Any) -> Rigid:
    """The top three rows of a matrix, the same in every lane."""
    return (
        spread((matrix[0, 0], matrix[1, 0], matrix[2, 0])),
        spread((matrix[0, 1], matrix[1, 1], matrix[2, 1])),
        spread((matrix[0, 2], matrix[1, 2], matrix[2, 2])),
        spread((matrix[0, 3], matrix[1, 3], matrix[2, 3])),
    )


@inlined
def load_triple(buffer: Any, index: int) -> Triple:
    return load(buffer, 3 * index), load(buffer, 3 * index + 1), load(buffer, 3 * index + 2)


@inlined
def store_triple(buffer: Any, index: int, a: Triple) -> None:
    store(buffer, 3 * index, a[0])
    store(buffer, 3 * index + 1, a[1])
    store(buffer, 3 * index + 2, a[2])


@inlined
def load_pose(poses: Any, index: int) -> Rigid:
    """From a buffer of shape (poses, 4 columns, 3 rows, lanes)."""
    x, y = load_triple(poses, 4 * index), load_triple(poses, 4 * index + 1)
    return x, y, load_triple(poses, 4 * index + 2), load_triple(poses, 4 * index + 3)


@inlined
def store_pose(poses: Any, index: int, pose: Rigid) -> None:
    store_triple(poses, 4 * index, pose[0])
    store_triple(poses, 4 * index + 1, pose[1])
    store_triple(poses, 4 * index + 2, pose[2])
    store_triple(poses, 4 * index + 3, pose[3])


@inlined
def fill_lane(poses: Any, index: int, which: int, matrix: Any) -> None:
    for column in range(4):
        for row in range(3):
            poses[index, column, row, which] = matrix[row, column]


@inlined
def _triple_in_lane(a: Triple, which: int) -> Triple:
    return lane(a[0], which) + 0.0, lane(a[1], which) + 0.0, lane(a[2], which) + 0.0


@inlined
def pose_in_lane(pose: Rigid, which: int) -> Rigid:
    """One lane's transform, in double precision."""
    x, y = _triple_in_lane(pose[0], which), _triple_in_lane(pose[1], which)
    return x, y, _triple_in_lane(pose[2], which), _triple_in_lane(pose[3], which)


@inlined
def sine_and_cosine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """Good to 1e-6. The series converge fast on the half angle, which lies within a quarter turn."""
    half = angle * 0.5 - floor(angle * (0.5 / math.pi) + 0.5) * math.pi
    h = half * half
    sine = half * (1 + h * (-1 / 6 + h * (1 / 120 + h * (-1 / 5040 + h * (1 / 362880 - h * (1 / 39916800))))))
    cosine = 1 + h * (-1 / 2 + h * (1 / 24 + h * (-1 / 720 + h * (1 / 40320 - h * (1 / 3628800)))))
    return 2 * sine * cosine, 1 - 2 * sine * sine
