"""Which algorithms suit a task, best first. docs/algorithms/README.md gives the measurements behind the order."""

from __future__ import annotations

from tamp_planner.planners.core.algorithms import module_of
from tamp_planner.planners.core.problem import Problem

MANY_JOBS = 7


def for_first_plan(problem: Problem) -> list[str]:
    ranking = ["reachability_tree", "etamp", "tmit_star", "rlgp"]
    if _is_tidying(problem):
        ranking.insert(1, "coopt")
    return ranking


def for_improving(problem: Problem) -> list[str]:
    if _is_tidying(problem):
        return ["coopt", "rlgp"]
    return ["rlgp", "tmit_star"] if problem.context.base.drives else ["tmit_star", "reachability_tree"]


def _is_tidying(problem: Problem) -> bool:
    """Many bodies, each to be moved once by a mobile robot: their order is most of the cost."""
    jobs = sum(atom[0] in ("on", "at") for atom in problem.symbolic.atoms(problem.symbolic.goal.positive))
    return problem.context.base.drives and jobs >= MANY_JOBS and bool(module_of("coopt").fits(problem))
