"""Finding a suite by its name, and running it."""

from __future__ import annotations

import json
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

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


class PythonSuite(NamedTuple):
    function: str  # `module:name` in this package, from a Request to a Report
    about: str
    options: str = ""  # those of `Request.options_given` that it heeds; the others are refused


PYTHON_SUITES = {
    "server": PythonSuite("server:responsiveness", "The ROS server's overhead, time to cancel, and killed processes."),
    "closed_loop": PythonSuite("closed_loop:run", "Execution under jitter, drop-outs and drift, beside a clean run."),
    "server_load": PythonSuite("server_load:run", "The nodes' CPU when idle, and a cancel among a hundred goals."),
    "server_memory": PythonSuite("server:memory", "The ROS server's memory over 500 goals and 10,000 scene updates."),
    "server_scenes": PythonSuite("server:large_scenes", "Mirroring and planning in 1,000 objects and a large octomap."),
    "phases": PythonSuite("phases:run", "Where planning spends its time.", "--family --tasks"),
    "growth": PythonSuite("growth:run", "Time and memory with ten times the obstacles, movable bodies or plan length."),
    "peers": PythonSuite("peers:run", "Collision checks and search beside other libraries; start-up.", "--time-limit"),
    "mbm": PythonSuite(
        "motion_bench_maker:run",
        "MotionBenchMaker's 700 Panda problems, from --data.",
        "--family --time-limit --improve-time --stop-after",
    ),
    "reachability": PythonSuite(
        "reachability:run",
        "The reachability graph's build, and queries with and without a library.",
        "--family --tasks",
    ),
    "coopt_baselines": PythonSuite(
        "coopt_baselines:run",
        "Co-optimisation against top-down planning, on its paper's scene.",
        "--family --set --time-limit --check --stop-after --jobs --ray",
    ),
    "coopt_two_opt": PythonSuite("coopt_profiles:two_opt", "Greedy against plain 2-opt, at 50 objects."),
    "coopt_exhaustive": PythonSuite(
        "coopt_orders:exhaustive", "Co-optimisation's order against the best of all orders.", "--family --tasks"
    ),
    "coopt_scaling": PythonSuite("coopt_profiles:scaling", "Co-optimisation's time and memory at 5 to 200 objects."),
    "faults": PythonSuite("faults:run", "Execution in physics, with one injected fault a run.", "--time-limit --tasks"),
    "measured": PythonSuite(
        "measured_scenes:run",
        "Planning in scenes with errors of 8 mm and 3 degrees.",
        "--family --tasks --time-limit --check --stop-after",
    ),
    "stopping": PythonSuite("stopping:run", "How soon a cancel or a signal stops a moving robot, over ROS.", "--tasks"),
}


def suites() -> dict[str, str]:
    """Each suite's name, and what it measures."""
    written = {name: suite.about for name, suite in PYTHON_SUITES.items()}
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
    return _saved(_run_python(name, request), request.out)


def _run_python(name: str, request: Request) -> Report:
    suite = PYTHON_SUITES[name]
    heeded = ["--runs", *suite.options.split()]
    if ignored := [option for option in request.options_given() if option not in heeded]:
        raise InvalidRequest(f"the suite {name} does not take {' or '.join(ignored)}; it takes {', '.join(heeded)}")
    module, function = suite.function.split(":")
    return getattr(import_module(f"{__package__}.{module}"), function)(request)


def _suite_files() -> dict[str, Path]:
    return {path.stem: path for path in (shipped_folder() / "benchmarks/suites").glob("*.yaml")}


def _rows(suite: Path | None, request: Request) -> list[Row]:
    from tamp_planner.planners.core.algorithms import ALGORITHMS, settings_of

    families = Families(request.task_folder)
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
