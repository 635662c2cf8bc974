"""What every skill provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Generic, TypeVar

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.motion.path import Leg
from tamp_planner.motion.workspace import Workspace
from tamp_planner.symbolic.task import SkillCall


class Cause(Enum):
    NO_GRASP = "no grasp fits the hand"
    HAND_BLOCKED = "no room for the hand"
    OUT_OF_REACH = "out of reach"
    ARM_BLOCKED = "no room for the robot"
    NO_WAY_IN = "no straight way in or out"
    NO_ROOM = "no room on the surface"
    WRONG_GRASP = "held by the wrong grasp"
    WRONG_ARM = "held by the wrong arm"
    NO_PATH = "no path"
    REJECTED = "rejected by the mirror"


class Refusal(Exception):
    """One try at a skill failed; another may not. `obstacle` was most in the way, and `others` less."""

    def __init__(self, cause: Cause, obstacle: str = "", *others: str):
        super().__init__(cause.value)
        self.cause, self.obstacle, self.others = cause, obstacle, others


@dataclass(frozen=True, eq=False)
class Choice:
    """A skill's continuous parameters, such as a grasp. It can be tried in other modes than it was chosen in.

    `features` place it among its kind, so that near choices have near features. `hint` is a configuration that
    suited it.
    """

    features: Array
    hint: Array


@dataclass(frozen=True, eq=False)
class Transition:
    """The motion of a skill, from `entry` to `exit`. `key` is the configuration at which the mode changes."""

    entry: Array
    key: Array
    exit: Array
    legs: tuple[Leg, ...]


ChoiceT = TypeVar("ChoiceT", bound=Choice)


class Skill(ABC, Generic[ChoiceT]):
    """One instance serves one planning call. `choose` and `transition` raise a `Refusal` when a try fails."""

    def __init__(self, workspace: Workspace):
        self.workspace = workspace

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
