"""PyBullet without its chatter, and the model's shapes as its collision shapes."""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from tamp_planner.model.shapes import Box, Cylinder, Mesh, Sphere

MESH_MARGIN = 0.001  # m: PyBullet reads every mesh as this much larger


@contextmanager
def silenced() -> Iterator[None]:
    """Discard what C libraries print meanwhile. It affects the whole process, so keep the block short."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    saved, sink = {number: os.dup(number) for number in (1, 2)}, os.open(os.devnull, os.O_WRONLY)
    try:
        for number in saved:
            os.dup2(sink, number)
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        for number, copy in saved.items():
            os.dup2(copy, number)
            os.close(copy)
        os.close(sink)


with silenced():
    import pybullet as pybullet


def shape_arguments(shape: Box | Cylinder | Sphere | Mesh, concave: bool = False) -> dict[str, Any]:
    """Keyword arguments of `createCollisionShape`. A mesh is its hull unless `concave`, which suits fixed bodies."""
    if isinstance(shape, Box):
        return {"shapeType": pybullet.GEOM_BOX, "halfExtents": [side / 2 for side in shape.size]}
    if isinstance(shape, Cylinder):
        return {"shapeType": pybullet.GEOM_CYLINDER, "radius": shape.radius, "height": shape.height}
    if isinstance(shape, Sphere):
        return {"shapeType": pybullet.GEOM_SPHERE, "radius": shape.radius}
    triangles = {"indices": np.ravel(shape.faces).tolist()} if concave else {}
    return {"shapeType": pybullet.GEOM_MESH, "vertices": np.asarray(shape.vertices, float).tolist(), **triangles}
