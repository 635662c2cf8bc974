"""From the records of runs to a table of results."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tamp_planner.bench.request import Report, markdown_table
from tamp_planner.bench.rows import Row
from tamp_planner.bench.runs import Record, runs_of
from tamp_planner.bench.yardstick import REFERENCE, machine

_MEDIANS = {"cost": "{:.1f}", "steps": "{:g}", "base_path": "{:.1f}", "duration": "{:.1f}"}
_HEADER = ("Family", "Algorithm", "Solved", "Median (s)", "95th (s)", "Cost", "Steps", "Base path (m)", "Motion (s)")


@dataclass(frozen=True)
class Result:
    """A row, with the records of those of its runs that have been made."""

    row: Row
    records: Sequence[Record]

    @property
    def solved(self) -> list[Record]:
        return [record for record in self.records if not record.failure]

    @property
    def times(self) -> list[float]:
        """Planning times in rising order. A failure counts as slowest."""
        return sorted(math.inf if record.failure else record.planning_time for record in self.records)

    def figures(self) -> dict[str, Any]:
        """None stands for a time that a failure decides, and for the median of no plans."""
        times, solved = self.times, self.solved
        quantiles = {"median": statistics.median(times), "p95": times[math.ceil(0.95 * len(times)) - 1]}
        return {
            "family": self.row.family,
            "algorithm": self.row.method,
            "solved": len(solved),
            "runs": len(times),
            **{name: time if math.isfinite(time) else None for name, time in quantiles.items()},
            **{name: statistics.median(getattr(r, name) for r in solved) if solved else None for name in _MEDIANS},
            "time_limit": self.row.time_limit,
            "failures": dict(Counter(record.failure for record in self.records if record.failure)),
        }


def results_of(rows: Sequence[Row], records: Mapping[str, Record]) -> list[Result]:
    results = (Result(row, [records[run.key] for run in runs_of(row) if run.key in records]) for row in rows)
    return [result for result in results if result.records]


def report_of(results: Sequence[Result], wanted: int) -> Report:
    """`wanted` is the number of runs in the whole suite."""
    records = [record for result in results for record in result.records]
    figures = [result.figures() for result in results]
    measure = statistics.median(record.yardstick for record in records) if records else 0.0
    plans = [record for record in records if record.outcome == "success"]
    checked = sum(bool(record.verdicts) for record in plans)
    limits = " or ".join(f"{limit:g}" for limit in sorted({result.row.time_limit for result in results}))
    notes = [
        f"{len(records)} of {wanted} runs, limit {limits} s. Failures count as slowest; other figures are medians.",
        f"Yardstick {measure:,.0f} checks a second (targets are for {REFERENCE:,}). {machine()}.",
        *[f"An outside checker has seen {checked} of the {len(plans)} plans."] * bool(checked),
    ]
    parts = [markdown_table(_HEADER, map(_cells, figures), 2), "\n".join(notes), _failures(results)]
    parts = parts if records else [f"None of the {wanted} runs has been made yet."]
    data = {"rows": figures, "runs": len(records), "wanted": wanted, "checked": checked, "yardstick": measure}
    return Report("\n\n".join(filter(None, parts)), {**data, "machine": machine()})


def _cells(figures: Mapping[str, Any]) -> list[str]:
    times = ["failed" if figures[name] is None else f"{figures[name]:.2f}" for name in ("median", "p95")]
    medians = [form.format(figures[name]) if figures[name] else "" for name, form in _MEDIANS.items()]
    return [figures["family"], figures["algorithm"], f"{figures['solved']}/{figures['runs']}", *times, *medians]


def _failures(results: Sequence[Result]) -> str:
    lines = []
    for result in results:
        for failure, count in Counter(record.failure for record in result.records if record.failure).items():
            first = next(record for record in result.records if record.failure == failure)
            message = next(filter(None, [*first.verdicts.values(), first.message]), "")
            lines.append(f"- {result.row.family}, {result.row.method}: {count} {failure}. `{first.key}`: {message}")
    return "\n".join(lines)
