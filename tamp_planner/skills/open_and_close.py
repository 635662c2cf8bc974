"""The `open` and `close` skills: the hand takes the handle and follows the joint."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import Path
from tamp_planner.motion.straight import SPACING
from tamp_planner.sampling.arms import reachable_grasps
from tamp_planner.sampling.choice import Cause, Choice, Refusal
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.sampling.reaching import reach
from tamp_planner.skills.exits import RESTING, empty_way
from tamp_planner.skills.handover import backwards, distinct, first_whole, letting_go, taking
from tamp_planner.skills.skill import Skill, Transition
from tamp_planner.symbolic.task import SkillCall

# Shares of the joint's travel: within what `open` and `closed` ask, and short of the stops.
OPENED, CLOSED = (0.93, 0.99), 0.002
SLIDING = RESTING[1]  # a drawer runs in its cabinet with little or no play


@dataclass(frozen=True, eq=False)
class Pull(Choice):
    grip: Attachment
    value: float  # of the joint, afterwards


def with_joint_at(context: PlanningContext, mode: Mode, body: int, value: float) -> Mode:
    """The mode after a drawer or door has moved, with whatever rides on it."""
    joint = context.bodies[body].joint
    assert joint
    pose = context.bodies[body].pose @ joint.motion(value)
    riders = {rider: pose @ offset for rider, offset in context.riders(mode, body).items()}
    return mode.released({body: pose, **riders}, {body: value})


class OpenOrClose(Skill[Pull]):
    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Pull:
        context, body = self.context, self.context.index[call.args[0]]
        joint = context.bodies[body].joint
        assert joint
        value = joint.open * (context.rng.uniform(*OPENED) if call.skill == "open" else CLOSED)
        arm, grasps, keys = next(reachable_grasps(context, mode, body, near))
        after = with_joint_at(context, mode, body, value)
        end = after.poses[body]
        row = int(pair_up(context, after, arm, body, end[None], np.zeros(1), grasps, near).grasps[0])
        grasp = grasps.grasp(row, arm, body, keys[row])
        return Pull(grasp.features, grasp.hint, grasp.grip, value)

    def target(self, mode: Mode, choice: Pull) -> tuple[Arm, Pose]:
        return choice.grip.arm, mode.poses[choice.grip.body] @ inverse(choice.grip.hand_from_body)

    def outcome(self, mode: Mode, choice: Pull) -> Mode:
        return with_joint_at(self.context, mode, choice.grip.body, choice.value)

    def transition(self, mode: Mode, choice: Pull, near: Array, keys: Array | None = None) -> Transition:
        context = self.context
        grip = replace(choice.grip, riders=context.riders(mode, choice.grip.body))
        poses = self._hand_poses(mode, grip, choice.value)
        way_in = empty_way(context, mode, grip, poses[0])
        way_out = empty_way(context, self.outcome(mode, choice), grip, poses[-1])
        if keys is None:
            fingers = np.array([way_in.fingers])
            keys = reach(context, mode, grip.arm, poses[:1], fingers, near, grip.body, choice.hint).configurations

        def through(key: Array) -> tuple[Transition, bool]:
            pull = self._pull(mode.holding(grip), key, poses[1:])
            before, after = way_in.paths(context, key), way_out.paths(context, pull.points[-1])
            segments = (*backwards(before), *taking(context, grip), pull, *letting_go(context, grip, after), *after)
            return Transition(before[-1].points[-1], key, after[-1].points[-1], segments), True

        return first_whole(through, distinct(context, keys))

    def _hand_poses(self, mode: Mode, grip: Attachment, value: float) -> Pose:
        body, start = self.context.bodies[grip.body], mode.joint_values[grip.body]
        assert body.joint
        body_from_hand = inverse(grip.hand_from_body)
        lever = 1.0 if body.joint.kind == "prismatic" else max(float(np.linalg.norm(body_from_hand[:3, 3])), 0.5)
        values = np.linspace(start, value, 2 + math.floor(abs(value - start) * lever / SPACING))
        return body.pose @ body.joint.motion(values) @ body_from_hand

    def _pull(self, mode: Mode, key: Array, poses: Pose) -> Path:
        context, grip = self.context, mode.grip
        assert grip
        start = context.space.changed(key, {grip.arm.gripper.joint: grip.fingers})
        pull = Path(context.solvers[grip.arm].follow(start, poses), mode, SLIDING, True, grip.body)
        if len(pull.points) <= len(poses):
            raise Refusal(Cause.OUT_OF_REACH)
        if (fault := pull.staged(context.checker).path_fault(pull.points)) != FREE:
            raise Refusal(Cause.ARM_BLOCKED, context.checker.obstacle_name(fault))
        return pull
