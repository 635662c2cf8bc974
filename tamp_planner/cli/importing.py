"""`tamp import`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.authoring.draft import Draft
from tamp_planner.authoring.lagriffoul import import_lagriffoul
from tamp_planner.authoring.moveit_problem import import_moveit
from tamp_planner.cli.options import Json, check_output
from tamp_planner.cli.output import progress, show_draft
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.files import read_text
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest

_MARKS = {
    "Lagriffoul scene": r"\A\s*<",
    "PDDL domain": r"\(\s*define\s*\(\s*domain\b",
    "PDDL problem": r"\(\s*define\s*\(\s*problem\b",
    "MoveIt request": r"\bgoal_constraints\"?\s*:",
    "MoveIt scene": r"\b(world|robot_model_name)\"?\s*:",
}
_USAGE = "give a MoveIt scene and optionally its request, or a Lagriffoul scene with its PDDL domain and problem"


def import_task(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="In any order.", show_default=False)],
    out: Annotated[Path, typer.Option(help="The task file to write.")] = Path("task.yaml"),
    robot: Annotated[str | None, typer.Option(help="The robot of a MoveIt scene, if it is not a shipped one.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    as_json: Json = False,
) -> None:
    """Write a task file from a MoveIt planning scene and motion request in YAML, or from a Lagriffoul XML scene with
    its PDDL domain and problem. Every correction that the files need is listed."""
    check_output(out, *files)
    with progress("Reading the files"):
        draft = _draft(_by_kind(files), robot, out)
    for companion in draft.companions:
        check_output(companion, *files)
    draft.save(force)
    show_draft(draft, f"Wrote {out}: {len(load_task(out).scene.bodies)} objects.", as_json)


def _by_kind(files: list[Path]) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for path in files:
        text = re.sub(r";.*", "", read_text(path))
        kind = next((kind for kind, mark in _MARKS.items() if re.search(mark, text, re.IGNORECASE)), None)
        if kind is None or kind in found:
            raise InvalidRequest(
                f"{path}: {f'a second {kind}' if kind else 'not a file that can be imported'}; {_USAGE}"
            )
        found[kind] = path
    return found


def _draft(files: dict[str, Path], robot: str | None, out: Path) -> Draft:
    if files.keys() == {"Lagriffoul scene", "PDDL domain", "PDDL problem"}:
        return import_lagriffoul(files["Lagriffoul scene"], files["PDDL domain"], files["PDDL problem"], out)
    if files.keys() - {"MoveIt request"} == {"MoveIt scene"}:
        documents = {kind: parse_document(read_text(path), str(path)) for kind, path in files.items()}
        return import_moveit(documents["MoveIt scene"], documents.get("MoveIt request"), robot, out)
    raise InvalidRequest(f"got a {' and a '.join(files)}; {_USAGE}")
