"""The `pick` and `place` skills. A grasp is chosen together with the placement that it is for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.arms import Reachable, arms_to_try, reachable_grasps
from tamp_planner.sampling.choice import Cause, Choice, Refusal
from tamp_planner.sampling.foresight import suited_to_later
from tamp_planner.sampling.grasps import Grasp, Grasps, grasps_of
from tamp_planner.sampling.hand import SNUG, hand_of
from tamp_planner.sampling.pairing import pair_up
from tamp_planner.sampling.placements import Placements
from tamp_planner.skills.handover import backwards, handover, letting_go, taking
from tamp_planner.skills.skill import Skill, Transition
from tamp_planner.symbolic.task import SkillCall


@dataclass(frozen=True, eq=False)
class Placement(Choice):
    """`carrier` is the body that the pose is relative to, or None for a named pose, which is fixed in the world."""

    body: int
    destination: Destination
    carrier: int | None
    carrier_from_body: Pose


_intended: WeakKeyDictionary[Attachment, Placement] = WeakKeyDictionary()


class Place(Skill[Placement]):
    def __init__(self, context: PlanningContext):
        super().__init__(context)
        self.placements = Placements(context)

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Placement:
        context, grip, destination = self.context, mode.grip, call.destination
        assert grip and destination
        if (intended := _intended.pop(grip, None)) and intended.destination == destination:
            return intended
        hand = hand_of(context.robot, grip.arm.gripper)
        snug = hand.fingers([hand.gap(grip.fingers) + 2 * SNUG])
        held = Grasps(inverse(grip.hand_from_body)[None], np.array([grip.fingers]), snug, np.zeros(1))
        try:
            return self.choose_with(mode, grip.arm, grip.body, held, destination, later, near)[1]
        except Refusal as refusal:
            if refusal.cause is not Cause.NO_ROOM and (arm := self._able_with_another_grasp(mode, destination)):
                too_far = arm is not grip.arm and refusal.cause is Cause.OUT_OF_REACH
                raise Refusal(Cause.WRONG_ARM if too_far else Cause.WRONG_GRASP, refusal.obstacle) from None
            raise

    def choose_with(
        self,
        mode: Mode,
        arm: Arm,
        body: int,
        grasps: Grasps,
        destination: Destination,
        later: Sequence[SkillCall],
        near: Array,
    ) -> tuple[int, Placement]:
        """A placement, and the row of the grasp that makes it."""
        context = self.context
        poses, penalties = self.placements.draw(mode, body, destination, later)
        suited = suited_to_later(context, mode, arm, body, poses, later)
        pairs = None
        if len(suited) < len(poses):
            with suppress(Refusal):
                pairs = pair_up(context, mode, arm, body, poses[suited], penalties[suited], grasps, near)
                poses = poses[suited]
        pairs = pairs or pair_up(context, mode, arm, body, poses, penalties, grasps, near)
        placement = self.placement(body, destination, mode, poses[pairs.poses[0]], pairs.configurations[0])
        return int(pairs.grasps[0]), placement

    def placement(self, body: int, destination: Destination, mode: Mode, world_pose: Pose, hint: Array) -> Placement:
        carrier = None if destination.pose else self.placements.carrier(destination)
        pose = world_pose if carrier is None else inverse(self.context.pose_of(mode, carrier)) @ world_pose
        return Placement(np.r_[pose[:3, 3], 0.05 * pose[:3, 0]], hint, body, destination, carrier, pose)

    def world_pose(self, mode: Mode, choice: Placement) -> Pose:
        if choice.carrier is None:
            return choice.carrier_from_body
        return self.context.pose_of(mode, choice.carrier) @ choice.carrier_from_body

    def target(self, mode: Mode, choice: Placement) -> tuple[Arm, Pose]:
        assert mode.grip
        return mode.grip.arm, self.world_pose(mode, choice) @ inverse(mode.grip.hand_from_body)

    def outcome(self, mode: Mode, choice: Placement) -> Mode:
        return mode.released({choice.body: self.world_pose(mode, choice)})

    def transition(self, mode: Mode, choice: Placement, near: Array, keys: Array | None = None) -> Transition:
        assert mode.grip
        key, empty, loaded = handover(self.context, self.outcome(mode, choice), mode.grip, near, choice.hint, keys)
        segments = (*backwards(loaded), *letting_go(self.context, mode.grip, empty), *empty)
        return Transition(loaded[-1].points[-1], key, empty[-1].points[-1], segments)

    def _able_with_another_grasp(self, mode: Mode, destination: Destination) -> Arm | None:
        context, grip = self.context, mode.grip
        assert grip
        for arm in sorted(arms_to_try(context), key=lambda arm: arm is not grip.arm):
            with suppress(Refusal):
                grasps = grasps_of(context, grip.body, arm)
                self.choose_with(mode, arm, grip.body, grasps, destination, (), context.start)
                return arm
        return None


class Pick(Skill[Grasp]):
    def __init__(self, context: PlanningContext):
        super().__init__(context)
        self._place = Place(context)

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Grasp:
        context, body = self.context, self.context.index[call.args[0]]
        destination = later[0].destination if later and later[0].args[0] == call.args[0] else None
        tried = []
        for reachable in reachable_grasps(context, mode, body, near):
            tried.append(reachable)
            if destination and (found := self._for_place(mode, body, reachable, destination, later[1:])):
                _intended[found[0].grip] = found[1]
                return found[0]
            if not destination:
                break
        if destination:
            # If other bodies bar the place, a grasp that suits it without them lets the place say which they are.
            others = set(context.movables) - {body, context.index[destination.support]}
            emptied = context.without(mode, others)
            for reachable in tried:
                if found := self._for_place(emptied, body, reachable, destination, later[1:]):
                    return found[0]
        arm, grasps, keys = tried[0]
        return grasps.grasp(0, arm, body, keys[0])

    def _for_place(
        self, mode: Mode, body: int, reachable: Reachable, destination: Destination, later: Sequence[SkillCall]
    ) -> tuple[Grasp, Placement] | None:
        arm, grasps, keys = reachable
        try:
            row, placement = self._place.choose_with(mode, arm, body, grasps, destination, later, keys[0])
        except Refusal:
            return None
        return grasps.grasp(row, arm, body, keys[row]), placement

    def target(self, mode: Mode, choice: Grasp) -> tuple[Arm, Pose]:
        return choice.grip.arm, mode.poses[choice.grip.body] @ inverse(choice.grip.hand_from_body)

    def outcome(self, mode: Mode, choice: Grasp) -> Mode:
        return mode.holding(choice.grip)

    def transition(self, mode: Mode, choice: Grasp, near: Array, keys: Array | None = None) -> Transition:
        key, empty, loaded = handover(self.context, mode, choice.grip, near, choice.hint, keys)
        segments = (*backwards(empty), *taking(self.context, choice.grip), *loaded)
        return Transition(empty[-1].points[-1], key, loaded[-1].points[-1], segments)
