"""The grasp and placement constraints of a keyframe: how far its hand may stray, and the choice that then results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.extents import PLUMB
from tamp_planner.geometry.mode import Mode
from tamp_planner.geometry.relations import is_round
from tamp_planner.model.pose import Array, Pose, apply, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.sampling.choice import Choices
from tamp_planner.sampling.grasps import Grasp
from tamp_planner.sampling.placements import Placement

TURN = 2.0  # radians either way, where a turn is free
EDGE_ROOM = 0.015  # m
WORKING_DISTANCE = 1.0  # m within which a later pick counts on a body's spot
AT_TARGET, ON_FACE = 1e-3, 0.002  # m


class Freedom(NamedTuple):
    """The hand's pose is such that a tool on it is at `world_from_tool`, give or take as `ToolAtPose` has it."""

    arm: Arm
    hand_from_tool: Pose
    world_from_tool: Pose
    axes: Array
    least: Array
    most: Array

    @property
    def hand_pose(self) -> Pose:
        return self.world_from_tool @ inverse(self.hand_from_tool)


def freedom_of(problem: Problem, edge: Edge, later: Sequence[Edge]) -> Freedom | None:
    """None if the skill does not hold a hand at its target in the keyframe."""
    assert edge.transition
    context, choice, skill = problem.context, edge.choices[0], problem.runner.skills[edge.action.skills[0].skill]
    arm, hand = skill.target(edge.before.mode, choice)
    if not np.allclose(context.solvers[arm].hand_pose(edge.transition.key), hand, atol=AT_TARGET):
        return None
    held, play = edge.after.mode.held_by(arm) or edge.before.mode.held_by(arm), np.zeros((2, 3))
    if len(edge.choices) > 1 or held is None or not isinstance(choice, Grasp | Placement):
        return Freedom(arm, np.eye(4), hand, np.eye(3), *play)
    body, pose, axes = context.bodies[held.body], hand @ held.hand_from_body, np.eye(3)
    if is_round(body) and pose[2, 2] > PLUMB and not (body.grasp_poses or body.seat):
        axes, play[:, 2] = pose[:3, :3], (-TURN, TURN)
    if isinstance(choice, Placement) and _is_last_word(choice, body.name, edge, later):
        axes, play = _room_to_slide(problem, edge.before.mode, choice, pose) or (axes, play)
    return Freedom(arm, held.hand_from_body, pose, axes, *play)


def choices_for(problem: Problem, edge: Edge, mode: Mode, hand: Pose) -> Choices:
    """The edge's choices, changed so that in `mode` they ask for this pose of the hand."""
    choice = edge.choices[0]
    if len(edge.choices) == 1 and isinstance(choice, Grasp):
        held = replace(choice.attachment, hand_from_body=inverse(hand) @ mode.poses[choice.attachment.body])
        return (replace(choice, attachment=held),)
    if len(edge.choices) == 1 and isinstance(choice, Placement):
        carrier = np.eye(4) if choice.carrier is None else problem.context.pose_of(mode, choice.carrier)
        return (
            replace(choice, carrier_from_body=inverse(carrier) @ hand @ mode.attachment_of(choice.body).hand_from_body),
        )
    return edge.choices


def _is_last_word(choice: Placement, name: str, edge: Edge, later: Sequence[Edge]) -> bool:
    """Whether no later step handles the body or works near it, so that none counts on its spot."""
    spot = edge.after.mode.poses[choice.body, :3, 3]
    for other in later:
        calls = other.action.skills
        if any(
            name in call.args or (call.destination and call.destination.support == choice.destination.support)
            for call in calls
        ):
            return False
        taken = other.before.mode.poses[[held.body for held in other.after.mode.attachments], :3, 3]
        if (np.linalg.norm(taken - spot, axis=1) < WORKING_DISTANCE).any():
            return False
    return not choice.destination.pose


def _room_to_slide(problem: Problem, mode: Mode, choice: Placement, pose: Pose) -> tuple[Array, Array] | None:
    """The axes of the face that the body is on, and the slides and turns that keep all of it there."""
    context, destination = problem.context, choice.destination
    assert choice.carrier is not None
    regions = [region for region in context.scene.regions.values() if region.parent == destination.support]
    if any(region.name != destination.surface for region in regions):  # entering or leaving one could undo the goal
        return None
    for face in problem.samplers.placements.faces(mode, destination):
        frame = context.pose_of(mode, choice.carrier) @ face.pose
        outline = apply(inverse(frame) @ pose, context.bodies[choice.body].outline)
        half, origin = np.array(face.size) / 2 - EDGE_ROOM, (inverse(frame) @ pose)[:2, 3]
        if face.round or abs(outline[:, 2].min()) > ON_FACE or (np.abs(origin) > half).any():
            continue
        radius = np.linalg.norm(outline[:, :2] - origin, axis=1).max()
        turns = bool((np.abs(origin) + radius <= half).all())
        low, high = (origin - radius, origin + radius) if turns else (outline[:, :2].min(0), outline[:, :2].max(0))
        least, most = np.minimum(-half - low, 0), np.maximum(half - high, 0)
        return frame[:3, :3], np.array([[*least, -TURN * turns], [*most, TURN * turns]])
    return None
