"""Co-optimisation against its paper's baselines, on a new layout of the paper's scene for each run."""

from __future__ import annotations

import fnmatch
import statistics
from collections.abc import Sequence
from typing import Any

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Row
from tamp_planner.bench.runs import Record, in_rounds, runs_of
from tamp_planner.bench.session import work_through
from tamp_planner.bench.store import Store
from tamp_planner.bench.tidying_scenes import baskets, baskets_family
from tamp_planner.formats.files import write_text
from tamp_planner.model.names import resolve

METHODS = ("integrated", "top_down", "top_down_heuristic")
SCENES = {baskets_family(blocks, cubes): (blocks, cubes) for blocks in range(3) for cubes in (4, 8, 20, 50)}
RUNS = 20
_HEADER = (
    "Family",
    "Solved",
    "Integrated (s)",
    "Top-down (s)",
    "With heuristic (s)",
    "Below top-down (%)",
    "Planning (s)",
    "Top-down planning (s)",
)


def run(request: Request) -> Report:
    patterns = request.families or ["*"]
    families = [name for one in patterns for name in fnmatch.filter(SCENES, one) or [resolve(one, SCENES, "family")]]
    groups = [_rows(family, request) for family in dict.fromkeys(families)]
    store = Store(request.out)
    work_through(in_rounds(row for rows in groups for row in rows), store, request)
    figures = [figure for rows in groups if (figure := _figures(rows, store))]
    note = (
        "Mean durations of the moves at full speed; the reduction has its standard error; planning times are medians."
    )
    return Report(f"{markdown_table(_HEADER, map(_cells, figures))}\n\n{note}", {"rows": figures})


def _rows(family: str, request: Request) -> list[Row]:
    runs = request.runs or RUNS
    tasks = tuple(request.out / "tasks" / f"{family}_{layout}.yaml" for layout in range(1, runs + 1))
    for layout, path in enumerate(tasks, 1):
        write_text(path, baskets(*SCENES[family], layout))
    settings = ({**request.settings, "method": method} for method in METHODS)
    return [Row(family, tasks, "coopt", "", one, runs, time_limit=request.time_limit or 100.0) for one in settings]


def _figures(rows: Sequence[Row], store: Store) -> dict[str, Any] | None:
    """Over the layouts that every method solved; None until there is one."""
    layouts = zip(*([store.records.get(run.key) for run in runs_of(row)] for row in rows), strict=True)
    tried: list[list[Record]] = [list(filter(None, records)) for records in layouts if all(records)]
    solved = [records for records in tried if not any(record.failure for record in records)]
    if not solved:
        return None
    by_method = list(zip(*solved, strict=True))
    durations = [statistics.mean(record.duration for record in records) for records in by_method]
    savings = [100 * (baseline.duration - ours.duration) / durations[1] for ours, baseline, _ in solved]
    return {
        "family": rows[0].family,
        "solved": sum(not record.failure for records in tried for record in records),
        "runs": len(METHODS) * len(tried),
        "durations": dict(zip(METHODS, durations, strict=True)),
        "reduction": statistics.mean(savings),
        "error": statistics.stdev(savings) / len(savings) ** 0.5 if len(savings) > 1 else 0.0,
        "planning": [statistics.median(record.planning_time for record in records) for records in by_method[:2]],
    }


def _cells(figure: dict[str, Any]) -> list[str]:
    return [
        figure["family"],
        f"{figure['solved']}/{figure['runs']}",
        *(f"{seconds:.0f}" for seconds in figure["durations"].values()),
        f"{figure['reduction']:.1f} ± {figure['error']:.1f}",
        *(f"{seconds:.2f}" for seconds in figure["planning"]),
    ]
