"""The phases that a skill's motion is made of, and the skill that is given by a list of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.reaching import reach
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.skill import ChoiceT, Skill, Transition

KEYFRAMES_TRIED = 5
DISTINCT = 0.4  # in joint space, between keyframes that are both worth a try


class Phase(ABC):
    @abstractmethod
    def segments(self, context: PlanningContext, here: Array) -> tuple[Sequence[PathSegment], bool]:
        """The phase from a configuration, and whether that is all of it. It may raise a `Refusal`."""


@dataclass(frozen=True, eq=False)
class Follow(Phase):
    """The hand goes through close-set (n, 4, 4) world poses with these fingers. It may touch the body `touches`."""

    mode: Mode
    arm: Arm
    fingers: Array
    poses: Pose
    clearance: Clearance
    touches: int = -1

    def segments(self, context: PlanningContext, here: Array) -> tuple[list[Path], bool]:
        path = Path(self._followed(context, here), self.mode, self.clearance, True, self.touches)
        if len(path.points) <= len(self.poses):
            raise Refusal(Cause.OUT_OF_REACH)
        checker = context.checker_for(path)
        if (fault := checker.first_fault(path.points)) != FREE:
            raise Refusal(Cause.ARM_BLOCKED, checker.obstacle_name(fault))
        return [path], True

    def _followed(self, context: PlanningContext, here: Array) -> Array:
        start = here.copy()
        start[context.space.fingers[self.arm]] = self.fingers
        return context.solvers[self.arm].follow(start, self.poses)


@dataclass(frozen=True, eq=False)
class Take(Phase):
    """The end effector takes hold of a body."""

    attachment: Attachment

    def segments(self, context: PlanningContext, here: Array) -> tuple[Sequence[PathSegment], bool]:
        held = self.attachment
        return context.end_effectors[held.arm].grasp_commands(context.bodies[held.body].name, held.fingers), True


@dataclass(frozen=True, eq=False)
class Release(Phase):
    """The end effector lets go, and opens to `fingers`."""

    attachment: Attachment
    fingers: Array

    def segments(self, context: PlanningContext, here: Array) -> tuple[Sequence[PathSegment], bool]:
        held = self.attachment
        return context.end_effectors[held.arm].release_commands(context.bodies[held.body].name, self.fingers), True


class PhasedSkill(Skill[ChoiceT]):
    """A skill that lists its phases. They start from the keyframe, at which the hand is at `target`."""

    def __init__(self, workspace: Samplers):
        super().__init__(workspace)
        self.context = workspace.context

    @abstractmethod
    def phases(self, mode: Mode, choice: ChoiceT) -> Sequence[Phase]:
        """At least one of them moves the hand. It may raise a `Refusal`."""

    def transition(self, mode: Mode, choice: ChoiceT, near: Array, keys: Array | None = None) -> Transition:
        """By the first keyframe from which all phases are whole, or else the first from which they work at all."""
        phases, (arm, target) = self.phases(mode, choice), self.target(mode, choice)
        if keys is None:  # sought with the hand at its emptiest, because open fingers need the most room
            free = min((one for one in phases if isinstance(one, Follow)), key=lambda one: len(one.mode.attachments))
            found = reach(
                self.workspace, free.mode, arm, target[None], free.fingers[None], near, free.touches, choice.hint
            )
            keys = found.configurations
        best, refusal = None, Refusal(Cause.OUT_OF_REACH)
        for key in _distinct(self.context.space, keys):
            try:
                transition, whole = _through(self.context, phases, key)
            except Refusal as error:
                refusal = error
                continue
            best = transition if whole or best is None else best
            if whole:
                break
        if best is None:
            raise refusal
        for held in {phase.attachment for phase in phases if isinstance(phase, Take | Release)}:
            self.workspace.experience.note(held, target, best.key)
        return best


def _through(context: PlanningContext, phases: Sequence[Phase], key: Array) -> tuple[Transition, bool]:
    segments, paths, whole = list[PathSegment](), list[Path](), True
    for phase in phases:
        own, complete = phase.segments(context, paths[-1].points[-1] if paths else key)
        segments += own
        paths += [segment for segment in own if isinstance(segment, Path)]
        whole &= complete
    return Transition(paths[0].points[0], key, paths[-1].points[-1], tuple(segments)), whole


def _distinct(space: JointSpace, keyframes: Array) -> Iterator[Array]:
    for _ in range(KEYFRAMES_TRIED):
        if len(keyframes):
            yield keyframes[0]
            keyframes = keyframes[space.distance(keyframes, keyframes[0]) > DISTINCT]
