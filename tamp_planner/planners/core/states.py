"""The nodes and edges that every search is made of."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import PathSegment, length_of
from tamp_planner.sampling.choice import Choices
from tamp_planner.skills.skill import Transition
from tamp_planner.symbolic.task import GroundAction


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
    travel: tuple[PathSegment, ...]
    transition: Transition | None
    after: State

    @property
    def segments(self) -> tuple[PathSegment, ...]:
        return (*self.travel, *(self.transition.segments if self.transition else ()))

    @cached_property
    def cost(self) -> float:
        """Before shortening, so at least what it adds to the plan."""
        return length_of(self.segments)
