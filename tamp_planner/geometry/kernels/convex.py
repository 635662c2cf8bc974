"""The distance between two convex pieces, by the algorithm of Gilbert, Johnson and Keerthi."""

from __future__ import annotations

import math
from typing import Any

from tamp_planner.geometry.kernels.compiling import inlined, subroutine
from tamp_planner.geometry.kernels.lanes import first_lane, highest, lane, select, splat
from tamp_planner.geometry.kernels.records import BOX, CYLINDER, HULL, SPHERE, Buffer, Record
from tamp_planner.geometry.kernels.rigid import (
    Rigid,
    Triple,
    cross,
    dot,
    load_triple,
    minus,
    plus,
    rotate,
    spread,
    times,
    unrotate,
)

MOST_ITERATIONS = 40
PRECISION = 2e-5


@inlined
def half_size(piece: Record, shrink: float) -> Triple:
    return max(piece.half[0] - shrink, 0.0), max(piece.half[1] - shrink, 0.0), max(piece.half[2] - shrink, 0.0)


@inlined
def _farthest_vertex(piece: Record, vertices: Buffer, direction: Triple) -> Triple:
    towards = spread(direction)
    best, best_block = splat(-math.inf), splat(0.0)
    for block in range(piece.blocks):
        reach = dot(load_triple(vertices, piece.first_block + block), towards)
        farther = reach > best
        best, best_block = select(farther, reach, best), select(farther, splat(block), best_block)
    which = first_lane((best >= highest(best)) | 128)
    block = piece.first_block + int(lane(best_block, which))
    return vertices[block, 0, which] + 0.0, vertices[block, 1, which] + 0.0, vertices[block, 2, which] + 0.0


@subroutine
def support(piece: Record, half: Triple, vertices: Buffer, direction: Triple) -> Triple:
    """The piece's farthest point in a direction. A sphere counts as its centre."""
    x, y, z = direction
    if piece.kind == BOX:
        return math.copysign(half[0], x), math.copysign(half[1], y), math.copysign(half[2], z)
    if piece.kind == HULL:
        x, y, z = _farthest_vertex(piece, vertices, (x * half[0], y * half[1], z * half[2]))
        return x * half[0], y * half[1], z * half[2]
    if piece.kind == CYLINDER:
        scale = half[0] / math.sqrt(x * x + y * y + 1e-30)
        return x * scale, y * scale, math.copysign(half[2], z)
    return 0.0, 0.0, 0.0


# Each `_nearest_on` returns the point nearest to the origin, and the corners that it lies between, with their count.


@inlined
def _nearest_on_segment(a: Triple, b: Triple) -> Any:
    along = minus(b, a)
    fraction = -dot(a, along) / (dot(along, along) + 1e-30)
    if fraction <= 0:
        return a, a, a, a, 1
    if fraction >= 1:
        return b, b, b, b, 1
    return plus(a, times(along, fraction)), a, b, b, 2


@inlined
def _nearer(one: Any, other: Any) -> Any:
    return one if dot(one[0], one[0]) <= dot(other[0], other[0]) else other


@subroutine
def _nearest_on_triangle(newest: Triple, b: Triple, c: Triple) -> Any:
    normal = cross(minus(b, newest), minus(c, newest))
    area = dot(normal, normal)
    within = min(dot(cross(newest, b), normal), dot(cross(b, c), normal), dot(cross(c, newest), normal)) >= 0
    if within and area > 1e-24:
        return times(normal, dot(newest, normal) / area), newest, b, c, 3
    return _nearer(_nearest_on_segment(newest, b), _nearest_on_segment(newest, c))


@inlined
def _nearest_on_tetrahedron(newest: Triple, b: Triple, c: Triple, d: Triple) -> Any:
    volumes = (dot(b, cross(c, d)), dot(newest, cross(d, c)), dot(newest, cross(b, d)), dot(newest, cross(c, b)))
    if (min(volumes) >= 0 or max(volumes) <= 0) and abs(volumes[0] + volumes[1] + volumes[2] + volumes[3]) > 1e-18:
        return (0.0, 0.0, 0.0), b, c, d, 3
    nearest = _nearer(_nearest_on_triangle(newest, b, c), _nearest_on_triangle(newest, c, d))
    return _nearer(nearest, _nearest_on_triangle(newest, d, b))


@subroutine
def separation(
    one: Record, shrink: float, other: Record, other_from_one: Rigid, vertices: Buffer, near: float, far: float
) -> tuple[float, Triple]:
    """A lower bound on the distance, and the direction from `other` to `one` in `other`'s frame, not of unit length.

    It stops as soon as the distance is known to be under `near` or over `far`; between them the bound is tight.
    """
    half, other_half = half_size(one, shrink), half_size(other, 0.0)
    rounding = (half[0] if one.kind == SPHERE else 0.0) + (other_half[0] if other.kind == SPHERE else 0.0)
    centre = other_from_one[3]
    nearest = (
        centre[0] - min(max(centre[0], -0.9 * other_half[0]), 0.9 * other_half[0]),
        centre[1] - min(max(centre[1], -0.9 * other_half[1]), 0.9 * other_half[1]),
        centre[2] - min(max(centre[2], -0.9 * other_half[2]), 0.9 * other_half[2]) + 1e-9,
    )
    a = b = c = nearest
    corners, bound, length = 0, 0.0, math.sqrt(dot(nearest, nearest))
    for _ in range(MOST_ITERATIONS):
        on_one = support(one, half, vertices, unrotate(other_from_one, times(nearest, -1.0)))
        point = minus(plus(rotate(other_from_one, on_one), centre), support(other, other_half, vertices, nearest))
        bound = max(bound, dot(point, nearest) / length)
        if bound - rounding > far or (corners > 0 and length - bound < PRECISION):
            break
        if corners == 0:
            nearest, a, corners = point, point, 1
        elif corners == 1:
            nearest, a, b, c, corners = _nearest_on_segment(point, a)
        elif corners == 2:
            nearest, a, b, c, corners = _nearest_on_triangle(point, a, b)
        else:
            nearest, a, b, c, corners = _nearest_on_tetrahedron(point, a, b, c)
        length = math.sqrt(dot(nearest, nearest))
        if length - rounding <= near or length < 1e-9:
            break
    return bound - rounding, nearest
