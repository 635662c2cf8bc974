"""The controllers' action types, and which of them the graph serves under a name."""

from __future__ import annotations

from typing import Any

from control_msgs.action import FollowJointTrajectory, GripperCommand, ParallelGripperCommand
from rclpy.node import Node

from tamp_planner.model.robot import Controller

GRIPPER_KINDS = ("GripperCommand", "ParallelGripperCommand")  # ros2_control serves either under one name
GRASP_KIND = "GripperApplyEffort"
ACTION_TYPES: dict[str, Any] = {
    "FollowJointTrajectory": FollowJointTrajectory,
    "GripperCommand": GripperCommand,
    "ParallelGripperCommand": ParallelGripperCommand,
}
try:
    from tmc_control_msgs.action import GripperApplyEffort

    ACTION_TYPES[GRASP_KIND] = GripperApplyEffort
except ImportError:  # Toyota's own package, which only HSR users have
    pass


def served_kinds(node: Node, endpoint: str) -> set[str]:
    """Only an action's server publishes its feedback, whose type names the action's."""
    publishers = node.get_publishers_info_by_topic(f"{node.resolve_topic_name(endpoint)}/_action/feedback")
    return {each.topic_type.rpartition("/")[2].removesuffix("_FeedbackMessage") for each in publishers}


def kinds_for(configured: str) -> tuple[str, ...]:
    """The action types by which a controller of this kind can be commanded."""
    return GRIPPER_KINDS if configured in GRIPPER_KINDS else (configured,)


def gripper_goal(kind: str, controller: Controller, position: float) -> Any:
    """A goal of one of `GRIPPER_KINDS`, for a position of the finger joint."""
    goal = ACTION_TYPES[kind].Goal()
    position, effort = float(position * controller.scale), float(controller.effort)
    if kind == "GripperCommand":
        goal.command.position, goal.command.max_effort = position, effort
    else:
        goal.command.name, goal.command.position = list(controller.joints[:1]), [position]
        goal.command.effort = [effort] if effort else []
    return goal
