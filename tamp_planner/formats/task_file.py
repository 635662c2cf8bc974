"""The task file: a robot, a scene and a goal, in YAML or JSON. PDDL is kept as text for the symbolic layer."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tamp_planner.formats import limits
from tamp_planner.formats.document import load_document, parse_document
from tamp_planner.formats.files import PathLike, read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.node import Node
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_objects import read_object
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.pose import identity
from tamp_planner.model.robot import BASE_JOINTS, Robot
from tamp_planner.model.scene import Region, Scene
from tamp_planner.model.task import JointGoal, Source, Task

KEYS = (
    "robot",
    "start",
    "bounds",
    "scene",
    "objects",
    "regions",
    "poses",
    "goal",
    "domain",
    "problem",
    "skills",
    "names",
)


def load_task(path: PathLike) -> Task:
    """Raises InvalidRequest with the file, the line and the cause."""
    return _whole_task(load_document(path), Folder().beside(path))


def task_from_text(text: str, folder: PathLike = ".", origin: str = "task") -> Task:
    """The files that the text names are looked for in `folder`."""
    return _whole_task(parse_document(text, origin), Folder().beside(f"{folder}/{origin}"))


def task_from_dict(data: Mapping[str, Any], folder: PathLike = ".") -> Task:
    """From what a task file would hold. NumPy arrays may stand for lists."""
    try:
        text = json.dumps(data, ensure_ascii=False, default=lambda value: getattr(value, "tolist", value.__str__)())
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidRequest(f"task: {error}") from None
    return task_from_text(text, folder)


def annotate_task(live: Task, text: str, folders: Iterable[PathLike] = ()) -> Task:
    """A task file's text, from a client, laid over the live robot and scene.

    Robot, start and the shapes and poses of live bodies stay as measured; `live.goal`, if any, wins over the text's.
    Files are read only under `folders`, where relative names are also looked up, and no code is run.
    """
    fields = parse_document(text, "task").fields(KEYS)
    return _described(live, fields, Folder.confined(folders))


def _whole_task(document: Node, folder: Folder) -> Task:
    fields = document.fields(KEYS, required=["robot"])
    robot = load_robot(fields["robot"].text().strip(), folder, fields["robot"].key_where)
    return _described(Task(robot, Scene(), _start(fields.get("start"), robot), None), fields, folder)


def _described(task: Task, fields: Mapping[str, Node], folder: Folder) -> Task:
    changes: dict[str, Any] = {"scene": _scene(task.scene, fields, folder)}
    if "goal" in fields and task.goal is None:
        changes["goal"] = _goal(fields["goal"], task.robot)
    if "bounds" in fields:
        changes["bounds"] = tuple(fields["bounds"].numbers(4))
    for key in fields.keys() & ("domain", "problem"):
        path = folder.find(fields[key].text(), fields[key].where)
        changes[key] = Source(read_text(path), str(path))
    if "skills" in fields:
        changes["skills"] = {action: _source(node) for action, node in fields["skills"].entries().items()}
    if "names" in fields:
        changes["names"] = {name: node.text() for name, node in fields["names"].entries().items()}
    return replace(task, **changes)


def _source(node: Node) -> Source:
    return Source(node.text(), node.origin, node.line)


def _goal(node: Node, robot: Robot) -> Source | JointGoal:
    if isinstance(node.value, dict):
        return JointGoal(_joint_values(node.fields(("joints",), ["joints"])["joints"], robot))
    return _source(node)


def _start(node: Node | None, robot: Robot) -> dict[str, float]:
    fields = node.fields(("base", "joints")) if node else {}
    start = dict(robot.home)
    if "base" in fields:
        start.update(zip(BASE_JOINTS, fields["base"].numbers(3), strict=True))
    return start | (_joint_values(fields["joints"], robot) if "joints" in fields else {})


def _joint_values(node: Node, robot: Robot) -> dict[str, float]:
    return {joint: value.number() for joint, value in node.named(robot.driven, "joint").items()}


def _scene(scene: Scene, fields: Mapping[str, Node], folder: Folder) -> Scene:
    objects, regions, poses = (
        fields[key].entries() if key in fields else {} for key in ("objects", "regions", "poses")
    )
    limits.check(len(objects), limits.OBJECTS, "objects", "task")
    bodies, known = dict(scene.bodies), {fold(name): body for name, body in scene.bodies.items()}
    for name, node in objects.items():
        body = read_object(name, node, known.get(fold(name)), folder)
        bodies[body.name] = body
    found = {}
    for name, node in regions.items():
        given = node.fields(("parent", "pose", "size"), ("parent", "size"))
        x, y = given["size"].numbers(2)
        pose = given["pose"].pose() if "pose" in given else identity()
        found[name] = Region(name, given["parent"].choice(bodies, "object"), pose, (x, y))
    return replace(scene, bodies=bodies, regions=found, poses={name: node.pose() for name, node in poses.items()})
