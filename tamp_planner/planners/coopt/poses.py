"""The pose generators: where to stand and how to hold the body, nearest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import Grasps
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.planners.coopt.floor import Floor
from tamp_planner.planners.core.states import State
from tamp_planner.sampling.arms import arms_to_try
from tamp_planner.sampling.choice import Choices, Refusal
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.sampling.samplers import Samplers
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

    def __init__(self, samplers: Samplers, beside_body: bool):
        self._samplers, self._context, context = samplers, samplers.context, samplers.context
        self._beside_body = beside_body and context.base.drives
        self._floor = Floor(context) if context.base.drives else None

    def for_pick(self, state: State, action: GroundAction, later: Sequence[GroundAction]) -> Iterator[Stance]:
        """It ends when no grasp is left that suits both ends of the job."""
        calls = _calls(action, later)
        body = self._context.index[calls[0].args[0]]
        for arm in arms_to_try(self._context):
            with suppress(Refusal):
                grasps, keys = self._stances(state.mode, state.configuration, arm, body)
                for row, put_down in self._with_put_downs(state.mode, arm, body, grasps, keys, calls[1:]):
                    choices: Choices = (self._samplers.grasps.choice(grasps, row, arm, body, keys[row]),)
                    if put_down and len(action.skills) > 1:
                        choices += put_down.choices
                    yield Stance(choices, keys[row][None], put_down)

    def for_put_down(
        self, state: State, action: GroundAction, later: Sequence[GroundAction], intended: Stance | None
    ) -> Iterator[Stance]:
        """The placement that the grasp was chosen for, then others for as long as any is found."""
        if intended:
            yield intended
        calls, here = _calls(action, later), state.configuration[None]
        held = state.mode.attachment_of(self._context.index[calls[0].args[0]])
        grasps = self._samplers.grasps.held(held)
        with suppress(Refusal):
            while True:
                yield from (
                    pose
                    for _, pose in self._with_put_downs(state.mode, held.arm, held.body, grasps, here, calls)
                    if pose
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
        at_rest, near = mode.poses[body], start.copy()
        if self._beside_body:
            near[:2] = at_rest[:2, 3]
        grasps = self._samplers.grasps.of(body, arm)
        pairs = pair_up(self._samplers, mode, arm, body, at_rest[None], np.zeros(1), grasps, near)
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
        poses, penalties = self._samplers.placements.draw(mode, body, destination, calls[1:])
        nearest = keys[grasps.penalty.argmin()]
        pairs = pair_up(self._samplers, mode, arm, body, poses, penalties, grasps, nearest)
        seconds = self._seconds(keys[pairs.grasps], pairs.configurations) + self._detours(nearest, pairs.configurations)
        ranked = np.argsort(pairs.penalty + HASTE_TO_PLACE * seconds)
        for pair in ranked[np.sort(np.unique(pairs.grasps[ranked], return_index=True)[1])]:
            row, key = int(pairs.grasps[pair]), pairs.configurations[pair]
            placement = self._samplers.placements.choice(body, destination, mode, poses[pairs.poses[pair]], key)
            yield row, Stance((placement,), key[None])

    def _detours(self, start: Array, ends: Array) -> Array | float:
        """The seconds that driving round furniture adds."""
        return self._floor.detours(start, ends) / self._context.space.velocity[0] if self._floor else 0.0

    def _seconds(self, starts: Array, ends: Array) -> Array:
        """Roughly how long it takes from each start to its end. Beyond a hop, the arm folds and unfolds on the way."""
        base, change = self._context.base, self._context.space.change(starts, ends)
        direct = self._at_full_speed(change)
        folded = self._to_fold(np.atleast_2d(starts)) + base.driving_seconds(change) + self._to_fold(ends)
        return np.where(base.hop_share(change) >= 1, direct, np.maximum(folded, direct))

    def _to_fold(self, configurations: Array) -> Array:
        context = self._context
        return self._at_full_speed(context.space.change(configurations, context.base.folded(configurations)))

    def _at_full_speed(self, change: Array) -> Array:
        """Seconds for the slowest joint of each row, from rest to rest."""
        space, change = self._context.space, np.abs(change)
        peak = np.minimum(space.velocity, np.sqrt(change * space.acceleration)) + 1e-9
        return (change / peak + peak / space.acceleration).max(axis=1)


def _calls(action: GroundAction, later: Sequence[GroundAction]) -> list[SkillCall]:
    return list(islice(chain(action.skills, *(other.skills for other in later)), CALLS_FORESEEN))
