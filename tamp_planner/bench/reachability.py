"""How long the reachability graph takes to build, and a query to answer: first, again, and after a restart."""

from __future__ import annotations

import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Families
from tamp_planner.bench.yardstick import machine, yardstick
from tamp_planner.formats.task_file import load_task
from tamp_planner.geometry.obstacles import is_loose
from tamp_planner.model.errors import OutOfReach
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.reachability.library import Library
from tamp_planner.reachability.nodes import tool_positions
from tamp_planner.reachability.service import Reachability, warm_up
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.surroundings import Surroundings

FAMILIES = ("hsr_sorting_4", "hsr_clearing_3", "pr2_sorting_4")
RUNS, SMALL, LARGE = 30, 200, 2000
ABOVE = np.array([0.0, 0.0, 0.04])
HEADER = (
    *("Scenes", f"{SMALL} nodes (ms)", f"{LARGE:,} nodes (ms)", "Ratio", "Answered"),
    *("First query (ms)", "Hit (ms)", "Ratio", "Hit after restart (ms)", "Ratio"),
)


def run(request: Request) -> Report:
    families, runs = Families(request.task_folder), request.runs or RUNS
    rows, data = [], {}
    for row in families.rows(request.families or FAMILIES, ["rlgp"]):
        times: dict[str, list[float]] = defaultdict(list)
        with request.progress(row.family, runs) as show:
            for seed in range(runs):
                _measure(row.tasks[seed % len(row.tasks)], seed, times)
                show(row.family, seed + 1)
        names = ("small", "large", "first", "hit", "restarted")
        small, large, first, hit, restarted = medians = [statistics.median(times[name] or [np.nan]) for name in names]
        data[row.family] = {**dict(zip(names, medians, strict=True)), "answered": len(times["first"]), "runs": runs}
        cells = [f"{1e3 * small:.1f}", f"{1e3 * large:.0f}", f"{large / small:.1f}", f"{len(times['first'])}/{runs}"]
        cells += [f"{1e3 * first:.1f}", f"{1e3 * hit:.2f}", f"{first / hit:.0f}"]
        rows.append([row.family, *cells, f"{1e3 * restarted:.2f}", f"{first / restarted:.0f}"])
    measure = yardstick()
    note = f"Medians. Yardstick {measure:,.0f} checks a second. {machine()}."
    return Report(f"{markdown_table(HEADER, rows)}\n\n{note}", {"families": data, "yardstick": measure})


def _measure(path: Path, seed: int, times: dict[str, list[float]]) -> None:
    """The query is from the hand to a movable object, on a graph that has been built but not yet used."""

    def timed(name: str, work: Callable[[], object]) -> None:
        began = time.perf_counter()
        work()
        times[name].append(time.perf_counter() - began)

    def started(nodes: int, library: Library | None = None) -> Reachability:
        context = PlanningContext(task, np.random.default_rng(seed))
        loose = [body.name for body in context.bodies if is_loose(body)]
        return Reachability(Surroundings(context, loose), GraphSettings(nodes), library, seed)

    task = load_task(path)
    warm_up(task.robot)
    large = started(LARGE)
    timed("large", lambda: large.graph)
    start, goal = _ends(large.surroundings.context, seed)
    with tempfile.TemporaryDirectory() as folder, suppress(OutOfReach):
        with closing(Library(Path(folder, "solutions.sqlite"))) as library:
            first = started(SMALL, library)
            timed("small", lambda: first.graph)
            first.query(*first.graph.nodes.positions[[0, 0]])  # only the first write of all waits for the disk
            timed("first", lambda: first.query(start, goal))
            timed("hit", lambda: first.query(goal, start))
        with closing(Library(Path(folder, "solutions.sqlite"))) as library:
            second = started(SMALL, library)
            timed("restarted", lambda: second.query(start, goal))


def _ends(context: PlanningContext, seed: int) -> tuple[Array, Array]:
    bodies = context.movables or range(len(context.bodies))
    body = context.bodies[bodies[seed % len(bodies)]]
    return tool_positions(context, context.start[None])[0], body.pose[:3, 3] + ABOVE
