"""The `stopping` suite: how soon the simulated robot stands still after a cancel or a signal, in real time over ROS."""

from __future__ import annotations

import random
import signal
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from sensor_msgs.msg import JointState
from tf2_msgs.msg import TFMessage

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.model.errors import InternalError, Status
from tamp_planner.ros.clients.private_server import PrivateServer, private_server
from tamp_planner.ros.clients.stack import PLANNER, parameter_arguments, simulation_arguments

CASES = (
    ("kitchen_3_1", "controllers", signal.SIGINT),
    ("hsr_clearing_1_1", "move_group", signal.SIGTERM),
    ("pr2_pickplace_3_1", "controllers", signal.SIGTERM),
)
CANCELS = 8
STILL = 2e-4  # m or rad between two messages
PATIENCE = 60.0
WATCH_AFTER = 0.7  # s for which the robot must then be seen to stand


class Movement:
    """When the robot, fingers aside, was last seen to move, by an observer of its topics."""

    def __init__(self, node: Any):
        self.last = 0.0
        self._seen: dict[str, np.ndarray] = {}
        node.create_subscription(JointState, "joint_states", self._on_joints, 10)
        node.create_subscription(TFMessage, "/tf", self._on_base, 10)

    def _on_joints(self, message: JointState) -> None:
        joints = zip(message.name, message.position, strict=True)
        self._see("joints", [value for name, value in joints if "finger" not in name and "hand" not in name])

    def _on_base(self, message: TFMessage) -> None:
        base = message.transforms[0].transform
        self._see("base", [base.translation.x, base.translation.y, base.rotation.z, base.rotation.w])

    def _see(self, source: str, values: list[float]) -> None:
        if np.abs(self._seen.get(source, values) - np.array(values)).max() > STILL:
            self.last = time.monotonic()
        self._seen[source] = np.array(values)

    def wait(self, since: float) -> None:
        while self.last <= since:
            if time.monotonic() > since + PATIENCE:
                raise InternalError(f"the robot did not move within {PATIENCE:g} s")
            time.sleep(0.005)


def run(request: Request) -> Report:
    rows, data = [], []
    with request.progress("Stopping", len(CASES)) as show:
        for number, (task, route, sign) in enumerate(CASES):
            show(f"{task} by {route}", number)
            cancels, signalled = _measure(request.task_folder / f"{task}.yaml", route, sign, request.runs or CANCELS)
            data.append({"task": task, "route": route, "cancels": cancels, sign.name: signalled})
            still, answered = zip(*cancels, strict=True)
            times = [f"{value:.3f}" for value in (statistics.median(still), max(still), max(answered))]
            rows.append([task, route, len(cancels), *times, f"{signalled[0]:.3f} ({sign.name})"])
    header = [
        "task",
        "route",
        "cancels",
        "still, median s",
        "still, worst s",
        "result, worst s",
        "still after signal s",
    ]
    return Report(markdown_table(header, rows, 2), {"cases": data})


def _measure(
    task: Path, route: str, sign: signal.Signals, cancels: int
) -> tuple[list[tuple[float, float]], tuple[float, float]]:
    arguments = [*simulation_arguments(task, 1.0), *parameter_arguments({"execution.route": route})]
    with private_server(arguments, simulate=task) as server:
        server.wait_until_ready()
        movement, rng = Movement(server.client.node), random.Random(0)
        cancelled = [
            interrupt(server, movement, rng.uniform(0.1, 0.5), lambda goal: goal.cancel()) for _ in range(cancels)
        ]
        return cancelled, interrupt(server, movement, 0.3, lambda _: server.stack.processes[PLANNER].send_signal(sign))


def interrupt(
    server: PrivateServer, movement: Movement, delay: float, stop: Callable[[Any], None]
) -> tuple[float, float]:
    """Stop a goal while the robot moves. Returns the seconds until it stood still, and until the result came."""
    sent, goal = time.monotonic(), server.client.plan_async(execute=True)
    movement.wait(sent)
    time.sleep(delay)
    movement.wait(time.monotonic())
    asked = time.monotonic()
    stop(goal)
    result = goal.result(PATIENCE)
    if result.error_code != Status.CANCELLED:
        raise InternalError(f"a stopped goal ended with {Status(result.error_code).label}: {result.message}")
    answered = time.monotonic() - asked
    time.sleep(WATCH_AFTER)
    return max(0.0, movement.last - asked), answered
