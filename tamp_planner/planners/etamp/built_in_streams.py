"""The streams that bind the shared skills."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tamp_planner.model.pose import Pose
from tamp_planner.motion.path import PathSegment
from tamp_planner.motion.travel import ROUNDS
from tamp_planner.planners.core.failures import MOST_ROUNDS
from tamp_planner.planners.etamp.stream import Context, Stream
from tamp_planner.sampling.choice import Cause, Choice, Refusal
from tamp_planner.sampling.grasps import Grasp
from tamp_planner.sampling.placements import Placement
from tamp_planner.skills.skill import Transition

# By the axis of the body along which the hand approaches, and then by whether it moves up that axis.
SIDES = (("+x", "-x"), ("+y", "-y"), ("top", "bottom"))
REPEATS = 2  # draws of a known direction, after which there is taken to be no other
DRAWS_FOR_A_DIRECTION = 4


@dataclass
class Direction:
    """The side from which a body is grasped, and grasps from that side that were drawn but not yet used."""

    side: str
    spare: list[Grasp] = field(default_factory=list)


def sample_choice(context: Context) -> Choice:
    choice: Choice = context.skill.choose(context.mode, context.call, context.later, context.configuration)
    return choice


def sample_grasp_direction(context: Context, body: str) -> Iterator[Direction]:
    """Each side from which the skill finds a grasp, once."""
    directions: dict[str, Direction] = {}
    repeats = 0
    while repeats < REPEATS:
        side, grasp = _draw_grasp(context)
        if side in directions:
            directions[side].spare.append(grasp)
            repeats += 1
        else:
            directions[side] = Direction(side, [grasp])
            yield directions[side]


def sample_grasp(context: Context, body: str, direction: Direction) -> Grasp:
    if direction.spare:
        return direction.spare.pop()
    for _ in range(DRAWS_FOR_A_DIRECTION):
        side, grasp = _draw_grasp(context)
        if side == direction.side:
            return grasp
    raise Refusal(Cause.HAND_BLOCKED)


def _draw_grasp(context: Context) -> tuple[str, Grasp]:
    grasp = context.skill.choose(context.mode, context.call, context.later, context.configuration)
    approach = grasp.attachment.hand_from_body[:3, :3].T @ grasp.attachment.arm.gripper.approach
    axis = int(np.abs(approach).argmax())
    return SIDES[axis][int(approach[axis] > 0)], grasp


def placement_at(context: Context, body: str, surface: str, pose: Pose) -> Placement:
    """The placement that puts the held body at a pose in the world."""
    scene, mode, destination = context.problem.context, context.mode, context.call.destination
    assert destination
    if ("on", body, surface) not in scene.arrangement(mode.empty_handed()).atoms_at(body, pose):
        raise Refusal(Cause.NO_ROOM)
    return context.workspace.placements.choice(scene.index[body], destination, mode, pose, context.configuration)


def inverse_kinematics(context: Context, choice: Choice) -> Transition:
    return context.skill.transition(context.mode, choice, context.configuration)


def plan_motion(context: Context, choice: Choice, kinematics: Transition) -> tuple[PathSegment, ...]:
    rounds = min(ROUNDS + context.failures, MOST_ROUNDS)
    return context.problem.runner.travel(context.mode, context.configuration, kinematics.entry, rounds)


# Where two streams certify the same fact, the earlier is used.
BUILT_IN = (
    Stream(
        "sample-grasp-direction", "(takes ?body)", "(direction ?body ?direction)", sample_grasp_direction, "discrete"
    ),
    Stream("sample-grasp", "(direction ?body ?direction)", "(choice ?grasp)", sample_grasp),
    Stream("sample-choice", "", "(choice ?choice)", sample_choice),
    Stream("placement-at", "(pose ?body ?surface ?pose)", "(choice ?placement)", placement_at, "transition"),
    Stream("inverse-kinematics", "(choice ?choice)", "(kinematics ?choice ?keys)", inverse_kinematics, "transition"),
    Stream("plan-motion", "(kinematics ?choice ?keys)", "(motion ?choice ?keys ?way)", plan_motion, "transition"),
)
