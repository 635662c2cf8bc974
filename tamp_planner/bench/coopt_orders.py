"""Co-optimisation's order of jobs, against the best of all orders."""

from __future__ import annotations

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from tamp_planner.bench.coopt_profiles import averaged, new_trial
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Families
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Task
from tamp_planner.planners.coopt import Settings
from tamp_planner.planners.coopt.search import Trial, seconds_of
from tamp_planner.planners.coopt.tour import START
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import State

SMALL_FAMILIES = ("pr2_sorting_4", "pr2_two_blocks_4", "hsr_delivery_7", "pr2_one_block_8", "pr2_two_blocks_8")
SAMPLES = 6  # refinements of each edge, for its true cost
MOST_PERMUTED = 9


def exhaustive(request: Request) -> Report:
    """The order that the planner chooses, against the best of all orders on a table of every edge's true cost."""
    families = Families(request.task_folder).rows(request.families or SMALL_FAMILIES, ["coopt"])
    cases = [(row.family, path) for row in families for path in row.tasks]
    runs: dict[str, list[dict[str, float]]] = defaultdict(list)
    with request.progress("Starting", len(cases)) as show:
        for done, (family, path) in enumerate(cases):
            show(path.stem, done)
            runs[family] += _gaps(load_task(path), request.runs or 5)
    figures = {family: averaged(gaps, statistics.mean) for family, gaps in runs.items()}
    header = ("Family", "Own costs (%)", "True costs (%)", "Fresh samples (%)", "Top-down (%)", "A random order (%)")
    rows = [(family, *(f"{gap:.1f}" for gap in gaps.values())) for family, gaps in figures.items()]
    return Report(f"{markdown_table(header, rows)}\n\nMean excess over the best order.", figures)


def _gaps(task: Task, seeds: int) -> Iterator[dict[str, float]]:
    """The best order profits from the noise in the costs, unless it is chosen and costed on different samples."""
    problem, trial = new_trial(task, Settings())
    if len(trial.jobs) > MOST_PERMUTED:
        raise InvalidRequest(f"exhaustive search takes at most {MOST_PERMUTED} objects, not {len(trial.jobs)}")
    samples = np.array([_true_costs(problem, trial) for _ in range(SAMPLES)])
    orders = np.array(list(itertools.permutations(range(len(trial.jobs)))))
    whole, one, other = (np.median(part, axis=0) for part in (samples, samples[::2], samples[1::2]))
    costs = _lengths(whole, orders)
    fresh_best = sum(_lengths(b, orders[_lengths(a, orders).argmin()]) for a, b in ((one, other), (other, one)))
    for seed in range(seeds):
        ours, own = _order(task, Settings("integrated"), seed)
        baseline = _order(task, Settings("top_down"), seed)[0]
        ratios = {
            "own": _lengths(own, ours) / _lengths(own, orders).min(),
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


def _order(task: Task, settings: Settings, seed: int) -> tuple[Array, Array]:
    """The order of the first solution, and the planner's own table of costs by then."""
    trial = new_trial(task, settings, seed)[1]
    next(filter(None, itertools.chain(trial.survey(), trial.commit())))
    return np.array(trial.tour.order), trial.costs.table
