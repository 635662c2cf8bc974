"""Collision-free inverse kinematics for many poses of a hand at once."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.driving import carrying
from tamp_planner.motion.path import CLOSE
from tamp_planner.sampling.choice import Cause, Refusal, refusal
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.sampling.seeds import seeds_for

SEEDS_FIXED, SEEDS_MOBILE = 96, 384
FLOOR_MAP_TRUST = 0.95  # how often configurations are dropped that the floor map calls cut off
# Costs of a configuration, for a radian or a metre: of the way to it, and of its distance from home.
ARM_COST_FIXED, ARM_COST_MOBILE, BASE_COSTS, SLOW_JOINT_COST, POSTURE_COST = 0.7, 0.3, (1.0, 1.0, 0.3), 30.0, 0.3
LIMIT_COST = 3.0  # for a whole range's depth into the limit zone
BASE_SHARES, ARM_SHARES = (1.0, 0.6, 0.3), (0.75, 0.35)  # of the task's clearances
CRAMPED_COST = 1.0  # for each of those that is missed
LIMIT_ZONE = 0.15  # of a joint's range at either end, in which a straight move may run out of room


class Reached(NamedTuple):
    """Configurations, cheapest first, and the row of the target that each reaches."""

    targets: Array
    configurations: Array
    costs: Array

    def best_of_each(self) -> Reached:
        firsts = np.sort(np.unique(self.targets, return_index=True)[1])
        return Reached(*(column[firsts] for column in self))


def reach(
    samplers: Samplers,
    mode: Mode,
    arm: Arm,
    targets: Pose,
    fingers: Array,
    near: Array,
    grasping: int = -1,
    hint: Array | None = None,
) -> Reached:
    """Solve for (n, 4, 4) world poses of the hand, each with its row of `fingers`. Other arms are out of the way."""
    context = samplers.context
    context.checkpoint()
    space, solver = context.space, context.solvers[arm]
    near = _with_others_idle(context, arm, near)
    budget = SEEDS_MOBILE if context.base.drives else SEEDS_FIXED
    rows = np.tile(np.arange(len(targets)), max(4, budget // max(len(targets), 3)))
    seeds = seeds_for(context, arm, targets[rows], near)
    seeds[: len(targets)] = near
    known, keys = samplers.experience.keys_like(arm, targets)
    if len(known):
        seeds[np.ix_(len(targets) + known, solver.joints)] = keys[:, solver.joints]
    if hint is not None:
        seeds[-1, solver.joints] = hint[solver.joints]
    seeds[:, space.fingers[arm]] = fingers[rows]
    configurations, solved = solver.solve(targets[rows], seeds)
    if context.floor.surveyed and context.rng.random() < FLOOR_MAP_TRUST:
        solved[solved] = ~context.floor.cut_off(configurations[solved])
    if not solved.any():
        raise Refusal(Cause.OUT_OF_REACH)
    rows, configurations = rows[solved], configurations[solved]
    checker = context.checker(mode, CLOSE, grasping=grasping)
    faults = checker.faults(configurations)
    free = faults == FREE
    if not free.any():
        raise refusal(checker, Cause.ARM_BLOCKED, faults)
    rows, configurations = rows[free], configurations[free]
    costs = _costs(context, arm, configurations, near) + _cramping(context, checker, configurations)
    order = np.argsort(costs, kind="stable")
    return Reached(rows[order], configurations[order], costs[order])


def _with_others_idle(context: PlanningContext, arm: Arm, near: Array) -> Array:
    """Drawn in if the base drives, and otherwise back where they began."""
    if len(context.robot.arms) == 1:
        return near
    others = [other for other in context.robot.arms if other is not arm]
    joints = context.space.indices(
        {j for other in others for j in other.joints if context.base.drives or j not in arm.joints}
    )
    idle = carrying(context, context.start_mode.empty_handed(), near) if context.base.drives else context.start
    changed = near.copy()
    changed[joints] = (idle + context.space.turns(idle, near))[joints]
    return changed


def _cramping(context: PlanningContext, checker: Checker, configurations: Array) -> Array:
    """A cost for each share of the task's clearances that the base, or the arm, does not keep."""
    wanted, costs = context.task.clearance, np.zeros(len(configurations))
    checker = replace(checker, absent=(checker.grasping,) if checker.grasping >= 0 else ())
    base = [replace(checker, base_padding=share * wanted.base) for share in BASE_SHARES if context.base.drives]
    arm = [replace(checker, clearance=CLOSE._replace(links=share * wanted.arm)) for share in ARM_SHARES]
    for widest_first in (base, arm):
        rows = np.arange(len(configurations))
        for wider in widest_first:
            rows = rows[~wider.free(configurations[rows])]
            costs[rows] += CRAMPED_COST
    return costs


def _costs(context: PlanningContext, arm: Arm, configurations: Array, near: Array) -> Array:
    """Mostly the way from `near`; but a posture far from home, or at a limit, makes the next moves hard."""
    space, slow, joints = context.space, context.solvers[arm].slow, context.space.indices(arm.joints)
    change = space.change(near, configurations)
    home = space.array(context.robot.home)
    posture = (space.change(home, configurations))[:, joints]
    limited = joints[~space.wraps[joints] & (space.upper > space.lower)[joints]]
    share = (configurations[:, limited] - space.lower[limited]) / (space.upper - space.lower)[limited]
    return (
        np.linalg.norm(change[:, joints], axis=1) * (ARM_COST_MOBILE if context.base.drives else ARM_COST_FIXED)
        + np.linalg.norm(change[:, space.base] * BASE_COSTS[: len(space.base)], axis=1)
        + POSTURE_COST * np.linalg.norm(posture, axis=1)
        + LIMIT_COST * np.maximum(np.abs(share - 0.5) - (0.5 - LIMIT_ZONE), 0).sum(axis=1)
        + SLOW_JOINT_COST * np.abs(change[:, slow]).sum(axis=1)
    )
