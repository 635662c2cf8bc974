"""The task file: a robot, a scene and a goal, in YAML or JSON. PDDL is kept as text for the symbolic layer."""

from __future__ import annotations

import functools
import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.formats import task_schema
from tamp_planner.formats.document import load_document, parse_document
from tamp_planner.formats.files import PathLike, read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.node import Node, entries_of
from tamp_planner.formats.robot_file import find_robot_file, load_robot
from tamp_planner.formats.task_objects import uncertainty
from tamp_planner.formats.task_scene import read_scene, spelt
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.pose import inverse
from tamp_planner.model.robot import BASE_JOINTS, Robot
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Clearances, Held, JointGoal, Source, Task


def load_task(path: PathLike) -> Task:
    """Raises InvalidRequest with the file, the line and the cause."""
    return whole_task(load_document(path).record(task_schema.TASK), Folder().beside(path))


def task_from_text(text: str, folder: PathLike = ".", origin: str = "task") -> Task:
    """The files that the text names are looked for in `folder`."""
    return whole_task(parse_document(text, origin).record(task_schema.TASK), Folder((Path(folder),)))


def task_from_dict(data: Mapping[str, Any], folder: PathLike = ".") -> Task:
    """From what a task file would hold. NumPy arrays may stand for lists, and paths for text."""
    try:
        text = json.dumps(data, ensure_ascii=False, default=lambda value: getattr(value, "tolist", value.__str__)())
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidRequest(f"task: {error}") from None
    return task_from_text(text, folder)


def named_robot(fields: Mapping[str, Node], folder: Folder) -> Robot:
    return load_robot(fields["robot"].text().strip(), folder, fields["robot"].key_where)


def robot_file_of(path: Path) -> Path:
    """The file of the robot that a task file names."""
    robot = parse_document(read_text(path), str(path)).get("robot")
    return find_robot_file(robot.text().strip(), Folder().beside(path), robot.key_where).resolve()


def whole_task(fields: Mapping[str, Node], folder: Folder) -> Task:
    robot = named_robot(fields, folder)
    start = fields["start"].record(task_schema.START) if "start" in fields else {}
    task = described(Task(robot, Scene(), _start(start, robot), None), fields, folder)
    return _holding(task, start["holding"]) if "holding" in start else task


def described(task: Task, fields: Mapping[str, Node], folder: Folder) -> Task:
    """The task with all that the fields say beyond the robot and its start. A goal that it has already is kept."""
    changes: dict[str, Any] = {}
    if "goal" in fields and task.goal is None:
        changes["goal"] = _goal(fields["goal"], task.robot)
    if "bounds" in fields:
        changes["bounds"] = _bounds(fields["bounds"])
    if "clearance" in fields:
        changes["clearance"] = _clearances(fields["clearance"])
    if "uncertainty" in fields:
        changes["uncertainty"] = uncertainty(fields["uncertainty"])
    for key in ("domain", "problem"):
        if key in fields:
            path = folder.find(fields[key].text(), fields[key].where)
            changes[key] = Source(read_text(path), str(path))
    for key in ("problem", "skills"):
        if key in fields and "domain" not in fields:
            raise fields[key].error("this needs a `domain` too")
    changes["skills"] = {action: _source(node) for action, node in entries_of(fields, "skills").items()}
    changes["scene"] = scene = read_scene(fields, task.robot, folder, task.scene)
    places = {fold(name): name for name in (*scene.bodies, *scene.regions, *scene.poses)}
    changes["names"] = {name: spelt(node, places, "name") for name, node in entries_of(fields, "names").items()}
    task = replace(task, **changes)
    return _locking(task, fields["locked"]) if "locked" in fields else task


def _source(node: Node) -> Source:
    return Source(node.text() if node.value is not None else "", node.origin, node.line)


def _goal(node: Node, robot: Robot) -> Source | JointGoal:
    if isinstance(node.value, dict):
        return JointGoal(_joint_values(node.record(task_schema.JOINT_GOAL)["joints"], robot))
    if isinstance(node.value, list):
        raise node.error("expected one condition, such as (and (on cup shelf) (closed drawer)), not a list")
    return _source(node)


def _bounds(node: Node) -> tuple[float, float, float, float]:
    low_x, low_y, high_x, high_y = node.numbers(4)
    if low_x > high_x or low_y > high_y:
        raise node.error("the order is low x, low y, high x, high y")
    return low_x, low_y, high_x, high_y


def _clearances(node: Node) -> Clearances:
    given = node.record(task_schema.CLEARANCE) if isinstance(node.value, dict) else {"base": node, "arm": node}
    for value in given.values():
        if not 0 <= value.number() <= 1:
            raise value.error(f"a clearance is in metres, from 0 to 1, not {value.number():g}")
    return Clearances(**{part: value.number() for part, value in given.items()})


def _start(fields: Mapping[str, Node], robot: Robot) -> dict[str, float]:
    start = dict(robot.home)
    if "base" in fields and robot.mobile:
        start.update(zip(BASE_JOINTS, fields["base"].numbers(3), strict=True))
    elif "base" in fields and any(fields["base"].numbers(3)):
        raise fields["base"].error(f"{robot.name} has a fixed base, which stands at the origin")
    return start | (_joint_values(fields["joints"], robot) if "joints" in fields else {})


def _joint_values(node: Node, robot: Robot) -> dict[str, float]:
    """Mimic joints are passed over where their leader is given, since dumps of a joint state list them too."""
    followers = {name: joint.mimic.leader for name, joint in robot.joints.items() if joint.mimic}
    given = node.named([*robot.driven, *followers], "joint")
    for name in given.keys() & followers:
        if followers[name] not in given:
            raise given[name].error(f"this joint follows {followers[name]}; give that one")
    return {name: value.number() for name, value in given.items() if name not in followers}


def _holding(task: Task, node: Node) -> Task:
    body = task.scene.bodies[node.choice(task.scene.bodies, "object")]
    links = task.robot.link_poses(task.start)
    hands = (arm.gripper.link for arm in task.robot.arms)
    hand = min(hands, key=lambda link: float(np.linalg.norm((links[link] - body.pose)[:3, 3])))
    return replace(task, held=Held(body.name, hand, inverse(links[hand]) @ body.present_pose))


def _locking(task: Task, node: Node) -> Task:
    names = [item.choice(("base", *task.robot.driven), "joint") for item in node.one_or_more()]
    locked = {joint for name in names for joint in (BASE_JOINTS if name == "base" else [name]) if joint in task.start}
    robot = _locked_robot(task.robot, tuple((joint, task.start[joint]) for joint in sorted(locked)))
    return replace(task, robot=robot) if locked else task


@functools.lru_cache(maxsize=8)
def _locked_robot(robot: Robot, values: tuple[tuple[str, float], ...]) -> Robot:
    """The robot whose range for each of these joints is the one value."""
    joints = dict(robot.joints)
    for name, value in values:
        joint = joints[name]
        value = min(max(value, joint.lower), joint.upper)
        kind = "revolute" if joint.kind == "continuous" else joint.kind
        joints[name] = replace(joint, kind=kind, lower=value, upper=value)
    held_still = {name: joints[name].lower for name, _ in values}
    arms = tuple(
        replace(
            arm, closed_form_ik=None, carry={name: held_still.get(name, value) for name, value in arm.carry.items()}
        )
        for arm in robot.arms
    )
    return replace(robot, joints=joints, arms=arms, home={**robot.home, **held_still})
