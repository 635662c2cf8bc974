"""Shapes as the kernels read them: convex pieces, each in a tight box and sphere."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import BOX, CYLINDER, HULL, PIECE, SPHERE, lane_buffer
from tamp_planner.model.pose import Array, Pose, rotation
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere, Voxels

_TRIAL_TURNS = [rotation(axis, np.arange(-8, 9) * np.pi / 32)[:, :3, :3] for axis in np.eye(3)]

POINTS_BOXED, WORTH_TURNING = 400, 0.99  # sampled to find a tight box; the share of its volume that a turn must reach


class Pieces(NamedTuple):
    records: Array
    vertices: Array


_made: dict[bool, WeakKeyDictionary[Part, Pieces]] = {False: WeakKeyDictionary(), True: WeakKeyDictionary()}


def pieces_of(part: Part, convex: bool) -> Pieces:
    """The part's pieces in its body's frame. A concave mesh is its triangles, unless it must count as `convex`."""
    if part not in _made[convex]:
        _made[convex][part] = _make(part, convex)
    return _made[convex][part]


def resting_pieces_of(part: Part, up: Array) -> Pieces:
    """The pieces of a part of a loose body, whose frame has the direction `up` pointing up.

    A negative margin shrinks a hull with its box. Only a level box surely lifts it off its support that way.
    """
    if not isinstance(part.shape, Mesh):
        return pieces_of(part, True)
    return _levelled(part, tuple((up @ part.pose[:3, :3]).round(3)))


@lru_cache(maxsize=4096)
def _levelled(part: Part, up: tuple[float, ...]) -> Pieces:
    z = np.divide(up, np.linalg.norm(up))
    x = np.cross(np.eye(3)[np.abs(z).argmin()], z)
    x /= np.linalg.norm(x)
    points = part.shape.outline()
    return _hulls(part, points[None], _tightest_axes(points, np.c_[x, np.cross(z, x), z], _TRIAL_TURNS[2:])[None])


def join(groups: Iterable[tuple[int, Pieces]]) -> Pieces:
    """One array of pieces and one of vertices, from each owner's."""
    owners, pieces = zip(*listed, strict=True) if (listed := list(groups)) else ((), ())
    records = np.frombuffer(bytearray().join(one.records.tobytes() for one in pieces), PIECE)
    counts = np.array([len(one.records) for one in pieces], int)
    records["owner"] = np.repeat(owners, counts)
    records["first_block"] += np.repeat(np.cumsum([0, *(len(one.vertices) for one in pieces)])[:-1], counts)
    return Pieces(records, np.concatenate([lane_buffer(0, 3), *(one.vertices for one in pieces)]))


def poses_of(records: Array) -> Pose:
    poses = np.zeros((len(records), 4, 4))
    poses[:, :3], poses[:, 3, 3] = records["pose"], 1.0
    return poses


def _make(part: Part, convex: bool) -> Pieces:
    origin, upright = np.zeros((1, 3)), np.eye(3)
    match shape := part.shape:
        case Box():
            return _boxed(BOX, part, origin, upright, np.array([shape.size]) / 2)
        case Cylinder():
            return _boxed(CYLINDER, part, origin, upright, np.array([(shape.radius, shape.radius, shape.height / 2)]))
        case Sphere():
            return _boxed(SPHERE, part, origin, upright, np.full((1, 3), shape.radius))
        case Voxels():
            return _boxed(BOX, part, shape.centres, upright, np.repeat(shape.sides[:, None] / 2, 3, axis=1))
        case Mesh() if convex or shape.convex:
            return _hulls(part, shape.vertices[None], _tightest_axes(shape.vertices, upright, _TRIAL_TURNS)[None])
        case Mesh():
            corners = shape.vertices[shape.faces]
            return _hulls(part, corners, _triangle_axes(corners))


def _boxed(kind: int, part: Part, centres: Array, axes: Array, half: Array) -> Pieces:
    records = np.zeros(len(centres), PIECE)
    records["kind"], records["half"] = kind, half
    records["pose"][:, :, :3] = part.pose[:3, :3] @ axes
    records["pose"][:, :, 3] = centres @ part.pose[:3, :3].T + part.pose[:3, 3]
    records["radius"] = np.linalg.norm(half[:, {SPHERE: 2, CYLINDER: 1}.get(kind, 0) :], axis=1)
    return Pieces(records, lane_buffer(0, 3))


def _hulls(part: Part, points: Array, axes: Array) -> Pieces:
    """One piece for each row of `points`, boxed along the columns of its `axes`."""
    local = points @ axes
    low, high = local.min(axis=1), local.max(axis=1)
    middle, half = (low + high) / 2, (high - low) / 2
    local -= middle[:, None]
    records = _boxed(HULL, part, np.einsum("nij,nj->ni", axes, middle), axes, half).records
    blocks = -(-points.shape[1] // WIDTH)
    records["radius"] = np.linalg.norm(local, axis=2).max(axis=1)
    records["blocks"], records["first_block"] = blocks, blocks * np.arange(len(points))
    fractions = (local / np.maximum(half, 1e-9)[:, None])[:, np.arange(blocks * WIDTH) % points.shape[1]]
    return Pieces(records, np.ascontiguousarray(fractions.reshape(-1, WIDTH, 3).swapaxes(1, 2), np.float32))


def _tightest_axes(points: Array, axes: Array, trial_turns: list[Array]) -> Array:
    """Axes of a small enclosing box, by turning the given ones about each in turn."""
    few = points[:: 1 + len(points) // POINTS_BOXED]
    for turns in 2 * trial_turns:
        trials = axes @ turns
        volumes = (np.ptp(trials.swapaxes(1, 2) @ few.T, axis=2) + 1e-3).prod(axis=1)
        if volumes.min() < WORTH_TURNING * volumes[len(turns) // 2]:
            axes = trials[volumes.argmin()]
    return axes


def _triangle_axes(corners: Array) -> Array:
    along = corners[:, 1] - corners[:, 0]
    normal = np.cross(along, corners[:, 2] - corners[:, 0])
    degenerate = np.linalg.norm(normal, axis=1) < 1e-12
    along[degenerate], normal[degenerate] = (1, 0, 0), (0, 0, 1)
    axes = np.stack([along, np.cross(normal, along), normal], axis=2)
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)
