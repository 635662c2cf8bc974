"""A collision-free path between two configurations, at the widest clearance that it can keep."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, rotation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.level import level_line
from tamp_planner.motion.path import CLOSE, CONTACT, NARROW, TOUCHING, WIDE, Path
from tamp_planner.motion.rrt_connect import rrt_connect
from tamp_planner.motion.straight import along_lines

CLEARANCES = (WIDE, NARROW, CLOSE, TOUCHING)
UNLIMITED_RANGE = 2.0  # rad beyond the ends, within which a continuous joint is sampled
BASE_SHUFFLE = 0.5  # m: how far beyond its ends the base may go while the arm is out
PATIENT_ROUNDS = 12  # an effort that only follows many failures
ESCAPE_DISTANCES = (0.04, 0.015)  # m


def widest_clearance(
    context: PlanningContext, mode: Mode, ends: Array, clearances: Sequence[Clearance] = CLEARANCES
) -> int | None:
    """The index of the first of the clearances at which every row of `ends` is free."""
    for index, clearance in enumerate(clearances):
        if context.checker(mode, clearance).free(ends).all():
            return index
    return None


def free_motion(
    context: PlanningContext,
    mode: Mode,
    start: Array,
    goal: Array,
    joints: Array,
    rounds: int,
    clearances: Sequence[Clearance] = CLEARANCES,
    roam: bool = False,
    blame: Array | None = None,
) -> Path | None:
    """Straight if that is free, else by `rounds` of RRT-Connect. Unless it may `roam`, the base stays near the ends."""
    ends = np.array([start, goal + context.space.turns(goal, start)])
    widest = widest_clearance(context, mode, ends, clearances)
    if widest is None:
        return None
    if context.checker(mode, clearances[widest]).passes(direct := context.base.steer(*ends)):
        return Path(direct, mode, clearances[widest], exact=len(direct) > 2)
    if (line := level_line(context, mode, ends)) is not None and context.checker(mode, clearances[widest]).passes(line):
        return Path(line, mode, clearances[widest])
    joints = np.union1d(joints, np.flatnonzero(ends[0] != ends[1]))
    draw = _sampler(context, mode, ends, joints, roam, hurry=rounds < PATIENT_ROUNDS)
    # The way may need less clearance than its ends; but the less it keeps, the more states each edge must check.
    efforts = (rounds if widest + 1 == len(clearances) else min(rounds, 2), rounds, rounds // 2)
    for clearance, effort in zip(clearances[widest:], filter(None, efforts), strict=False):
        checker = context.checker(mode, clearance)
        if (points := rrt_connect(checker, ends[0], ends[1], joints, draw, effort, blame=blame)) is not None:
            return Path(points, mode, clearance)
    return None


def joints_of_moving_arms(space: JointSpace, start: Array, goal: Array) -> Array:
    """Those of each arm that differs between the two; of every arm if none does."""
    change = space.change(start, goal)
    used = [arm for arm, own in space.own_joints.items() if change[own].any()] or list(space.own_joints)
    return np.concatenate([space.of_arm(arm) for arm in used])


def escape(context: PlanningContext, mode: Mode, start: Array) -> Path | None:
    """A short straight move of a hand out of a light contact, such as that of its load with a table."""
    for arm in [one.arm for one in mode.attachments] or context.robot.arms:
        solver = context.solvers[arm]
        hand = solver.hand_pose(start)
        back = -hand[:3, :3] @ arm.gripper.approach
        directions = [np.eye(3)[2], back] if mode.attachments else [back, np.eye(3)[2]]
        for direction in (*directions, *hand[:3, :3].T, *-hand[:3, :3].T):
            for distance in ESCAPE_DISTANCES:
                points = solver.follow(start, along_lines(hand, distance * direction))
                if len(points) == 1 or context.checker(mode, CLOSE).fault(points[-1]) != FREE:
                    continue
                if context.checker(mode, CONTACT).passes(points):
                    return Path(points, mode, CONTACT, exact=True)
    return None


def _sampler(
    context: PlanningContext, mode: Mode, ends: Array, joints: Array, roam: bool, hurry: bool
) -> Callable[[int], Array]:
    """In a `hurry`, slow joints stay between their values at the ends."""
    space, rng = context.space, context.rng
    lower = np.where(np.isfinite(space.lower), space.lower, ends.min(axis=0) - UNLIMITED_RANGE)
    upper = np.where(np.isfinite(space.upper), space.upper, ends.max(axis=0) + UNLIMITED_RANGE)
    if not roam:
        lower[space.base] = np.maximum(lower, ends.min(axis=0) - BASE_SHUFFLE)[space.base]
        upper[space.base] = np.minimum(upper, ends.max(axis=0) + BASE_SHUFFLE)[space.base]
    for slow in context.slow_joints if hurry else ():
        lower[slow], upper[slow] = sorted(ends[:, slow])
    # As one matrix product, because filling short rows one by one took as long as the search.
    origin, spans = ends[0].copy(), np.diag(upper - lower)[joints]
    origin[joints] = lower[joints]
    level = None if roam else context.obstacles.kept_upright(mode)

    def draw(count: int) -> Array:
        context.checkpoint()
        samples = rng.random((count, len(joints))) @ spans
        samples += origin
        return _levelled(context, level.arm, ends, samples, joints) if level else samples

    return draw


def _levelled(context: PlanningContext, arm: Arm, ends: Array, samples: Array, joints: Array) -> Array:
    """Samples moved to where the load is level, because almost no random one is."""
    solver, rng = context.solvers[arm], context.rng
    between = ends[0] + rng.random((len(samples), 1)) * (ends[1] - ends[0])
    seeds = between + rng.random((len(samples), 1)) * (samples - between)
    hands = solver.hand_poses(seeds)
    level = solver.hand_pose(ends[0])[:3, :3]
    turn = hands[:, :3, :3] @ level.T
    yaw = np.arctan2(turn[:, 1, 0] - turn[:, 0, 1], turn[:, 0, 0] + turn[:, 1, 1])
    hands[:, :3, :3] = rotation((0, 0, 1), yaw)[:, :3, :3] @ level
    solved, reached = solver.solve(hands, seeds)
    samples[:, joints] = solved[:, joints]
    return samples[reached]
