"""`tamp validate`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.checking import validation
from tamp_planner.cli.options import Json, TaskFile
from tamp_planner.cli.output import exit_status, progress, say, say_json
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import TampError


def validate(
    task: TaskFile,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file.", show_default=False)],
    as_json: Json = False,
) -> None:
    """Replay a plan in the PyBullet mirror: its start, motions, limits, grasps, preconditions, goal and cost."""
    try:
        with progress("Replaying the plan"):
            verdict = validation.validate(load_task(task), load_plan(plan))
    except TampError as error:
        if not as_json:
            raise
        say_json({"valid": False, "status": error.status.label, "message": str(error)})
        raise typer.Exit(exit_status(error.status)) from None
    if as_json:
        say_json(_as_data(verdict))
    else:
        notes = (f"note: {note}" for note in verdict.notes)
        say("\n".join([*notes, f"{'valid' if verdict else 'invalid'}: {verdict.message}"]))
    raise typer.Exit(0 if verdict else 1)


def _as_data(verdict: validation.Verdict) -> dict[str, object]:
    data: dict[str, object] = {"valid": verdict.valid, "message": verdict.message, "notes": verdict.notes}
    if fault := verdict.fault:
        places = {"step": fault.step, "segment": fault.segment}
        data |= {key: None if index is None else index + 1 for key, index in places.items()}
        data["objects"] = fault.bodies
    return data
