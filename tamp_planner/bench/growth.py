"""Where planning spends its time, and how time and memory grow with the task."""

from __future__ import annotations

import multiprocessing
import resource
import signal
import statistics
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.model.errors import InternalError
from tamp_planner.model.task import Task
from tamp_planner.planners.planning import plan, warm_up

FAMILIES = ("kitchen_5", "nonmonotonic_3", "packing_5", "hsr_clearing_3", "pr2_shelf_4")
# A sample belongs to the first phase whose function is on the stack.
PHASES = {
    "Mirror": "first_fault",
    "Shorten, time": "timed_segments",
    "Find blockers": "finding",
    "Choose": "choose",
    "Transition": "transition",
    "Travel": "travel",
    "Symbolic": "_search",
}
SAMPLE_INTERVAL = 0.002
# obstacles, movable bodies, bodies moved
SIZES = {
    "base": (20, 20, 2),
    "obstacles x 10": (200, 20, 2),
    "obstacles x 100": (2000, 20, 2),
    "movables x 10": (20, 200, 2),
    "plan length x 10": (20, 20, 20),
}


def phases(request: Request) -> Report:
    shares = {}
    for family in request.families or FAMILIES:
        tasks = [load_task(path) for path in sorted((shipped_folder() / "benchmarks/tasks").glob(f"{family}_?.yaml"))]
        seconds = sum((_sampled(task, seed) for task in tasks for seed in range(request.runs or 3)), Counter[str]())
        shares[family] = {phase: seconds[phase] / seconds.total() for phase in (*PHASES, "Other")}
    rows = [(family, *(f"{100 * share:.0f}" for share in found.values())) for family, found in shares.items()]
    return Report(markdown_table(("Per cent of CPU time", *PHASES, "Other"), rows), shares)


def growth(request: Request) -> Report:
    """Each size has a process of its own, so that its peak of memory is its own."""
    figures = {}
    for name, size in SIZES.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            figures[name] = pool.submit(_measured, size, request.runs or 7).result()
    rows = [
        (name, *SIZES[name], f"{seconds:.3f}", f"{seconds / figures['base'][0]:.1f}", f"{megabytes:.0f}")
        for name, (seconds, megabytes) in figures.items()
    ]
    header = ("Task", "Obstacles", "Movables", "Moved", "Median CPU (s)", "To base", "Peak (MB)")
    return Report(markdown_table(header, rows), figures)


def _sampled(task: Task, seed: int) -> Counter[str]:
    """Microseconds by phase. A profiler that traces calls would inflate the Python beside the kernels."""
    warm_up(task.robot)
    spent, last = Counter[str](), time.process_time()

    def sample(_: int, frame: FrameType | None) -> None:
        nonlocal last
        stack = set()
        while frame:
            stack.add(frame.f_code.co_name)
            frame = frame.f_back
        before, last = last, time.process_time()
        spent[next((phase for phase, name in PHASES.items() if name in stack), "Other")] += int(1e6 * (last - before))

    previous = signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, SAMPLE_INTERVAL, SAMPLE_INTERVAL)
    try:
        plan(task, seed=seed)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)
    return spent


def _measured(size: tuple[int, int, int], runs: int) -> tuple[float, float]:
    seconds = []
    for seed in range(runs):
        task = _workbench(*size, np.random.default_rng(seed))
        warm_up(task.robot)
        began = time.process_time()
        if not (result := plan(task, seed=seed, time_limit=300)).succeeded:
            raise InternalError(f"a task of size {size} was not solved: {result.message}")
        seconds.append(time.process_time() - began)
    return statistics.median(seconds), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _workbench(obstacles: int, movables: int, moved: int, rng: np.random.Generator) -> Task:
    """A Panda moves cubes from a grid to a mat. More cubes fill a side table, and small obstacles hang all round."""
    objects: dict[str, Any] = {
        "table": {"box": [0.8, 1.4, 0.04], "pose": [0.52, 0, -0.02]},
        "side": {"box": [1.2, 1.2, 0.04], "pose": [-0.85, 0, -0.02]},
    }
    for index in range(movables):
        near = [0.3 + 0.09 * (index % 4), -0.08 - 0.09 * (index // 4)]
        spot = near if index < 20 else [-0.35 - 0.07 * (index % 15), 0.07 * (index // 15) - 0.5]
        objects[f"cube{index}"] = {"box": [0.03] * 3, "pose": [*spot, 0.015], "movable": True}
    for index, direction in enumerate(rng.normal(size=(obstacles, 3))):
        place = rng.uniform(1.0, 1.4) * direction / np.linalg.norm(direction)
        objects[f"clutter{index}"] = {"box": [0.05] * 3, "pose": [*place[:2].tolist(), 0.15 + abs(float(place[2]))]}
    regions = {"mat": {"parent": "table", "pose": [-0.07, 0.27, 0.02], "size": [0.4, 0.48]}}
    goal = f"(and {' '.join(f'(on cube{index} mat)' for index in range(moved))})"
    return task_from_dict({"robot": "panda", "objects": objects, "regions": regions, "goal": goal}, Path())
