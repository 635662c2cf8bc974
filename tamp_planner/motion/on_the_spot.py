"""Travel of a robot with a fixed base."""

from __future__ import annotations

import itertools

import numpy as np

from tamp_planner.geometry.inverse_kinematics import LIMIT_SLACK
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.free_motion import free_motion, joints_of_moving_arms
from tamp_planner.motion.path import CLOSE, Path


def on_the_spot(
    context: PlanningContext, mode: Mode, start: Array, goal: Array, rounds: int, blame: Array | None
) -> list[Path] | None:
    """Unless the straight way is free, one arm moves at a time: two at once seldom find a narrow way."""
    goal = goal + context.space.turns(goal, start)
    joints, halfway = joints_of_moving_arms(context.space, start, goal), _between_arms(context, mode, start, goal)
    if path := free_motion(context, mode, start, goal, joints, rounds if halfway is None else 0, blame=blame):
        return [path]
    if halfway is None:
        return _with_torso_raised(context, mode, np.array([start, goal]), joints, rounds)
    onward = on_the_spot(context, mode, halfway, goal, rounds, blame)
    back = onward and on_the_spot(context, mode, start, halfway, rounds, blame)
    return [*back, *onward] if back and onward else None


def _between_arms(context: PlanningContext, mode: Mode, start: Array, goal: Array) -> Array | None:
    """If two arms move, a free stop at which the one that goes to rest is there, and the other is yet to begin."""
    space, halfway = context.space, start.copy()
    moving = [own for own in space.own_joints.values() if (goal != start)[own].any()]
    if len(moving) < 2:
        return None
    from_rest = np.abs(goal + space.turns(goal, context.start) - context.start)
    idle, slow = min(moving, key=lambda own: from_rest[own].sum()), context.slow_joints
    halfway[idle], halfway[slow] = goal[idle], np.maximum(start, goal)[slow]
    return halfway if context.checker(mode, CLOSE).allows(halfway) else None


def _with_torso_raised(
    context: PlanningContext, mode: Mode, ends: Array, joints: Array, rounds: int
) -> list[Path] | None:
    """The shoulders may then swing over a table."""
    slow, raised = context.slow_joints, ends.copy()
    raised[:, slow] = context.space.upper[slow] - LIMIT_SLACK
    paths: list[Path] = []
    if not rounds or np.allclose(raised, ends):
        return None
    for start, goal in itertools.pairwise([ends[0], *raised, ends[1]]):
        if (path := free_motion(context, mode, start, goal, joints, rounds)) is None:
            return None
        paths.append(path)
    return paths
