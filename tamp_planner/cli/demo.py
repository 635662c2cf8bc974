"""`tamp demo`."""

from __future__ import annotations

import signal
import time
from pathlib import Path
from typing import Annotated

import typer
from platformdirs import user_cache_path

from tamp_planner.cli.options import Json
from tamp_planner.cli.output import INTERRUPTED, complain, exit_status, progress, say, say_json, show_plan
from tamp_planner.cli.ros_options import require_ros
from tamp_planner.cli.send import follow, plan_of
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.model.errors import ExecutionFailed, InvalidRequest, Status
from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Plan
from tamp_planner.model.task import Task

# name: its task, and what happens in it
DEMOS = {
    "hsr": ("hsr_clearing_3_1.yaml", "The HSR clears a table"),
    "kitchen": ("kitchen_5_1.yaml", "A Panda washes and cooks five blocks"),
    "pr2": ("pr2_pickplace_3_1.yaml", "The PR2 carries three objects to another table"),
}
ALIASES = {"panda": "kitchen"}


def demo(
    name: Annotated[str, typer.Argument(metavar="NAME", help=f"{', '.join(DEMOS)}, or a task file.")] = "hsr",
    algorithm: Annotated[str, typer.Option(metavar="A", help="As for `tamp plan`.")] = "auto",
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help="As for `tamp plan`.")] = 0,
    speed: Annotated[float, typer.Option(metavar="X", min=0.1, max=100, help="Simulate this much faster.")] = 30.0,
    as_json: Json = False,
) -> None:
    """Start a simulated robot and the nodes, send a PlanTask goal, execute it, and judge it by the simulator's poses.

    All of it happens on a ROS domain of its own, on this machine, so no real robot can hear it.
    """
    require_ros()
    from tamp_planner.formats.task_file import load_task

    path, title = _chosen(name)
    task = load_task(path)
    if not as_json:
        say(f"{title}: {path}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    plan, figures = _run(path, task, speed, algorithm=algorithm, seed=seed)
    replay = _replay(task, plan, path.stem)
    if as_json:
        say_json({**plan_to_dict(plan), **figures, "replay": replay and str(replay)})
    else:
        show_plan(plan)
        if plan.succeeded:
            say(
                f"executed: {plan.duration:.0f} s of motion in {figures['execution_time']:.1f} s, "
                f"{figures['replans']} replans; the goal holds in the simulator, and nothing was hit"
            )
        if replay:
            say(f"replay: {replay.as_uri()}")
    raise typer.Exit(INTERRUPTED if plan.status is Status.CANCELLED else exit_status(plan.status))


def _chosen(name: str) -> tuple[Path, str]:
    if Path(name).suffix or Path(name).is_file():
        return Path(name).resolve(), "Your task"
    name = resolve(name, [*DEMOS, *ALIASES], "demo")
    file, title = DEMOS[ALIASES.get(name, name)]
    return shipped_folder() / "benchmarks/tasks" / file, title


def _run(path: Path, task: Task, speed: float, **options: object) -> tuple[Plan, dict[str, float]]:
    from tamp_planner.ros.clients.private_server import private_server
    from tamp_planner.ros.clients.stack import parameter_arguments, simulation_arguments

    arguments = [*simulation_arguments(path, speed), *parameter_arguments({"parallel_goals": 1})]
    with private_server(arguments, simulate=path) as server:
        from tamp_planner.ros.sim.verdict import collisions, unmet_goal

        with progress("Starting the nodes") as show:
            server.wait_until_ready(lambda lack: show(f"Waiting: {lack}"))
        sent = time.monotonic()
        result = follow(server.client, "", execute=True, time_limit=100, **options)
        figures = {"execution_time": time.monotonic() - sent - result.planning_time, "replans": result.replans}
        plan = plan_of(result)
        if plan.succeeded and (reason := unmet_goal(server.client.node, path, task, plan)):
            raise ExecutionFailed(f"the server reported success, but in the simulator {reason}")
        if plan.succeeded and (hits := collisions(server.client.node, task)):
            raise ExecutionFailed(f"the goal holds, but in the simulator {hits[0]}")
    return plan, figures


def _replay(task: Task, plan: Plan, name: str) -> Path | None:
    """A page that plays the plan, or shows why there is none."""
    from tamp_planner.viewer.page import write_page

    path = user_cache_path("tamp_planner") / "replays" / f"{name}.html"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_page(task, plan, path, name)
    except (OSError, InvalidRequest) as error:
        complain(f"no replay was written: {error}")
        return None
    return path
