"""Small tasks, and the parts of the planner set up for one."""

import itertools
import math
from functools import cache
from pathlib import Path

import numpy as np

from tamp_planner import load_task, plan, validate
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.problem import Problem
from tamp_planner.skills.domain import ground_task, with_movables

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


def context_of(task, seed=0):
    return PlanningContext(with_movables(task), np.random.default_rng(seed))


def problem_of(task, seed=0):
    context = context_of(task, seed)
    return Problem.of(context, ground_task(context.task), Budget(math.inf))


def solved(task, algorithm="reachability_tree", **options):
    """A plan that passes `validate`. The `options` are those of `plan`; the time limit only ends a lost search."""
    result = plan(task, algorithm, time_limit=250, **options)
    assert result.succeeded, result.message
    verdict = validate(task, result)
    assert verdict.valid, verdict.message
    return result


def steps_of(result):
    return [str(step) for step in result.steps]


def picks_of(result):
    return [step.args[0] for step in result.steps if step.action == "pick"]


def after_asking(times):
    """A `cancelled` for `plan` that says no so many times, and then yes."""
    asked = itertools.count()
    return lambda: next(asked) >= times
