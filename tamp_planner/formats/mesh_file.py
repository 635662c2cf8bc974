"""STL, OBJ and DAE files. The slow libraries are imported only when the cache has no answer."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np

from tamp_planner.formats import limits
from tamp_planner.formats.cache import cached
from tamp_planner.formats.files import read_bytes
from tamp_planner.model.pose import Vector
from tamp_planner.model.shapes import Mesh


def load_mesh(path: Path, scale: Vector) -> Mesh:
    import trimesh

    mesh = trimesh.load(io.BytesIO(read_bytes(path, limits.MESH_BYTES)), path.suffix[1:].lower(), force="mesh")
    return Mesh(np.array(mesh.vertices) * scale, np.array(mesh.faces))


def load_hull(path: Path, scale: Vector) -> Mesh:
    """One convex hull around the whole file."""

    def compute() -> list[list]:
        from tamp_planner.formats.hulls import simple_hull

        hull = simple_hull(load_mesh(path, scale).vertices)
        return [hull.vertices.tolist(), hull.faces.tolist()]

    vertices, faces = cached(f"hull 1 {scale}", read_bytes(path, limits.MESH_BYTES), compute)
    return Mesh(np.array(vertices), np.array(faces), convex=True)
