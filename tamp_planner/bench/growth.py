"""The `growth` suite: how time and memory grow with the task."""

from __future__ import annotations

import resource
import statistics
import time
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.bench.pools import in_own_process
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import InternalError
from tamp_planner.model.task import Task
from tamp_planner.planners.planning import plan, warm_up

# obstacles, movable bodies, bodies moved
SIZES = {
    "base": (20, 20, 2),
    "obstacles x 10": (200, 20, 2),
    "obstacles x 100": (2000, 20, 2),
    "movables x 10": (20, 200, 2),
    "plan length x 10": (20, 20, 20),
}


def run(request: Request) -> Report:
    """Each size has a process of its own, so that its peak of memory is its own."""
    figures = {}
    with request.progress("Starting", len(SIZES)) as show:
        for done, (name, size) in enumerate(SIZES.items()):
            show(name, done)
            figures[name] = in_own_process(_measured, size, request.runs or 7)
    rows = [
        (name, *SIZES[name], f"{seconds:.3f}", f"{seconds / figures['base'][0]:.1f}", f"{megabytes:.0f}")
        for name, (seconds, megabytes) in figures.items()
    ]
    header = ("Task", "Obstacles", "Movables", "Moved", "Median CPU (s)", "To base", "Peak (MB)")
    return Report(markdown_table(header, rows), figures)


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
