"""Convex hulls that together enclose a mesh, found by cutting it along the faces that look into a hollow.

Cutting along its own faces splits a box-like shape, such as a tote, exactly, and no part of the surface is ever left
out. Voxel methods such as V-HACD give neither. A shell that curves both ways, such as a bowl, would use up the parts
on shavings, so it is halved again and again instead.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from tamp_planner.formats.hulls import convex_hull, snug_hull
from tamp_planner.formats.mesh_file import welded
from tamp_planner.model.pose import Array
from tamp_planner.model.shapes import Mesh

MOST_PARTS = 48
TOLERANCE = 0.005  # the radius of a hollow that may be filled, as a share of the mesh's size
ROUGHNESS = 0.001  # m: the radius of a hollow that is filled in a mesh of any size, as the noise of a scan
_SAMPLED_FACES = 600
_ON_PLANE = 1e-5  # files round their vertices, so a flat wall is only this flat
_GENTLE_BEND = 0.94  # the cosine of 20 degrees


@dataclass(frozen=True, eq=False)
class _Piece:
    triangles: Array
    sheet: bool  # not closed, so that either side of a face may be hollow
    hollow: float  # the radius of the largest empty ball found inside its hull
    cut: Array  # a plane, whose normal points into that hollow
    curved: bool = False  # whether the wall that the plane touches bends gently


def decompose(triangles: Array) -> list[Mesh]:
    tolerance = TOLERANCE * float(np.ptp(triangles.reshape(-1, 3), axis=0).max())
    whole = [_piece(*_oriented(component)) for component in _components(triangles)]
    pieces = _cut_up(whole, tolerance, _along_a_face)
    if len(pieces) >= MOST_PARTS:
        pieces = min(pieces, _cut_up(whole, tolerance, _through_the_middle), key=_volume)
    return [snug_hull(piece.triangles.reshape(-1, 3)) for piece in pieces]


def _cut_up(whole: list[_Piece], tolerance: float, plane_for: Callable[[_Piece, float], Array]) -> list[_Piece]:
    """Cut the piece with the largest hollow, until none is left or the parts run out."""
    pieces, done = list(whole), list[_Piece]()
    while pieces and len(pieces) + len(done) < MOST_PARTS:
        worst = max(pieces, key=lambda piece: piece.hollow)
        if worst.hollow <= max(tolerance, ROUGHNESS):
            break
        pieces.remove(worst)
        sides = _split(worst.triangles, plane_for(worst, tolerance))
        if all(map(len, sides)):
            pieces += [_piece(side, worst.sheet) for side in sides]
        else:
            done.append(worst)
    return [*done, *pieces]


def _along_a_face(piece: _Piece, tolerance: float) -> Array:
    # A curved wall cut exactly along a face would lose only that face.
    setback = 2 * tolerance if piece.curved else 2 * _ON_PLANE if piece.sheet else 0
    return piece.cut - (0, 0, 0, setback)


def _through_the_middle(piece: _Piece, _: float) -> Array:
    """Square to the direction in which the piece is longest."""
    points = piece.triangles.reshape(-1, 3)
    areas = np.repeat(np.linalg.norm(_normals(piece.triangles), axis=1), 3)
    longest = np.linalg.eigh(np.cov(points.T, aweights=areas, bias=True))[1][:, -1]
    levels = points @ longest
    return np.append(longest, -(levels.min() + levels.max()) / 2)


def _volume(pieces: list[_Piece]) -> float:
    return sum(convex_hull(piece.triangles.reshape(-1, 3)).volume for piece in pieces)


def _components(triangles: Array) -> list[Array]:
    vertices, faces = welded(triangles.round(6))
    edges = (faces.ravel(), np.roll(faces, 1, axis=1).ravel())
    graph = coo_matrix((np.ones(faces.size), edges), shape=(len(vertices),) * 2)
    count, labels = connected_components(graph, directed=False)
    return [triangles] if count > MOST_PARTS // 2 else [triangles[labels[faces[:, 0]] == each] for each in range(count)]


def _normals(triangles: Array) -> Array:
    """As long as twice each triangle's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def _oriented(triangles: Array) -> tuple[Array, bool]:
    """The triangles facing outwards, and whether they are a sheet that has no inside."""
    normals = _normals(triangles)
    sheet = np.linalg.norm(normals.sum(axis=0)) > 0.02 * np.linalg.norm(normals, axis=1).sum()
    inside_out = np.sum(normals * (triangles[:, 0] - triangles[:, 0].mean(axis=0))) < 0
    return triangles[:, ::-1] if inside_out else triangles, bool(sheet)


def _piece(triangles: Array, sheet: bool) -> _Piece:
    """Look out from each face to the hull: halfway along that ray is the middle of a hollow."""
    normals = _normals(triangles)
    areas = np.linalg.norm(normals, axis=1)
    if areas.sum() < 1e-12:
        return _Piece(triangles, sheet, 0.0, np.zeros(4))
    marks = (np.arange(_SAMPLED_FACES) + 0.5) / _SAMPLED_FACES * areas.sum()
    chosen, shares = np.unique(np.searchsorted(np.cumsum(areas), marks), return_counts=True)
    centres, rays = triangles[chosen].mean(axis=1), normals[chosen] / areas[chosen, None]
    if sheet:
        centres, rays, shares = np.vstack([centres] * 2), np.vstack([rays, -rays]), np.tile(shares, 2)
    planes = convex_hull(triangles.reshape(-1, 3)).equations
    planes = planes[:: 1 + len(planes) // 5000]
    depths, closing = -(centres @ planes[:, :3].T + planes[:, 3]), rays @ planes[:, :3].T
    lengths = np.where(closing > 1e-6, depths / np.maximum(closing, 1e-6), np.inf).min(axis=1, keepdims=True)
    hollows = np.maximum((depths - closing * np.nan_to_num(lengths, posinf=0) / 2).min(axis=1), 0)
    cuts = np.c_[rays, -np.sum(rays * centres, axis=1)]
    coplanar = np.abs(cuts[:, None] - cuts).max(axis=2) < 1e-3
    best = int(np.argmax(coplanar @ (hollows**2 * shares)))
    curved = (~coplanar[best] & (rays @ rays[best] > _GENTLE_BEND) & (rays @ rays[best] < 1 - 1e-6)).any()
    return _Piece(triangles, sheet, float(hollows.max()), cuts[best], bool(curved))


def _split(triangles: Array, plane: Array) -> tuple[Array, Array]:
    """What lies behind the plane, and what lies before it. A face in the plane goes with the solid that it bounds."""
    heights = triangles @ plane[:3] + plane[3]
    heights[np.abs(heights) < _ON_PLANE] = 0
    level, facing = ~heights.any(axis=1), _normals(triangles) @ plane[:3] > 0
    behind = np.concatenate([triangles[level & facing], _clipped(triangles, -heights)])
    before = np.concatenate([triangles[level & ~facing], _clipped(triangles, heights)])
    return _without_slivers(behind), _without_slivers(before)


def _without_slivers(triangles: Array) -> Array:
    """Shavings that a cut leaves along its plane look into no hollow, yet their hull could span one."""
    longest = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2).max(axis=1, initial=0)
    return triangles[np.linalg.norm(_normals(triangles), axis=1) > _ON_PLANE * longest]


def _clipped(triangles: Array, heights: Array) -> Array:
    """The parts of the triangles where the height, given at their corners, is positive."""
    above, below = (heights > 0).sum(axis=1), (heights < 0).sum(axis=1)
    kept = [triangles[(above > 0) & (below == 0)]]
    for count in (1, 2):
        rows = np.flatnonzero((above == count) & (below > 0))
        alone = heights[rows].argmax(axis=1) if count == 1 else heights[rows].argmin(axis=1)
        order = (rows[:, None], (alone[:, None] + np.arange(3)) % 3)
        (a, b, c), (ha, hb, hc) = triangles[order].swapaxes(0, 1), heights[order].T[..., None]
        ab, ac = a + (b - a) * ha / (ha - hb), a + (c - a) * ha / (ha - hc)
        kept += [np.stack(corners, axis=1) for corners in ([(a, ab, ac)] if count == 1 else [(ab, b, c), (ab, c, ac)])]
    return np.concatenate(kept)
