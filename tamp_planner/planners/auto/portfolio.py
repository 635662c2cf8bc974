"""Several searches on one problem, in turns. Each profits from what the others have learnt of the geometry."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import Robot
from tamp_planner.planners.auto.ranking import for_first_plan, for_improving
from tamp_planner.planners.core.algorithms import ALGORITHMS, Search, module_of, search_with
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Credited

LEAST_STEPS = 12  # a short symbolic plan may yet have to clear blockers


@dataclass(frozen=True)
class Settings:
    head_start: int = 200  # work that the first choice has to itself, for each step; 1,000 is about a second
    lead: float = 2.0  # how many times as much work each algorithm then gets as the next in rank


def warm_up(robot: Robot) -> None:
    for algorithm in ALGORITHMS:
        if algorithm != "auto" and (hook := getattr(module_of(algorithm), "warm_up", None)):
            hook(robot)


def solve(problem: Problem, settings: Settings) -> Search:
    yield from _in_turns(problem, for_first_plan(problem), settings, lambda: problem.solutions.best_cost < math.inf)
    yield from _in_turns(problem, for_improving(problem), settings, lambda: False)


def _in_turns(problem: Problem, ranking: list[str], settings: Settings, done: Callable[[], bool]) -> Search:
    """Turns are counted in work and not in time, so that one seed gives one plan. Each worker has another first."""
    first = problem.worker % len(ranking)
    ranking = ranking[first:] + ranking[:first]
    steps = max(len(problem.planner.plan(problem.start.symbolic, (), problem.budget.spent) or ()), LEAST_STEPS)
    debts = {algorithm: float(settings.head_start * steps * bool(rank)) for rank, algorithm in enumerate(ranking)}
    searches: dict[str, Search] = {}
    while debts and not done():
        algorithm = min(debts, key=lambda name: debts[name])
        before = problem.budget.ticks
        try:
            if algorithm not in searches:
                searches[algorithm] = _begin(algorithm, problem)
            solution = next(searches[algorithm])
        except StopIteration:
            del searches[algorithm]
            solution = None
        except InvalidRequest:  # the task is outside this algorithm's reach
            del debts[algorithm]
            if not debts:
                raise
            continue
        yield None if solution is None else Credited(solution, algorithm)
        debts[algorithm] += (problem.budget.ticks - before) * max(settings.lead, 1.0) ** ranking.index(algorithm)


def _begin(algorithm: str, problem: Problem) -> Search:
    """An algorithm that can start from another's solution is given the best so far."""
    module = module_of(algorithm)
    if not (problem.solutions.best and hasattr(module, "improve")):
        return search_with(algorithm, problem)
    search: Search = module.improve(problem, module.Settings(), problem.solutions.best)
    return search
