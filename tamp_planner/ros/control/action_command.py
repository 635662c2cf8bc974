"""One goal on a ROS action, as execution's `Command`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.task import Future


class Verdict(NamedTuple):
    """What a result message says went wrong, if anything."""

    error: str | None = None
    preempted: bool = False


class ActionCommand:
    """Every request leaves from the executor's thread: rclpy loses an answer that overtakes its sender's thread."""

    def __init__(self, node: Node, name: str, client: ActionClient | None, goal: Any, judge: Callable[[Any], Verdict]):
        self.name = name
        self.accepted = self.done = self.preempted = False
        self.error: str | None = None
        assert node.executor, "the node must be spinning"
        self._executor, self._judge = node.executor, judge
        self._handle: Any = None
        self._cancelling = self._cancel_sent = False
        if client and client.server_is_ready():
            self._executor.create_task(lambda: client.send_goal_async(goal).add_done_callback(self._on_answer))
        else:
            self.error, self.done = "has no action server", True

    def cancel(self) -> None:
        if not self._cancelling:
            self._cancelling = True
            self._executor.create_task(self._send_cancel)

    def _send_cancel(self) -> None:
        if self._handle and self._cancelling and not self._cancel_sent:
            self._cancel_sent = True
            self._handle.cancel_goal_async()

    def _on_answer(self, future: Future) -> None:
        handle = future.result()
        if not handle.accepted:
            self.error, self.done = "rejected the goal (its log says why)", True
            return
        self._handle, self.accepted = handle, True
        self._send_cancel()
        handle.get_result_async().add_done_callback(self._on_result)

    def _on_result(self, future: Future) -> None:
        response = future.result()
        error, preempted = self._judge(response.result)
        # A cancelled goal reports success in its result, so the status must be read too.
        self.preempted = not self._cancelling and (preempted or response.status == GoalStatus.STATUS_CANCELED)
        self.error = error or (None if response.status == GoalStatus.STATUS_SUCCEEDED else "aborted the goal")
        self.done = True
