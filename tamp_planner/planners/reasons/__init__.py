"""Why a task can have no plan, where bounds on the geometry prove it before any search."""

from __future__ import annotations

from tamp_planner.model.errors import Unsolvable
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.reasons.judge import Judge
from tamp_planner.planners.reasons.needs import Needs
from tamp_planner.planners.reasons.room import check_shared_regions

__all__ = ["rule_out"]

_UNDERSTOOD = {"pick", "place", "open", "close", "look"}


def rule_out(problem: Problem) -> None:
    """Raise `NoGrasp`, `OutOfReach`, `NoRoom` or `Blocked` if every way to the goal needs something impossible."""
    if not _UNDERSTOOD.issuperset(problem.performer.skills):
        return  # a user's skill may move anything in any way
    task = problem.symbolic
    reason = Needs(task, Judge(problem.workspace).objection).against(task.goal)
    if reason and not isinstance(reason, Unsolvable):
        raise reason
    check_shared_regions(problem.workspace, task.atoms(task.goal.positive & task.geometric))
