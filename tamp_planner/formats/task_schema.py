"""The task file's JSON Schema. The readers take their keys from it, so the two cannot drift apart."""

from __future__ import annotations

from typing import Any, TypeAlias

from tamp_planner.model.scene import APPROACHES
from tamp_planner.model.task import LARGEST_UNCERTAINTY, UNCERTAINTY, Clearances

Schema: TypeAlias = dict[str, Any]


def _record(description: str, *required: str, **properties: Schema) -> Schema:
    schema = {"description": description, "type": "object", "properties": properties, "additionalProperties": False}
    return {**schema, "required": list(required)}


def _table(description: str, value: Schema) -> Schema:
    return {"description": description, "type": "object", "additionalProperties": value}


def _list(description: str, item: Schema, *counts: int) -> Schema:
    lengths = {"anyOf": [{"minItems": count, "maxItems": count} for count in counts]} if counts else {}
    return {"description": description, "type": "array", "items": item, **lengths}


def _value(kind: str, description: str, **rules: Any) -> Schema:
    return {"description": description, "type": kind, **rules}


_NUMBER = {"type": "number"}
_SIZE = {"type": "number", "exclusiveMinimum": 0}
_UNCERTAINTY = {"type": "number", "minimum": 0, "maximum": LARGEST_UNCERTAINTY}
_NAME = {"type": ["string", "number"]}
_APPROACH = {"enum": list(APPROACHES)}
_POSE = _list("[x, y, z], [x, y, z, roll, pitch, yaw] or [x, y, z, qx, qy, qz, qw]", _NUMBER, 3, 6, 7)
_JOINT_VALUES = _table("Joint name: radians or metres", _NUMBER)

CYLINDER = _record("A cylinder along z", "radius", "height", radius=_SIZE, height=_SIZE)
PART = _record(
    "One shape, centred on its pose in the object's frame",
    box=_list("Side lengths along x, y and z", _SIZE, 3),
    cylinder=CYLINDER,
    sphere={**_SIZE, "description": "Radius"},
    mesh=_value("string", "An STL, OBJ or DAE file"),
    scale={"description": "Of the mesh", "anyOf": [_SIZE, _list("Along x, y and z", _SIZE, 3)]},
    pose=_POSE,
)
JOINT = _record(
    "Makes the object a drawer or a door; its pose is then where it is when closed",
    "type",
    "axis",
    "open",
    type={"enum": ["prismatic", "revolute"]},
    axis=_list("In the object's frame, through its origin", _NUMBER, 3),
    open=_value("number", "The joint's value when open; 0 is closed"),
    value=_value("number", "The joint's value at the start", default=0),
)
OBJECT = _record(
    "An object, or notes on one that the scene file or the live scene has",
    **PART["properties"],
    shapes=_list("Several shapes", PART),
    movable=_value("boolean", "By default, only if the goal asks to move it"),
    grasps={"description": "From where the hand may come", "anyOf": [_APPROACH, _list("Any of these", _APPROACH)]},
    grasp_poses=_list("The only grasps: between the fingers, z approaching, y closing, in the object's frame", _POSE),
    upright=_value("boolean", "false lets it be set down on any stable face", default=True),
    stable_poses=_list("The only ways it may rest on a level surface; only the tilt of each pose matters", _POSE),
    max_tilt=_value("number", "The most it may tilt while carried", minimum=0),
    mass={**_SIZE, "description": "In kg. By default 500 kg for a cubic metre, up to 1 kg"},
    center_of_mass=_list("In the object's frame. By default the middle of its volume", _NUMBER, 3),
    friction={**_SIZE, "description": "Coefficient of friction, against fingers and supports", "default": 0.5},
    seat=_list("The one point where another object may be set on it, in its own frame", _NUMBER, 3),
    color=_list("Red, green, blue and optionally alpha", {"type": "number", "minimum": 0, "maximum": 1}, 3, 4),
    joint=JOINT,
    handle=_list("The point of a drawer or door to hold, in its own frame", _NUMBER, 3),
    uncertainty={**_UNCERTAINTY, "description": "Metres by which its position may be wrong. Default: the task's"},
)
REGION = _record(
    "A rectangle to place on, posed in its parent's frame",
    "parent",
    "size",
    parent=_NAME,
    pose=_POSE,
    size=_list("Side lengths along x and y", _SIZE, 2),
)
START = _record(
    "Unnamed joints take the robot's home values",
    base=_list("x, y and yaw of a mobile base", _NUMBER, 3),
    joints=_JOINT_VALUES,
    holding={**_NAME, "description": "The object that is in the nearest hand, at its given pose"},
)
_DISTANCE = {"type": "number", "minimum": 0, "maximum": 1}
CLEARANCE = _record(
    "Metres to keep from obstacles wherever the task allows it",
    base={
        **_DISTANCE,
        "description": "For a mobile base, and all of the robot as it drives",
        "default": Clearances.base,
    },
    arm={**_DISTANCE, "description": "For the other links and the load", "default": Clearances.arm},
)
JOINT_GOAL = _record("A plain motion", "joints", joints=_JOINT_VALUES)
TASK = {
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    "title": "tamp_planner task",
    **_record(
        "Units are metres and radians",
        "robot",
        robot=_value("string", "panda, fr3, pr2, hsr, or the path of a robot file"),
        start=START,
        locked=_list("Joints that must stay at their start values; `base` stands for the base's three", _NAME),
        bounds=_list("Limits of the base: low x, low y, high x, high y", _NUMBER, 4),
        scene=_value("string", "A MoveIt .scene file"),
        objects=_table("By name", OBJECT),
        regions=_table("By name", REGION),
        poses=_table("Named object poses, in the world", _POSE),
        allowed_contacts=_list("Pairs that may touch", _list("Names of links or objects", _NAME, 2)),
        padding=_table("Link name: extra distance to keep from objects", {"type": "number", "minimum": 0}),
        clearance={"anyOf": [{**_DISTANCE, "description": "For both the base and the arm"}, CLEARANCE]},
        uncertainty={**_UNCERTAINTY, "description": "Metres by which a position may be wrong", "default": UNCERTAINTY},
        goal={"anyOf": [_value("string", "A PDDL condition"), JOINT_GOAL]},
        domain=_value("string", "A PDDL domain file: added to the built-in one, or replacing it if there are skills"),
        problem=_value("string", "A PDDL problem file"),
        skills=_table("Action of the domain: what it does in the world", {"type": "string"}),
        names=_table("PDDL name: scene name", _NAME),
    ),
}
