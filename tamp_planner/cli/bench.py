"""`tamp bench`."""

from __future__ import annotations

import math
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from tamp_planner.bench.request import Request
from tamp_planner.bench.store import JOURNAL
from tamp_planner.bench.suites import run_suite, suites
from tamp_planner.cli.interrupts import interruptible
from tamp_planner.cli.options import Json, Settings, settings_from
from tamp_planner.cli.output import complain, progress, say, say_json, table

Names = list[str] | None


def bench(
    suite: Annotated[
        str | None,
        typer.Argument(
            metavar="SUITE", help="A name from --list, or a suite file. Default: what the options name, or `quick`."
        ),
    ] = None,
    list_suites: Annotated[bool, Option("--list", help="List the suites.")] = False,
    family: Annotated[Names, Option(metavar="F", help="Only these: kitchen_3, kitchen, 'hsr_*', or a list.")] = None,
    algorithm: Annotated[Names, Option(metavar="A", help="Only these algorithms.")] = None,
    settings: Settings = None,
    runs: Annotated[int | None, Option(metavar="N", min=1, help="Runs in a row, over its layouts and seeds.")] = None,
    time_limit: Annotated[float | None, Option(metavar="S", min=0.001, help="Seconds for each run.")] = None,
    improve_time: Annotated[float | None, Option(metavar="S", min=0, help="As for `tamp plan`.")] = None,
    workers: Annotated[int | None, Option(metavar="N", min=1, help="As for `tamp plan`.")] = None,
    tasks: Annotated[Path | None, Option(metavar="FOLDER", help="Take the task files from here.")] = None,
    data: Annotated[
        Path | None, Option(metavar="FOLDER", envvar="TAMP_OUTSIDE_DATA", help="The files of a public benchmark.")
    ] = None,
    check: Annotated[
        str | None, Option(metavar="COMMAND", help="Run `COMMAND TASK PLAN` on each plan; status 1 refuses it.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", help="Default: bench_results/SUITE.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Repeat the runs that the folder already has.")] = False,
    stop_after: Annotated[float | None, Option(metavar="S", help="Start no run after this many seconds.")] = None,
    jobs: Annotated[int | None, Option(metavar="N", min=1, help="Runs at a time. Default: 1, or Ray's CPUs.")] = None,
    ray: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Ray cluster.")] = None,
    as_json: Json = False,
) -> None:
    """Run a benchmark suite, and write its table and plots. Given again, the same command goes on where it stopped."""
    if list_suites:
        return say_json(suites()) if as_json else say(table(list(suites().items()), "<<"))
    suite = suite or (None if family or algorithm or tasks else "quick")
    request = Request(
        out or Path("bench_results", Path(suite or "custom").stem.lower()),
        _split(family),
        _split(algorithm),
        settings_from(settings),
        runs=runs,
        time_limit=time_limit,
        improve_time=improve_time,
        workers=workers,
        tasks=tasks,
        data=data,
        check=check,
        fresh=fresh,
        stop_after=math.inf if stop_after is None else stop_after,
        jobs=jobs,
        ray=ray,
        progress=progress,
    )
    try:
        with interruptible(at_once=True):
            report = run_suite(suite, request)
    except KeyboardInterrupt:
        if (request.out / JOURNAL).exists():
            resuming = "" if fresh else "; the same command goes on from there"
            complain(f"Interrupted. What was finished is in {request.out}{resuming}.")
        raise
    if as_json:
        return say_json(report.data)
    plots = "" if find_spec("matplotlib") else " For plots too: pip install 'tamp_planner[bench]'"
    say(f"{report.text}\n\nWritten to {request.out}.{plots}")


def _split(values: Names) -> list[str]:
    return [name.strip() for value in values or () for name in value.split(",") if name.strip()]
