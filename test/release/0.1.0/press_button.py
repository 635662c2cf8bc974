"""A skill of your own: pressing a button. Run it with `python examples/press_button.py`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import tamp_planner
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose, rotation, translation
from tamp_planner.model.robot import Arm
from tamp_planner.skills.registry import register_skill
from tamp_planner.skills.skill import Choice, Skill, Transition
from tamp_planner.skills.toolkit import Toolkit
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
        kit, button = Toolkit(self.workspace), call.args[0]
        arm, (_, top), turn = kit.arms[0], kit.bounds_of(button), kit.rng.uniform(-np.pi, np.pi)
        above = kit.pose_of(mode, button) @ translation((0, 0, top[2] + GAP + STROKE))
        tips = above @ rotation((0, 0, 1), turn) @ rotation((1, 0, 0), np.pi)
        pose = kit.hand_pose(arm, tips)
        features, hint = np.array([np.cos(turn), np.sin(turn)]), kit.reach(mode, arm, pose, near)
        return Poke(features, hint, arm, pose, tips[:3, 2])

    def target(self, mode: Mode, choice: Poke) -> tuple[Arm, Pose]:
        return choice.arm, choice.world_from_hand

    def transition(self, mode: Mode, choice: Poke, near: Array, keys: Array | None = None) -> Transition:
        kit = Toolkit(self.workspace)
        return kit.stroke(mode, choice.arm, choice.world_from_hand, STROKE * choice.direction, near, keys)


if __name__ == "__main__":
    register_skill("press", Press)
    plan = tamp_planner.plan(tamp_planner.load_task(Path(__file__).with_suffix(".yaml")))
    print(plan.status.label, plan.message, *plan.steps, sep="\n")
