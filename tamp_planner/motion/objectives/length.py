"""The length in joint space, in which a metre counts as a radian. It is a plan file's `cost`."""

from __future__ import annotations

from tamp_planner.model.plan import Move, path_length
from tamp_planner.model.pose import Array
from tamp_planner.motion.objectives.cost_term import CostTerm


class Length(CostTerm):
    def of_path(self, points: Array) -> float:
        return path_length(points)

    def of_move(self, move: Move) -> float:
        return path_length(move.positions)
