"""From a solution's edges to the steps of a plan: shortened, timed, and passed by the PyBullet mirror."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

from tamp_planner.checking.motions import first_fault
from tamp_planner.model.plan import Segment, Step, cost_of
from tamp_planner.model.pose import Array
from tamp_planner.motion.folding import folded_under_way
from tamp_planner.motion.path import Leg, Path
from tamp_planner.motion.shortening import SHORTCUTS, rounded, shortened
from tamp_planner.motion.timing import timed
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.states import Edge
from tamp_planner.skills.skill import Cause, Refusal

REPAIRS = 2


def finished(problem: Problem, edges: Sequence[Edge]) -> tuple[Step, ...] | None:
    """The checked steps, if they cost less than the best plan so far.

    A motion that the mirror rejects is planned again; if that does not help, its edge joins `problem.rejected`.
    """
    workspace, repaired = problem.workspace, set()
    if illegal := [edge for edge in edges if not edge.action.precondition.holds(edge.before.symbolic)]:
        problem.rejected.update(illegal)
        return None
    if edges and not _meets_goal(problem, edges[-1]):
        problem.rejected.update([edge for edge in edges if edge.transition][-1:] or edges[-1:])
        return None
    routes = [edge.legs for edge in edges]
    for _ in range(1 + REPAIRS):
        timings = timed_segments(workspace, routes)
        steps = tuple(Step(e.action.name, e.action.args, segments) for e, segments in zip(edges, timings, strict=True))
        if cost_of(steps) >= problem.best_cost:
            return None
        if (fault := first_fault(problem.task, steps, checkpoint=problem.budget.check)) is None:
            return steps
        number = fault.step or 0
        edge = edges[number]
        problem.failures.note(edge.action, Refusal(Cause.REJECTED, fault.message))
        if edge in repaired or edge.transition is None:
            break
        repaired.add(edge)
        with suppress(Refusal):
            way = problem.performer.travel(edge.before.mode, edge.before.configuration, edge.transition.entry)
            routes[number] = (*way, *edge.transition.legs)
    problem.rejected.add(edge)
    return None


def timed_segments(
    workspace: Workspace, routes: Sequence[Sequence[Leg]], shortcuts: int = SHORTCUTS
) -> Iterator[tuple[Segment, ...]]:
    """For each route in turn, from the start, its segments. Paths that follow each other become one move."""
    here = workspace.start
    for legs in routes:
        workspace.checkpoint()
        segments: list[Segment] = []
        for _, run in itertools.groupby(legs, key=lambda leg: isinstance(leg, Path)):
            paths = []
            for leg in run:
                if isinstance(leg, Path):
                    paths.append(shortened(workspace.checker, _from(workspace, here, leg), workspace.rng, shortcuts))
                    here = paths[-1].points[-1]
                else:
                    segments.append(leg)
            if paths and len(points := rounded(workspace.checker, folded_under_way(workspace, paths))) > 1:
                segments.append(timed(workspace.space, points))
        yield tuple(segments)


def _from(workspace: Workspace, here: Array, path: Path) -> Path:
    """Angles are never wrapped, so a path takes on the whole turns that its continuous joints have made so far."""
    turns = workspace.space.turns(path.points[0], here)
    return path.through(path.points + turns) if turns.any() else path


def _meets_goal(problem: Problem, last: Edge) -> bool:
    """A body may land in a region by chance, which the symbols do not know of."""
    atoms = problem.workspace.arrangement(last.after.mode).atoms()
    return problem.symbolic.is_goal(problem.symbolic.with_geometry(last.after.symbolic, atoms))
