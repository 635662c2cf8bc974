"""The planning loop (figure 3 of the paper)."""

from __future__ import annotations

from collections.abc import Generator, Sequence

from tamp_planner.model.robot import Robot
from tamp_planner.planners.algorithms import Search
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.states import Edge
from tamp_planner.planners.tmit_star.ait_star import InformedSearch, warm_up_searches
from tamp_planner.planners.tmit_star.batches import BatchSampler
from tamp_planner.planners.tmit_star.candidates import Candidates
from tamp_planner.planners.tmit_star.improving import Improver
from tamp_planner.planners.tmit_star.modes import MultimodalSpace, stages_of
from tamp_planner.planners.tmit_star.pruning import prune
from tamp_planner.planners.tmit_star.roadmap import warm_up_joining
from tamp_planner.planners.tmit_star.routes import Route
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.symbolic.task import GroundAction

LEAST_GAIN = 1e-4
SEARCH_PER_CHECK = 5.0  # the least time spent searching, for the time spent on timing and checking a plan


def solve(problem: Problem, settings: Settings) -> Search:
    """Find a route through the modes of candidate task plans, and then ever cheaper ones."""
    problem.learning = settings.lessons
    space, candidates = MultimodalSpace(problem), Candidates(problem)
    if not stages_of(plan := candidates.new_plan()):
        yield _without_motion(problem, plan)
        return
    sampler, improver = BatchSampler(space, candidates, settings), Improver(space, candidates, settings)
    while route := (yield from sampler.first_route()):
        yield from _improve(space, improver, route)


def warm_up(robot: Robot) -> None:
    warm_up_searches()
    warm_up_joining()


def _improve(space: MultimodalSpace, improver: Improver, best: Route) -> Search:
    """Give out the best route now and then. It ends if the mirror rejects one and the graph has no other."""
    budget = space.problem.budget
    while True:
        began = budget.elapsed
        if not (yield from _offer(space, best)):
            if not (other := (yield from InformedSearch(space).run())):
                return
            best = other
            continue
        offered, now = best, budget.elapsed
        # The last offer leaves time to be checked.
        due, last = now + SEARCH_PER_CHECK * (now - began), budget.deadline - budget.began - 2 * (now - began)
        due = min(due, last) if last > now else due
        while best is offered or budget.elapsed < due:
            prune(space, best)
            yield from improver.batch(best)
            best = (yield from InformedSearch(space).run(best.cost - LEAST_GAIN)) or best
            yield None


def _offer(space: MultimodalSpace, route: Route) -> Generator[Sequence[Edge], None, bool]:
    """False if the mirror rejects the route. The link at fault is then removed."""
    edges = route.edges(space.problem)
    yield list(edges)
    rejected = {way.link for edge, way in edges.items() if edge in space.problem.rejected}
    if rejected:
        space.remove(rejected)
    return not rejected


def _without_motion(problem: Problem, plan: Sequence[GroundAction]) -> list[Edge]:
    edges: list[Edge] = []
    for action in plan:
        edges.append(problem.edge(edges[-1].after if edges else problem.start, action))
    return edges
