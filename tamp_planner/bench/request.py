"""What a suite is asked to do, and what it gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tamp_planner.formats.folders import shipped_folder


def _no_progress(text: str, total: int | None = None) -> AbstractContextManager[Callable[..., None]]:
    return nullcontext(lambda text, done=None: None)


@dataclass(frozen=True)
class Request:
    """The options of `tamp bench`. None leaves the choice to the suite."""

    out: Path
    families: Sequence[str] = ()
    algorithms: Sequence[str] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    runs: int | None = None
    time_limit: float | None = None
    improve_time: float | None = None
    workers: int | None = None
    tasks: Path | None = None
    data: Path | None = None  # other people's files, for the suites that read them
    check: str | None = None
    fresh: bool = False
    stop_after: float = math.inf
    jobs: int | None = None
    ray: str | None = None
    # with progress(text, total) as show: show(text, done)
    progress: Callable[..., AbstractContextManager[Callable[..., None]]] = _no_progress

    @property
    def task_folder(self) -> Path:
        return self.tasks or shipped_folder() / "benchmarks/tasks"

    def options_given(self) -> list[str]:
        """Of those that only some suites take, as the command line spells them."""
        given = {
            "--family": self.families,
            "--algorithm": self.algorithms,
            "--set": self.settings,
            "--time-limit": self.time_limit,
            "--improve-time": self.improve_time,
            "--workers": self.workers,
            "--tasks": self.tasks,
            "--check": self.check,
            "--stop-after": math.isfinite(self.stop_after),
            "--jobs": self.jobs,
            "--ray": self.ray,
        }
        return [option for option, value in given.items() if value]


@dataclass(frozen=True)
class Report:
    """The same results for people, in Markdown, and for programs."""

    text: str
    data: Mapping[str, Any]


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    """Padded, so that it reads in a terminal too. All but the first `text_columns` are set to the right."""
    cells = [[str(cell).replace("|", "\\|").replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    rule = ["-" * width if index < text_columns else "-" * (width - 1) + ":" for index, width in enumerate(widths)]

    def line(row: Sequence[str]) -> str:
        padded = (f"{cell:{'<' if i < text_columns else '>'}{widths[i]}}" for i, cell in enumerate(row))
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [cells[0], rule, *cells[1:]]))
