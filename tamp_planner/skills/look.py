"""The `look` skill: the head turns until its camera points at a body, after a drive if that is too far away."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tamp_planner.embodiment.head import head_of
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, apply
from tamp_planner.model.robot import Arm
from tamp_planner.motion.driving import carrying
from tamp_planner.motion.path import CLOSE, WIDE, Path
from tamp_planner.sampling.choice import Cause, Choice, Refusal, refusal
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.skill import Declaration, Skill, Transition
from tamp_planner.symbolic.task import SkillCall

RANGE = 2.0  # metres from the camera
AIM = 0.03  # radians off the camera's axis
STANDING_OFF = (0.7, 1.3)  # m from the body
TURNING_RANGE = 1.7  # m within which the base may just turn where it is
STANDPOINTS = 24
_GRID, _ZOOMS = 9, 4


@dataclass(frozen=True, eq=False)
class Sight(Choice):
    """`hint` is a configuration from which the head can be turned to the body."""

    body: int


class Look(Skill[Sight]):
    """The head is the driven joints that belong to no arm and no base, and it looks along its last link's x."""

    declaration = Declaration(parameters="?object")

    def __init__(self, workspace: Samplers):
        super().__init__(workspace)
        self.context = context = workspace.context
        robot = context.robot
        if (head := head_of(robot)) is None:
            raise InvalidRequest(f"the skill 'look' needs a head of one to three joints, and {robot.name} has none")
        self._joints, self._head = context.space.indices(head.joints), head

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Sight:
        body = self.context.index[resolve(call.args[0], self.context.index, "object to look at")]
        try:
            self._turn(mode, body, near)
        except Refusal:
            near = self._standpoint(mode, body, near)
        return Sight(near[self.context.space.base], near, body)

    def target(self, mode: Mode, choice: Sight) -> tuple[Arm, Pose]:
        arm = mode.attachments[0].arm if mode.attachments else self.context.robot.arms[0]
        return arm, self.context.solvers[arm].hand_pose(choice.hint)

    def transition(self, mode: Mode, choice: Sight, near: Array, keys: Array | None = None) -> Transition:
        try:
            turn = self._turn(mode, choice.body, near)
        except Refusal:
            turn = self._turn(mode, choice.body, choice.hint)
        return Transition(turn.points[0], turn.points[-1], turn.points[-1], (turn,))

    def _centre(self, mode: Mode, body: int) -> Array:
        outline = apply(self.context.pose_of(mode, body), self.context.bodies[body].outline)
        return (outline.min(axis=0) + outline.max(axis=0)) / 2

    def _turn(self, mode: Mode, body: int, start: Array) -> Path:
        """The head's motion from `start` until the camera points at the body."""
        space, centre, aimed = self.context.space, self._centre(mode, body), start.copy()
        lowest, highest = np.clip((space.lower, space.upper), start - np.pi, start + np.pi)[:, self._joints]
        low, high = lowest, highest
        for _ in range(_ZOOMS):
            grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID).T), axis=-1).reshape(-1, len(low))
            values = dict(zip(space.names, start, strict=True))
            values.update(zip((space.names[joint] for joint in self._joints), grid.T, strict=True))
            eyes, views = self._head.gaze(values)
            distances = np.linalg.norm(centre - eyes, axis=1)
            alignment = ((centre - eyes) * views).sum(axis=1) / distances
            best, cell = alignment.argmax(), (high - low) / (_GRID - 1)
            low, high = np.maximum(grid[best] - cell, lowest), np.minimum(grid[best] + cell, highest)
        if distances[best] > RANGE or alignment[best] < np.cos(AIM):
            raise Refusal(Cause.OUT_OF_REACH)
        aimed[self._joints] = grid[best]
        turn, checker = Path(np.array([start, aimed]), mode, CLOSE), self.context.checker(mode, CLOSE)
        if (fault := checker.path_fault(turn.points)) != FREE:
            raise Refusal(Cause.ARM_BLOCKED, checker.obstacle_name(fault))
        return turn

    def _standpoint(self, mode: Mode, body: int, near: Array) -> Array:
        """A free place that faces the body, with the arm folded; the nearest of a few."""
        context, rng = self.context, self.context.rng
        if not context.robot.mobile:
            raise Refusal(Cause.OUT_OF_REACH)
        spots = np.tile(carrying(context, mode, near), (STANDPOINTS, 1))
        yaws = near[2] + rng.uniform(-np.pi, np.pi, STANDPOINTS)
        offsets = rng.uniform(*STANDING_OFF, (STANDPOINTS, 1)) * np.c_[np.cos(yaws), np.sin(yaws)]
        centre = self._centre(mode, body)
        ahead = centre[:2] - near[:2]
        if STANDING_OFF[0] <= np.linalg.norm(ahead) <= TURNING_RANGE:
            offsets[0], yaws[0] = ahead, np.arctan2(ahead[1], ahead[0])
        spots[:, :3] = np.c_[centre[:2] - offsets, yaws]
        spots = np.clip(spots, context.space.lower, context.space.upper)
        checker = context.checker(mode, WIDE)
        faults = checker.faults(spots)
        if not len(free := spots[faults == FREE]):
            raise refusal(checker, Cause.ARM_BLOCKED, faults)
        return free[np.linalg.norm(free[:, :2] - near[:2], axis=1).argmin()]
