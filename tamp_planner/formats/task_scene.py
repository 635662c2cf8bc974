"""The scene of a task file: its `scene`, `objects`, `regions`, `poses`, `allowed_contacts` and `padding`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from tamp_planner.formats import limits, task_schema
from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.node import MILLIMETRE_ADVICE, Node, entries_of
from tamp_planner.formats.scene_file import load_scene
from tamp_planner.formats.task_objects import ObjectReader, annotated, sizes
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.pose import identity
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body, Region, Scene

LARGEST_REGION = 50.0


def read_scene(fields: Mapping[str, Node], robot: Robot, folder: Folder, live: Scene) -> Scene:
    """The scene that the fields describe, laid over a `live` one, whose shapes and poses are kept."""
    bodies = _bodies(fields, folder, live)
    spellings = {fold(name): name for name in bodies}
    regions = {name: _region(name, node, spellings) for name, node in entries_of(fields, "regions").items()}
    taken = dict(spellings)
    for name, node in [*entries_of(fields, "regions").items(), *entries_of(fields, "poses").items()]:
        if fold(_name(name, node)) in taken:
            raise InvalidRequest(f"{node.key_where}: the name '{name}' is taken by '{taken[fold(name)]}'")
        taken[fold(name)] = name
    touchable = {fold(link): link for link in robot.links} | spellings
    pairs = fields["allowed_contacts"].items() if "allowed_contacts" in fields else []
    padding = fields["padding"].named(robot.links, "link") if "padding" in fields else {}
    return Scene(
        bodies=bodies,
        regions={**live.regions, **regions},
        poses={**live.poses, **{name: node.pose() for name, node in entries_of(fields, "poses").items()}},
        allowed_contacts=live.allowed_contacts | {_pair(pair, touchable) for pair in pairs},
        link_padding={**live.link_padding, **{link: _padding(node) for link, node in padding.items()}},
    )


def _bodies(fields: Mapping[str, Node], folder: Folder, live: Scene) -> dict[str, Body]:
    objects = entries_of(fields, "objects")
    if objects:
        limits.check(len(objects), limits.OBJECTS, "objects", fields["objects"].key_where)
    stored = load_scene(folder.find(fields["scene"].text(), fields["scene"].where)) if "scene" in fields else Scene()
    bodies = {fold(name): body for name, body in [*stored.bodies.items(), *live.bodies.items()]}
    reader = ObjectReader(folder)
    for name, node in objects.items():
        given = node.record(task_schema.OBJECT)
        body = bodies.get(fold(name)) or Body(_name(name, node), ())
        if body.name not in live.bodies:
            body = replace(body, **reader.geometry(node, given))
        if not body.parts and (stored.bodies or live.bodies):
            resolve(name, [body.name for body in bodies.values() if body.parts], "object", node.key_where)
        if not body.parts:
            raise node.error("give a shape: box, cylinder, sphere, mesh or shapes")
        bodies[fold(name)] = annotated(body, node, given)
    # Splitting is slow, so it waits until nothing above can refuse the file.
    return {body.name: with_convex_parts(body) if body.movable or body.joint else body for body in bodies.values()}


def _name(name: str, node: Node) -> str:
    if not name or not name.isprintable():
        raise InvalidRequest(f"{node.key_where}: {name!r} cannot be a name")
    return name


def spelt(node: Node, spellings: Mapping[str, str], kind: str) -> str:
    """The name that the node refers to. `spellings` is keyed by folded name, which keeps large scenes quick."""
    return spellings.get(fold(node.text().strip())) or node.choice(spellings.values(), kind)


def _region(name: str, node: Node, bodies: Mapping[str, str]) -> Region:
    fields = node.record(task_schema.REGION)
    x, y = sizes(fields["size"], 2)
    if min(x, y) > LARGEST_REGION:
        raise fields["size"].error(f"a size of {max(x, y):g} {MILLIMETRE_ADVICE}")
    pose = fields["pose"].pose() if "pose" in fields else identity()
    return Region(name, spelt(fields["parent"], bodies, "object"), pose, (x, y))


def _pair(node: Node, touchable: Mapping[str, str]) -> frozenset[str]:
    pair = frozenset(spelt(item, touchable, "link or object") for item in node.items())
    if len(pair) != 2:
        raise node.error("each entry is a pair of two names")
    return pair


def _padding(node: Node) -> float:
    if not 0 <= node.number() <= 1:
        raise node.error("padding is from 0 to 1, in metres")
    return node.number()
