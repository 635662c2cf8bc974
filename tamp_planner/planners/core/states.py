"""The nodes and edges that every search is made of."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import PathSegment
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


class Credited(list[Edge]):
    """A solution, with the name of the algorithm that found it, from a search that runs several."""

    def __init__(self, edges: Iterable[Edge], algorithm: str):
        super().__init__(edges)
        self.algorithm = algorithm
