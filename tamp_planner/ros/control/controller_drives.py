"""Moving the robot by talking straight to its controllers."""

from __future__ import annotations

import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from control_msgs.action import FollowJointTrajectory
from geometry_msgs.msg import Twist
from rclpy.action import ActionClient
from rclpy.node import Node
from std_srvs.srv import SetBool

from tamp_planner.execution.ports import Command
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Vector
from tamp_planner.model.robot import Controller
from tamp_planner.ros.control.action_command import ActionCommand, Verdict
from tamp_planner.ros.control.action_types import ACTION_TYPES, GRASP_KIND, gripper_goal, kinds_for, served_kinds
from tamp_planner.ros.control.controller_watch import SealWatch, StopWatch, TwistWatch, watch_for
from tamp_planner.ros.control.service_command import SwitchCommand
from tamp_planner.ros.conversions.trajectories import to_trajectory

HSR_MOMENT_ARM = 0.07  # m, from the hand's motor to its fingertips
_Result = FollowJointTrajectory.Result
_FAILURES = {
    _Result.PATH_TOLERANCE_VIOLATED: "left its path tolerance",
    _Result.GOAL_TOLERANCE_VIOLATED: "missed its goal tolerance",
}


class ControllerDrives:
    """`direct` are the controllers that it commands itself: by default all. It watches all in any case."""

    def __init__(self, node: Node, controllers: Iterable[Controller], direct: Iterable[Controller] | None = None):
        self.controllers = tuple(controllers)
        self._node, self._direct = node, self.controllers if direct is None else tuple(direct)
        self._stop_watch = StopWatch(node)
        self._watches = {each: watch_for(node, each) for each in self.controllers}
        self._bases = {
            each: node.create_publisher(Twist, each.endpoint, 1) for each in self._direct if each.kind == "Twist"
        }
        self._switches = {
            each: node.create_client(SetBool, each.endpoint) for each in self._direct if each.kind == "SetBool"
        }
        self._seals = {each: SealWatch(node, each) for each in self.controllers if each.seal}
        self._clients: dict[str, tuple[str, ActionClient]] = {}  # by endpoint, with the kind of action
        self._discovering = threading.Lock()

    def discover(self) -> None:
        """Make a client for each action that has appeared, of the type in which it is served."""
        wanted = {each.endpoint: kinds_for(each.kind) for each in self._direct if each.kind in ACTION_TYPES}
        wanted |= {each.sibling("grasp"): (GRASP_KIND,) for each in self._direct if _is_hsr_hand(each)}
        with self._discovering:
            for endpoint in wanted.keys() - self._clients.keys():
                if kinds := served_kinds(self._node, endpoint) & {*wanted[endpoint]} & ACTION_TYPES.keys():
                    self._clients[endpoint] = (min(kinds), ActionClient(self._node, ACTION_TYPES[min(kinds)], endpoint))

    def lack(self, controller: Controller) -> str | None:
        """What is missing for commands to reach this controller."""
        if controller in self._bases:
            topic = self._bases[controller].topic_name
            return None if others_listen(self._node, topic) else f"{controller.name} does not listen on {topic}"
        if controller.seal and not self._node.count_publishers(controller.seal):
            return f"nothing publishes {self._node.resolve_topic_name(controller.seal)}"
        if controller in self._switches:
            service = self._node.resolve_service_name(controller.endpoint)
            return None if self._switches[controller].service_is_ready() else f"nothing serves SetBool at {service}"
        self.discover()
        if not self._is_ready(controller.endpoint):
            action = self._node.resolve_topic_name(controller.endpoint)
            return f"{controller.name} serves no {controller.kind} action at {action}"
        grasp = controller.sibling("grasp")
        if _is_hsr_hand(controller) and grasp in self._clients and not self._is_ready(grasp):
            return f"{controller.name} no longer serves {self._node.resolve_topic_name(grasp)}"
        return None

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        goals = {
            each: FollowJointTrajectory.Goal(trajectory=to_trajectory(move, start)) for each, move in parts.items()
        }
        return [self._send(each, goal, _judge) for each, goal in goals.items()]

    def grip(self, controller: Controller, position: float) -> Command:
        kind = self._clients[controller.endpoint][0] if controller.endpoint in self._clients else controller.kind
        return self._send(controller, gripper_goal(kind, controller, position), lambda result: Verdict())

    def grasp(self, controller: Controller) -> Command | None:
        endpoint = controller.sibling("grasp")
        if endpoint not in self._clients:
            if GRASP_KIND in served_kinds(self._node, endpoint):
                self._node.get_logger().warning(f"install tmc_control_msgs to grasp by {endpoint}", once=True)
            return None
        goal = ACTION_TYPES[GRASP_KIND].Goal(effort=-HSR_MOMENT_ARM * controller.effort)
        return ActionCommand(self._node, controller.name, self._clients[endpoint][1], goal, lambda result: Verdict())

    def switch(self, controller: Controller, on: bool) -> Command:
        if controller in self._switches:
            return SwitchCommand(controller.name, self._switches[controller], on)
        return self.grip(controller, float(on))

    def sealed(self, controller: Controller) -> bool | None:
        return self._seals[controller].sealed if controller in self._seals else None

    def drive(self, controller: Controller, twist: Vector) -> None:
        message, watch = Twist(), self._watches[controller]
        message.linear.x, message.linear.y, message.angular.z = twist
        assert isinstance(watch, TwistWatch)
        watch.sent.append(twist)
        self._bases[controller].publish(message)

    def takeover(self, controllers: Collection[Controller], since: float) -> str | None:
        watches = (self._stop_watch, *(self._watches[each] for each in self.controllers if each in controllers))
        return next(filter(None, (watch.heard_since(since) for watch in watches)), None)

    def hindered(self, controller: Controller, tolerance: float) -> bool:
        return self._watches[controller].hindered(tolerance)

    def close(self) -> None:
        for _, client in self._clients.values():
            client.destroy()
        for publisher in self._bases.values():
            self._node.destroy_publisher(publisher)
        for switch in self._switches.values():
            self._node.destroy_client(switch)
        for watch in (self._stop_watch, *self._watches.values(), *self._seals.values()):
            watch.close()

    def _is_ready(self, endpoint: str) -> bool:
        return endpoint in self._clients and self._clients[endpoint][1].server_is_ready()

    def _send(self, controller: Controller, goal: Any, judge: Callable[[Any], Verdict]) -> Command:
        client = self._clients[controller.endpoint][1] if controller.endpoint in self._clients else None
        self._watches[controller].announce()
        return ActionCommand(self._node, controller.name, client, goal, judge)


def others_listen(node: Node, topic: str, besides: str = "") -> bool:
    """Whether anyone subscribes but this node, or the one named. A planner does, to hear of take-overs."""
    listeners = {(each.node_namespace, each.node_name) for each in node.get_subscriptions_info_by_topic(topic)}
    return bool(listeners - {(node.get_namespace(), besides or node.get_name())})


def _is_hsr_hand(controller: Controller) -> bool:
    return controller.effective_driver == "hsr_gripper"


def _judge(result: Any) -> Verdict:
    if result.error_code == _Result.SUCCESSFUL:
        return Verdict()
    failure = _FAILURES.get(result.error_code, f"aborted with code {result.error_code}")
    detail = f" ({result.error_string})" if result.error_string else ""
    return Verdict(failure + detail, preempted=result.error_code == _Result.INVALID_GOAL)
