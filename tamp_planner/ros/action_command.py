"""One goal on a ROS action, as execution's `Command`."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.task import Future


class Verdict(NamedTuple):
    """What a result message says went wrong, if anything."""

    error: str | None = None
    preempted: bool = False


class ActionCommand:
    """Its state is filled in by callbacks, so the node must be spinning on another thread."""

    def __init__(self, name: str, client: ActionClient, goal: Any, judge: Callable[[Any], Verdict]):
        self.name = name
        self.accepted = self.done = self.preempted = False
        self.error: str | None = None
        self._judge, self._lock = judge, threading.Lock()
        self._handle: Any = None
        self._cancelling = False
        if client.server_is_ready():
            client.send_goal_async(goal).add_done_callback(self._on_answer)
        else:
            self.error, self.done = "has no action server", True

    def cancel(self) -> None:
        with self._lock:
            if self._handle and not self._cancelling:
                self._handle.cancel_goal_async()
            self._cancelling = True

    def _on_answer(self, future: Future) -> None:
        handle = future.result()
        if not handle.accepted:
            self.error, self.done = "rejected the goal (its log says why)", True
            return
        with self._lock:
            self._handle, self.accepted = handle, True
            if self._cancelling:
                handle.cancel_goal_async()
        handle.get_result_async().add_done_callback(self._on_result)

    def _on_result(self, future: Future) -> None:
        response = future.result()
        error, preempted = self._judge(response.result)
        # A cancelled goal reports success in its result, so the status must be read too.
        self.preempted = not self._cancelling and (preempted or response.status == GoalStatus.STATUS_CANCELED)
        self.error = error or (None if response.status == GoalStatus.STATUS_SUCCEEDED else "aborted the goal")
        self.done = True
