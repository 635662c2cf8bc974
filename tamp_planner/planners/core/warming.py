"""Loading all that planning needs, so that the first call is as quick as any."""

from __future__ import annotations

import sys
from functools import lru_cache

import numpy as np

from tamp_planner.checking import motions
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task
from tamp_planner.motion.constraints import gaps_of, jacobians_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CONTACT, Path
from tamp_planner.motion.rrt_connect import rrt_connect
from tamp_planner.motion.shortening import rounded, shortened
from tamp_planner.motion.timing import timed
from tamp_planner.planners.core.algorithms import module_of
from tamp_planner.planners.infeasibility.reach import Reach
from tamp_planner.sampling.packing import lay_out
from tamp_planner.skills.registry import installed


@lru_cache(maxsize=32)
def warm_up(robot: Robot, algorithm: str) -> None:
    _warm_core(robot)
    if hook := getattr(module_of(algorithm), "warm_up", None):
        hook(robot)


@lru_cache(maxsize=8)
def _warm_core(robot: Robot) -> None:
    """Call each kernel once. The results do not matter."""
    motions.warm_up(robot)
    rng = np.random.default_rng(0)
    context = PlanningContext(Task(robot, Scene(), robot.home, None), rng)
    joints = np.arange(len(context.start))
    path = Path(context.start + rng.normal(0, 0.01, (3, len(joints))), context.start_mode, CONTACT)
    context.is_free(path)
    context.checker_for(path).passes(path.points)
    rrt_connect(context.checker_for(path), path.points[0], path.points[1], joints, lambda _: path.points[2:], rounds=1)
    shortened(context, path)
    gaps_of(context.checker_for(path), path.points, 0.0)
    timed(context.space, rounded(context, [path]))
    lay_out(np.ones(2), [np.array([[0, 0, 0.1, 0.1]])], np.zeros((0, 4)), rng)
    for solver in context.solvers.values():
        solver.follow(context.start, solver.hand_poses(path.points))
        jacobians_of(solver, path.points, np.zeros((len(path.points), 3)))
    Reach(context)
    installed(tuple(sys.path))
