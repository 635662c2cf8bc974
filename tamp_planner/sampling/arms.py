"""Which arm does a job."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.grasps import Grasps, grasps_of
from tamp_planner.sampling.pairing import pair_up


def arms_to_try(context: PlanningContext) -> list[Arm]:
    """On a mobile base one arm mostly does; keeping to the first saves drawing both in and out."""
    arms = list(context.robot.arms)
    if len(arms) == 1 or (context.drives and context.rng.random() < 0.8):
        return arms[:1]
    return [arms[index] for index in context.rng.permutation(len(arms))]


class Reachable(NamedTuple):
    """An arm's grasps of a resting body, best first, and a configuration for each."""

    arm: Arm
    grasps: Grasps
    keys: Array


def reachable_grasps(context: PlanningContext, mode: Mode, body: int, near: Array) -> Iterator[Reachable]:
    """For each arm that has any. It raises a `Refusal` if none has."""
    refusal, found = Refusal(Cause.NO_GRASP), False
    for arm in arms_to_try(context):
        if len((grasps := grasps_of(context, body, arm)).closed):
            try:
                pairs = pair_up(context, mode, arm, body, mode.poses[body][None], np.zeros(1), grasps, near)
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
