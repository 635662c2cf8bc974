"""The pose generators: where to stand and how to hold the body, nearest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners.performer import CALLS_FORESEEN
from tamp_planner.planners.states import Choices, State
from tamp_planner.skills.grasps import Grasps, grasps_of
from tamp_planner.skills.pairing import pair_up
from tamp_planner.skills.pick_and_place import Place, Placement, arms_to_try
from tamp_planner.skills.skill import Refusal
from tamp_planner.symbolic.task import GroundAction

NEARNESS = 3.0  # the penalty for a metre of the base's way; a poor grasp has about as much


class Pose(NamedTuple):
    """The choices for an action. With a grasp come the configuration that takes it, and a placement that it suits."""

    choices: Choices
    keys: Array | None = None
    placement: Placement | None = None


class PoseGenerators:
    """With `beside_body`, the base stands as near to the body as it can, wherever it comes from."""

    def __init__(self, workspace: Workspace, beside_body: bool):
        self._workspace, self._beside_body, self._place = workspace, beside_body, Place(workspace)

    def for_pick(self, state: State, action: GroundAction, later: Sequence[GroundAction]) -> Iterator[Pose]:
        """It ends when no grasp is left that suits both ends of the job."""
        calls = list(islice(chain(action.skills, *(other.skills for other in later)), CALLS_FORESEEN))
        mode, body = state.mode, self._workspace.index[calls[0].args[0]]
        for arm in arms_to_try(self._workspace):
            with suppress(Refusal):
                grasps, keys = self._stances(mode, state.configuration, arm, body)
                while len(keys):
                    row, placement = int(grasps.penalty.argmin()), None
                    if len(calls) > 1 and (goal := calls[1].destination):
                        row, placement = self._place.choose_with(mode, arm, body, grasps, goal, calls[2:], keys[row])
                    choices = (grasps.grasp(row, arm, body, keys[row]), placement)[: len(action.skills)]
                    yield Pose(tuple(filter(None, choices)), keys[row][None], placement)
                    others = np.arange(len(keys)) != row
                    grasps, keys = grasps.rows(others), keys[others]

    def nearest_stance(self, mode: Mode, body: int) -> Array:
        """Where the base would stand for a body, by inverse kinematics alone; NaN if nowhere."""
        workspace = self._workspace
        try:
            grasps, keys = self._stances(mode, workspace.start, workspace.robot.arms[0], body)
        except Refusal:
            return np.full(2, np.nan)
        return keys[grasps.penalty.argmin(), :2]

    def _stances(self, mode: Mode, start: Array, arm: Arm, body: int) -> tuple[Grasps, Array]:
        """Grasps that are in reach, with the base's way in their penalties, and a configuration for each."""
        workspace, at_rest, near = self._workspace, mode.poses[body], start.copy()
        if self._beside_body and workspace.robot.mobile:
            near[:2] = at_rest[:2, 3]
        grasps = grasps_of(workspace, body, arm)
        pairs = pair_up(workspace, mode, arm, body, at_rest[None], np.zeros(1), grasps, near)
        ways = np.linalg.norm((pairs.configurations - near)[:, workspace.space.base[:2]], axis=1)
        return grasps.rows(pairs.grasps)._replace(penalty=pairs.penalty + NEARNESS * ways), pairs.configurations
