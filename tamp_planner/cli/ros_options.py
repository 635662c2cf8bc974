"""What the commands that use ROS share."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.model.errors import InvalidRequest

Namespace = Annotated[str, typer.Option(metavar="NS", help="The nodes' ROS namespace.", show_default=False)]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--param", "-p", metavar="NAME:=VALUE", help="A ROS parameter. May be given several times."),
]
ParametersFile = Annotated[Path | None, typer.Option("--params-file", metavar="FILE", help="A ROS parameter file.")]

ROS_MODULES = {
    "rclpy": "source your ROS installation, or use ./run",
    "tamp_planner.action": "build the package with colcon and source the workspace, or use ./run",
    **{
        f"{package}.msg": f"sudo apt-get install ros-$ROS_DISTRO-{package.replace('_', '-')}"
        for package in ("control_msgs", "moveit_msgs", "tf2_msgs")
    },
}


def missing_modules(remedies: dict[str, str]) -> dict[str, str]:
    """Those that cannot be imported, each with the cause and its remedy."""
    missing = {}
    for module, remedy in remedies.items():
        try:
            import_module(module)
        except ImportError as error:
            missing[module] = f"{str(error).splitlines()[0]}: {remedy}"
    return missing


def require_ros() -> None:
    for problem in missing_modules(ROS_MODULES).values():
        raise InvalidRequest(f"this command needs ROS 2. {problem}")


def checked_namespace(namespace: str) -> str:
    if not re.fullmatch(r"([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?", namespace.strip("/"), re.ASCII):
        raise InvalidRequest(f"'{namespace}' is no ROS namespace: use letters, digits, underscores and slashes")
    return namespace.strip("/")


def ros_arguments(namespace: str, assignments: list[str] | None, file: Path | None) -> list[str]:
    arguments = ["-r", f"__ns:=/{checked_namespace(namespace)}"] if namespace else []
    if file:
        if not file.is_file():
            raise InvalidRequest(f"--params-file: cannot find the file '{file}'")
        arguments += ["--params-file", str(file)]
    for assignment in assignments or ():
        if not re.fullmatch(r"[\w.:]+:=.+", assignment, re.DOTALL):
            raise InvalidRequest(f"--param takes NAME:=VALUE, not '{assignment}'")
        arguments += ["-p", assignment]
    return arguments
