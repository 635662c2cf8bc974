"""`tamp doctor`."""

from __future__ import annotations

from typing import Annotated

import typer

from tamp_planner.cli.options import Json
from tamp_planner.cli.output import progress, say, say_json, table
from tamp_planner.cli.ros_options import (
    ROS_MODULES,
    Assignments,
    Namespace,
    ParametersFile,
    missing_modules,
    ros_arguments,
)

QUIET_PYBULLET = "tamp_planner.geometry.bullet"
LIBRARIES = ("numba", QUIET_PYBULLET, "pydantic", "pyperplan", "scipy", "trimesh", "xacro", "z3")


def doctor(
    robot: Annotated[
        str, typer.Option(metavar="NAME", help="panda, fr3, pr2, hsr or a robot file.", show_default=False)
    ] = "",
    namespace: Namespace = "",
    assignments: Assignments = None,
    file: ParametersFile = None,
    wait: Annotated[float, typer.Option(metavar="S", min=0, help="Seconds to wait for what is missing.")] = 3.0,
    as_json: Json = False,
) -> None:
    """Say what a robot's set-up lacks: packages, topics, frames, controllers, clock. Nothing moves.

    It looks with the parameters of the task_planner node if that is running, and otherwise with those given here.
    """
    arguments = ros_arguments(namespace, assignments, file)
    with progress("Listening to the ROS graph"):
        missing = missing_modules(dict.fromkeys(LIBRARIES, "see docs/install.md") | ROS_MODULES)
        findings: list[tuple[str, bool, str]] = [(module, False, problem) for module, problem in missing.items()]
        if not missing:
            from tamp_planner.ros.clients.doctor import examine

            findings = [("packages", True, "all found"), *examine(arguments, {"robot": robot} if robot else {}, wait)]
    if as_json:
        say_json([{"subject": subject, "ok": ok, "text": text} for subject, ok, text in findings])
    else:
        say(table([("ok" if ok else "FAIL", subject, text) for subject, ok, text in findings], "<<<"))
    raise typer.Exit(0 if all(ok for _, ok, _ in findings) else 1)
