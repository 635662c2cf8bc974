"""The nodes and edges that every search is made of."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import Leg, length_of
from tamp_planner.skills.skill import Choice, Transition
from tamp_planner.symbolic.task import GroundAction

Choices: TypeAlias = tuple[Choice, ...]  # one for each skill that an action calls


@dataclass(frozen=True, eq=False)
class State:
    symbolic: int
    mode: Mode
    configuration: Array


@dataclass(frozen=True, eq=False)
class Edge:
    """An action carried out: `travel` to the transition's entry, then the transition. Neither, if it moves nothing."""

    before: State
    action: GroundAction
    choices: Choices
    travel: tuple[Leg, ...]
    transition: Transition | None
    after: State

    @property
    def legs(self) -> tuple[Leg, ...]:
        return (*self.travel, *(self.transition.legs if self.transition else ()))

    @cached_property
    def cost(self) -> float:
        """Before shortening, so at least what it adds to the plan."""
        return length_of(self.legs)
