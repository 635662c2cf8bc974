"""The planning loop (figure 3 of the paper)."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace

from tamp_planner.embodiment.bases import base_of
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.robot import Robot
from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.tmit_star.ait_star import InformedSearch, warm_up_searches
from tamp_planner.planners.tmit_star.batches import BatchSampler
from tamp_planner.planners.tmit_star.candidates import Candidates
from tamp_planner.planners.tmit_star.improving import Improver
from tamp_planner.planners.tmit_star.metric import Metric
from tamp_planner.planners.tmit_star.modes import MultimodalSpace, stages_of
from tamp_planner.planners.tmit_star.path_finder import PathFinder
from tamp_planner.planners.tmit_star.pruning import prune
from tamp_planner.planners.tmit_star.roadmap import warm_up_joining
from tamp_planner.planners.tmit_star.routes import ModePath, Route
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.symbolic.task import GroundAction

LEAST_GAIN = 1e-4
SEARCH_PER_CHECK = 5.0  # the least time spent searching, for the time spent on timing and checking a plan
FIRST_CHECK_TIME, CHECK_TIME_DECAY = 0.1, 0.8  # s, until one is measured; a factor for each quicker check


def solve(problem: Problem, settings: Settings) -> Search:
    """Find a route through the modes of candidate task plans, and then ever cheaper ones."""
    problem = replace(problem, learning=settings.lessons)
    space, candidates = MultimodalSpace(problem), Candidates(problem)
    if not stages_of(plan := candidates.new_plan()):
        yield _without_motion(problem, plan)
        return
    sampler = BatchSampler(space, candidates, settings)
    while route := (yield from sampler.first_route()):
        solution, seconds = yield from _offer(problem, route)
        if not (rejected := [way.link for edge, way in solution.items() if edge in problem.solutions.rejected]):
            yield from improve(problem, settings, list(solution), seconds)
        space.remove(rejected)


def improve(
    problem: Problem, settings: Settings, solution: Sequence[Edge], check_time: float = FIRST_CHECK_TIME
) -> Search:
    """Ever cheaper solutions, starting from one that the mirror has passed. Any algorithm may have found it.

    `check_time` is how many seconds it took to time and check.
    """
    candidates = Candidates(problem)
    while any(edge.transition for edge in solution):  # after a rejection, from the last solution that passed
        space = MultimodalSpace(problem)
        PathFinder(space, settings).adopt(solution)
        best, improver = (yield from InformedSearch(space).run()), Improver(space, candidates, settings)
        assert best, "the solution's own ways are in the graph"
        while True:
            best = yield from _cheaper(space, improver, best, _next_offer(problem.budget, check_time))
            offered, seconds = yield from _offer(problem, best)
            if not problem.solutions.rejected.isdisjoint(offered):
                break
            solution, check_time = list(offered), max(seconds, CHECK_TIME_DECAY * check_time)


def warm_up(robot: Robot) -> None:
    metric = Metric(base_of(JointSpace(robot)))
    metric.between(metric.joints.tucked, metric.joints.tucked)
    warm_up_joining(metric)
    warm_up_searches()


def _cheaper(space: MultimodalSpace, improver: Improver, known: Route, due: float) -> Generator[None, None, Route]:
    """The best route when the time `due` has come, or else the first after it that is cheaper than `known`."""
    best = known
    while best is known or space.problem.budget.elapsed < due:
        prune(space, best)
        yield from improver.batch(best)
        best = (yield from InformedSearch(space).run(best.cost - LEAST_GAIN)) or best
        yield None
    return best


def _next_offer(budget: Budget, check_time: float) -> float:
    """Seldom enough to leave most of the time to the search, and the last in time to be checked."""
    now, last = budget.elapsed, budget.deadline - budget.began - 2 * check_time
    due = now + SEARCH_PER_CHECK * check_time
    return min(due, last) if last > now else now


def _offer(problem: Problem, route: Route) -> Generator[Sequence[Edge], None, tuple[dict[Edge, ModePath], float]]:
    """Give the route out as a solution, and see how long that takes."""
    solution, began = route.edges(problem), problem.budget.elapsed
    yield list(solution)
    return solution, problem.budget.elapsed - began


def _without_motion(problem: Problem, plan: Sequence[GroundAction]) -> list[Edge]:
    edges: list[Edge] = []
    for action in plan:
        edges.append(problem.edge(edges[-1].after if edges else problem.start, action))
    return edges
