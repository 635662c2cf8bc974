"""What every skill provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import PathSegment
from tamp_planner.sampling.choice import Cause, Choice, Refusal
from tamp_planner.symbolic.task import SkillCall

__all__ = ["Cause", "Choice", "Refusal", "Skill", "Transition"]


@dataclass(frozen=True, eq=False)
class Transition:
    """The motion of a skill, from `entry` to `exit`. `key` is the configuration at which the mode changes."""

    entry: Array
    key: Array
    exit: Array
    segments: tuple[PathSegment, ...]


ChoiceT = TypeVar("ChoiceT", bound=Choice)


class Skill(ABC, Generic[ChoiceT]):
    """One instance serves one planning call. `choose` and `transition` raise a `Refusal` when a try fails."""

    def __init__(self, context: PlanningContext):
        self.context = self.workspace = context

    @abstractmethod
    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> ChoiceT:
        """Draw a choice that looks feasible in `mode`, is handy from `near`, and suits the calls that will follow."""

    @abstractmethod
    def target(self, mode: Mode, choice: ChoiceT) -> tuple[Arm, Pose]:
        """The arm, and where its hand is at the key configuration."""

    @abstractmethod
    def transition(self, mode: Mode, choice: ChoiceT, near: Array, keys: Array | None = None) -> Transition:
        """The motion that carries the choice out, close to `near`. `keys` are tried in place of inverse kinematics."""

    def outcome(self, mode: Mode, choice: ChoiceT) -> Mode:
        """The mode afterwards."""
        return mode
