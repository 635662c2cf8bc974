"""The `pick` skill: take a body and lift it. The grasp is chosen together with the placement that it is for."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.sampling.arms import Reachable, reachable_grasps
from tamp_planner.sampling.choice import Refusal
from tamp_planner.sampling.foresight import placement_for
from tamp_planner.sampling.grasps import Grasp
from tamp_planner.sampling.placements import Placement
from tamp_planner.skills.phases import Phase, PhasedSkill, Take
from tamp_planner.skills.retreat import Approach, Retreat
from tamp_planner.skills.skill import Declaration
from tamp_planner.symbolic.task import SkillCall


class Pick(PhasedSkill[Grasp]):
    declaration = Declaration(
        parameters="?object - movable",
        precondition="(hand-empty)",
        effect="(and (holding ?object) (not (hand-empty)))",
        touches="?object",
    )

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Grasp:
        context, body, tried = self.context, self.context.index[call.args[0]], []
        later = list(itertools.dropwhile(lambda other: not (other.destination or other.takes), later))
        destination = later[0].destination if later and later[0].args[0] == call.args[0] else None
        for reachable in reachable_grasps(self.workspace, mode, body, near):
            tried.append(reachable)
            if not destination:
                break
            if found := self._for_place(mode, body, reachable, destination, later[1:]):
                self.workspace.experience.intended[found[0].attachment] = found[1]
                return found[0]
        if destination:
            # If other bodies bar the place, a grasp that suits it without them lets the place say which they are.
            emptied = context.without(mode, set(context.movables) - {body, context.index[destination.support]})
            for reachable in tried:
                if found := self._for_place(emptied, body, reachable, destination, later[1:]):
                    return found[0]
        arm, grasps, keys = tried[0]
        return self.workspace.grasps.choice(grasps, 0, arm, body, keys[0])

    def target(self, mode: Mode, choice: Grasp) -> tuple[Arm, Pose]:
        return choice.attachment.arm, choice.hand_pose(mode)

    def outcome(self, mode: Mode, choice: Grasp) -> Mode:
        return mode.attached(choice.attachment)

    def phases(self, mode: Mode, choice: Grasp) -> list[Phase]:
        at_grasp = self.context, mode, choice.attachment, choice.hand_pose(mode)
        return [Approach.empty(*at_grasp), Take(choice.attachment), Retreat.loaded(*at_grasp)]

    def _for_place(
        self, mode: Mode, body: int, reachable: Reachable, destination: Destination, later: Sequence[SkillCall]
    ) -> tuple[Grasp, Placement] | None:
        arm, grasps, keys = reachable
        try:
            row, placement = placement_for(self.workspace, mode, arm, body, grasps, destination, later, keys[0])
        except Refusal:
            return None
        return self.workspace.grasps.choice(grasps, row, arm, body, keys[row]), placement
