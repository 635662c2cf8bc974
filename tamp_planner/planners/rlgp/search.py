"""The three levels, and what a failure at each tells the one above (Algorithm 1 of the paper)."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing

import numpy as np

from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task
from tamp_planner.motion.constraints import gaps_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE
from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.keyframe_optimisation import optimised_keyframes
from tamp_planner.planners.rlgp.keyframe_sampling import back_up_from, keep_until, sample_keyframes
from tamp_planner.planners.rlgp.paths import PathLevel
from tamp_planner.planners.rlgp.settings import Settings
from tamp_planner.planners.rlgp.skeletons import SkeletonSearch, Switch
from tamp_planner.reachability import service

PATH_FAILURES = 3  # on one skeleton, before the symbolic search is asked for another


def solve(problem: Problem, settings: Settings) -> Search:
    """Take the cheapest skeleton, optimise its keyframes and then its path; charge it for the step that fails."""
    with closing(Guide(problem.context, settings)) as guide:
        skeletons, paths = SkeletonSearch(problem, guide, settings.orderings), PathLevel(problem, guide, settings)
        edges: list[Edge] = []
        tried: set[tuple[Switch, ...]] = set()
        vary = False
        while True:
            version, skeleton = problem.conflicts.version, skeletons.best(vary)
            yield None
            keep_until(edges, _steps_still_of_use(problem, edges, skeleton))
            failed = yield from _refine(problem, guide, paths, settings, skeleton, edges)
            # A new nogood explains a failure, unless it has led to the same skeleton before.
            vary = problem.conflicts.version == version or skeleton in tried
            tried.add(skeleton)
            if failed is None:
                yield tuple(edges)
                edges = [] if problem.solutions.rejected.isdisjoint(edges) else edges
            elif vary:
                skeletons.failed(skeleton[failed])
                back_up_from(problem, edges, failed)


def _refine(
    problem: Problem, guide: Guide, paths: PathLevel, settings: Settings, skeleton: Sequence[Switch], edges: list[Edge]
) -> Generator[None, None, int | None]:
    """Levels 2 and 3: complete `edges`, and return the step that failed, if one does."""
    version, failures, farthest = problem.conflicts.version, 0, 0
    while True:
        if (failed := (yield from sample_keyframes(problem, guide, skeleton, edges, settings.candidates))) is not None:
            return failed
        first = next((step for step, edge in enumerate(edges) if edge.transition and not edge.travel), len(edges))
        # An optimum presses against its constraints, so where no path led to it the next try stays as sampled.
        if first < len(edges) and failures % 2 == 0:
            edges[first:] = optimised_keyframes(problem, guide, skeleton[first:], edges[first:])
        for step in range(first, len(edges)):
            yield None
            if (edge := paths.with_travel(skeleton[step], edges[step])) is None:
                break
            edges[step] = edge
        else:
            return None
        failures, farthest = (1, step) if step > farthest else (failures + 1, farthest)
        back_up_from(problem, edges, step)
        if failures >= PATH_FAILURES or problem.conflicts.version != version:
            return step


def _steps_still_of_use(problem: Problem, edges: Sequence[Edge], skeleton: Sequence[Switch]) -> int:
    """How many of the edges the new skeleton begins with."""
    for step, (edge, switch) in enumerate(zip(edges, skeleton, strict=False)):
        if edge.action is not switch.action or edge in problem.solutions.rejected:
            return step
    return min(len(edges), len(skeleton))


def warm_up(robot: Robot) -> None:
    """Call each kernel once. The results do not matter."""
    context = PlanningContext(Task(robot, Scene(), robot.home, None), np.random.default_rng(0))
    gaps_of(context.checker(context.start_mode, CLOSE), context.start[None], 0.0)
    service.warm_up(robot)
