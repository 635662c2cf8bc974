"""Why a task can have no plan, where bounds on the geometry prove it before any search."""

from __future__ import annotations

from tamp_planner.model.errors import Unsolvable
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.infeasibility.judge import Judge
from tamp_planner.planners.infeasibility.needs import Needs
from tamp_planner.planners.infeasibility.room import check_shared_regions

__all__ = ["rule_out"]

_UNDERSTOOD = {"pick", "place", "open", "close", "look"}


def rule_out(problem: Problem) -> None:
    """Raise `NoGrasp`, `OutOfReach`, `NoRoom` or `Blocked` if every way to the goal needs something impossible."""
    if not _UNDERSTOOD.issuperset(problem.runner.skills):
        return  # a user's skill may move anything in any way
    task = problem.symbolic
    reason = Needs(task, Judge(problem.context).objection).against(task.goal)
    if reason and not isinstance(reason, Unsolvable):
        raise reason
    check_shared_regions(problem.context, task.atoms(task.goal.positive & task.geometric))
