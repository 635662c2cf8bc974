"""The choice of an arm, and the grasps that it can reach."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import Grasps
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.sampling.samplers import Samplers

FIRST_ARM_SHARE = 0.8  # of the tries on a mobile base


def arms_to_try(context: PlanningContext) -> list[Arm]:
    """On a mobile base one arm mostly does; keeping to the first saves folding and unfolding both."""
    arms = list(context.robot.arms)
    if len(arms) == 1 or (context.base.drives and context.rng.random() < FIRST_ARM_SHARE):
        return arms[:1]
    return [arms[index] for index in context.rng.permutation(len(arms))]


class Reachable(NamedTuple):
    """An arm's grasps of a resting body, best first, and a configuration for each."""

    arm: Arm
    grasps: Grasps
    keys: Array


def reachable_grasps(samplers: Samplers, mode: Mode, body: int, near: Array) -> Iterator[Reachable]:
    """For each arm that has any. It raises a `Refusal` if none has."""
    refusal, found = Refusal(Cause.NO_GRASP), False
    for arm in arms_to_try(samplers.context):
        if len((grasps := samplers.grasps.of(body, arm)).penalty):
            try:
                pairs = pair_up(samplers, mode, arm, body, mode.poses[body][None], np.zeros(1), grasps, near)
            except Refusal as error:
                refusal = refusal if error.cause is Cause.OUT_OF_REACH and refusal.obstacle else error
                continue
            found = True
            yield Reachable(arm, grasps.rows(pairs.grasps)._replace(penalty=pairs.penalty), pairs.configurations)
    if not found:
        raise refusal


def nearest_arm(context: PlanningContext, point: Array) -> Arm:
    """That whose shoulder, the first joint that it shares with no other, is nearest at the start."""
    robot, space = context.robot, context.space
    links = robot.link_poses(context.task.start)
    shoulders = {arm: robot.joints[space.names[own[0]]].child for arm, own in space.own_joints.items() if len(own)}
    return min(shoulders, key=lambda arm: np.linalg.norm(links[shoulders[arm]][:3, 3] - point), default=robot.arms[0])
