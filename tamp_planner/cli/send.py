"""`tamp send`."""

from __future__ import annotations

import math
import signal
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tamp_planner.cli.options import Json, check_output
from tamp_planner.cli.output import INTERRUPTED, complain, exit_status, progress, say, say_json, show_plan
from tamp_planner.cli.ros_options import Namespace, checked_namespace, require_ros
from tamp_planner.formats.files import read_text
from tamp_planner.formats.plan_file import plan_to_dict, save_plan
from tamp_planner.model.errors import SceneUnavailable, Status
from tamp_planner.model.plan import Plan

if TYPE_CHECKING:
    from tamp_planner.ros.clients.task_client import TaskClient

SERVERS = "Default: the server's."


def send(
    goal: Annotated[str, typer.Argument(metavar="GOAL", help='Such as "(on cup shelf)". Default: the task\'s.')] = "",
    task: Annotated[
        Path | None, typer.Option("--task", metavar="TASK", help="A task file that annotates the scene.")
    ] = None,
    execute: Annotated[bool, typer.Option("--execute", help="Move the robot.")] = False,
    algorithm: Annotated[str, typer.Option(metavar="A", help=SERVERS, show_default=False)] = "",
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help=SERVERS, show_default=False)] = 0,
    time_limit: Annotated[float, typer.Option(metavar="S", help=SERVERS, show_default=False)] = 0.0,
    improve_time: Annotated[float, typer.Option(metavar="S", help=SERVERS, show_default=False)] = 0.0,
    namespace: Namespace = "",
    wait: Annotated[float, typer.Option(metavar="S", min=0, help="Seconds to wait for a server.")] = 10.0,
    out: Annotated[Path | None, typer.Option(metavar="PLAN", help="Write the plan here, on failure too.")] = None,
    as_json: Json = False,
) -> None:
    """Send a goal to a running server. Ctrl-C cancels it, and stops the robot."""
    require_ros()
    from tamp_planner.ros.clients.task_client import TaskClient

    check_output(out, task)
    text = read_text(task) if task else ""
    options = {"algorithm": algorithm, "seed": seed, "time_limit": time_limit, "improve_time": improve_time}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with TaskClient(checked_namespace(namespace), wait, ros_args=[]) as client:
        result = follow(client, goal, task=text, execute=execute, **options)
    plan = plan_of(result)
    if out:
        save_plan(plan, out)
    if as_json:
        say_json({**plan_to_dict(plan), "replans": result.replans})
    else:
        show_result(plan, result, execute)
    raise typer.Exit(INTERRUPTED if plan.status is Status.CANCELLED else exit_status(plan.status))


def follow(client: TaskClient, goal: str, **options: Any) -> Any:
    """PlanTask's result, with the feedback shown on the way."""
    with progress("Waiting for the server") as show:

        def on_feedback(feedback: Any) -> None:
            cost = f", best cost {feedback.best_cost:.2f}" if math.isfinite(feedback.best_cost) else ""
            show(f"{feedback.phase}: {feedback.step}" if feedback.step else f"{feedback.phase}{cost}")

        try:
            pending = client.plan_async(goal, on_feedback=on_feedback, **options)
            try:
                return pending.result()
            except KeyboardInterrupt:
                pending.cancel()
                return pending.result()
        except ConnectionError as error:
            raise SceneUnavailable(str(error)) from None


def plan_of(result: Any) -> Plan:
    from tamp_planner.ros.conversions.plans import plan_from_msg

    status = Status(result.error_code)
    plan = plan_from_msg(result.plan) if status is Status.SUCCESS else Plan(status, objects=tuple(result.objects))
    return replace(plan, message=result.message, planning_time=result.planning_time)


def show_result(plan: Plan, result: Any, executed: bool) -> None:
    show_plan(plan)
    if plan.succeeded and plan.message:
        complain(f"note: {plan.message}")
    if plan.succeeded and executed:
        say(f"executed, with {result.replans} replan{'s' * (result.replans != 1)}")
