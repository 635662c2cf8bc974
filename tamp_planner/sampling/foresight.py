"""Placements chosen with the later steps in view. On a fixed base they decide what an arm can still reach."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import Grasps
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose, translation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.arms import nearest_arm
from tamp_planner.sampling.choice import Refusal
from tamp_planner.sampling.layouts import until_picked
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.sampling.placements import Placement
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.symbolic.task import SkillCall


def placement_for(
    samplers: Samplers,
    mode: Mode,
    arm: Arm,
    body: int,
    grasps: Grasps,
    place: Destination,
    later: Sequence[SkillCall],
    near: Array,
) -> tuple[int, Placement]:
    """A placement that suits the later calls if any does, and the row of the grasp that makes it."""
    poses, penalties = samplers.placements.draw(mode, body, place, later)
    suited = suited_to_later(samplers, mode, arm, body, poses, later)
    pairs = None
    if len(suited) < len(poses):
        with suppress(Refusal):
            pairs = pair_up(samplers, mode, arm, body, poses[suited], penalties[suited], grasps, near)
            poses = poses[suited]
    pairs = pairs or pair_up(samplers, mode, arm, body, poses, penalties, grasps, near)
    placement = samplers.placements.choice(body, place, mode, poses[pairs.poses[0]], pairs.configurations[0])
    return int(pairs.grasps[0]), placement


def suited_to_later(
    samplers: Samplers, mode: Mode, arm: Arm, body: int, poses: Pose, later: Sequence[SkillCall]
) -> Array:
    """The rows of the poses at which a tower on the body can be finished, and another arm can take the body on.

    A demand that no pose meets is dropped, so that the step which then fails can say why.
    """
    context, rows = samplers.context, np.arange(len(poses))
    if context.base.drives:
        return rows
    for arms, handled, lift in _demands(context, mode, arm, body, later):
        for other in arms:
            with suppress(Refusal):
                grasps, seen = samplers.grasps.of(handled, other), context.without(mode, context.movables)
                lifted, penalties = lift @ poses[rows], np.zeros(len(rows))
                pairs = pair_up(samplers, seen, other, handled, lifted, penalties, grasps, context.start)
                rows = rows[np.unique(pairs.poses)]
                break
    return rows


def _demands(
    context: PlanningContext, mode: Mode, arm: Arm, body: int, later: Sequence[SkillCall]
) -> Iterator[tuple[Sequence[Arm], int, Pose]]:
    """One of which arms must handle which body, at what offset from this one."""
    meanwhile = list(until_picked(context.bodies[body].name, later))
    top, height = _tower_on(context, body, meanwhile)
    if top != body:
        yield context.robot.arms, top, translation((0, 0, height))
    onward = later[len(meanwhile) + 1 : len(meanwhile) + 2]
    if len(context.robot.arms) > 1 and onward and (destination := onward[0].destination):
        taker = nearest_arm(context, _expected_at(context, mode, destination, meanwhile))
        if taker is not arm:
            yield [taker], body, np.eye(4)


def _tower_on(context: PlanningContext, body: int, calls: Sequence[SkillCall]) -> tuple[int, float]:
    """The highest body that the calls stack on this one, and how far above it that then is."""
    floors = {body: float(context.bodies[body].outline[:, 2].min())}
    for call in calls:
        if call.destination and (support := context.index[call.destination.support]) in floors:
            height = float(np.ptp(context.bodies[support].outline[:, 2]))
            floors[context.index[call.args[0]]] = floors[support] + height
    top = max(floors, key=floors.__getitem__)
    return top, floors[top] - float(context.bodies[top].outline[:, 2].min())


def _expected_at(context: PlanningContext, mode: Mode, destination: Destination, before: Sequence[SkillCall]) -> Array:
    """Roughly where a destination will be, once the calls `before` have moved what carries it."""
    for call in reversed(before):
        if call.destination and call.args[0] == destination.support:
            destination = call.destination
    scene, carrier = context.scene, context.pose_of(mode, context.index[destination.support])
    if destination.pose:
        return scene.poses[destination.pose][:3, 3]
    region = scene.regions.get(destination.surface)
    return (carrier @ region.pose if region else carrier)[:3, 3]
