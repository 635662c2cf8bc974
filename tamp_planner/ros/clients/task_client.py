"""A small client of the task_planner node, for executives."""

from __future__ import annotations

import threading
import time
import uuid
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.executors import Executor
from rclpy.signals import SignalHandlerOptions

from tamp_planner.action import ExecuteTaskPlan, PlanTask
from tamp_planner.msg import TaskPlan
from tamp_planner.ros.runtime.qos import ACTION_QUEUES
from tamp_planner.ros.runtime.spinning import Spinner

POLL = 0.05
CANCEL_WAIT = 3.0
LOSS_WAIT = 2.0  # seconds that a last result may trail the server's going

Feedback = Callable[[Any], None]


class PendingGoal:
    """A goal that has been sent."""

    def __init__(self, client: ActionClient, executor: Executor, goal: Any, on_feedback: Feedback | None):
        self._client, self._executor = client, executor
        self._handle: Any = None
        self._response: Any = None
        self._cancel_wanted, self._ended = False, threading.Event()
        # rclpy's ActionClient can lose the answer to a request from any thread but the one that spins it.
        executor.create_task(self._send, goal, (lambda sent: on_feedback(sent.feedback)) if on_feedback else None)

    @property
    def done(self) -> bool:
        return self._ended.is_set()

    def cancel(self) -> None:
        """Ask for the goal to end, and the robot to stop, without waiting."""
        self._cancel_wanted = True
        self._executor.create_task(self._cancel_if_wanted)

    def result(self, timeout: float | None = None) -> Any:
        """The action's result. Raises TimeoutError, leaving the goal running, or ConnectionError if the server went."""
        started = last_seen = time.monotonic()
        while not self._ended.wait(POLL if timeout is None else min(POLL, timeout)):
            now = time.monotonic()
            last_seen = now if self._client.server_is_ready() else last_seen
            if now > last_seen + LOSS_WAIT:
                raise ConnectionError("the task_planner node went away before it answered")
            if timeout is not None and now >= started + timeout:
                raise TimeoutError(f"the goal did not end within {timeout:g} s")
        if self._response is None or self._response.status == GoalStatus.STATUS_UNKNOWN:
            raise ConnectionError("the server refused the goal, or no longer knows it")
        return self._response.result

    def _result_or_cancel(self, timeout: float | None) -> Any:
        try:
            return self.result(timeout)
        except (TimeoutError, KeyboardInterrupt):
            self.cancel()
            self._ended.wait(CANCEL_WAIT)
            raise

    def _send(self, goal: Any, relay: Feedback | None) -> None:
        self._client.send_goal_async(goal, feedback_callback=relay).add_done_callback(self._answered)

    def _answered(self, future: Any) -> None:
        handle = future.result()
        if not handle.accepted:
            return self._ended.set()
        self._handle = handle
        handle.get_result_async().add_done_callback(self._finished)
        self._cancel_if_wanted()

    def _cancel_if_wanted(self) -> None:
        if self._cancel_wanted and self._handle and not self.done:
            self._handle.cancel_goal_async()

    def _finished(self, future: Any) -> None:
        self._response = future.result()
        self._ended.set()


class TaskClient:
    """It has a node and a thread of its own, so it needs no `rclpy.init`, and works inside any node's callbacks.

    `connect_timeout` is how long to wait for the server before raising ConnectionError. `ros_args` defaults to the
    program's own arguments, so a namespace or remapping given to the executive applies here too.
    """

    def __init__(self, namespace: str = "", connect_timeout: float = 10.0, ros_args: Sequence[str] | None = None):
        self._connect_timeout = connect_timeout
        self._pending: list[PendingGoal] = []
        context = rclpy.Context()
        args = None if ros_args is None else list(ros_args)
        rclpy.init(args=args, context=context, signal_handler_options=SignalHandlerOptions.NO)
        name = f"task_client_{uuid.uuid4().hex[:8]}"
        local = ["--ros-args", "-r", f"__node:={name}"]
        if namespace:
            local += ["-r", f"__ns:=/{namespace.strip('/')}"]
        self.node = rclpy.create_node(name, context=context, cli_args=local, start_parameter_services=False)
        self._planner = ActionClient(self.node, PlanTask, "plan_task", **ACTION_QUEUES)
        self._runner = ActionClient(self.node, ExecuteTaskPlan, "execute_task_plan", **ACTION_QUEUES)
        self._spinner = Spinner(self.node)

    def __enter__(self) -> TaskClient:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def plan(self, goal: str = "", *, timeout: float | None = None, **options: Any) -> PlanTask.Result:
        """`plan_async`, then wait. After `timeout` seconds, or on Ctrl-C, it cancels the goal and raises."""
        return self.plan_async(goal, **options)._result_or_cancel(timeout)

    def execute(self, plan: TaskPlan, *, timeout: float | None = None, **options: Any) -> ExecuteTaskPlan.Result:
        """`execute_async`, then wait as `plan` does."""
        return self.execute_async(plan, **options)._result_or_cancel(timeout)

    def plan_async(
        self,
        goal: str = "",
        *,
        task: str = "",
        algorithm: str = "",
        time_limit: float = 0.0,
        improve_time: float = 0.0,
        seed: int = 0,
        execute: bool = False,
        on_feedback: Feedback | None = None,
    ) -> PendingGoal:
        """Send a PlanTask goal. Zero or empty options take the node's parameters."""
        times = {"time_limit": float(time_limit), "improve_time": float(improve_time)}
        message = PlanTask.Goal(goal=goal, task=task, algorithm=algorithm, seed=seed, execute=execute, **times)
        return self._send(self._planner, "plan_task", message, on_feedback)

    def execute_async(
        self, plan: TaskPlan, *, allow_replanning: bool = False, on_feedback: Feedback | None = None
    ) -> PendingGoal:
        """Have the robot carry out the `plan` of an earlier result, if it is still valid."""
        message = ExecuteTaskPlan.Goal(plan=plan, allow_replanning=allow_replanning)
        return self._send(self._runner, "execute_task_plan", message, on_feedback)

    def close(self) -> None:
        """Cancel the goals that are still running, so that the robot never moves with nobody watching."""
        if not self.node.context.ok():
            return
        for pending in self._pending:
            pending.cancel()
        deadline = time.monotonic() + CANCEL_WAIT
        for pending in self._pending:
            pending._ended.wait(max(deadline - time.monotonic(), 0))
        self._spinner.stop()
        self._planner.destroy()
        self._runner.destroy()
        self.node.destroy_node()
        self.node.context.shutdown()

    def _send(self, client: ActionClient, name: str, goal: Any, on_feedback: Feedback | None) -> PendingGoal:
        if not client.wait_for_server(self._connect_timeout):
            raise ConnectionError(
                f"nothing serves {self.node.resolve_topic_name(name)} on ROS domain {self.node.context.get_domain_id()}"
                f" (waited {self._connect_timeout:g} s): start the task_planner node, for example with `tamp serve`"
            )
        pending = PendingGoal(client, self._spinner.executor, goal, on_feedback)
        self._pending = [*(other for other in self._pending if not other.done), pending]
        return pending
