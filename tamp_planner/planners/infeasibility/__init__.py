"""Why a task can have no plan, where bounds on the geometry prove it before any search."""

from __future__ import annotations

from tamp_planner.model.errors import Unsolvable
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.infeasibility.judge import Judge
from tamp_planner.planners.infeasibility.needs import Needs
from tamp_planner.planners.infeasibility.room import check_shared_regions
from tamp_planner.symbolic.task import SymbolicTask

__all__ = ["rule_out"]


def rule_out(context: PlanningContext, task: SymbolicTask) -> None:
    """Raise `NoGrasp`, `OutOfReach`, `NoRoom` or `Blocked` if every way to the goal needs something impossible."""
    if any(call.operator is None for action in task.actions for call in action.skills):
        return  # a skill that declares nothing may move anything in any way
    reason = Needs(task, Judge(context).objection).against(task.goal)
    if reason and not isinstance(reason, Unsolvable):
        raise reason
    check_shared_regions(context, task.atoms(task.goal.positive & task.geometric))
