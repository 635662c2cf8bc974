"""Where co-optimisation spends its time and memory: with either 2-opt, and as the jobs grow in number."""

from __future__ import annotations

import itertools
import resource
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tamp_planner.bench.pools import in_own_process
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.tidying_scenes import baskets, hall
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.task import Task
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.coopt import Settings
from tamp_planner.planners.coopt.search import Trial
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.planning import warm_up
from tamp_planner.skills.domain import ground_task, with_movables

TIME_LIMIT = 900.0
COUNTS = (5, 50, 200)


def two_opt(request: Request) -> Report:
    """Greedy against plain 2-opt, on the paper's scene with two blocks and 50 cubes."""
    runs: dict[str, list[dict[str, float]]] = defaultdict(list)
    cases = list(itertools.product(range(1, 1 + (request.runs or 10)), ("greedy", "plain")))
    with request.progress("Starting", len(cases)) as show:
        for done, (layout, kind) in enumerate(cases):
            show(f"layout {layout}, {kind}", done)
            runs[kind].append(profile(baskets(2, 50, layout), Settings(two_opt=kind)))
    means = {kind: averaged(profiles, statistics.mean) for kind, profiles in runs.items()}
    rows = [
        (kind, f"{m['orders']:.0f}", f"{1000 * m['ordering']:.1f}", f"{m['total']:.2f}", f"{m['duration']:.0f}")
        for kind, m in means.items()
    ]
    table = markdown_table(("2-opt", "New orders", "Ordering (ms)", "Planning (s)", "Motion (s)"), rows)
    ratio = means["plain"]["ordering"] / means["greedy"]["ordering"]
    return Report(f"{table}\n\nMeans, in CPU time. Greedy orders {ratio:.1f} times as fast.", {**means, "ratio": ratio})


def scaling(request: Request) -> Report:
    """Each run has a process of its own, so that its peak of memory is its own."""
    runs: dict[int, list[dict[str, float]]] = defaultdict(list)
    cases = list(itertools.product(range(1, 1 + (request.runs or 3)), COUNTS))
    with request.progress("Starting", len(cases)) as show:
        for done, (layout, count) in enumerate(cases):
            show(f"layout {layout}, {count} objects", done)
            runs[count].append(in_own_process(profile, hall(count, layout), Settings()))
    medians = {count: averaged(profiles, statistics.median) for count, profiles in runs.items()}
    phases = ("set-up", "survey", "ordering", "commit", "check", "total")
    header = ("Objects", "Refinements", *(f"{phase.capitalize()} (s)" for phase in phases), "Peak (MB)", "Grown (MB)")
    rows = [
        (
            count,
            f"{m['refinements']:.0f}",
            *(f"{m[phase]:.2f}" for phase in phases),
            f"{m['peak']:.0f}",
            f"{m['grown']:.0f}",
        )
        for count, m in medians.items()
    ]
    note = "Medians, in CPU time. Ordering is part of survey and commit. Memory has grown so much since the warm-up."
    return Report(f"{markdown_table(header, rows)}\n\n{note}", {str(count): m for count, m in medians.items()})


def new_trial(task: Task, settings: Settings, seed: int = 0) -> tuple[Problem, Trial]:
    warm_up(task.robot, "coopt")
    budget = Budget(TIME_LIMIT)
    context = PlanningContext(with_movables(task), np.random.default_rng(seed), budget.check)
    problem = Problem.of(context, ground_task(context.task), budget)
    return problem, Trial(problem, settings)


def profile(text: str, settings: Settings) -> dict[str, float]:
    """Plan as the planning call does, with a clock on each phase."""
    task, figures = task_from_text(text, shipped_folder()), defaultdict[str, float](float)
    warm_up(task.robot, "coopt")

    def clocked(function: Callable[..., Any], seconds: str, calls: str = "calls") -> Callable[..., Any]:
        def call(*arguments: object) -> Any:
            began, result = time.process_time(), function(*arguments)
            figures[seconds] += time.process_time() - began
            figures[calls] += 1
            return result

        return call

    warm, began = _peak_megabytes(), time.process_time()
    problem, trial = clocked(new_trial, "set-up")(task, settings)
    trial.tour.improve = clocked(trial.tour.improve, "ordering", "orders")
    trial.refiner.refine = clocked(trial.refiner.refine, "refining", "refinements")
    clocked(list, "survey")(trial.survey())
    solutions, checked = filter(None, trial.commit()), None
    while checked is None:
        checked = clocked(problem.solutions.offer, "check")(clocked(next, "commit")(solutions))
    figures.update(total=time.process_time() - began, duration=checked.duration)
    return {"ordering": 0.0, "orders": 0.0, **figures, "peak": _peak_megabytes(), "grown": _peak_megabytes() - warm}


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def averaged(runs: Sequence[dict[str, float]], average: Callable[[list[float]], float]) -> dict[str, float]:
    return {name: average([run[name] for run in runs]) for name in runs[0]}
