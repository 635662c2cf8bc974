"""`tamp plan`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from tamp_planner.cli.interrupts import interruptible
from tamp_planner.cli.options import Json, Settings, TaskFile, check_output, settings_from
from tamp_planner.cli.output import INTERRUPTED, exit_status, progress, say_json, show_plan
from tamp_planner.formats.plan_file import plan_to_dict, save_plan
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import Status, TampError
from tamp_planner.model.plan import Plan


def plan(
    task: TaskFile,
    algorithm: Annotated[
        str, typer.Option(metavar="A", help="auto, reachability_tree, etamp, rlgp, tmit_star or coopt.")
    ] = "auto",
    seed: Annotated[int, typer.Option(metavar="N", help="With one worker, the same seed gives the same plan.")] = 0,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for the whole planning call.")] = 30.0,
    improve_time: Annotated[
        float, typer.Option(metavar="S", help="Seconds to go on lowering the cost after the first plan.")
    ] = 0.0,
    workers: Annotated[int, typer.Option(metavar="N", help="Processes that search at once.")] = 1,
    ray: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Put the other workers on this Ray cluster.")
    ] = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(metavar="PLAN", help="Write the plan here, on failure too.")] = None,
    as_json: Json = False,
) -> None:
    """Plan a task, with no ROS. Ctrl-C ends the search, with the best plan so far if there is one."""
    check_output(out, task)
    try:
        options = {"seed": seed, "time_limit": time_limit, "improve_time": improve_time, "workers": workers}
        result = _search(task, algorithm=algorithm, settings=settings_from(settings), ray=ray, **options)
    except TampError as error:
        result = Plan.failure(error)
    try:
        if as_json:
            say_json(plan_to_dict(result))
        else:
            show_plan(result)
    finally:
        if out:
            save_plan(result, out)
    raise typer.Exit(INTERRUPTED if result.status is Status.CANCELLED else exit_status(result.status))


def _search(path: Path, **options: Any) -> Plan:
    def report(phase: str, best_cost: float | None) -> None:
        show(phase if best_cost is None else f"{phase}, best cost {best_cost:.2f}")

    with progress("Reading the task") as show:
        with interruptible(at_once=True):
            task = load_task(path)
            show("Loading the kernels (the first run compiles them)")
            from tamp_planner.planners import planning

            planning.warm_up(task.robot, options["algorithm"])
        with interruptible() as interrupted:
            return planning.plan(task, cancelled=interrupted.is_set, progress=report, **options)
