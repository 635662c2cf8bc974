"""The `objects` of a task file: new bodies, and notes on bodies that are already in the scene."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from tamp_planner.formats import limits, task_schema
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.node import MILLIMETRE_ADVICE, Node, looks_like_millimetres
from tamp_planner.model.pose import Array, Pose, Vector, apply, identity
from tamp_planner.model.scene import APPROACHES, Articulation, Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Shape, Sphere
from tamp_planner.model.task import LARGEST_UNCERTAINTY

SHAPES = ("box", "cylinder", "sphere", "mesh")
LARGEST_MOVABLE = 5.0


class ObjectReader:
    """Reads the objects of one file, whose shapes and triangles count against the limits together."""

    def __init__(self, folder: Folder):
        self._folder = folder
        self._meshes: dict[tuple[Path, Vector], Mesh] = {}
        self._shapes = self._triangles = 0

    def geometry(self, node: Node, fields: Mapping[str, Node]) -> dict[str, Any]:
        """The `parts` and the `pose` of a body, where the fields give them."""
        found: dict[str, Any] = {"pose": fields["pose"].pose()} if "pose" in fields else {}
        if "shapes" in fields:
            if fields.keys() & {*SHAPES, "scale"}:
                raise node.error("give either `shapes` or one shape, not both")
            found["parts"] = tuple(map(self._part, fields["shapes"].items()))
            if not found["parts"]:
                raise fields["shapes"].error("the list is empty")
        elif fields.keys() & {*SHAPES, "scale"}:
            found["parts"] = (Part(self._shape(node, fields)),)
        return found

    def _part(self, node: Node) -> Part:
        fields = node.record(task_schema.PART)
        return Part(self._shape(node, fields), fields["pose"].pose() if "pose" in fields else identity())

    def _shape(self, node: Node, fields: Mapping[str, Node]) -> Shape:
        self._shapes += 1
        limits.check(self._shapes, limits.SHAPES, "shapes", node.key_where)
        given = [key for key in SHAPES if key in fields]
        if len(given) != 1:
            raise node.error(f"give one of box, cylinder, sphere and mesh, not {' and '.join(given) or 'none'}")
        if "mesh" in fields:
            return self._mesh(fields["mesh"], fields.get("scale"))
        if "scale" in fields:
            raise fields["scale"].error("only a mesh can be scaled")
        shape, size = _primitive(given[0], fields[given[0]])
        if looks_like_millimetres(size):
            raise fields[given[0]].error(f"a size of {max(size):g} {MILLIMETRE_ADVICE}")
        return shape

    def _mesh(self, file: Node, scale: Node | None) -> Mesh:
        key = (self._folder.find(file.text(), file.where), _scale(scale) if scale else (1.0, 1.0, 1.0))
        if key not in self._meshes:
            self._meshes[key] = load_mesh(*key)
        mesh = self._meshes[key]
        self._triangles += len(mesh.faces)
        limits.check(self._triangles, limits.TRIANGLES, "triangles in the scene", file.key_where)
        if looks_like_millimetres(size := np.ptp(mesh.vertices, axis=0).tolist()):
            raise file.error(f"a size of {max(size):g} looks like millimetres; add `scale: 0.001`")
        return mesh


def annotated(body: Body, node: Node, fields: Mapping[str, Node]) -> Body:
    """The body with everything that the fields say beyond its shapes and its pose."""
    notes: dict[str, Any] = {key: fields[key].flag() for key in ("movable", "upright") if key in fields}
    if "grasps" in fields:
        notes["approaches"] = tuple(item.choice(APPROACHES, "grasp") for item in _some(fields["grasps"]))
    if "grasp_poses" in fields:
        notes["grasp_poses"] = tuple(item.pose() for item in _some(fields["grasp_poses"]))
    if "stable_poses" in fields:
        notes["stable_poses"] = tuple(_resting(item.pose(), body.outline) for item in _some(fields["stable_poses"]))
        notes.setdefault("upright", False)
    if "max_tilt" in fields:
        notes["max_tilt"] = fields["max_tilt"].number()
        if not 0 <= notes["max_tilt"] <= math.pi + 0.01:
            raise fields["max_tilt"].error("give an angle from 0 to 3.14, in radians")
    notes |= {key: fields[key].positive() for key in ("mass", "friction") if key in fields}
    if "center_of_mass" in fields:
        notes["center_of_mass"] = _point_within(fields["center_of_mass"], body.outline)
    if "seat" in fields:
        notes["seat"] = fields["seat"].vector()
    if "uncertainty" in fields:
        notes["uncertainty"] = uncertainty(fields["uncertainty"])
    if "color" in fields:
        notes["color"] = _color(fields["color"])
    if fields.keys() & {"joint", "handle"}:
        notes["joint"] = _articulation(node, fields)
    if notes.get("movable") and (size := np.ptp(body.outline, axis=0).max()) > LARGEST_MOVABLE:
        raise node.error(f"a movable object of size {size:g} {MILLIMETRE_ADVICE}")
    return replace(body, **notes)


def uncertainty(node: Node) -> float:
    if not 0 <= node.number() <= LARGEST_UNCERTAINTY:
        raise node.error(f"uncertainty is from 0 to {LARGEST_UNCERTAINTY:g}, in metres")
    return node.number()


def sizes(node: Node, count: int) -> list[float]:
    node.numbers(count)
    return [item.positive() for item in node.items()]


def _scale(node: Node) -> Vector:
    x, y, z = sizes(node, 3) if isinstance(node.value, list) else [node.positive()] * 3
    return x, y, z


def _primitive(kind: str, node: Node) -> tuple[Shape, list[float]]:
    if kind == "box":
        x, y, z = sizes(node, 3)
        return Box((x, y, z)), [x, y, z]
    if kind == "sphere":
        return Sphere(node.positive()), [2 * node.positive()]
    fields = node.record(task_schema.CYLINDER)
    radius, height = fields["radius"].positive(), fields["height"].positive()
    return Cylinder(radius, height), [2 * radius, height]


def _some(node: Node) -> list[Node]:
    if not node.one_or_more():
        raise node.error("the list is empty; leave the key out to allow any")
    return node.one_or_more()


def _resting(pose: Pose, outline: Array) -> Pose:
    pose[:3, 3] = 0
    pose[2, 3] = -apply(pose, outline)[:, 2].min()
    return pose


def _point_within(node: Node, outline: Array) -> Vector:
    point, low, high = node.vector(), outline.min(axis=0), outline.max(axis=0)
    if not np.allclose(np.clip(point, low, high), point, atol=0.001):
        corners = " to ".join(str(corner.round(3).tolist()) for corner in (low, high))
        raise node.error(f"this point is outside the object, which reaches from {corners} in its own frame")
    return point


def _color(node: Node) -> tuple[float, ...]:
    values = node.numbers(3, 4)
    if not 0 <= min(values) <= max(values) <= 1:
        raise node.error("each part of a colour is from 0 to 1")
    return (*values, 1.0)[:4]


def _articulation(node: Node, fields: Mapping[str, Node]) -> Articulation:
    if not fields.keys() >= {"joint", "handle"}:
        raise node.error("a drawer or door needs both `joint` and `handle`")
    if "movable" in fields and fields["movable"].flag():
        raise fields["movable"].error("a drawer or door moves along its joint, and cannot also be carried")
    joint = fields["joint"].record(task_schema.JOINT)
    kind = joint["type"].choice(("prismatic", "revolute"), "joint type")
    opened, value = joint["open"].number(), joint["value"].number() if "value" in joint else 0.0
    if opened == 0:
        raise joint["open"].error("0 is closed, so open must be another value")
    if abs(opened) > 2 * math.pi:
        advice = MILLIMETRE_ADVICE if kind == "prismatic" else "looks like degrees; give radians"
        raise joint["open"].error(f"{opened:g} {advice}")
    if not -0.02 <= value / opened <= 1.02:
        raise joint["value"].error(f"{value:g} is not between 0 and {opened:g}")
    return Articulation(cast(Any, kind), joint["axis"].direction(), opened, fields["handle"].vector(), value)
