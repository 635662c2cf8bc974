"""Rectangles and discs that lie inside the flat, level patches of a mesh."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from tamp_planner.model.pose import Array, Pose, translation
from tamp_planner.model.shapes import Mesh

Rectangle: TypeAlias = tuple[Pose, tuple[float, float], bool]  # centre in the mesh's frame, size, whether round

HEIGHT_STEP = 0.002  # m: level triangles nearer in height than this make one patch
SMALLEST_SIDE = 0.01  # m
GRID = 64
MOST_RECTANGLES_A_PATCH = 6
MOST_PATCHES = 32
DISC_RADIUS, DISC_FILL = 0.52, 0.75  # shares of a patch's width and of its rectangle, for it to be a disc


@lru_cache(maxsize=256)
def level_rectangles(mesh: Mesh, up: tuple[float, ...], level: float) -> tuple[Rectangle, ...]:
    """Rectangles on the triangles whose normal has a cosine of at least `level` with `up`, in the mesh's frame."""
    triangles = np.asarray(mesh.vertices, float)[mesh.faces]
    normals = _outward_normals(triangles, np.array(up))
    areas = np.linalg.norm(normals, axis=1)
    chosen = np.flatnonzero((normals @ up >= level * areas) & (areas > 0))
    if not len(chosen):
        return ()
    heights = triangles[chosen].mean(axis=1) @ up
    order = np.argsort(heights)
    patches = np.split(chosen[order], np.flatnonzero(np.diff(heights[order]) > HEIGHT_STEP) + 1)
    patches = sorted(patches, key=lambda patch: -areas[patch].sum())[:MOST_PATCHES]
    found = (piece for patch in patches for piece in _rectangles(triangles[patch], normals[patch].sum(axis=0)))
    return tuple(piece for piece in found if min(piece[1]) >= SMALLEST_SIDE)


def _outward_normals(triangles: Array, up: Array) -> Array:
    """Normals as long as each triangle's area. Only a closed mesh has an outside; on any other, all point up."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    volume = np.einsum("ij,ij->", normals, triangles[:, 0])
    if volume and np.linalg.norm(normals.sum(axis=0)) < 1e-6 * np.abs(normals).sum():
        return normals * np.sign(volume)
    return normals * np.sign(normals @ up)[:, None]


def _rectangles(triangles: Array, normal: Array) -> Iterator[Rectangle]:
    area = float(np.linalg.norm(normal))
    frame = _tightest_frame(triangles, normal / area)
    local = triangles @ frame[:3, :3]
    flat, height = local[..., :2], float(local[..., 2].mean())
    low, high = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
    size, centre = high - low, (low + high) / 2
    if size.min() < SMALLEST_SIDE:
        return
    cells = _rasterise((flat - low) / size * GRID)
    is_disc = np.linalg.norm(flat - centre, axis=-1).max() < DISC_RADIUS * size.min() and cells.mean() > DISC_FILL
    if is_disc or cells.all():
        yield frame @ translation((*centre, height)), (float(size[0]), float(size[1])), bool(is_disc)
        return
    for _ in range(MOST_RECTANGLES_A_PATCH):
        first, last = _largest_block(cells)
        if (last == first).any():
            return
        cells[first[0] : last[0], first[1] : last[1]] = False
        x, y = (last - first) / GRID * size
        yield frame @ translation((*(low + (first + last) / 2 / GRID * size), height)), (float(x), float(y)), False


def _tightest_frame(triangles: Array, normal: Array) -> Pose:
    """The frame with z along `normal` and x along the long edge that gives the smallest bounding rectangle."""
    edges = (triangles - np.roll(triangles, 1, axis=1)).reshape(-1, 3)
    edges = edges - np.outer(edges @ normal, normal)
    lengths = np.linalg.norm(edges, axis=1)
    longest = np.argsort(-lengths)[: min(48, np.count_nonzero(lengths))]
    xs = edges[longest] / lengths[longest, None]
    ys = np.cross(normal, xs)
    points = triangles.reshape(-1, 3)
    best = int((np.ptp(points @ xs.T, axis=0) * np.ptp(points @ ys.T, axis=0)).argmin())
    frame = np.eye(4)
    frame[:3, :3] = np.c_[xs[best], ys[best], normal]
    return frame


def _rasterise(triangles: Array) -> Array:
    """The cells of the grid whose centres lie in a triangle; corners are given in cells."""
    cells = np.zeros((GRID, GRID), bool)
    firsts = np.ceil(triangles.min(axis=1) - 0.5).astype(int)
    lasts = np.floor(triangles.max(axis=1) - 0.5).astype(int) + 1
    for index in np.flatnonzero((lasts > firsts).all(axis=1)):
        (x0, y0), (x1, y1), corners = firsts[index], lasts[index], triangles[index]
        x, y = np.arange(x0, x1)[:, None] + 0.5, np.arange(y0, y1) + 0.5
        ends = zip(corners, corners[[1, 2, 0]], strict=True)
        sides = np.array([(b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) for a, b in ends])
        cells[x0:x1, y0:y1] |= (sides >= -1e-9).all(axis=0) | (sides <= 1e-9).all(axis=0)
    return cells


def _largest_block(cells: Array) -> tuple[Array, Array]:
    """The first cell of the largest full block, and the cell past its last."""
    best_area, first, last = 0, (0, 0), (0, 0)
    columns = np.arange(GRID)
    for top in range(GRID):
        full = np.logical_and.accumulate(cells[top:], axis=0)
        widths = columns - np.maximum.accumulate(np.where(full, -1, columns), axis=1)
        areas = widths * np.arange(1, len(full) + 1)[:, None]
        row, column = divmod(int(areas.argmax()), GRID)
        if areas[row, column] > best_area:
            best_area = areas[row, column]
            first, last = (top, column + 1 - widths[row, column]), (top + row + 1, column + 1)
    return np.array(first), np.array(last)
