"""From a solution's edges to the steps of a plan: shortened, timed, and passed by the PyBullet mirror."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress

from tamp_planner.checking.motions import first_fault
from tamp_planner.model.plan import Segment, Step, cost_of
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.folding import folded_under_way
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.motion.shortening import SHORTCUTS, rounded, shortened
from tamp_planner.motion.timing import timed
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.sampling.choice import Cause, Refusal

REPAIRS = 2


def finished(problem: Problem, edges: Sequence[Edge]) -> tuple[Step, ...] | None:
    """The checked steps, if they cost less than the best plan so far.

    A motion that the mirror rejects is planned again; if that does not help, its edge joins `problem.rejected`.
    """
    context, repaired = problem.context, set()
    if illegal := [edge for edge in edges if not edge.action.precondition.holds(edge.before.symbolic)]:
        problem.rejected.update(illegal)
        return None
    if edges and not _meets_goal(problem, edges[-1]):
        problem.rejected.update([edge for edge in edges if edge.transition][-1:] or edges[-1:])
        return None
    routes = [edge.segments for edge in edges]
    for _ in range(1 + REPAIRS):
        timings = timed_segments(context, routes)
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
            way = problem.runner.travel(edge.before.mode, edge.before.configuration, edge.transition.entry)
            routes[number] = (*way, *edge.transition.segments)
    problem.rejected.add(edge)
    return None


def timed_segments(
    context: PlanningContext, routes: Sequence[Sequence[PathSegment]], shortcuts: int = SHORTCUTS
) -> Iterator[tuple[Segment, ...]]:
    """For each route in turn, from the start, its segments. Paths that follow each other become one move."""
    here = context.start
    for segments in routes:
        context.checkpoint()
        timed_run: list[Segment] = []
        for _, run in itertools.groupby(segments, key=lambda segment: isinstance(segment, Path)):
            paths = []
            for segment in run:
                if isinstance(segment, Path):
                    paths.append(shortened(context.checker, _from(context, here, segment), context.rng, shortcuts))
                    here = paths[-1].points[-1]
                else:
                    timed_run.append(segment)
            if paths and len(points := rounded(context.checker, folded_under_way(context, paths))) > 1:
                timed_run.append(timed(context.space, points))
        yield tuple(timed_run)


def _from(context: PlanningContext, here: Array, path: Path) -> Path:
    """Angles are never wrapped, so a path takes on the whole turns that its continuous joints have made so far."""
    turns = context.space.turns(path.points[0], here)
    return path.through(path.points + turns) if turns.any() else path


def _meets_goal(problem: Problem, last: Edge) -> bool:
    """A body may land in a region by chance, which the symbols do not know of."""
    atoms = problem.context.arrangement(last.after.mode).atoms()
    return problem.symbolic.is_goal(problem.symbolic.with_geometry(last.after.symbolic, atoms))
