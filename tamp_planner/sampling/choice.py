"""What a sampler gives: a choice of continuous parameters, or a refusal that says why there is none."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.model.pose import Array

FEATURE_LEVER = 0.05  # m that a radian counts for in a choice's features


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


def refusal(checker: Checker, cause: Cause, faults: Array) -> Refusal:
    """A refusal that names the commonest of the faults."""
    values, counts = np.unique(faults[faults != FREE], return_counts=True)
    bodies = values >= 0
    values, counts = (values[bodies], counts[bodies]) if bodies.any() else (values, counts)
    return Refusal(cause, *map(checker.obstacle_name, values[np.argsort(-counts)[:3]].tolist()))


Choices: TypeAlias = tuple[Choice, ...]  # one for each skill that an action calls
