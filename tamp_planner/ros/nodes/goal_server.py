"""An action server that works on each goal in a thread of its own, and ends it with a code and a message."""

from __future__ import annotations

import math
import os
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.task import Future

from tamp_planner.model.errors import InternalError, InvalidRequest, Status, TampError
from tamp_planner.ros.runtime.qos import ACTION_QUEUES

# Seconds on the node's clock for which a result can still be fetched. A simulated clock may run many times too fast.
RESULT_LIFE, SIMULATED_RESULT_LIFE = 10, 600
# Before Jazzy that time runs from a goal's acceptance, so it must outlast the goal.
EARLY_DISTRIBUTIONS, EARLY_RESULT_LIFE = ("humble", "iron"), 3600
FEEDBACK_PERIOD = 0.1


class Goal:
    """A goal being worked on. The worker fills in `result` as it goes, so that a failure keeps what is known."""

    def __init__(self, handle: ServerGoalHandle, action: Any, closing: threading.Event):
        self.request, self.result, self.started = handle.request, action.Result(), time.monotonic()
        self.afterwards: Callable[[], None] | None = None  # work that need not delay the result
        self.feedback, self.answered = action.Feedback(), threading.Event()
        self._handle, self._closing = handle, closing
        self._reported = 0.0

    def cancelled(self) -> bool:
        return self._handle.is_cancel_requested or self._closing.is_set()

    def report(self, **fields: Any) -> None:
        """Publish feedback: at once if it is news, and otherwise now and then."""
        news = any(getattr(self.feedback, name) != value for name, value in fields.items())
        for name, value in fields.items():
            setattr(self.feedback, name, value)
        if news or time.monotonic() > self._reported + FEEDBACK_PERIOD:
            self._reported = time.monotonic()
            self._handle.publish_feedback(self.feedback)

    def conclude(self, status: Status, message: str, objects: tuple[str, ...] = ()) -> None:
        self.result.error_code, self.result.objects = int(status), list(objects)
        self.result.message = message.encode(errors="replace").decode().replace("\0", "")


def result_life(node: Node) -> int:
    if os.environ.get("ROS_DISTRO") in EARLY_DISTRIBUTIONS:
        return EARLY_RESULT_LIFE
    return SIMULATED_RESULT_LIFE if node.get_parameter("use_sim_time").value else RESULT_LIFE


class GoalServer:
    """Every goal is accepted, because a rejection carries no reason. Beyond `most` at once, it fails with one."""

    def __init__(self, node: Node, action: Any, name: str, work: Callable[[Goal], None], most: float = math.inf):
        self.outcomes: Counter[str] = Counter()
        self.active = 0  # goals whose results have not been sent
        self._node, self._action, self._work, self._most = node, action, work, most
        self._working = 0
        self._closing = threading.Event()
        self._server = ActionServer(
            node,
            action,
            name,
            self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=result_life(node),
            **ACTION_QUEUES,
        )

    def cancel_all(self) -> None:
        """Also every goal that is still to come."""
        self._closing.set()

    async def _execute(self, handle: ServerGoalHandle) -> Any:
        goal = Goal(handle, self._action, self._closing)
        self.active += 1
        if self._working < self._most:
            self._working += 1
            finished = Future()
            threading.Thread(target=self._run, args=(goal, finished), name="goal", daemon=True).start()
            await finished
            self._working -= 1
        else:
            refusal = f"refused: {self._working} goals are under way, which is the limit (max_goals); send it later"
            goal.conclude(InvalidRequest.status, refusal)
        status = Status(goal.result.error_code)
        if handle.is_cancel_requested:
            handle.canceled()
        elif status is Status.SUCCESS:
            handle.succeed()
        else:
            handle.abort()
        self.outcomes[status.label] += 1
        # rclpy sends the result in a task that it makes once we return. A task made by a task runs after that one.
        executor = self._node.executor
        assert executor
        executor.create_task(executor.create_task, self._count_as_answered, goal)
        return goal.result

    def _count_as_answered(self, goal: Goal) -> None:
        self.active -= 1
        goal.answered.set()

    def _run(self, goal: Goal, finished: Future) -> None:
        try:
            self._work(goal)
        except TampError as error:
            goal.conclude(error.status, str(error), error.objects)
        except Exception as error:
            self._node.get_logger().error(traceback.format_exc())
            goal.conclude(InternalError.status, f"{type(error).__name__}: {error}")
        summary = f"{Status(goal.result.error_code).label} after {time.monotonic() - goal.started:.2f} s"
        finished.set_result(None)
        if executor := self._node.executor:
            executor.wake()
        goal.answered.wait()
        self._node.get_logger().info(": ".join(filter(None, (summary, goal.result.message))))
        if goal.afterwards and not self._closing.is_set():
            goal.afterwards()
