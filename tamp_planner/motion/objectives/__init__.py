"""What makes one motion cheaper than another: a weighted sum of named terms, each in a file of its own."""

from __future__ import annotations

from collections.abc import Iterable

from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Step
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Task
from tamp_planner.motion.objectives.cost_term import CostTerm
from tamp_planner.motion.objectives.length import Length
from tamp_planner.motion.path import Path, PathSegment

TERMS: dict[str, type[CostTerm]] = {"length": Length}


class Objective:
    """The task's terms with their weights. It decides which shortcuts, branches and plans are kept."""

    def __init__(self, task: Task):
        named = task.objective.items()
        self._terms = [(weight, TERMS[resolve(name, TERMS, "cost term")](task.robot)) for name, weight in named]

    def of_path(self, points: Array) -> float:
        return sum(weight * term.of_path(points) for weight, term in self._terms)

    def of_segments(self, segments: Iterable[PathSegment]) -> float:
        return sum((self.of_path(segment.points) for segment in segments if isinstance(segment, Path)), 0.0)

    def of_steps(self, steps: Iterable[Step]) -> float:
        moves = (move for step in steps for move in step.moves)
        return sum((weight * term.of_move(move) for move in moves for weight, term in self._terms), 0.0)
