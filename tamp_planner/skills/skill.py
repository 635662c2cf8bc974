"""What every skill provides, and what it may declare about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from tamp_planner.geometry.mode import Mode
from tamp_planner.geometry.path_constraints import PathConstraint
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.model.scene import APPROACHES, Side
from tamp_planner.model.task import Task
from tamp_planner.motion.path import PathSegment
from tamp_planner.sampling.choice import Cause, Choice, Refusal
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.symbolic.operators import Operator
from tamp_planner.symbolic.task import SkillCall

__all__ = ["Cause", "Choice", "Declaration", "Refusal", "Skill", "Transition"]


class Declaration(Operator):
    """All that grounding, search and the plan check know of a skill, besides the motions that it gives.

    `touches` lists the parameters whose bodies the hand may touch, take and let go.
    `constraints` gives a call's path constraints. Each replaces any of its kind that its body brings.
    In planning, its first argument is carried within `max_tilt` radians and taken from `sides`, if the task allows.
    """

    def __init__(
        self,
        parameters: str,
        precondition: str = "",
        effect: str = "",
        touches: str = "",
        constraints: Callable[[SkillCall, Task], Sequence[PathConstraint]] = lambda call, task: (),
        max_tilt: float | None = None,
        sides: tuple[Side, ...] = APPROACHES,
    ):
        super().__init__(parameters, precondition, effect)
        self.touched = [self.variables.index(resolve(name, self.variables, "parameter")) for name in touches.split()]
        self.constraints, self.max_tilt, self.sides = constraints, max_tilt, sides


def declaration_of(call: SkillCall) -> Declaration:
    """A skill that declares nothing takes any arguments, needs nothing and changes nothing."""
    return call.operator if isinstance(call.operator, Declaration) else _UNDECLARED


_UNDECLARED = Declaration("")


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

    declaration: ClassVar[Declaration | None] = None

    def __init__(self, workspace: Samplers):
        self.workspace = workspace

    @abstractmethod
    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> ChoiceT:
        """Draw a choice that looks feasible in `mode`, is handy from `near`, and suits the calls that will follow."""

    @abstractmethod
    def target(self, mode: Mode, choice: ChoiceT) -> tuple[Arm, Pose]:
        """The arm, and where its hand is at the keyframe."""

    @abstractmethod
    def transition(self, mode: Mode, choice: ChoiceT, near: Array, keys: Array | None = None) -> Transition:
        """The motion that carries the choice out, close to `near`. `keys` are tried in place of inverse kinematics."""

    def outcome(self, mode: Mode, choice: ChoiceT) -> Mode:
        """The mode afterwards."""
        return mode
