"""The `objects` of a task file: new bodies, and annotations of bodies that are already in the scene."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

from tamp_planner.formats.folders import Folder
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.node import Node
from tamp_planner.model.pose import identity
from tamp_planner.model.scene import APPROACHES, Articulation, Body
from tamp_planner.model.shapes import Box, Cylinder, Part, Shape, Sphere

SHAPES = ("box", "cylinder", "sphere", "mesh")
PART_KEYS = (*SHAPES, "scale", "pose")
OBJECT_KEYS = (*PART_KEYS, "shapes", "movable", "grasps", "upright", "max_tilt", "color", "joint", "handle")


def read_object(name: str, node: Node, existing: Body | None, folder: Folder) -> Body:
    fields = node.fields(OBJECT_KEYS)
    body = existing or Body(name, ())
    changes: dict[str, Any] = {key: fields[key].flag() for key in ("movable", "upright") if key in fields}
    if "shapes" in fields:
        parts = [(item, item.fields(PART_KEYS)) for item in fields["shapes"].items()]
        changes["parts"] = tuple(
            Part(_shape(item, f, folder), f["pose"].pose() if "pose" in f else identity()) for item, f in parts
        )
    elif existing is None or fields.keys() & SHAPES:
        changes["parts"] = (Part(_shape(node, fields, folder)),)
    if "pose" in fields:
        changes["pose"] = fields["pose"].pose()
    if "grasps" in fields:
        changes["approaches"] = tuple(item.choice(APPROACHES, "grasp") for item in fields["grasps"].one_or_more())
    if "max_tilt" in fields:
        changes["max_tilt"] = fields["max_tilt"].number()
    if "color" in fields:
        changes["color"] = (*fields["color"].numbers(3, 4), 1.0)[:4]
    if "joint" in fields:
        joint = fields["joint"].fields(("type", "axis", "open", "value"), ("type", "axis", "open"))
        changes["joint"] = Articulation(
            cast(Any, joint["type"].choice(("prismatic", "revolute"), "joint type")),
            joint["axis"].direction(),
            joint["open"].number(),
            node.fields(OBJECT_KEYS, ["handle"])["handle"].vector(),
            joint["value"].number() if "value" in joint else 0.0,
        )
    return replace(body, **changes)


def _shape(node: Node, fields: Mapping[str, Node], folder: Folder) -> Shape:
    if len(fields.keys() & SHAPES) != 1:
        raise node.error("give one of box, cylinder, sphere and mesh")
    if "box" in fields:
        return Box(fields["box"].vector())
    if "sphere" in fields:
        return Sphere(fields["sphere"].positive())
    if "cylinder" in fields:
        sizes = fields["cylinder"].fields(("radius", "height"), ("radius", "height"))
        return Cylinder(sizes["radius"].positive(), sizes["height"].positive())
    scale = fields["scale"].positive() if "scale" in fields else 1.0
    return load_mesh(folder.find(fields["mesh"].text(), node.where), (scale, scale, scale))
