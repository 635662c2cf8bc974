"""What a term of the objective provides."""

from __future__ import annotations

from abc import ABC, abstractmethod

from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Robot


class CostTerm(ABC):
    """A cost of at least 0 that adds up along a motion."""

    def __init__(self, robot: Robot):
        self.robot = robot

    @abstractmethod
    def of_path(self, points: Array) -> float:
        """The cost of straight lines through (points, driven joints), before they are timed. An estimate will do."""

    @abstractmethod
    def of_move(self, move: Move) -> float:
        """The cost of a timed move, which names only some of the joints."""
