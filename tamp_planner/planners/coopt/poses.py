"""The pose generators: where to stand and how to hold the body, nearest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.travel import SHORT_HOP, SHORT_TURN
from tamp_planner.planners.coopt.floor import Floor
from tamp_planner.planners.core.states import State
from tamp_planner.sampling.arms import arms_to_try
from tamp_planner.sampling.choice import Choices, Refusal
from tamp_planner.sampling.grasps import Grasps, grasps_of
from tamp_planner.sampling.hand import SNUG, hand_of
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.skills.pick_and_place import Place
from tamp_planner.skills.runner import CALLS_FORESEEN
from tamp_planner.symbolic.task import GroundAction, SkillCall

# Penalties for a second on the way, where a poor grasp has about 3. A place must not give up room that others need.
HASTE_TO_PICK, HASTE_TO_PLACE = 1.2, 0.5


class Stance(NamedTuple):
    """The choices for an action, and a configuration to try first. With a grasp comes a placement that it suits."""

    choices: Choices
    keys: Array | None = None
    put_down: Stance | None = None


class PoseGenerators:
    """With `beside_body`, the base stands as near to the body as it can, wherever it comes from."""

    def __init__(self, context: PlanningContext, beside_body: bool):
        self._context, self._place = context, Place(context)
        self._beside_body = beside_body and context.drives
        self._floor = Floor(context) if context.drives else None

    def for_pick(self, state: State, action: GroundAction, later: Sequence[GroundAction]) -> Iterator[Stance]:
        """It ends when no grasp is left that suits both ends of the job."""
        calls = _calls(action, later)
        body = self._context.index[calls[0].args[0]]
        for arm in arms_to_try(self._context):
            with suppress(Refusal):
                grasps, keys = self._stances(state.mode, state.configuration, arm, body)
                for row, put_down in self._with_put_downs(state.mode, arm, body, grasps, keys, calls[1:]):
                    choices: Choices = (grasps.grasp(row, arm, body, keys[row]),)
                    if put_down and len(action.skills) > 1:
                        choices += put_down.choices
                    yield Stance(choices, keys[row][None], put_down)

    def for_put_down(
        self, state: State, action: GroundAction, later: Sequence[GroundAction], intended: Stance | None
    ) -> Iterator[Stance]:
        """The placement that the grasp was chosen for, then others for as long as any is found."""
        grip = state.mode.grip
        assert grip
        if intended:
            yield intended
        hand = hand_of(self._context.robot, grip.arm.gripper)
        snug = hand.fingers([hand.gap(grip.fingers) + 2 * SNUG])
        held = Grasps(inverse(grip.hand_from_body)[None], np.array([grip.fingers]), snug, np.zeros(1))
        calls, here = _calls(action, later), state.configuration[None]
        with suppress(Refusal):
            while True:
                yield from (
                    pose for _, pose in self._with_put_downs(state.mode, grip.arm, grip.body, held, here, calls) if pose
                )

    def nearest_stance(self, mode: Mode, body: int) -> Array:
        """Where the base would stand for a body, by inverse kinematics alone; NaN if nowhere."""
        context = self._context
        try:
            grasps, keys = self._stances(mode, context.start, context.robot.arms[0], body)
        except Refusal:
            return np.full(2, np.nan)
        return keys[grasps.penalty.argmin(), :2]

    def _stances(self, mode: Mode, start: Array, arm: Arm, body: int) -> tuple[Grasps, Array]:
        """Grasps that are in reach, with the way there in their penalties, and a configuration for each."""
        context, at_rest, near = self._context, mode.poses[body], start.copy()
        if self._beside_body:
            near[:2] = at_rest[:2, 3]
        grasps = grasps_of(context, body, arm)
        pairs = pair_up(context, mode, arm, body, at_rest[None], np.zeros(1), grasps, near)
        seconds = self._seconds(near, pairs.configurations)
        if not self._beside_body:
            seconds += self._detours(start, pairs.configurations)
        return grasps.rows(pairs.grasps)._replace(penalty=pairs.penalty + HASTE_TO_PICK * seconds), pairs.configurations

    def _with_put_downs(
        self, mode: Mode, arm: Arm, body: int, grasps: Grasps, keys: Array, calls: Sequence[SkillCall]
    ) -> Iterator[tuple[int, Stance | None]]:
        """The rows of the grasps, best first, each with its best placement if one is to follow."""
        if not calls or not (destination := calls[0].destination):
            yield from ((int(row), None) for row in grasps.penalty.argsort())
            return
        poses, penalties = self._place.placements.draw(mode, body, destination, calls[1:])
        nearest = keys[grasps.penalty.argmin()]
        pairs = pair_up(self._context, mode, arm, body, poses, penalties, grasps, nearest)
        seconds = self._seconds(keys[pairs.grasps], pairs.configurations) + self._detours(nearest, pairs.configurations)
        ranked = np.argsort(pairs.penalty + HASTE_TO_PLACE * seconds)
        for pair in ranked[np.sort(np.unique(pairs.grasps[ranked], return_index=True)[1])]:
            row, key = int(pairs.grasps[pair]), pairs.configurations[pair]
            placement = self._place.placement(body, destination, mode, poses[pairs.poses[pair]], key)
            yield row, Stance((placement,), key[None])

    def _detours(self, start: Array, ends: Array) -> Array | float:
        """The seconds that driving round furniture adds."""
        return self._floor.detours(start, ends) / self._context.space.velocity[0] if self._floor else 0.0

    def _seconds(self, starts: Array, ends: Array) -> Array:
        """Roughly how long it takes from each start to its end. Beyond a hop, the arm folds and unfolds on the way."""
        space = self._context.space
        change = np.abs(ends + space.turns(ends, starts) - starts)
        direct = self._at_full_speed(change).max(axis=1)
        if not self._context.drives:
            return direct
        distance = np.linalg.norm(change[:, :2], axis=1)
        drive = np.maximum(distance - SHORT_HOP, 0.0) / space.velocity[0]
        drive = np.maximum(drive, (change[:, 2] - SHORT_TURN) / space.velocity[2])
        folded = np.maximum(self._to_fold(np.atleast_2d(starts)) + drive + self._to_fold(ends), direct)
        return np.where((distance <= SHORT_HOP) & (change[:, 2] <= SHORT_TURN), direct, folded)

    def _to_fold(self, configurations: Array) -> Array:
        space = self._context.space
        carry = {joint: value for arm in self._context.robot.arms for joint, value in arm.carry.items()}
        tucked = configurations.copy()
        tucked[:, space.indices(carry)] = list(carry.values())
        change = np.abs(tucked + space.turns(tucked, configurations) - configurations)
        return self._at_full_speed(change).max(axis=1)

    def _at_full_speed(self, change: Array) -> Array:
        """Seconds for each joint, from rest to rest."""
        space = self._context.space
        peak = np.minimum(space.velocity, np.sqrt(change * space.acceleration)) + 1e-9
        return change / peak + peak / space.acceleration


def _calls(action: GroundAction, later: Sequence[GroundAction]) -> list[SkillCall]:
    return list(islice(chain(action.skills, *(other.skills for other in later)), CALLS_FORESEEN))
