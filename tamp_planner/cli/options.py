"""Arguments that several commands share."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.model.errors import InvalidRequest

TaskFile = Annotated[Path, typer.Argument(metavar="TASK", help="A task file, in YAML or JSON.", show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A setting of the algorithm. May be given several times."),
]


def settings_from(assignments: Iterable[str] | None) -> dict[str, str]:
    settings = {}
    for assignment in assignments or ():
        name, equals, text = assignment.partition("=")
        if not (name.strip() and equals):
            raise InvalidRequest(f"--set takes NAME=VALUE, not '{assignment}'")
        settings[name.strip()] = text.strip()
    return settings


def check_output(out: Path | None, *inputs: Path | None) -> None:
    """Refuse, before any work is done, an output that cannot be written or that would replace an input."""
    if out is None:
        return
    if out.is_dir():
        raise InvalidRequest(f"--out {out} is a folder")
    if any(given and given.resolve() == out.resolve() for given in inputs):
        raise InvalidRequest(f"--out {out} would overwrite an input")
