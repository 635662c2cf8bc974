"""Timing our search for one motion on its own, to set beside another library's."""

from __future__ import annotations

import math
import time

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.task import JointGoal, Task
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.travel import ROUNDS, travel
from tamp_planner.planners.core.joint_goal import MOST_ROUNDS


def search_seconds(task: Task, seed: int, limit: float) -> float:
    """From a built scene to the first free path, before it is shortened, timed or checked; infinite for none."""
    assert isinstance(task.goal, JointGoal)
    context, rounds = PlanningContext(task, np.random.default_rng(seed)), ROUNDS
    goal, began = context.space.changed(context.start, task.goal.joints), time.perf_counter()
    while travel(context, context.start_mode, context.start, goal, rounds) is None:
        if time.perf_counter() - began > limit:
            return math.inf
        rounds = min(2 * rounds, MOST_ROUNDS)
    return time.perf_counter() - began


def arm_ends(task: Task) -> Array:
    """The first arm's joints at the start and at the goal."""
    assert isinstance(task.goal, JointGoal)
    ends = (task.start, {**task.start, **task.goal.joints})
    return np.array([[values[joint] for joint in task.robot.arms[0].joints] for values in ends])
