"""The `open` and `close` skills: the hand takes the handle and follows the joint."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.motion.straight import SPACING
from tamp_planner.sampling.arms import reachable_grasps
from tamp_planner.sampling.choice import Choice
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.skills.phases import Follow, Phase, PhasedSkill, Release, Take
from tamp_planner.skills.retreat import RESTING, Approach, Retreat
from tamp_planner.skills.skill import Declaration
from tamp_planner.symbolic.task import SkillCall

# Shares of the joint's travel: within what `open` and `closed` ask, and short of the stops.
OPENED, CLOSED = (0.93, 0.99), 0.002
SLIDING = RESTING[1]  # a drawer runs in its cabinet with little or no play
LEAST_LEVER = 0.5  # m from a hinge, for spacing the poses


@dataclass(frozen=True, eq=False)
class Pull(Choice):
    attachment: Attachment
    value: float  # of the joint, afterwards


class Open(PhasedSkill[Pull]):
    declaration = Declaration(
        parameters="?object - articulated",
        precondition="(and (hand-empty) (not (open ?object)))",
        effect="(and (open ?object) (not (closed ?object)))",
        touches="?object",
    )

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Pull:
        body = self.context.index[call.args[0]]
        joint = self.context.bodies[body].joint
        assert joint
        value = joint.open * self.share_of_travel()
        arm, grasps, keys = next(reachable_grasps(self.workspace, mode, body, near))
        after = self.context.with_joint_at(mode, body, value)
        row = int(
            pair_up(self.workspace, after, arm, body, after.poses[body][None], np.zeros(1), grasps, near).grasps[0]
        )
        grasp = self.workspace.grasps.choice(grasps, row, arm, body, keys[row])
        return Pull(grasp.features, grasp.hint, grasp.attachment, value)

    def share_of_travel(self) -> float:
        return self.context.rng.uniform(*OPENED)

    def target(self, mode: Mode, choice: Pull) -> tuple[Arm, Pose]:
        return choice.attachment.arm, mode.poses[choice.attachment.body] @ inverse(choice.attachment.hand_from_body)

    def outcome(self, mode: Mode, choice: Pull) -> Mode:
        return self.context.with_joint_at(mode, choice.attachment.body, choice.value)

    def phases(self, mode: Mode, choice: Pull) -> list[Phase]:
        held = replace(choice.attachment, riders=self.context.riders(mode, choice.attachment.body))
        poses = self._hand_poses(mode, held, choice.value)
        approach = Approach.empty(self.context, mode, held, poses[0])
        retreat = Retreat.empty(self.context, self.outcome(mode, choice), held, poses[-1])
        pull = Follow(mode.attached(held), held.arm, held.fingers, poses[1:], SLIDING, touches=held.body)
        return [approach, Take(choice.attachment), pull, Release(choice.attachment, retreat.fingers), retreat]

    def _hand_poses(self, mode: Mode, held: Attachment, value: float) -> Pose:
        body, start = self.context.bodies[held.body], mode.joint_values[held.body]
        assert body.joint
        body_from_hand = inverse(held.hand_from_body)
        lever = (
            1.0 if body.joint.kind == "prismatic" else max(float(np.linalg.norm(body_from_hand[:3, 3])), LEAST_LEVER)
        )
        values = np.linspace(start, value, 2 + math.floor(abs(value - start) * lever / SPACING))
        return body.pose @ body.joint.motion(values) @ body_from_hand


class Close(Open):
    declaration = Declaration(
        parameters="?object - articulated",
        precondition="(and (hand-empty) (not (closed ?object)))",
        effect="(and (closed ?object) (not (open ?object)))",
        touches="?object",
    )

    def share_of_travel(self) -> float:
        return CLOSED
