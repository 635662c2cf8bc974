"""A task as jobs of one pick and one place each, and the orders that the symbols allow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from tamp_planner.model.errors import InvalidRequest, Unsolvable
from tamp_planner.planners.core.algorithms import ALGORITHMS
from tamp_planner.planners.core.problem import Problem
from tamp_planner.symbolic.conditions import Condition
from tamp_planner.symbolic.task import GroundAction, Nogood, SkillCall, SymbolicTask


class Unfit(InvalidRequest):
    """The task may well have a plan, but not one of this method's."""

    def __init__(self, reason: str, objects: Iterable[str] = ()):
        others = ", ".join(name for name in ALGORITHMS if name != "coopt")
        message = f"coopt only orders single picks and places, but {reason}; algorithms that fit: {others}"
        super().__init__(message, objects)


@dataclass(frozen=True)
class Job:
    """The actions that move one body. It may start in the hand or end there, and then has only a place or a pick."""

    actions: tuple[GroundAction, ...]

    @property
    def calls(self) -> list[SkillCall]:
        return [call for action in self.actions for call in action.skills]


@dataclass(frozen=True)
class Agenda:
    """Each of `precedences` is the index of a job, then that of one which must come later."""

    jobs: tuple[Job, ...]
    precedences: tuple[tuple[int, int], ...]


def fits(problem: Problem) -> bool:
    """Whether the symbols allow a plan of single picks and places. Geometry may still call for a regrasp."""
    try:
        jobs_of(problem, problem.planner.plan(problem.start.symbolic, (), problem.budget.spent))
    except (Unfit, Unsolvable):
        return False
    return True


def jobs_of(problem: Problem, plan: Sequence[GroundAction] | None) -> tuple[Job, ...]:
    """Cut a symbolic plan after each place, or raise `Unfit`."""
    problem.budget.check()
    if plan is None:
        raise Unsolvable(f"no sequence of actions reaches {problem.symbolic.describe(problem.symbolic.goal)}")
    groups: list[list[GroundAction]] = [[]]
    for action in plan:
        if action.skills and any(call.destination for earlier in groups[-1] for call in earlier.skills):
            groups.append([])
        groups[-1].append(action)
    jobs = tuple(Job(tuple(group)) for group in groups)
    _check_single_moves(jobs)
    return jobs


def agenda_of(task: SymbolicTask, jobs: Sequence[Job], nogoods: Iterable[Nogood]) -> Agenda:
    """Keep the given order only between jobs of which one changes an atom that the other needs or changes."""
    uses = list(_atoms_used(task, jobs, nogoods))
    precedences = (
        (first, second)
        for (first, (reads, writes)), (second, (later_reads, later_writes)) in combinations(enumerate(uses), 2)
        if writes & (later_reads | later_writes) or reads & later_writes
    )
    return Agenda(tuple(jobs), tuple(precedences))


def _check_single_moves(jobs: Sequence[Job]) -> None:
    calls = [call for job in jobs for call in job.calls]
    for call in calls:
        if not (call.takes or call.destination):
            raise Unfit(f"this task needs '{' '.join((call.skill, *call.args))}'", call.args[:1])
    moved = {call.args[0] for call in calls}
    for call in calls:
        if call.destination and (support := call.destination.support) in moved:
            raise Unfit(f"{call.args[0]} is stacked on {support}, which moves too", (call.args[0], support))
    placed: set[str] = set()
    for call in calls:
        if call.args[0] in placed:
            raise Unfit(f"{call.args[0]} has to be set down and picked up again", call.args[:1])
        if call.destination:
            placed.add(call.args[0])


def _atoms_used(task: SymbolicTask, jobs: Sequence[Job], nogoods: Iterable[Nogood]) -> Iterator[tuple[int, int]]:
    """For each job, the masks of the atoms that it reads and writes. One that it needs and restores is only read."""
    forbidding: dict[int, int] = defaultdict(int)
    for nogood in nogoods:
        forbidding[nogood.action] |= nogood.present | nogood.absent
    state = task.initial
    for job in jobs:
        before, reads, touched = state, 0, 0
        for action in job.actions:
            state = task.apply(state, action)
            reads |= _mentioned(action.precondition) | forbidding[action.index]
            touched |= action.add | action.delete
            for effect in action.conditional:
                reads |= _mentioned(effect.condition)
                touched |= effect.add | effect.delete
        writes = before ^ state | touched & ~reads & ~task.geometric
        yield (reads | _behind_derived(task) if reads & task.derived else reads), writes


def _mentioned(condition: Condition) -> int:
    mask = condition.positive | condition.negative
    for options in condition.choices:
        for option in options:
            mask |= _mentioned(option)
    return mask


def _behind_derived(task: SymbolicTask) -> int:
    return _mentioned(Condition(choices=(tuple(axiom.body for axioms in task.strata for axiom in axioms),)))
