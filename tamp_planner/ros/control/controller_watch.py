"""Listening beside the controllers: who else commands them, and whether they report being held back.

An action's result is not enough. A message on a controller's topic ends no goal, nothing answers between two motions,
and MoveIt reports every controller's abort alike.
"""

from __future__ import annotations

import time
from collections import deque
from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from control_msgs.action import FollowJointTrajectory
from geometry_msgs.msg import Twist
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rclpy.task import Future
from std_msgs.msg import Bool, String
from trajectory_msgs.msg import JointTrajectory

from tamp_planner.model.pose import Vector
from tamp_planner.model.robot import BASE_JOINTS, Controller

STOP_TOPIC = "trajectory_execution_event"
QUEUE = 1000  # messages; ours are told from other people's by counting, so none may be dropped
LONGEST_ECHO = 10.0  # s after which a command of ours will not be heard of any more, as when it was rejected
_Result = FollowJointTrajectory.Result
_ACTIVE = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)


class Watch:
    """Remembers the last thing that someone else did."""

    def __init__(self, node: Node):
        self._node = node
        self._subscriptions: list[Any] = []
        self._heard = (-1.0, "")
        self._announced: deque[float] = deque()  # when we sent each message or goal that we have yet to hear

    def heard_since(self, since: float) -> str | None:
        when, what = self._heard
        return what if when >= since else None

    def announce(self) -> None:
        """Call before each command of our own, so that it is not taken for someone else's."""
        self._announced.append(time.monotonic())

    def hindered(self, tolerance: float) -> bool:
        return False

    def close(self) -> None:
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)

    def _listen(self, kind: Any, topic: str, callback: Any, qos: Any = qos_profile_sensor_data) -> None:
        self._subscriptions.append(self._node.create_subscription(kind, topic, callback, qos))

    def _note(self, what: str) -> None:
        self._heard = (time.monotonic(), what)

    def _note_unless_ours(self, what: str) -> None:
        while self._announced:
            if self._announced.popleft() > time.monotonic() - LONGEST_ECHO:
                return
        self._note(what)


class StopWatch(Watch):
    """MoveIt's `stop` event. It means the same to whoever sends it, by whatever route our motions go."""

    def __init__(self, node: Node):
        super().__init__(node)
        self._listen(String, STOP_TOPIC, self._on_event, QUEUE)

    def _on_event(self, message: String) -> None:
        if message.data == "stop":
            self._note_unless_ours(f"the robot was told to stop by someone else, on {STOP_TOPIC}")


class TwistWatch(Watch):
    """A base's velocity commands. Idle joysticks send zeros, so only a command to move counts."""

    def __init__(self, node: Node, controller: Controller):
        super().__init__(node)
        self.sent: deque[Vector] = deque(maxlen=QUEUE)
        self._name = controller.name
        self._listen(Twist, controller.endpoint, self._on_twist)

    def _on_twist(self, message: Twist) -> None:
        if any(twist := _speeds(message)) and twist not in self.sent.copy():
            self._note(f"{self._name} was sent a velocity by someone else")


class SealWatch(Watch):
    """What a vacuum's sensor last said."""

    def __init__(self, node: Node, controller: Controller):
        super().__init__(node)
        self.sealed: bool | None = None
        self._listen(Bool, controller.seal, lambda message: setattr(self, "sealed", message.data))


class ActionWatch(Watch):
    """The goals of an action, whoever sends them."""

    def __init__(self, node: Node, controller: Controller):
        super().__init__(node)
        self._name = controller.name
        self._statuses: dict[bytes, int] = {}
        self._listen(GoalStatusArray, f"{controller.endpoint}/_action/status", self._on_status, QUEUE)

    def _on_status(self, message: GoalStatusArray) -> None:
        before, self._statuses = self._statuses, {}
        for goal in message.status_list:
            key = bytes(goal.goal_info.goal_id.uuid)
            self._statuses[key] = goal.status
            if key not in before and goal.status in _ACTIVE:
                self._note_unless_ours(f"{self._name} was sent a goal by someone else")
            elif before.get(key) in _ACTIVE and goal.status == GoalStatus.STATUS_ABORTED:
                self._on_abort(goal.goal_info.goal_id)

    def _on_abort(self, goal_id: Any) -> None:
        pass


class TrajectoryWatch(ActionWatch):
    """A trajectory controller's goals, its topics, and its account of how well it tracks."""

    def __init__(self, node: Node, controller: Controller):
        super().__init__(node, controller)
        self._error, self._out_of_tolerance = 0.0, False
        messages, action = FollowJointTrajectory.Impl, f"{controller.endpoint}/_action"
        self._results = node.create_client(messages.GetResultService, f"{action}/get_result")
        self._listen(messages.FeedbackMessage, f"{action}/feedback", self._on_feedback)
        self._listen(JointTrajectory, controller.sibling("joint_trajectory"), self._on_trajectory)
        if BASE_JOINTS[0] in controller.joints:
            for topic in ("cmd_vel", "command_velocity"):  # Toyota has used both names
                self._listen(Twist, controller.sibling(topic), self._on_twist)

    def announce(self) -> None:
        super().announce()
        self._error, self._out_of_tolerance = 0.0, False

    def hindered(self, tolerance: float) -> bool:
        return self._out_of_tolerance or self._error > tolerance

    def close(self) -> None:
        super().close()
        self._node.destroy_client(self._results)

    def _on_feedback(self, message: Any) -> None:
        self._error = max(map(abs, message.feedback.error.positions), default=0.0)

    def _on_trajectory(self, message: JointTrajectory) -> None:
        self._note(f"{self._name} was sent a trajectory by someone else")

    def _on_twist(self, message: Twist) -> None:
        if any(_speeds(message)):
            self._note(f"{self._name} was sent a velocity by someone else")

    def _on_abort(self, goal_id: Any) -> None:
        """Anyone may ask for a goal's result, also one that MoveIt sent."""
        request = FollowJointTrajectory.Impl.GetResultService.Request(goal_id=goal_id)
        self._results.call_async(request).add_done_callback(self._on_result)

    def _on_result(self, future: Future) -> None:
        code = future.result().result.error_code
        self._out_of_tolerance = code in (_Result.PATH_TOLERANCE_VIOLATED, _Result.GOAL_TOLERANCE_VIOLATED)
        if code == _Result.INVALID_GOAL:
            self._note(f"{self._name} was deactivated or taken over by someone else")


def watch_for(node: Node, controller: Controller) -> Watch:
    if controller.kind == "SetBool":  # a service's calls cannot be overheard
        return Watch(node)
    kinds = {"Twist": TwistWatch, "FollowJointTrajectory": TrajectoryWatch}
    return kinds.get(controller.kind, ActionWatch)(node, controller)


def _speeds(message: Twist) -> Vector:
    return message.linear.x, message.linear.y, message.angular.z
