"""A body that moves collides as convex parts, so its concave meshes are replaced by several hulls."""

from __future__ import annotations

import functools
from dataclasses import replace

import numpy as np

from tamp_planner.formats.cache import cached
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Mesh, Part


def with_convex_parts(body: Body) -> Body:
    """The same body if it has no concave mesh."""
    if not any(map(_is_concave, body.parts)):
        return body
    pieces = (_pieces(part) if _is_concave(part) else (part,) for part in body.parts)
    return replace(body, parts=tuple(piece for part in pieces for piece in part))


def _is_concave(part: Part) -> bool:
    return isinstance(part.shape, Mesh) and not part.shape.convex


@functools.lru_cache(maxsize=64)
def _pieces(part: Part) -> tuple[Part, ...]:
    assert isinstance(part.shape, Mesh)
    triangles = np.asarray(part.shape.vertices, float)[part.shape.faces]

    def compute() -> list[list]:
        from tamp_planner.formats.decomposition import decompose

        return [[hull.vertices.tolist(), hull.faces.tolist()] for hull in decompose(triangles)]

    hulls = cached("decomposition 4", triangles.tobytes(), compute)
    return tuple(Part(Mesh(np.array(vertices), np.array(faces), convex=True), part.pose) for vertices, faces in hulls)
