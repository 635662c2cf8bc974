"""A mesh that is finer than any collision check needs is thinned, by merging the vertices in each cell of a grid."""

from __future__ import annotations

import numpy as np

from tamp_planner.model.pose import Array

MOST_FACES_KEPT_WHOLE = 100_000
CELL = 0.001  # m
_MOST_CELLS_ACROSS = 1_000_000  # so that a cell's number fits in 64 bits


def thinned(vertices: Array, faces: Array) -> tuple[Array, Array]:
    """Each vertex moves to the mean of those in its cell, which on a smooth surface is almost along the surface."""
    low = vertices.min(axis=0)
    side = max(CELL, float((vertices.max(axis=0) - low).max()) / _MOST_CELLS_ACROSS)
    cells = ((vertices - low) / side).astype(np.int64) @ (_MOST_CELLS_ACROSS + 1) ** np.arange(3)
    groups = np.unique(cells, return_inverse=True)[1]
    merged = np.column_stack([np.bincount(groups, column) for column in vertices.T]) / np.bincount(groups)[:, None]
    faces = groups[faces]
    whole = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
    covered = np.bincount(faces[whole].ravel(), minlength=len(merged)) > 0
    # A wire thinner than a cell has only collapsed triangles, and must not vanish.
    wires = np.unique(faces[~covered[faces].all(axis=1)], axis=0)
    return merged, np.vstack([faces[whole], wires])
