"""How quickly and how well co-optimisation orders its jobs, and how it grows with their number."""

from __future__ import annotations

import itertools
import math
import multiprocessing
import resource
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Families
from tamp_planner.bench.tidying_scenes import baskets, hall
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import load_task, task_from_text
from tamp_planner.geometry.layout import layout_of
from tamp_planner.geometry.movables import with_movable_parts
from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.model.plan import Plan
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Task
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners.budget import Budget
from tamp_planner.planners.coopt import Settings
from tamp_planner.planners.coopt.search import Trial, seconds_of
from tamp_planner.planners.coopt.tour import START
from tamp_planner.planners.finishing import finished
from tamp_planner.planners.lessons import Lessons
from tamp_planner.planners.planning import warm_up
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.states import State
from tamp_planner.symbolic.grounding import ground

SMALL_FAMILIES = ("pr2_sorting_4", "hsr_delivery_7", "pr2_two_blocks_8")
SAMPLES = 6  # refinements of each edge, for its true cost
MOST_PERMUTED = 9
TIME_LIMIT = 900.0


def two_opt(request: Request) -> Report:
    """Greedy against plain 2-opt, on the paper's scene with two blocks and 50 cubes."""
    runs: dict[str, list[dict[str, float]]] = defaultdict(list)
    for layout, kind in itertools.product(range(1, 1 + (request.runs or 10)), ("greedy", "plain")):
        runs[kind].append(_profile(baskets(2, 50, layout), Settings(two_opt=kind)))
    means = {kind: _averaged(profiles, statistics.mean) for kind, profiles in runs.items()}
    rows = [
        (kind, f"{m['orders']:.0f}", f"{1000 * m['ordering']:.1f}", f"{m['total']:.2f}", f"{m['duration']:.0f}")
        for kind, m in means.items()
    ]
    table = markdown_table(("2-opt", "New orders", "Ordering (ms)", "Planning (s)", "Motion (s)"), rows)
    ratio = means["plain"]["ordering"] / means["greedy"]["ordering"]
    return Report(f"{table}\n\nMeans, in CPU time. Greedy orders {ratio:.1f} times as fast.", {**means, "ratio": ratio})


def scaling(request: Request) -> Report:
    """Each run has a process of its own, so that its peak of memory is its own."""
    medians = {}
    for count in (5, 50, 200):
        profiles = []
        for layout in range(1, 1 + (request.runs or 3)):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                profiles.append(pool.submit(_profile, hall(count, layout), Settings()).result())
        medians[count] = _averaged(profiles, statistics.median)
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


def exhaustive(request: Request) -> Report:
    """The order that the planner chooses, against the best of all orders on a table of every edge's true cost."""
    families = Families(request.tasks or shipped_folder() / "benchmarks/tasks")
    figures = {}
    for row in families.rows(request.families or SMALL_FAMILIES, ["coopt"]):
        gaps = [gap for path in row.tasks for gap in _gaps(load_task(path), request.runs or 5)]
        figures[row.family] = _averaged(gaps, statistics.mean)
    header = ("Family", "Integrated (%)", "On fresh samples (%)", "Top-down (%)", "A random order (%)")
    rows = [(family, *(f"{gap:.1f}" for gap in gaps.values())) for family, gaps in figures.items()]
    return Report(f"{markdown_table(header, rows)}\n\nMean excess over the best order.", figures)


def _gaps(task: Task, seeds: int) -> Iterator[dict[str, float]]:
    """The best order profits from the noise in the costs, unless it is chosen and costed on different samples."""
    problem, trial = _trial(task, Settings())
    if len(trial.jobs) > MOST_PERMUTED:
        raise InvalidRequest(f"exhaustive search takes at most {MOST_PERMUTED} objects, not {len(trial.jobs)}")
    samples = np.array([_true_costs(problem, trial) for _ in range(SAMPLES)])
    orders = np.array(list(itertools.permutations(range(len(trial.jobs)))))
    whole, one, other = (np.median(part, axis=0) for part in (samples, samples[::2], samples[1::2]))
    costs = _lengths(whole, orders)
    fresh_best = sum(_lengths(b, orders[_lengths(a, orders).argmin()]) for a, b in ((one, other), (other, one)))
    for seed in range(seeds):
        ours, baseline = (_order(task, Settings(method), seed) for method in ("integrated", "top_down"))
        ratios = {
            "integrated": _lengths(whole, ours) / costs.min(),
            "fresh": _lengths(one + other, ours) / fresh_best,
            "top_down": _lengths(whole, baseline) / costs.min(),
            "random": costs[np.isfinite(costs)].mean() / costs.min(),
        }
        yield {name: 100 * float(ratio - 1) for name, ratio in ratios.items()}


def _true_costs(problem: Problem, trial: Trial) -> Array:
    """One refinement of every edge, with all other bodies where they began."""
    costs = np.full((len(trial.jobs) + 1, len(trial.jobs)), math.inf)
    states: dict[int, State] = {START: problem.start}
    for previous in range(START, len(trial.jobs)):
        for index, job in enumerate(trial.jobs):
            if index != previous and previous in states and (edges := trial.refiner.refine(states[previous], job, ())):
                costs[previous, index] = seconds_of(problem, edges)
                states.setdefault(index, edges[-1].after)
    return costs


def _lengths(costs: Array, orders: Array) -> Array:
    return costs[START, orders[..., 0]] + costs[orders[..., :-1], orders[..., 1:]].sum(axis=-1)


def _order(task: Task, settings: Settings, seed: int) -> Array:
    trial = _trial(task, settings, seed)[1]
    next(filter(None, itertools.chain(trial.survey(), trial.commit())))
    return np.array(trial.tour.order)


def _trial(task: Task, settings: Settings, seed: int = 0) -> tuple[Problem, Trial]:
    warm_up(task.robot, "coopt")
    budget = Budget(TIME_LIMIT)
    workspace = Workspace(with_movable_parts(task), np.random.default_rng(seed), budget.check)
    problem = Problem(workspace, ground(workspace.task, layout_of(workspace.task)), budget)
    return problem, Trial(problem, settings, Lessons(problem.performer, problem.planner, budget))


def _profile(text: str, settings: Settings) -> dict[str, float]:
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
    problem, trial = clocked(_trial, "set-up")(task, settings)
    trial.tour.improve = clocked(trial.tour.improve, "ordering", "orders")
    trial.refiner.refine = clocked(trial.refiner.refine, "refining", "refinements")
    clocked(list, "survey")(trial.survey())
    solutions, steps = filter(None, trial.commit()), None
    while steps is None:
        steps = clocked(finished, "check")(problem, clocked(next, "commit")(solutions), math.inf)
    figures.update(total=time.process_time() - began, duration=Plan(Status.SUCCESS, steps=steps).duration)
    return {"ordering": 0.0, "orders": 0.0, **figures, "peak": _peak_megabytes(), "grown": _peak_megabytes() - warm}


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _averaged(runs: Sequence[dict[str, float]], average: Callable[[list[float]], float]) -> dict[str, float]:
    return {name: average([run[name] for run in runs]) for name in runs[0]}
