"""STL, OBJ and DAE files. STL and OBJ need only NumPy, which keeps a second of imports out of loading a task."""

from __future__ import annotations

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.formats import limits
from tamp_planner.formats.cache import cached
from tamp_planner.formats.files import decode, read_bytes
from tamp_planner.formats.node import parse_number
from tamp_planner.formats.thinning import MOST_FACES_KEPT_WHOLE, thinned
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, Vector, apply, identity
from tamp_planner.model.shapes import Mesh

_STL_HEADER = 84
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_STL_VERTEX = re.compile(r"^[ \t]*vertex[ \t]+(.*)", re.MULTILINE | re.IGNORECASE)
_OBJ_VERTEX = re.compile(r"^[ \t]*v[ \t]+(\S+(?:[ \t]+\S+){0,2})", re.MULTILINE)
_OBJ_LINE = re.compile(r"^[ \t]*(?:v[ \t]+\S|f[ \t]+([^#\n]*))", re.MULTILINE)
_MOST_FACES_TESTED_FOR_CONVEXITY = 2000


def load_mesh(path: Path, scale: Vector = (1.0, 1.0, 1.0)) -> Mesh:
    readers = {".stl": _stl, ".obj": _obj, ".dae": _dae}
    reader = readers[resolve(path.suffix, readers, "mesh format", str(path))]
    vertices, faces = reader(read_bytes(path, limits.MESH_BYTES), str(path))
    return as_shape(vertices * scale, faces, str(path))


def load_hull(path: Path, scale: Vector) -> Mesh:
    """One convex hull around the whole file."""

    def compute() -> list[list]:
        from tamp_planner.formats.hulls import simple_hull

        hull = simple_hull(load_mesh(path, scale).vertices)
        return [hull.vertices.tolist(), hull.faces.tolist()]

    vertices, faces = cached(f"hull 1 {scale}", read_bytes(path, limits.MESH_BYTES), compute)
    return Mesh(np.array(vertices), np.array(faces), convex=True)


def as_shape(vertices: Array, faces: Array, where: str) -> Mesh:
    """The checked mesh, without unused vertices. A small one that is closed and convex is marked so.

    A very fine one is thinned.
    """
    if not len(faces):
        raise InvalidRequest(f"{where}: the mesh has no triangles")
    if not (np.abs(vertices) <= limits.MAGNITUDE).all():
        raise InvalidRequest(f"{where}: a vertex is not a finite number of metres")
    if faces.min() < 0 or faces.max() >= len(vertices):
        raise InvalidRequest(f"{where}: a triangle names a vertex that the mesh lacks; it has {len(vertices)}")
    faces = faces.astype(np.int64)
    if len(faces) > MOST_FACES_KEPT_WHOLE:
        vertices, faces = thinned(vertices, faces)
    if len(faces) > _MOST_FACES_TESTED_FOR_CONVEXITY:
        used = np.bincount(faces.ravel(), minlength=len(vertices)) > 0
        return Mesh(vertices[used], (np.cumsum(used) - 1)[faces])
    vertices, faces = welded(vertices[faces])
    return Mesh(vertices, faces, convex=_is_convex(vertices, faces))


def welded(triangles: Array) -> tuple[Array, Array]:
    """Vertices and faces in which equal corners are one vertex."""
    vertices, indices = np.unique(triangles.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    return vertices, indices.reshape(-1, 3)


def number_rows(lines: list[str]) -> Array | None:
    """Three numbers from each line, or None if any line has something else."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about an empty list
            rows = np.loadtxt(lines, ndmin=2)
    except ValueError:
        return None
    return rows if rows.shape[1] == 3 and np.isfinite(rows).all() else None


def _is_convex(vertices: Array, faces: Array) -> bool:
    edges = np.sort(np.c_[faces.ravel(), np.roll(faces, 1, axis=1).ravel()], axis=1)
    if (np.unique(edges @ (len(vertices), 1), return_counts=True)[1] != 2).any():
        return False
    first, second, third = vertices[faces].swapaxes(0, 1)
    normals = np.cross(second - first, third - first)
    heights = normals @ vertices.T - np.sum(normals * first, axis=1, keepdims=True)
    slack = 1e-5 * np.linalg.norm(normals, axis=1)
    return bool(((heights.max(axis=1) <= slack) | (heights.min(axis=1) >= -slack)).all())


def _stl(data: bytes, origin: str) -> tuple[Array, Array]:
    """Binary files may also start with `solid`, so their length decides."""
    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    if count and 0 <= len(data) - _STL_HEADER - count * _STL_TRIANGLE.itemsize < _STL_TRIANGLE.itemsize:
        limits.check(count, limits.TRIANGLES, "triangles", origin)
        with np.errstate(invalid="ignore"):
            corners = np.frombuffer(data, _STL_TRIANGLE, count, _STL_HEADER)["corners"].reshape(-1, 3).astype(float)
    elif b"endsolid" in data[-1000:].replace(b"\0", b"").lower():
        corners = _vertices(_STL_VERTEX, decode(data, origin), origin)
    else:
        raise InvalidRequest(f"{origin}: the file is cut short, or is not STL")
    if len(corners) % 3:
        raise InvalidRequest(f"{origin}: a facet does not have three vertices")
    return corners, np.arange(len(corners)).reshape(-1, 3)


def _obj(data: bytes, origin: str) -> tuple[Array, Array]:
    text = decode(data, origin).replace("\\\n", " ")
    limits.check(text.count("\nf "), limits.TRIANGLES, "triangles", origin)
    limits.check(text.count("\nv "), 3 * limits.TRIANGLES, "vertices", origin)
    corners: list[int] = []
    seen = 0
    for line in _OBJ_LINE.finditer(text):
        if line[1] is None:
            seen += 1
            continue
        words = line[1].split(maxsplit=limits.TRIANGLES + 2)
        limits.check(len(corners) // 3 + len(words) - 2, limits.TRIANGLES, "triangles", origin)
        try:
            polygon = [int(word.partition("/")[0][:12]) for word in words]
        except ValueError:
            raise InvalidRequest(f"{_where(line, origin)}: a face is a list of vertex numbers") from None
        polygon = [index - 1 if index >= 0 else seen + index for index in polygon]
        for second in range(1, len(polygon) - 1):
            corners += polygon[0], polygon[second], polygon[second + 1]
    return _vertices(_OBJ_VERTEX, text, origin), np.array(corners, np.int64).reshape(-1, 3)


def _vertices(pattern: re.Pattern[str], text: str, origin: str) -> Array:
    if (rows := number_rows(pattern.findall(text))) is not None:
        return rows
    for line in pattern.finditer(text):
        if len(words := line[1].split()) != 3:
            raise InvalidRequest(f"{_where(line, origin)}: a vertex has three numbers")
        try:
            [parse_number(word, "vertex") for word in words]
        except InvalidRequest as error:
            raise InvalidRequest(f"{_where(line, origin)}: {error}") from None
    raise InvalidRequest(f"{origin}: found no readable vertices")


def _where(line: re.Match[str], origin: str) -> str:
    return f"{origin}:" + str(line.string.count("\n", 0, line.start()) + 1)


def _dae(data: bytes, origin: str) -> tuple[Array, Array]:
    """In metres, by the file's own unit. Its up axis is ignored, as RViz and MoveIt ignore it."""
    import collada

    text = re.sub(r"^\s*<\?xml.*?\?>", "", decode(data, origin))
    if "<!ENTITY" in text:
        raise InvalidRequest(f"{origin}: XML entities are not allowed")
    try:
        tolerated = [collada.common.DaeUnsupportedError, collada.common.DaeBrokenRefError]  # of materials
        document = collada.Collada(io.BytesIO(text.encode()), ignore=tolerated)
        corners = _dae_corners(document.scene.nodes, origin) * (document.assetInfo.unitmeter or 1.0)
    except InvalidRequest:
        raise
    except Exception as error:  # the library lets through whatever a broken file causes
        raise InvalidRequest(f"{origin}: not a valid DAE file: {error}") from None
    return corners, np.arange(len(corners)).reshape(-1, 3)


def _dae_corners(nodes: list[Any], origin: str) -> Array:
    waiting: list[tuple[Any, Pose]] = [(node, identity()) for node in nodes]
    corners, visited, count = [np.zeros((0, 3))], 0, 0
    while waiting:
        node, pose = waiting.pop()
        visited += 1
        limits.check(visited, limits.SHAPES, "nodes", origin)
        waiting += [(child, pose @ node.matrix) for child in getattr(node, "children", ())]
        for primitive in node.geometry.primitives if hasattr(node, "geometry") else ():
            triangles = primitive.triangleset() if hasattr(primitive, "triangleset") else primitive
            if len(triangles) and triangles.vertex_index.shape[1] == 3:
                count += len(triangles)
                limits.check(count, limits.TRIANGLES, "triangles", origin)
                corners.append(apply(pose, triangles.vertex[triangles.vertex_index.ravel()]))
    return np.vstack(corners)
