"""Finding a suite by its name, and running it."""

from __future__ import annotations

import json
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from tamp_planner.bench.request import Report, Request
from tamp_planner.bench.rows import Families, Row, about_suite, changed, load_suite
from tamp_planner.bench.runs import in_rounds
from tamp_planner.bench.session import work_through
from tamp_planner.bench.store import Store
from tamp_planner.bench.summary import report_of, results_of
from tamp_planner.formats.files import write_text
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve

# Suites written in Python. name: a function `(Request) -> Report` in this package, and what it measures
PYTHON_SUITES: dict[str, tuple[str, str]] = {
    "server": ("server:responsiveness", "The ROS server's overhead, its time to cancel, and killed processes"),
    "server_memory": ("server:memory", "The ROS server's memory over 500 goals and 10,000 scene updates"),
    "server_scenes": ("server:large_scenes", "Mirroring and planning among 1,000 objects, and in a large octomap"),
    "phases": ("growth:phases", "Where planning spends its time"),
    "growth": ("growth:growth", "Time and memory with ten times the obstacles, the movable bodies and the plan length"),
    "peers": ("peers:peers", "Collision checks and motion search beside PyBullet, Coal and OMPL; start-up."),
    "mbm": ("motion_bench_maker:motion_bench_maker", "MotionBenchMaker's 700 Panda problems, from --data."),
    "reachability": ("reachability:run", "Building the reachability graph, and queries with and without its library"),
    "coopt_baselines": ("coopt_baselines:run", "Co-optimisation against top-down planning, on its paper's scene"),
    "coopt_two_opt": ("coopt_orders:two_opt", "Greedy against plain 2-opt, at 50 objects"),
    "coopt_exhaustive": ("coopt_orders:exhaustive", "Co-optimisation's order against the best of all orders"),
    "coopt_scaling": ("coopt_orders:scaling", "Co-optimisation's time and memory at 5, 50 and 200 objects"),
    "faults": ("faults:run", "Execution in physics with one injected fault a run, on the three robots"),
    "stopping": ("stopping:run", "How soon a cancel or a signal stops a moving robot, over ROS"),
}


def suites() -> dict[str, str]:
    """Each suite's name, and what it measures."""
    written = {name: about for name, (_, about) in PYTHON_SUITES.items()}
    return dict(sorted(({name: about_suite(path) for name, path in _suite_files().items()} | written).items()))


def run_suite(name: str | None, request: Request) -> Report:
    """Run a named suite, a suite file, or with no name the request's own families and algorithms.

    The report is also written to the request's folder. A suite of rows writes what it has even when interrupted.
    """
    if name is None or name.lower().endswith((".yaml", ".yml")):
        return _run_rows(_rows(Path(name) if name else None, request), request)
    name = resolve(name, [*_suite_files(), *PYTHON_SUITES], "suite")
    if name not in PYTHON_SUITES:
        return _run_rows(_rows(_suite_files()[name], request), request)
    module, function = PYTHON_SUITES[name][0].split(":")
    return _saved(getattr(import_module(f"{__package__}.{module}"), function)(request), request.out)


def _suite_files() -> dict[str, Path]:
    return {path.stem: path for path in (shipped_folder() / "benchmarks/suites").glob("*.yaml")}


def _rows(suite: Path | None, request: Request) -> list[Row]:
    from tamp_planner.planners.algorithms import ALGORITHMS, settings_of

    families = Families(request.tasks or shipped_folder() / "benchmarks/tasks")
    algorithms = [resolve(name, ALGORITHMS, "algorithm") for name in request.algorithms]
    rows = load_suite(suite, families) if suite else families.rows(request.families or ["*"], algorithms or ["auto"])
    chosen = {family for pattern in request.families for family in families.matching(pattern)}
    rows = [changed(row, {}, algorithm=resolve(row.algorithm, ALGORITHMS, "algorithm", str(suite))) for row in rows]
    rows = [
        row for row in rows if row.family in (chosen or [row.family]) and row.algorithm in (algorithms or ALGORITHMS)
    ]
    if not rows:
        raise InvalidRequest(f"{suite} has no row with these families and algorithms")
    fields = {name: getattr(request, name) for name in ("runs", "time_limit", "improve_time", "workers")}
    rows = [changed(row, request.settings, **fields) for row in rows]
    for row in rows:
        settings_of(row.algorithm, row.settings)  # a misspelt one is refused now, not recorded as thirty failures
    return rows


def _run_rows(rows: list[Row], request: Request) -> Report:
    store = Store(request.out)
    try:
        work_through(in_rounds(rows), store, request)
    finally:
        results = results_of(rows, store.records)
        report = _saved(report_of(results, sum(row.runs for row in rows)), request.out)
    if results and find_spec("matplotlib"):
        from tamp_planner.bench.plots import write_plots

        write_plots(results, request.out)
    return report


def _saved(report: Report, folder: Path) -> Report:
    write_text(folder / "results.md", report.text + "\n")
    write_text(folder / "results.json", json.dumps(report.data, indent=1) + "\n")
    return report
