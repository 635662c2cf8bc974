"""Pairs of a grasp and a pose of a body that the robot can reach without collision."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import Grasps
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE, WIDE
from tamp_planner.sampling.choice import Cause, Refusal, refusal
from tamp_planner.sampling.reaching import reach
from tamp_planner.sampling.samplers import Samplers

PAIRS_SOLVED = 32
ATTEMPTS = 2
# A hand that cannot back away so far is unlikely to get in, or to have room for its wrist behind it.
BACKED_PENALTIES = {0.04: 3.0, 0.1: 3.0, 0.22: 1.0}
WITHDRAWAL, WITHDRAWAL_STEP = 0.07, 0.6  # m that the hand must be able to go, with no joint moving so many rad
CRAMPED_PENALTY, STUCK_PENALTY = 0.8, 3.0  # for a hand without the wide clearance; for one that cannot withdraw
POSTURE_WEIGHT = 0.3  # of a configuration's cost
CHOICE_NOISE, MERIT_NOISE, CHANCE_NOISE = 0.5, 0.7, 8.0  # random penalties, so that tries differ


class Pairs(NamedTuple):
    """Rows of a pose's index, a grasp's index and a free configuration for both, best first."""

    poses: Array
    grasps: Array
    configurations: Array
    penalty: Array


def pair_up(
    samplers: Samplers,
    mode: Mode,
    arm: Arm,
    body: int,
    poses: Pose,
    penalties: Array,
    grasps: Grasps,
    near: Array,
) -> Pairs:
    """Try the most promising pairs of a world pose and a grasp. The body is left out of `mode`, wherever it is."""
    context = samplers.context
    pose_rows, grasp_rows = np.divmod(np.arange(len(poses) * len(grasps.holding)), max(len(grasps.holding), 1))
    targets = poses[pose_rows] @ grasps.body_from_hand[grasp_rows]
    hands = context.space.with_fingers(arm, grasps.passing[grasp_rows])
    mode = context.without(mode, [body])
    checker = context.hand_checker(arm, mode, CLOSE)
    faults = checker.faults(hands, targets)
    rows = np.flatnonzero(faults == FREE)
    if not len(rows):
        raise refusal(checker, Cause.HAND_BLOCKED, faults)

    penalty = penalties[pose_rows[rows]] + grasps.penalty[grasp_rows[rows]]
    for distance, cost in BACKED_PENALTIES.items():
        backed = targets[rows]
        backed[:, :3, 3] -= distance * backed[:, :3, :3] @ arm.gripper.approach
        penalty += cost * (checker.faults(hands[rows], backed) != FREE)
    penalty += CRAMPED_PENALTY * (context.hand_checker(arm, mode, WIDE).faults(hands[rows], targets[rows]) != FREE)
    for attempt in range(ATTEMPTS, 0, -1):
        tried = _promising(context.rng, penalty)
        try:
            fingers = grasps.passing[grasp_rows[rows[tried]]]
            reached = reach(samplers, mode, arm, targets[rows[tried]], fingers, near).best_of_each()
            break
        except Refusal:
            if attempt == 1:
                raise
    rows, penalty = rows[tried], penalty[tried]
    penalty = penalty[reached.targets] + POSTURE_WEIGHT * reached.costs
    stuck = ~_can_withdraw(context, mode, arm, targets[rows[reached.targets]], reached.configurations)
    penalty += STUCK_PENALTY * stuck
    order = np.argsort(penalty + CHOICE_NOISE * context.rng.exponential(size=len(penalty)))
    rows = rows[reached.targets[order]]
    return Pairs(pose_rows[rows], grasp_rows[rows], reached.configurations[order], penalty[order])


def _promising(rng: np.random.Generator, penalty: Array) -> Array:
    """Some by merit and some nearly by chance, because the best may all be out of reach."""
    chance = rng.random(len(penalty))
    merited = np.argsort(penalty + MERIT_NOISE * chance)[: PAIRS_SOLVED // 2]
    return np.union1d(merited, np.argsort(penalty + CHANCE_NOISE * chance)[:PAIRS_SOLVED])


def _can_withdraw(context: PlanningContext, mode: Mode, arm: Arm, targets: Pose, configurations: Array) -> Array:
    """Whether the arm has the freedom to lift its hand and to back it away; at the edge of its reach it has not."""
    lifted, backed = targets.copy(), targets.copy()
    lifted[:, 2, 3] += WITHDRAWAL * np.where(targets[:, 2, :3] @ arm.gripper.approach < -0.5, 1.0, 0.5)
    backed[:, :3, 3] -= WITHDRAWAL * targets[:, :3, :3] @ arm.gripper.approach
    seeds = np.vstack([configurations, configurations])
    moved, able = context.solvers[arm].nudge(np.concatenate([lifted, backed]), seeds)
    able &= np.abs(moved - seeds).max(axis=1) < WITHDRAWAL_STEP
    able &= context.checker(mode, CLOSE).free(moved)
    return able[: len(targets)] & able[len(targets) :]
