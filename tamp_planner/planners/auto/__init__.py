"""The choice of an algorithm for those who do not name one."""

from __future__ import annotations

from dataclasses import dataclass

from tamp_planner.planners.algorithms import Search, search_with
from tamp_planner.planners.problem import Problem


@dataclass(frozen=True)
class Settings:
    pass


def solve(problem: Problem, settings: Settings) -> Search:
    problem.solver = "reachability_tree"
    return search_with(problem.solver, problem)
