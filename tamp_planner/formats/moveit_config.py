"""The controller lists and joint limits of a MoveIt configuration, in the layouts that robots really ship."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, cast

from tamp_planner.formats.files import PathLike
from tamp_planner.formats.node import Node
from tamp_planner.formats.ros_parameters import load_parameter_file, parameters_of, sections
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import Controller, Robot

_DEFAULT_ACTIONS = {
    "FollowJointTrajectory": "follow_joint_trajectory",
    "GripperCommand": "gripper_cmd",
    "ParallelGripperCommand": "gripper_cmd",
}
_ROS2_CONTROL_KINDS = {
    "JointTrajectoryController": "FollowJointTrajectory",
    "parallel_gripper_action_controller/": "ParallelGripperCommand",
    "GripperActionController": "GripperCommand",
}


def load_controllers(path: PathLike, robot: Robot) -> tuple[Controller, ...]:
    """The file's controllers for this robot, each joint under one, and the robot file's for joints that it omits."""
    leaders = {name: joint.mimic.leader for name, joint in robot.joints.items() if joint.mimic}
    leaders = {name: leader for name, leader in leaders.items() if leader in robot.finger_joints}
    listed = [_on_leaders(controller, leaders) for controller in read_controllers(path)]
    chosen = without_overlaps(listed, robot.driven)
    if not chosen:
        raise InvalidRequest(f"{path}: no controller here drives a joint of {robot.name}")
    own = {frozenset(each.joints): each for each in robot.controllers}
    chosen = [_over(each, own.get(frozenset(each.joints), each)) for each in chosen]
    return tuple(without_overlaps([*chosen, *robot.controllers], robot.driven))


def _over(listed: Controller, own: Controller) -> Controller:
    """The robot file's controller of the same joints, with what the list states in place of its own."""
    # Franka's list for the FR3 has `fr3_gripper`, though its launch files name that node `franka_gripper`.
    misnamed = own.driver == "franka_gripper" and listed.endpoint == "fr3_gripper/gripper_action"
    # No maker's driver serves `gripper_cmd`: that is ros2_control's stock controller, as in a simulator.
    stock = listed.endpoint.endswith("/gripper_cmd") and not own.endpoint.endswith("/gripper_cmd")
    return replace(
        own,
        name=listed.name,
        kind=listed.kind,
        endpoint=own.endpoint if misnamed else listed.endpoint,
        joints=listed.joints,
        max_effort=listed.max_effort or own.max_effort,
        scale=own.scale if listed.scale == 1 else listed.scale,
        driver="" if stock or listed.kind != own.kind else own.driver,
    )


def read_controllers(path: PathLike) -> list[Controller]:
    """From MoveIt 2's, MoveIt 1's or ros2_control's list; those marked `default` come first."""
    document = load_parameter_file(path)
    entries = list(_moveit_entries(document)) or list(_ros2_control_entries(document))
    if not entries:
        raise document.error("found no `controller_names`, `controller_list` or ros2_control trajectory controller")
    entries.sort(key=lambda entry: not _is_set(entry[2].get("default")))
    return [_controller(*entry) for entry in entries]


def without_overlaps(controllers: list[Controller], driven: Collection[str]) -> list[Controller]:
    """Passive joints are dropped, as MoveIt drops them; of two controllers for one joint, the first is kept."""
    kept: list[Controller] = []
    for controller in controllers:
        joints = tuple(joint for joint in controller.joints if joint in driven)
        if (joints or controller.link) and not any(set(joints) & set(other.joints) for other in kept):
            kept.append(replace(controller, joints=joints))
    return kept


def read_joint_limits(path: PathLike) -> dict[str, dict[str, float]]:
    """For each joint, those of `lower`, `upper`, `velocity` and `acceleration` that the file sets."""
    document = load_parameter_file(path)
    table = _find(document, "joint_limits") or _find(document, "ros__parameters")
    if table is None:
        raise document.error("found no `joint_limits`")
    limits = {name: _limits(node) for name, node in table.entries().items() if isinstance(node.value, dict)}
    return {name: given for name, given in limits.items() if given}


def _limits(node: Node) -> dict[str, float]:
    found = {}
    for ours, flag, keys in (
        ("lower", "position", ["min_position"]),
        ("upper", "position", ["max_position"]),
        ("velocity", "velocity", ["max_velocity", "velocity"]),
        ("acceleration", "acceleration", ["max_acceleration", "acceleration"]),
    ):
        has = node.get(f"has_{flag}_limits")
        for value in (node.get(key) for key in keys if has.value is None or has.flag()):
            if value.value is not None and (flag == "position" or value.number() > 0):
                found[ours] = value.number()
    return found


def _find(node: Node, key: str) -> Node | None:
    """The value of the key, however many namespaces it is wrapped in."""
    holder = _holder(node, key)
    return holder.get(key) if holder else None


def _holder(node: Node, key: str) -> Node | None:
    if not isinstance(node.value, dict):
        return None
    if node.get(key).value is not None:
        return node
    return next(filter(None, (_holder(child, key) for child in node.value.values())), None)


def _moveit_entries(document: Node) -> Iterator[tuple[str, str, Node]]:
    named = []
    if holder := _holder(document, "controller_names"):
        for item in holder.get("controller_names").one_or_more():
            named.append((item.text(), holder.get(item.choice(holder.entries(), "controller"))))
    elif listed := _find(document, "controller_list"):
        named = [(item.get("name").text(), item) for item in listed.items()]
    for name, node in named:
        yield name, node.get("type").choice(_DEFAULT_ACTIONS, "controller type"), node


def _ros2_control_entries(document: Node) -> Iterator[tuple[str, str, Node]]:
    namespaces = (each.namespace for each in sections(document) if each.node == "controller_manager")
    for namespace in dict.fromkeys(namespaces):
        for name, node in parameters_of(document, namespace, "controller_manager").entries().items():
            plugin = str(node.get("type").value) if isinstance(node.value, dict) else ""
            if kinds := [kind for mark, kind in _ROS2_CONTROL_KINDS.items() if mark in plugin]:
                yield name, kinds[0], parameters_of(document, namespace, name)


def _controller(name: str, kind: str, node: Node) -> Controller:
    listed = node.get("joints") if node.get("joints").value else node.get("joint")
    joints = tuple(item.text() for item in listed.one_or_more())
    if not joints:
        raise node.error(f"the controller {name} has no `joints`")
    if kind != "FollowJointTrajectory" and node.get("command_joint").value:
        joints = tuple(dict.fromkeys((node.get("command_joint").text(), *joints)))
    action, effort = node.get("action_ns"), node.get("max_effort")
    endpoint = f"{name}/{_DEFAULT_ACTIONS[kind] if action.value is None else action.text()}".rstrip("/")
    scale = 2.0 if _is_set(node.get("parallel")) else 1.0  # such a gripper is sent the sum of its two fingers
    return Controller(name, cast(Any, kind), endpoint, joints, effort.number() if effort.value else 0.0, scale)


def _on_leaders(controller: Controller, leaders: dict[str, str]) -> Controller:
    return replace(controller, joints=tuple(dict.fromkeys(leaders.get(joint, joint) for joint in controller.joints)))


def _is_set(node: Node) -> bool:
    return node.value is not None and node.flag()
