"""Working through a suite's runs, leaving out those that its folder already has."""

from __future__ import annotations

import itertools
import shlex
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from tamp_planner.bench.pools import Job, completed
from tamp_planner.bench.request import Request
from tamp_planner.bench.runs import Record, Run, perform
from tamp_planner.bench.store import Store
from tamp_planner.bench.yardstick import yardstick
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest, Status

CHECKER_TIME_LIMIT = 3600


def work_through(runs: Sequence[Run], store: Store, request: Request) -> None:
    """Plan the missing runs, then give the outside checker the plans that it has not seen."""
    deadline = time.monotonic() + request.stop_after

    def in_time(_: object) -> bool:
        return time.monotonic() < deadline

    missing = [run for run in runs if request.fresh or run.key not in store.records]
    if missing and in_time(missing):
        _plan(itertools.takewhile(in_time, missing), len(missing), store, request)
    if command := request.check:
        done = [(run, record) for run in runs if (record := store.records.get(run.key))]
        unseen = [(run, record) for run, record in done if not record.failure and command not in record.verdicts]
        with request.progress("Checking", len(unseen)) as show:
            for count, (run, record) in enumerate(itertools.takewhile(in_time, unseen)):
                show(f"Checking {run.task.stem}, seed {run.seed}", count)
                record.verdicts[command] = complaint(command, run.task, store.plan_path(run.key))
                store.add(record)


def _plan(runs: Iterator[Run], total: int, store: Store, request: Request) -> None:
    with request.progress("Measuring the yardstick", total) as show:
        measure = yardstick()
        show("Loading the kernels", 0)
        jobs = (Job(run, perform, (load_task(run.task), run.row, run.seed, run.key)) for run in runs)
        for count, (run, result) in enumerate(completed(jobs, request.jobs, request.ray), 1):
            record, plan = result or (Record(run.key, Status.INTERNAL_ERROR.label, "its worker died"), None)
            record.yardstick = measure
            store.add(record, plan)
            show(f"{run.task.stem} ({run.row.method}): {record.outcome} in {record.planning_time:.2f} s", count)


def complaint(command: str, task: Path, plan: Path) -> str:
    """The last line of a checker that exits with a failure, or "" if it accepts the plan."""
    try:
        words = [*shlex.split(command), str(task), str(plan)]
        ended = subprocess.run(words, capture_output=True, text=True, errors="replace", timeout=CHECKER_TIME_LIMIT)
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        raise InvalidRequest(f"--check: cannot run '{command}': {error}") from None
    last_line = (ended.stdout.strip() or ended.stderr.strip() or "no message").splitlines()[-1]
    crashed = ended.returncode and "Traceback (most recent call last)" in ended.stderr  # Python then exits with 1 too
    if crashed or ended.returncode not in (0, 1):
        raise InvalidRequest(f"--check: '{command}' ended with status {ended.returncode}: {last_line}")
    return last_line if ended.returncode else ""
