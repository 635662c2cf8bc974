"""Small tasks, and the parts of the planner set up for one."""

from functools import cache
from pathlib import Path

import numpy as np

from tamp_planner import load_task, plan, validate
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.movables import with_movable_parts
from tamp_planner.motion.workspace import Workspace

TASKS = Path(__file__).parents[1] / "benchmarks/tasks"
TABLE = {"box": [0.8, 1.6, 0.04], "pose": [0.52, 0, -0.02]}
CUBE = {"box": [0.05, 0.05, 0.05], "pose": [0.5, -0.2, 0.025]}
MAT = {"parent": "table", "pose": [0, 0.3, 0.02], "size": [0.2, 0.2]}


@cache
def shipped(name):
    return load_task(TASKS / f"{name}.yaml")


def at_table(goal="(on cube mat)", objects=None, **more):
    """A Panda at a table, with a cube and a mat."""
    objects = {"table": TABLE, "cube": CUBE, **(objects or {})}
    return task_from_dict({"robot": "panda", "objects": objects, "regions": {"mat": MAT}, "goal": goal, **more}, TASKS)


def workspace_of(task, seed=0):
    return Workspace(with_movable_parts(task), np.random.default_rng(seed))


def solved(task, algorithm="reachability_tree", **options):
    result = plan(task, algorithm, time_limit=120, **options)
    assert result.succeeded, result.message
    verdict = validate(task, result)
    assert verdict.valid, verdict.message
    return result


def steps_of(result):
    return [str(step) for step in result.steps]
