"""Moving the robot by talking straight to its controllers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from control_msgs.action import FollowJointTrajectory, GripperCommand, ParallelGripperCommand
from geometry_msgs.msg import Twist
from rclpy.action import ActionClient
from rclpy.node import Node

from tamp_planner.execution.ports import Command
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Vector
from tamp_planner.model.robot import Controller
from tamp_planner.ros.action_command import ActionCommand, Verdict
from tamp_planner.ros.trajectory_messages import to_trajectory

ACTION_TYPES = {
    "FollowJointTrajectory": FollowJointTrajectory,
    "GripperCommand": GripperCommand,
    "ParallelGripperCommand": ParallelGripperCommand,
}
_Result = FollowJointTrajectory.Result
_FAILURES = {
    _Result.PATH_TOLERANCE_VIOLATED: "left its path tolerance",
    _Result.GOAL_TOLERANCE_VIOLATED: "missed its goal tolerance",
}


class ControllerDrives:
    def __init__(self, node: Node, controllers: Iterable[Controller]):
        self.controllers = tuple(controllers)
        self._node = node
        self._clients = {
            each: ActionClient(node, ACTION_TYPES[each.kind], each.endpoint)
            for each in self.controllers
            if each.kind != "Twist"
        }
        self._bases = {
            each: node.create_publisher(Twist, each.endpoint, 1) for each in self.controllers if each.kind == "Twist"
        }

    def lack(self, controller: Controller) -> str | None:
        """What is missing for commands to reach this controller."""
        if controller in self._bases:
            base = self._bases[controller]
            return None if base.get_subscription_count() else f"{controller.name} does not listen on {base.topic_name}"
        if self._clients[controller].server_is_ready():
            return None
        action = self._node.resolve_topic_name(controller.endpoint)
        return f"{controller.name} serves no {controller.kind} action at {action}"

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        goals = {
            each: FollowJointTrajectory.Goal(trajectory=to_trajectory(move, start)) for each, move in parts.items()
        }
        return [ActionCommand(self._node, each.name, self._clients[each], goal, _judge) for each, goal in goals.items()]

    def grip(self, controller: Controller, position: float) -> Command:
        goal = ACTION_TYPES[controller.kind].Goal()
        position, effort = float(position * controller.scale), float(controller.max_effort)
        if controller.kind == "GripperCommand":
            goal.command.position, goal.command.max_effort = position, effort
        else:
            goal.command.name, goal.command.position = [controller.joints[0]], [position]
            goal.command.effort = [effort] if effort else []
        return ActionCommand(self._node, controller.name, self._clients[controller], goal, lambda result: Verdict())

    def drive(self, controller: Controller, twist: Vector) -> None:
        message = Twist()
        message.linear.x, message.linear.y, message.angular.z = twist
        self._bases[controller].publish(message)

    def close(self) -> None:
        for client in self._clients.values():
            client.destroy()
        for publisher in self._bases.values():
            self._node.destroy_publisher(publisher)


def _judge(result: Any) -> Verdict:
    if result.error_code == _Result.SUCCESSFUL:
        return Verdict()
    failure = _FAILURES.get(result.error_code, f"aborted with code {result.error_code}")
    detail = f" ({result.error_string})" if result.error_string else ""
    return Verdict(failure + detail, preempted=result.error_code == _Result.INVALID_GOAL)
