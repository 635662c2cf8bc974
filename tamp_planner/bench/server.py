"""The task_planner node as a service: its overhead, cancelling, killed processes, memory, and large scenes."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import psutil
import trimesh

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.scene_source import SceneSource
from tamp_planner.bench.yardstick import machine
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InternalError, Status
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Mesh, Part
from tamp_planner.model.task import Task
from tamp_planner.ros.clients.private_server import START_TIME, PrivateServer, private_server
from tamp_planner.ros.clients.stack import GRAPH, PLANNER, parameter_arguments, simulation_arguments
from tamp_planner.ros.clients.task_client import PendingGoal
from tamp_planner.ros.nodes.graph_client import STATUS
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.runtime.spinning import keep_pauses_short
from tamp_planner.srv import GetReachabilityStatus

TASKS = shipped_folder() / "benchmarks/tasks"
KITCHEN, CLEARING = TASKS / "kitchen_5_1.yaml", TASKS / "hsr_clearing_3_1.yaml"
ONE_BLOCK = "(on food1 stove)"
PATIENCE = 120.0
UPDATES_PER_GOAL = 20
OBJECTS, CELLS, CELL_SIDE = 1000, 200_000, 0.02


def responsiveness(request: Request) -> Report:
    runs, rng = request.runs or 20, np.random.default_rng(0)
    times: dict[str, list[float]] = {}
    keep_pauses_short()  # the client is this process, whose pauses to collect garbage are not the server's
    with request.progress("Measuring the server") as show:
        for path in (CLEARING, KITCHEN):
            show(f"Overhead, {path.stem}")
            with private_server(simulation_arguments(path), simulate=path) as server:
                server.wait_until_ready()
                wait_for_the_graph(server)
                times[f"overhead, {path.stem}"] = [_timed(server, seed=seed)[1] for seed in range(runs + 1)][1:]
                if path is KITCHEN:
                    show("Cancelling")
                    times |= _cancellations(server, max(runs // 2, 1), rng)
                    show("Killing processes")
                    lost = _losses(server)
    rows = [(name, len(v), *(f"{1e3 * x:.0f}" for x in np.percentile(v, [50, 95, 100]))) for name, v in times.items()]
    tables = (
        markdown_table(["", "goals", "median ms", "95th percentile ms", "worst ms"], rows),
        markdown_table(["killed during a goal", "goals lost, of it and the next three"], lost.items()),
    )
    return _report(tables, {"seconds": times, "goals_lost": lost})


def memory(request: Request) -> Report:
    """Every update is a mesh that the server has not seen before."""
    goals, rng, sizes = request.runs or 500, np.random.default_rng(0), {}
    warm, ball = max(goals // 10, 1), trimesh.creation.icosphere(subdivisions=1, radius=0.03)
    with _still_kitchen(PLANNER) as (server, source, _), request.progress("Goals", warm + goals) as show:
        for number in range(1, warm + goals + 1):
            for index in range(UPDATES_PER_GOAL):
                shape = Mesh(ball.vertices * rng.uniform(0.5, 1.5, 3), np.array(ball.faces))
                source.put(Body(f"stone{index}", (Part(shape),), translation((-0.7, 0.1 * index - 1, 0.3))))
            _timed(server, ONE_BLOCK, seed=number)
            if number >= warm and (number - warm) % max(goals // 5, 1) == 0:
                sizes[number - warm] = [process.memory_info().rss / 1e6 for process in _planner_processes(server)]
            show("Goals", number)
    first = sum(sizes[0])
    rows = [
        (
            done,
            done * UPDATES_PER_GOAL,
            f"{node:.0f}",
            f"{sum(workers):.0f}",
            f"{(node + sum(workers)) / first - 1:+.1%}",
        )
        for done, (node, *workers) in sizes.items()
    ]
    header = ["goals after warm-up", "scene updates", "node MB", "workers MB", "growth"]
    return _report([markdown_table(header, rows, 0)], {"megabytes": sizes})


def large_scenes(request: Request) -> Report:
    runs, rng = request.runs or 10, np.random.default_rng(0)
    results = {}
    with _still_kitchen(PLANNER, GRAPH) as (server, source, task), request.progress("Measuring") as show:

        def measure(name: str) -> None:
            show(name)
            first, later = _timed(server, ONE_BLOCK), []
            for seed in range(runs):
                block = task.scene.bodies["food2"]
                source.put(replace(block, pose=translation((*rng.uniform(-0.005, 0.005, 2), 0)) @ block.pose))
                later.append(_timed(server, ONE_BLOCK, seed=seed))
            results[name] = [*first, *np.median(later, axis=0)]

        measure(f"{len(task.scene.bodies)} objects")
        spots = _around_the_robot(rng, OBJECTS - len(task.scene.bodies))
        boxes = [(Part(Box(tuple(rng.uniform(0.02, 0.08, 3)))),) for _ in spots]
        source.put(
            *(Body(f"box{n}", box, translation(spot)) for n, (box, spot) in enumerate(zip(boxes, spots, strict=True)))
        )
        measure(f"{OBJECTS:,} objects")
        source.keep_only(list(task.scene.bodies))
        cells = np.unique(_around_the_robot(rng, 2 * CELLS) // CELL_SIDE, axis=0)
        source.fill(rng.permutation(cells)[:CELLS], CELL_SIDE)
        measure(f"octomap of {CELLS:,} cells")
    header = ["scene", "first goal: planning s", "overhead s", "after moving one object: planning s", "overhead s"]
    rows = [(name, *(f"{seconds:.3f}" for seconds in values)) for name, values in results.items()]
    return _report([markdown_table(header, rows)], {"seconds": results})


def _report(tables: Sequence[str], data: Mapping[str, Any]) -> Report:
    return Report("\n\n".join([*tables, machine()]), data)


@contextmanager
def _still_kitchen(*nodes: str) -> Iterator[tuple[PrivateServer, SceneSource, Task]]:
    task = load_task(KITCHEN)
    patient = {"state_timeout": PATIENCE, "scene_timeout": PATIENCE}  # one process plays both the robot and the client
    with private_server(
        parameter_arguments({"robot": "panda", "task_file": str(KITCHEN), **patient}), nodes=nodes
    ) as server:
        source = SceneSource(server.client.node, task)
        server.wait_until_ready()
        yield server, source, task


def wait_for_the_graph(server: PrivateServer) -> None:
    """Its node takes a core while it loads its kernels and builds its first graph."""
    client, waiting = server.client.node.create_client(GetReachabilityStatus, STATUS), within(START_TIME)
    while waiting():
        status = client.wait_for_service(1.0) and call(client, GetReachabilityStatus.Request(), within(PATIENCE))
        if status and status.ready:
            return
        time.sleep(0.2)
    raise InternalError(f"the {GRAPH} node was not ready after {START_TIME:g} s")


def _around_the_robot(rng: np.random.Generator, count: int) -> np.ndarray:
    """Points in a room, clear of the table and of the space above it, but within the arm's reach behind it."""
    points = rng.uniform((-2, -2, -0.5), (2, 2, 1.5), (3 * count, 3))
    return points[(points[:, 0] < -0.5) | (points[:, 0] > 1) | (abs(points[:, 1]) > 0.9)][:count]


def _timed(server: PrivateServer, goal: str = "", **options: Any) -> tuple[float, float]:
    """The planning time, and all the rest from sending the goal to having its result."""
    sent = time.perf_counter()
    result = server.client.plan(goal, timeout=PATIENCE, **options)
    elapsed = time.perf_counter() - sent
    if result.error_code != Status.SUCCESS:
        raise InternalError(f"a goal of the benchmark failed: {result.message}")
    return result.planning_time, elapsed - result.planning_time


def _started(server: PrivateServer, reached: Callable[[Any], bool], **options: Any) -> PendingGoal:
    there = threading.Event()
    pending = server.client.plan_async(
        on_feedback=lambda feedback: there.set() if reached(feedback) else None, **options
    )
    while not there.wait(0.1):
        if pending.done:
            raise InternalError(f"a goal of the benchmark ended early: {pending.result().message}")
    return pending


def _cancellations(server: PrivateServer, runs: int, rng: np.random.Generator) -> dict[str, list[float]]:
    """From asking to having the result. Execution answers only once every controller has stopped."""
    moments: dict[str, tuple[Callable[[Any], bool], float, dict[str, Any]]] = {
        "cancel in search": (lambda feedback: feedback.phase == "planning", 0.05, {"improve_time": 30}),
        "cancel while improving": (lambda feedback: feedback.phase == "improving", 0.5, {"improve_time": 30}),
        "cancel in motion": (lambda feedback: bool(feedback.step), 0.4, {"execute": True}),
    }
    times: dict[str, list[float]] = {name: [] for name in moments}
    for name, (reached, delay, options) in moments.items():
        for seed in range(runs):
            pending = _started(server, reached, seed=seed, **options)
            time.sleep(rng.uniform(delay / 2, delay))
            asked = time.perf_counter()
            pending.cancel()
            pending.result(PATIENCE)
            times[name].append(time.perf_counter() - asked)
    return times


def _losses(server: PrivateServer) -> dict[str, int]:
    victims: dict[str, Callable[[], Sequence[Any]]] = {
        "every worker": lambda: _planner_processes(server)[1:],
        "the graph node": lambda: [server.stack.processes[GRAPH]],
    }
    lost = {}
    for name, find in victims.items():
        pending = _started(server, lambda feedback: feedback.phase == "improving", improve_time=2)
        for process in find():
            process.kill()
        results = [pending.result(PATIENCE)]
        server.stack.supervise()
        results += [server.client.plan(timeout=PATIENCE, algorithm=algorithm) for algorithm in ("auto", "rlgp", "auto")]
        lost[name] = sum(result.error_code != Status.SUCCESS for result in results)
    return lost


def _planner_processes(server: PrivateServer) -> list[psutil.Process]:
    node = psutil.Process(server.stack.processes[PLANNER].pid)
    return [node, *node.children(recursive=True)]
