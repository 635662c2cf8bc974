"""The `server_load` suite: what idle nodes cost beside a fast clock, and a cancel in a burst of goals."""

from __future__ import annotations

import time
from collections import Counter
from pathlib import Path

import psutil
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.server import PATIENCE, wait_for_the_graph
from tamp_planner.bench.stopping import WATCH_AFTER, Movement
from tamp_planner.bench.yardstick import machine
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import Status
from tamp_planner.ros.clients.private_server import PrivateServer, private_server
from tamp_planner.ros.clients.stack import parameter_arguments, simulation_arguments
from tamp_planner.ros.conversions.poses import time_to_msg

CLOCK_RATE = 1000  # Hz, as Gazebo's; joint states come at half of it
WARM_UP, IDLE_TIME = 5.0, 15.0  # s
BURST, BURSTS = 100, 5


def run(request: Request) -> Report:
    task = request.task_folder / "kitchen_3_1.yaml"
    with request.progress("Measuring the server") as show:
        show("Idle")
        idle = _idle_shares(task)
        show("Bursts")
        with private_server(simulation_arguments(task, 1.0), simulate=task) as server:
            server.wait_until_ready()
            wait_for_the_graph(server)
            movement = Movement(server.client.node)
            bursts = [_burst(server, movement) for _ in range(request.runs or BURSTS)]
    rows = [(f"{still:.3f}", ", ".join(f"{n} {status}" for status, n in ends.items())) for still, ends in bursts]
    tables = (
        markdown_table(["idle node", "share of a core"], [(name, f"{share:.1%}") for name, share in idle.items()]),
        markdown_table(["still after the cancel, s", f"how the {BURST} goals ended"], rows, 0),
    )
    return Report("\n\n".join([*tables, machine()]), {"idle": idle, "bursts": bursts})


def _idle_shares(path: Path) -> dict[str, float]:
    """The CPU time of each node and its children, over the wall time."""
    settings = {"robot": "panda", "task_file": str(path), "use_sim_time": True, "require_scene": False}
    start = load_task(path).start
    with private_server(parameter_arguments(settings)) as server:
        node, joints = server.client.node, JointState(name=list(start), position=[*map(float, start.values())])
        clock, states = (
            node.create_publisher(Clock, "/clock", 10),
            node.create_publisher(JointState, "joint_states", 10),
        )
        began = time.monotonic()

        def tick(number: int) -> None:
            joints.header.stamp = time_to_msg(time.monotonic() - began)
            clock.publish(Clock(clock=joints.header.stamp))
            if number % 2:
                states.publish(joints)

        def publish_for(seconds: float) -> None:
            first = time.monotonic()
            for number in range(round(seconds * CLOCK_RATE)):
                time.sleep(max(0.0, first + number / CLOCK_RATE - time.monotonic()))
                tick(number)

        def cpu_times() -> dict[str, float]:
            nodes = {name: psutil.Process(process.pid) for name, process in server.stack.processes.items()}
            return {
                name: sum(sum(p.cpu_times()[:2]) for p in (one, *one.children(True))) for name, one in nodes.items()
            }

        timer = node.create_timer(0.05, lambda: tick(1))
        server.wait_until_ready(parts=("planners", "robot"))
        wait_for_the_graph(server)
        timer.cancel()
        publish_for(WARM_UP)
        before, since = cpu_times(), time.monotonic()
        publish_for(IDLE_TIME)
        return {name: (used - before[name]) / (time.monotonic() - since) for name, used in cpu_times().items()}


def _burst(server: PrivateServer, movement: Movement) -> tuple[float, dict[str, int]]:
    """While the robot moves, send goals that plan for long, then cancel them all, the moving one last."""
    sent, moving = time.monotonic(), server.client.plan_async(execute=True)
    movement.wait(sent)
    goals = [*(server.client.plan_async(improve_time=20, time_limit=25) for _ in range(BURST - 1)), moving]
    time.sleep(0.5)
    movement.wait(time.monotonic())
    asked = time.monotonic()
    for goal in goals:
        goal.cancel()
    ends = Counter(Status(goal.result(PATIENCE).error_code).label for goal in goals)
    time.sleep(WATCH_AFTER)
    return max(0.0, movement.last - asked), dict(ends)
