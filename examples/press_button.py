"""A skill of your own: pressing a button. Run it with `python examples/press_button.py`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path as FilePath

import numpy as np

import tamp_planner
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose, inverse, rotation, translation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.path import TOUCHING, Path
from tamp_planner.motion.straight import along_lines
from tamp_planner.skills.hand import hand_of
from tamp_planner.skills.reaching import reach
from tamp_planner.skills.registry import register_skill
from tamp_planner.skills.skill import Cause, Choice, Refusal, Skill, Transition
from tamp_planner.symbolic.task import SkillCall

STROKE = 0.06  # the fingers come in straight from this far
GAP = 0.002  # a plan may not go into a body, so model the button as it is when pressed


@dataclass(frozen=True, eq=False)
class Poke(Choice):
    arm: Arm
    world_from_hand: Pose  # at the start of the stroke
    direction: Array


class Press(Skill[Poke]):
    """Closed fingers come down the button's z onto its top. The choice is the hand's turn about that line."""

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Poke:
        workspace, arm = self.workspace, self.workspace.robot.arms[0]
        button, hand = workspace.index[call.args[0]], hand_of(workspace.robot, arm.gripper)
        height = workspace.bodies[button].outline[:, 2].max() + GAP + STROKE
        turn = workspace.rng.uniform(-np.pi, np.pi)
        above = workspace.pose_of(mode, button) @ translation((0, 0, height))
        tips = above @ rotation((0, 0, 1), turn) @ rotation((1, 0, 0), np.pi)
        pose = tips @ translation(-hand.pad_end(np.zeros(1))[0]) @ inverse(hand.axes)
        hint = self._reach(mode, arm, pose, near)[0]
        return Poke(np.array([np.cos(turn), np.sin(turn)]), hint, arm, pose, tips[:3, 2])

    def target(self, mode: Mode, choice: Poke) -> tuple[Arm, Pose]:
        return choice.arm, choice.world_from_hand

    def transition(self, mode: Mode, choice: Poke, near: Array, keys: Array | None = None) -> Transition:
        workspace = self.workspace
        key = (self._reach(mode, choice.arm, choice.world_from_hand, near) if keys is None else keys)[0]
        key = workspace.space.changed(key, {choice.arm.gripper.joint: choice.arm.gripper.closed})
        poses = along_lines(choice.world_from_hand, STROKE * choice.direction)
        stroke = Path(workspace.solvers[choice.arm].follow(key, poses), mode, TOUCHING, exact=True)
        if len(stroke.points) <= len(poses) or stroke.staged(workspace.checker).path_fault(stroke.points) != FREE:
            raise Refusal(Cause.NO_WAY_IN)
        return Transition(key, key, key, (stroke, stroke.reversed()))

    def _reach(self, mode: Mode, arm: Arm, pose: Pose, near: Array) -> Array:
        return reach(self.workspace, mode, arm, pose[None], np.array([arm.gripper.closed]), near).configurations


if __name__ == "__main__":
    register_skill("press", Press)
    plan = tamp_planner.plan(tamp_planner.load_task(FilePath(__file__).with_suffix(".yaml")))
    print(plan.status.label, plan.message, *plan.steps, sep="\n")
