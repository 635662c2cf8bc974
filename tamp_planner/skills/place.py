"""The `place` skill: set the held body down on a surface, or at a named pose."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.sampling.arms import arms_to_try
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.foresight import placement_for
from tamp_planner.sampling.placements import Placement
from tamp_planner.skills.phases import Phase, PhasedSkill, Release
from tamp_planner.skills.retreat import Approach, Retreat
from tamp_planner.skills.skill import Declaration
from tamp_planner.symbolic.task import SkillCall


class Place(PhasedSkill[Placement]):
    declaration = Declaration(
        parameters="?object - movable ?surface",
        precondition="(holding ?object)",
        effect="(and (on ?object ?surface) (hand-empty) (not (holding ?object)))",
        touches="?object",
    )

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Placement:
        samplers, held, destination = (
            self.workspace,
            mode.attachment_of(self.context.index[call.args[0]]),
            call.destination,
        )
        assert destination
        if (intended := samplers.experience.intended.pop(held, None)) and intended.destination == destination:
            return intended
        try:
            return placement_for(
                samplers, mode, held.arm, held.body, samplers.grasps.held(held), destination, later, near
            )[1]
        except Refusal as refusal:
            if refusal.cause is not Cause.NO_ROOM and (arm := self._able_with_another_grasp(mode, held, destination)):
                too_far = arm is not held.arm and refusal.cause is Cause.OUT_OF_REACH
                raise Refusal(Cause.WRONG_ARM if too_far else Cause.WRONG_GRASP, refusal.obstacle) from None
            raise

    def target(self, mode: Mode, choice: Placement) -> tuple[Arm, Pose]:
        held = mode.attachment_of(choice.body)
        return held.arm, self.workspace.placements.world_pose(mode, choice) @ inverse(held.hand_from_body)

    def outcome(self, mode: Mode, choice: Placement) -> Mode:
        return mode.moved({choice.body: self.workspace.placements.world_pose(mode, choice)})

    def phases(self, mode: Mode, choice: Placement) -> list[Phase]:
        held, after, hand = mode.attachment_of(choice.body), self.outcome(mode, choice), self.target(mode, choice)[1]
        retreat = Retreat.empty(self.context, after, held, hand)
        return [Approach.loaded(self.context, after, held, hand), Release(held, retreat.fingers), retreat]

    def _able_with_another_grasp(self, mode: Mode, held: Attachment, destination: Destination) -> Arm | None:
        for arm in sorted(arms_to_try(self.context), key=lambda arm: arm is not held.arm):
            with suppress(Refusal):
                grasps = self.workspace.grasps.of(held.body, arm)
                placement_for(self.workspace, mode, arm, held.body, grasps, destination, (), self.context.start)
                return arm
        return None
