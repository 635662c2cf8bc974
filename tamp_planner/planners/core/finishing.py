"""From a solution's edges to the steps of a plan: shortened, timed, and passed by the PyBullet mirror."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from weakref import WeakKeyDictionary

from tamp_planner.checking.motions import first_fault
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Attach, Detach, Plan, Segment, Step, cost_of
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.folding import folded_under_way
from tamp_planner.motion.level_carrying import carried_level, tips_a_load
from tamp_planner.motion.path import Path, PathSegment, as_travel
from tamp_planner.motion.shortening import SHORTCUTS, rounded, shortened
from tamp_planner.motion.smallest_margin import smallest_margin
from tamp_planner.motion.timing import timed
from tamp_planner.motion.widening import widened
from tamp_planner.planners.core.failures import Failures
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.skills.runner import SkillRunner
from tamp_planner.skills.skill import declaration_of
from tamp_planner.symbolic.task import SymbolicTask

REPAIRS = 2


class Solutions:
    """What has become of the solutions that the searches of one call have offered."""

    def __init__(self, runner: SkillRunner, symbolic: SymbolicTask, failures: Failures):
        self._runner, self._context, self._symbolic, self._failures = runner, runner.context, symbolic, failures
        self.best: Sequence[Edge] = ()  # of those that have passed the plan check
        self.best_cost = math.inf  # by the objective
        self.rejected: set[Edge] = set()  # by the plan check; no solution may use them
        self._tipped = math.inf  # steps in which the best tips a load
        self._routes: WeakKeyDictionary[Edge, list[PathSegment]] = WeakKeyDictionary()

    def offer(self, edges: Sequence[Edge]) -> Plan | None:
        """The checked plan, if it costs less than the best plan so far.

        A motion that the plan check rejects is planned again; if that does not help, its edge joins `rejected`.
        """
        context, repaired = self._context, set()
        if illegal := [edge for edge in edges if not edge.action.precondition.holds(edge.before.symbolic)]:
            self.rejected.update(illegal)
            return None
        if edges and not self._meets_goal(edges[-1].after):
            self.rejected.update([edge for edge in edges if edge.transition][-1:] or edges[-1:])
            return None
        if self.best and not self._may_cost_less(edges):
            return None
        routes = [self._route(edge) for edge in edges]
        for _ in range(1 + REPAIRS):
            tipped = sum(any(tips_a_load(context, one) for one in route) for route in routes)
            if tipped > self._tipped:  # a short cut that turns a load over is no improvement
                return None
            final = list(smoothed(context, routes))
            timings = zip(edges, final, strict=True)
            steps = tuple(
                Step(edge.action.name, edge.action.args, timed_route(context, route)) for edge, route in timings
            )
            if (cost := context.objective.of_steps(steps)) >= self.best_cost:
                return None
            if (fault := first_fault(context.task, steps, checkpoint=context.checkpoint)) is None:
                self.best, self.best_cost, self._tipped = edges, cost, tipped
                return plan_of(context, steps, final, [self._handled(edge) for edge in edges])
            edge = edges[number := fault.step or 0]
            self._failures.note(edge.action, Refusal(Cause.REJECTED, fault.message))
            if edge in repaired or edge.transition is None:
                break
            repaired.add(edge)
            with suppress(Refusal):
                way = self._runner.travel(edge.before.mode, edge.before.configuration, edge.transition.entry)
                routes[number] = self._routes[edge] = carried_level(
                    context, [*as_travel(way), *edge.transition.segments]
                )
        self.rejected.add(edge)
        return None

    def _may_cost_less(self, edges: Sequence[Edge]) -> bool:
        """Whether it does before loads are levelled and margins widened, which takes longer and seldom saves."""
        timings = timed_segments(self._context, [edge.segments for edge in edges])
        return self._context.objective.of_steps([Step("", (), segments) for segments in timings]) < self.best_cost

    def _route(self, edge: Edge) -> list[PathSegment]:
        if edge not in self._routes:
            own = edge.transition.segments if edge.transition else ()
            self._routes[edge] = carried_level(self._context, [*as_travel(edge.travel), *own])
        return self._routes[edge]

    def _handled(self, edge: Edge) -> set[int]:
        """The bodies that the hand may touch in a step."""
        names = {call.args[index] for call in edge.action.skills for index in declaration_of(call).touched}
        names.update(segment.body for segment in edge.segments if isinstance(segment, Attach | Detach))
        return {self._context.index[name] for name in names if name in self._context.index}

    def _meets_goal(self, end: State) -> bool:
        """A body may land in a region by chance, which the symbols do not know of."""
        atoms = self._context.arrangement(end.mode).atoms()
        return self._symbolic.is_goal(self._symbolic.with_geometry(end.symbolic, atoms))


def plan_of(
    context: PlanningContext,
    steps: tuple[Step, ...],
    routes: Sequence[Sequence[PathSegment]],
    handled: Sequence[Collection[int]],
) -> Plan:
    """The plan of checked steps, given each one's smoothed route and the bodies that it may touch."""
    return Plan(Status.SUCCESS, cost=cost_of(steps), steps=steps, margin=smallest_margin(context, routes, handled))


def timed_segments(
    context: PlanningContext, routes: Sequence[Sequence[PathSegment]], shortcuts: int = SHORTCUTS
) -> Iterator[tuple[Segment, ...]]:
    """For each route in turn, from the start, its segments. Paths that follow each other become one move."""
    return (timed_route(context, route) for route in smoothed(context, routes, shortcuts))


def smoothed(
    context: PlanningContext, routes: Sequence[Sequence[PathSegment]], shortcuts: int = SHORTCUTS
) -> Iterator[list[PathSegment]]:
    """Each route in turn, from the start, with the paths that follow each other shortened, widened and joined."""
    here = context.start
    for segments in routes:
        context.checkpoint()
        route: list[PathSegment] = []
        for _, run in itertools.groupby(segments, key=lambda segment: isinstance(segment, Path)):
            paths = []
            for segment in run:
                if isinstance(segment, Path):
                    paths.append(shortened(context, _from(context, here, segment), shortcuts))
                    here = paths[-1].points[-1]
                else:
                    route.append(segment)
            if paths and len(points := rounded(context, widened(context, folded_under_way(context, paths)))) > 1:
                route.append(paths[0].through(points))
        yield route


def timed_route(context: PlanningContext, route: Sequence[PathSegment]) -> tuple[Segment, ...]:
    return tuple(timed(context.space, one.points) if isinstance(one, Path) else one for one in route)


def _from(context: PlanningContext, here: Array, path: Path) -> Path:
    """Angles are never wrapped, so a path takes on the whole turns that its continuous joints have made so far."""
    turns = context.space.turns(path.points[0], here)
    return path.through(path.points + turns) if turns.any() else path
