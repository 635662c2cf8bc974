"""A URDF's kinematic tree, limits and collision shapes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from tamp_planner.formats import limits
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.mesh_file import load_hull
from tamp_planner.formats.xml_file import Element, parse_xml
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Pose, Vector, from_values
from tamp_planner.model.robot import Joint, Mimic
from tamp_planner.model.shapes import Box, Cylinder, Part, Shape, Sphere

# Planar and floating joints are how some models hang in the world; a mobile base is declared in the robot file.
_KINDS: dict[str, Any] = {kind: kind for kind in ("fixed", "revolute", "continuous", "prismatic")}
_KINDS |= {"planar": "fixed", "floating": "fixed"}

StandIn: TypeAlias = Callable[[str, InvalidRequest], tuple[Part, ...]]


@dataclass(frozen=True, eq=False)
class Urdf:
    name: str
    root: str
    links: Mapping[str, tuple[Part, ...]]
    joints: Mapping[str, Joint]  # parents before children
    text: str

    def chain(self, link: str) -> list[str]:
        """The joints from the root to the link."""
        chain = []
        for joint in reversed(list(self.joints.values())):
            if joint.child == link:
                chain.append(joint.name)
                link = joint.parent
        return chain[::-1]


def parse_urdf(text: str, origin: str, folder: Folder, stand_in: StandIn | None = None) -> Urdf:
    """`stand_in` gives the parts of a link whose own cannot be read, from the link's name and the error."""
    robot = parse_xml(text, origin)
    if robot.tag != "robot" or not robot.all("link"):
        raise robot.error("is not a URDF: expected <robot> with <link> elements")
    limits.check(len(robot.all("link")), limits.LINKS, "links", origin)
    links = _by_name(robot.all("link"))
    elements = _by_name(robot.all("joint"))
    root, joints = _tree(robot, links, [_joint(element, links, elements) for element in elements.values()])
    parts = {}
    for name in (root, *(joint.child for joint in joints)):
        try:
            parts[name] = tuple(_part(collision, folder) for collision in links[name].all("collision"))
        except InvalidRequest as error:
            if stand_in is None:
                raise
            parts[name] = stand_in(name, error)
    return Urdf(robot.attributes.get("name", "robot"), root, parts, {joint.name: joint for joint in joints}, text)


def _by_name(elements: list[Element]) -> dict[str, Element]:
    named: dict[str, Element] = {}
    for element in elements:
        if (name := element.attribute("name")) in named:
            raise element.error(f"'{name}' is repeated: it is already at {named[name].where}")
        named[name] = element
    return named


def _tree(robot: Element, links: Mapping[str, Element], joints: list[Joint]) -> tuple[str, list[Joint]]:
    """The root link, and the joints in depth-first order."""
    children = {joint.child for joint in joints}
    roots = [link for link in links if link not in children]
    if len(roots) != 1:
        raise robot.error(f"must have one root link, not {len(roots)}: {', '.join(roots[:10])}")
    below = defaultdict(list)
    for joint in reversed(joints):
        below[joint.parent].append(joint)
    ordered, waiting = [], below.pop(roots[0], [])
    while waiting:
        ordered.append(waiting.pop())
        waiting += below.pop(ordered[-1].child, [])
    if not len(ordered) == len(joints) == len(children):
        raise robot.error("has joints that form a loop")
    return roots[0], ordered


def _joint(element: Element, links: Mapping[str, Element], joints: Mapping[str, Element]) -> Joint:
    name = element.attribute("name")
    kind = _KINDS[resolve(element.attribute("type"), _KINDS, "joint type", element.where)]
    parent, child = (_reference(element.child(end), "link", links) for end in ("parent", "child"))
    if kind == "fixed":
        return Joint(name, kind, parent, child, _origin(element))
    lower, upper = (-math.inf, math.inf) if kind == "continuous" else _range(element)
    velocity = _velocity(element.optional("limit"))
    mimic = None
    for follows in element.all("mimic"):
        leader = _reference(follows, "joint", joints)
        mimic = Mimic(leader, follows.number("multiplier", 1.0), follows.number("offset", 0.0))
    return Joint(name, kind, parent, child, _origin(element), _axis(element), lower, upper, velocity, mimic=mimic)


def _reference(element: Element, kind: str, choices: Mapping[str, Element]) -> str:
    name = element.attribute(kind)
    return name if name in choices else resolve(name, choices, kind, element.where)


def _range(joint: Element) -> tuple[float, float]:
    """The hard limits, narrowed to the soft ones as MoveIt narrows them."""
    hard, soft = joint.child("limit"), joint.optional("safety_controller")
    lower, upper = _bound(hard, "lower", 0.0), _bound(hard, "upper", 0.0)
    if lower > upper:
        raise hard.error(f"has lower {lower:g} above upper {upper:g}")
    soft_lower = max(lower, _bound(soft, "soft_lower_limit", lower))
    soft_upper = min(upper, _bound(soft, "soft_upper_limit", upper))
    return (soft_lower, soft_upper) if soft_lower < soft_upper else (lower, upper)


def _bound(limit: Element, name: str, default: float) -> float:
    """Exporters write 1e16 or inf for no limit, which the reader of ordinary numbers would refuse."""
    try:
        value = float(limit.attributes.get(name, default))
    except ValueError:
        value = math.nan
    return math.copysign(limits.MAGNITUDE, value) if abs(value) > limits.MAGNITUDE else limit.number(name, default)


def _velocity(limit: Element) -> float:
    velocity = _bound(limit, "velocity", 0.0)
    return velocity if 0 < velocity < limits.MAGNITUDE else math.inf


def _axis(joint: Element) -> Vector:
    x, y, z = joint.optional("axis").numbers("xyz", 3, [1.0, 0.0, 0.0])
    if (length := math.hypot(x, y, z)) < 1e-9:
        raise joint.error("has an axis of length zero")
    return x / length, y / length, z / length


def _origin(element: Element) -> Pose:
    origin = element.optional("origin")
    return from_values(origin.numbers("xyz", 3, [0.0] * 3) + origin.numbers("rpy", 3, [0.0] * 3))


def _part(collision: Element, folder: Folder) -> Part:
    geometry = collision.child("geometry")
    if not geometry.children:
        raise geometry.error("is empty")
    return Part(_shape(geometry.children[0], folder), _origin(collision))


def _shape(shape: Element, folder: Folder) -> Shape:
    match resolve(shape.tag, ("box", "cylinder", "sphere", "mesh"), "shape", shape.where):
        case "box":
            x, y, z = map(abs, shape.numbers("size", 3))
            return Box((x, y, z))
        case "cylinder":
            return Cylinder(abs(shape.number("radius")), abs(shape.number("length")))
        case "sphere":
            return Sphere(abs(shape.number("radius")))
    x, y, z = shape.numbers("scale", 3, [1.0] * 3)
    return load_hull(folder.find(shape.attribute("filename"), shape.where), (x, y, z))
