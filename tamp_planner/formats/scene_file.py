"""MoveIt's `.scene` text files. The newer format adds a pose after each name, and subframes after the shapes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tamp_planner.formats import limits
from tamp_planner.formats.files import PathLike, read_text, tidy
from tamp_planner.formats.mesh_file import as_shape, number_rows
from tamp_planner.formats.node import MILLIMETRE_ADVICE, looks_like_millimetres, parse_number
from tamp_planner.formats.solids import cone, plane_slab
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.pose import Array, Pose, from_values, identity, inverse
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Cylinder, Part, Sphere

_SHAPES = ("box", "cylinder", "sphere", "cone", "mesh", "plane")


def load_scene(path: PathLike) -> Scene:
    return parse_scene(read_text(path, limits.SCENE_BYTES), str(path))


def parse_scene(text: str, origin: str) -> Scene:
    lines = _Lines(tidy(text), origin)
    bodies: dict[str, Body] = {}
    if not lines.peek().startswith("*") and lines.rest() != ["."]:
        lines.take("the scene's name")
    while (line := lines.take("an object, or the closing '.'")) != ".":
        if not line.startswith("*") or not (name := line[1:].strip()):
            raise lines.error(f"expected '* NAME' or the closing '.', not '{line[:40]}'")
        if fold(name) in bodies:
            raise lines.error(f"'{name}' is repeated, as '{bodies[fold(name)].name}'")
        limits.check(len(bodies) + 1, limits.OBJECTS, "objects", lines.where)
        bodies[fold(name)] = _body(name, lines)
    return Scene({body.name: body for body in bodies.values() if body.parts})


def _body(name: str, lines: _Lines) -> Body:
    posed = len(lines.peek().split()) == 3
    pose = lines.pose() if posed else identity()
    count = lines.count("the number of shapes")
    lines.shapes += count
    limits.check(lines.shapes, limits.SHAPES, "shapes", lines.where)
    shapes = list(_shapes(lines, count))
    for _ in range(lines.count("the number of subframes") if posed else 0):
        lines.take("a subframe's name")
        lines.pose()
    parts = [part for part, _ in shapes]
    if parts and np.array_equal(pose, identity()):
        # Such an object has no frame but the world's. Its first shape's is the one that `at` and `grasps` should mean.
        pose = parts[0].pose
        parts = [Part(part.shape, inverse(pose) @ part.pose) for part in parts]
    red, green, blue, alpha = shapes[0][1] if shapes else [0.0] * 4
    color = (red, green, blue, alpha or 1.0) if red or green or blue or alpha else None
    return Body(name, tuple(parts), pose, color=color)


def _shapes(lines: _Lines, count: int) -> Iterator[tuple[Part, list[float]]]:
    for _ in range(count):
        part = _part(resolve(lines.take("a shape"), _SHAPES, "shape", lines.where), lines)
        yield Part(part.shape, lines.pose() @ part.pose), np.clip(lines.numbers(4, "a colour"), 0, 1).tolist()


def _part(kind: str, lines: _Lines) -> Part:
    match kind:
        case "box":
            x, y, z = lines.sizes(3)
            return Part(Box((x, y, z)))
        case "cylinder":
            return Part(Cylinder(*lines.sizes(2)))
        case "sphere":
            return Part(Sphere(*lines.sizes(1)))
        case "cone":
            return Part(cone(*lines.sizes(2)))
        case "plane":
            return plane_slab(lines.numbers(4, "a plane"), lines.where)
    points, triangles = (int(abs(count)) for count in lines.numbers(2, "the numbers of vertices and triangles"))
    lines.triangles += triangles
    limits.check(lines.triangles, limits.TRIANGLES, "triangles", lines.where)
    where = lines.where
    return Part(as_shape(lines.rows(points, "a vertex"), lines.rows(triangles, "a triangle"), where))


class _Lines:
    """The lines that are not blank."""

    def __init__(self, text: str, origin: str):
        limits.check(text.count("\n"), 2 * limits.TRIANGLES, "lines", origin)
        self.lines, self.origin = text.rstrip().split("\n"), origin
        self.taken = self.shapes = self.triangles = 0

    @property
    def where(self) -> str:
        return f"{self.origin}:{max(self.taken, 1)}"

    def error(self, problem: str) -> InvalidRequest:
        return InvalidRequest(f"{self.where}: {problem}")

    def rest(self) -> list[str]:
        return [line.strip() for line in self.lines[self.taken : self.taken + 4] if line.strip()]

    def peek(self) -> str:
        following = (self.lines[index].strip() for index in range(self.taken, len(self.lines)))
        return next(filter(None, following), "")

    def take(self, wanted: str) -> str:
        while self.taken < len(self.lines):
            self.taken += 1
            if line := self.lines[self.taken - 1].strip():
                return line
        raise self.error(f"the file is cut short: expected {wanted}")

    def numbers(self, count: int, wanted: str) -> list[float]:
        words = self.take(wanted).split()
        if len(words) != count:
            raise self.error(f"expected {wanted} ({count} numbers), not '{' '.join(words)[:40]}'")
        return [parse_number(word, self.where) for word in words]

    def count(self, wanted: str) -> int:
        [count] = self.numbers(1, wanted)
        if count < 0 or not count.is_integer():
            raise self.error(f"expected {wanted}, not {count:g}")
        return int(count)

    def sizes(self, count: int) -> list[float]:
        if min(sizes := self.numbers(count, "a size")) < 0:
            raise self.error("a size cannot be negative")
        if looks_like_millimetres(sizes):
            raise self.error(f"a size of {max(sizes):g} {MILLIMETRE_ADVICE}")
        return sizes

    def pose(self) -> Pose:
        return from_values(self.numbers(3, "a position") + self.numbers(4, "a quaternion"))

    def rows(self, count: int, wanted: str) -> Array:
        """Rows of three numbers: all at once if they are tidy, and else one by one, to find the line at fault."""
        rows = number_rows(self.lines[self.taken : self.taken + count])
        if rows is None or len(rows) != count:
            return np.array([self.numbers(3, wanted) for _ in range(count)]).reshape(-1, 3)
        self.taken += count
        return rows
