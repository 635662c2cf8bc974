"""Our collision checks and motion search beside other libraries', and what starting `tamp plan` costs."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from tamp_planner.bench.motion_search import arm_ends, search_seconds
from tamp_planner.bench.peer_worlds import BulletWorld, CoalWorld, ompl_search, require
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.yardstick import machine, table_with_boxes, yardstick
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.model.errors import InternalError
from tamp_planner.model.pose import Array, from_values, translation
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import JointGoal, Task
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE, TOUCHING
from tamp_planner.planners.planning import warm_up

EDGE_LENGTH = 1.0  # radians, as long as a step of RRT-Connect
KERNEL_REPEATS = 50
RANDOM_STATES_A_RUN = 100
# OMPL's default step, a hundredth of the joint space, can cross the divider unseen; such a path is not counted as free.
OMPL_STEPS = {"OMPL RRTConnect on PyBullet, default step": None, "OMPL RRTConnect on PyBullet, 0.03 rad step": 0.03}
JUDGING_STEP = 0.01
STARTS = 3
STARTED_TASK = "benchmarks/tasks/kitchen_3_1.yaml"
DIVIDER = Body("divider", (Part(Box((0.55, 0.02, 0.55))),), translation((0.6, 0, 0.275)))


def run(request: Request) -> Report:
    require("pinocchio", "ompl")
    runs, robot = request.runs or 30, load_robot("panda")
    boxes = [Body(f"box{i}", (Part(Box(size)),), translation(at)) for i, (size, at) in enumerate(table_with_boxes())]
    task = Task(robot, Scene({body.name: body for body in boxes}), robot.home, None)
    with request.progress("Loading the kernels") as show:
        warm_up(robot)
        show("Checking collisions")
        rates = _check_rates(task, runs)
        show("Searching for blocked picks")
        searches = _search_times(task, runs, request.time_limit or 10.0)
        show("Starting tamp plan")
        seconds, processor, megabytes = np.median([_start_up() for _ in range(min(runs, STARTS))], axis=0)
        measure = yardstick()
    ours, our_search = rates["tamp_planner"], searches["tamp_planner"]["median"]
    checks = [
        (name, *(cell for kind in ours for cell in (f"{rate[kind]:,.0f}", f"{ours[kind] / rate[kind]:,.0f}")))
        for name, rate in rates.items()
    ]
    picks = [
        (name, f"{found['solved']}/{runs}", f"{1000 * found['median']:.2f}", f"{found['median'] / our_search:.0f}")
        for name, found in searches.items()
    ]
    parts = [
        markdown_table(("States a second", "Along edges", "Ours is x", "At random", "Ours is x"), checks),
        markdown_table(("Blocked pick", "Free paths", "Median (ms)", "Ours is x"), picks),
        f"A warm `tamp plan` takes {seconds:.1f} s besides its planning, and at most {megabytes:.0f} MB."
        f" The whole command uses {processor:.1f} s of the processor.",
        f"Yardstick {measure:,.0f} checks a second; ours along edges is {ours['edges'] / measure:,.0f} x. {machine()}.",
    ]
    data = {"checks": rates, "searches": searches, "start_up": seconds, "megabytes": megabytes, "yardstick": measure}
    return Report("\n\n".join(parts), {**data, "processor": processor})


def _check_rates(task: Task, runs: int) -> dict[str, dict[str, float]]:
    """Every checker gets the same free edges, at as many states as ours takes, and the same random states."""
    context = PlanningContext(task, np.random.default_rng(0))
    checker, arm = context.checker(context.start_mode, TOUCHING), context.space.of_arm(task.robot.arms[0])
    edges = list(islice(_free_edges(context, arm), runs))
    along: list[Array] = []
    for edge in edges:
        checker.geometry.rules["batches"] = 0
        checker.path_fault(edge)
        along.extend(np.linspace(edge[0], edge[1], WIDTH * int(checker.geometry.rules["batches"][0]))[:, arm])
    scattered = context.space.sample(context.rng, RANDOM_STATES_A_RUN * runs, context.start, arm)
    rates = {
        "tamp_planner": {
            "edges": len(along) * KERNEL_REPEATS / _seconds(checker.path_fault, edges * KERNEL_REPEATS),
            "random": len(scattered) * KERNEL_REPEATS / _seconds(checker.faults, [scattered] * KERNEL_REPEATS),
        }
    }
    with BulletWorld(task) as bullet:
        for name, is_free in (("Pinocchio + Coal", CoalWorld(task).is_free), ("PyBullet", bullet.is_free)):
            if not all(is_free(edge[1, arm]) for edge in edges):
                raise InternalError(f"{name} finds a collision where the kernels find none")
            states = {"edges": along, "random": list(scattered[:, arm])}
            rates[name] = {kind: len(some) / _seconds(is_free, some) for kind, some in states.items()}
    return rates


def _seconds(function: Callable[[Array], object], arguments: list[Array]) -> float:
    """Of the processor, so that other work on the machine counts for little."""
    began = time.thread_time()
    for argument in arguments:
        function(argument)
    return time.thread_time() - began


def _free_edges(context: PlanningContext, arm: Array) -> Iterator[Array]:
    while True:
        start, towards = context.space.sample(context.rng, 2, context.start, arm)
        edge = np.array([start, start + (towards - start) * min(1, EDGE_LENGTH / np.linalg.norm(towards - start))])
        if context.checker(context.start_mode, TOUCHING).is_free(edge):
            yield edge


def _search_times(task: Task, runs: int, limit: float) -> dict[str, dict[str, float]]:
    task = replace(task, scene=Scene({**task.scene.bodies, DIVIDER.name: DIVIDER}))
    picks = list(islice(_blocked_picks(task), runs))
    ours = [search_seconds(pick, seed, limit) for seed, pick in enumerate(picks)]
    found = {"tamp_planner": {"solved": np.isfinite(ours).sum().item(), "median": statistics.median(ours)}}
    with BulletWorld(task) as bullet:
        for name, step in OMPL_STEPS.items():
            tries = [ompl_search(task.robot, bullet.is_free, arm_ends(pick), limit, step) for pick in picks]
            free = sum(path is not None and all(map(bullet.is_free, _finely(path))) for _, path in tries)
            found[name] = {"solved": free, "median": statistics.median(seconds for seconds, _ in tries)}
    return found


def _finely(path: Array) -> Iterator[Array]:
    for start, end in pairwise(path):
        yield from np.linspace(start, end, 2 + int(np.linalg.norm(end - start) / JUDGING_STEP))


def _blocked_picks(task: Task) -> Iterator[Task]:
    """From a grasp of a box on one side of the divider to one on the other, where the straight line is blocked."""
    context, arm = PlanningContext(task, np.random.default_rng(1)), task.robot.arms[0]
    rng, checker = context.rng, context.checker(context.start_mode, CLOSE)
    centres = np.array([at for _, at in table_with_boxes()[1:]])
    sides = centres[centres[:, 1] < 0], centres[centres[:, 1] > 0]
    while True:
        grasps = [from_values([*rng.choice(side)[:2], 0.205, np.pi, 0, rng.integers(4) * np.pi / 2]) for side in sides]
        ends, reached = context.solvers[arm].solve(np.array(grasps), np.tile(context.start, (2, 1)))
        if reached.all() and checker.free(ends).all() and checker.path_fault(ends) != FREE:
            start, goal = map(context.space.values, ends)
            yield replace(task, start=start, goal=JointGoal(goal))


def _start_up() -> tuple[float, float, float]:
    """The seconds of a whole `tamp plan` less its planning time, all its processor seconds, and its peak megabytes."""
    command = [sys.executable, "-m", "tamp_planner.cli", "plan", str(shipped_folder() / STARTED_TASK), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    ) as child:
        assert child.stdout
        plan, usage = json.load(child.stdout), os.wait4(child.pid, 0)[2]
    return time.perf_counter() - began - plan["planning_time"], usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
