"""What commands show: results on standard output, errors and progress on standard error."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from tamp_planner.model.errors import Status

if TYPE_CHECKING:
    from tamp_planner.authoring.draft import Draft
    from tamp_planner.model.plan import Plan

INTERRUPTED = 130
_EXIT_STATUSES = {Status.SUCCESS: 0, Status.INVALID_REQUEST: 2, Status.INVALID_START: 2}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def exit_status(status: Status) -> int:
    return _EXIT_STATUSES.get(status, 1)


def say(text: str) -> None:
    print(_printable(text, sys.stdout.encoding), flush=True)


def complain(text: str) -> None:
    print(_printable(text, sys.stderr.encoding), file=sys.stderr, flush=True)


def say_json(data: Any) -> None:
    print(json.dumps(data), flush=True)


def table(rows: Sequence[Sequence[str]], alignments: str) -> str:
    """Rows in columns; `alignments` has a `<` or a `>` for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (zip(row, alignments, widths, strict=True) for row in rows)
    return "\n".join("  ".join(f"{cell:{side}{width}}" for cell, side, width in line).rstrip() for line in lines)


def show_plan(plan: Plan) -> None:
    """The table of steps and a summary, or why there is no plan."""
    from tamp_planner.model.plan import cost_of

    if not plan.succeeded:
        complain(f"{plan.status.label}: {plan.message}")
        return
    rows = [("#", "step", "moves", "duration", "cost")]
    for number, step in enumerate(plan.steps, 1):
        duration = sum(move.times[-1] for move in step.moves)
        figures = (str(len(step.moves)), f"{duration:.1f} s", f"{cost_of([step]):.2f}") if step.moves else ("", "", "")
        rows.append((str(number), str(step), *figures))
    say(table(rows, "><>>>") if plan.steps else "The goal already holds.")
    if plan.margin:
        say(f"smallest margin: {plan.margin}")
    if plan.message:
        say(f"note: {plan.message}")
    steps = f"{len(plan.steps)} step{'s' * (len(plan.steps) != 1)}"
    planner = f" by {plan.algorithm}" if plan.algorithm else ""
    say(f"success: {steps}, cost {plan.cost:.2f}, planned{planner} in {plan.planning_time:.2f} s")


def show_draft(draft: Draft, summary: str, as_json: bool) -> None:
    """What was written, and what its author should check."""
    if as_json:
        say_json({"out": str(draft.path), "companions": list(map(str, draft.companions)), "notes": draft.notes})
    else:
        say("\n".join([*(f"- {note}" for note in draft.notes), summary]))


@contextmanager
def progress(text: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """A line that lasts as long as the work, on a terminal only. Call what it yields with new text, and a count."""
    if not sys.stderr.isatty():
        yield lambda text, done=None: None
        return
    from rich import progress as bars
    from rich.console import Console

    counts = [bars.BarColumn(), bars.MofNCompleteColumn()] if total else []
    columns = [bars.SpinnerColumn(), bars.TextColumn("{task.description}", markup=False), *counts]
    options: dict[str, Any] = {"transient": True, "refresh_per_second": 5, "redirect_stdout": sys.stdout.isatty()}
    with bars.Progress(*columns, bars.TimeElapsedColumn(), console=Console(stderr=True), **options) as display:
        line = display.add_task(text, total=total)
        yield lambda text, done=None: display.update(line, description=_CONTROL.sub("?", text), completed=done)


def _printable(text: str, encoding: str | None) -> str:
    """Names come from users' files: they must not drive the terminal, nor fail to print in its encoding."""
    return _CONTROL.sub("?", text).encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
