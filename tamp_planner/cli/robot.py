"""`tamp robot`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.authoring.robot_draft import Sources, draft_robot
from tamp_planner.cli.options import Json, check_output
from tamp_planner.cli.output import progress, show_draft
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.linkage import Linkage
from tamp_planner.model.errors import InvalidRequest

application = typer.Typer(help="Robot files.", no_args_is_help=True, rich_markup_mode=None)


@application.command(short_help="Write a robot file from a URDF or xacro.")
def init(
    urdf: Annotated[Path, typer.Argument(metavar="URDF", help="A URDF or xacro file.", show_default=False)],
    srdf: Annotated[Path | None, typer.Option(help="Its SRDF, plain or xacro.")] = None,
    joint_limits: Annotated[Path | None, typer.Option(help="MoveIt's joint_limits.yaml.")] = None,
    controllers: Annotated[Path | None, typer.Option(help="MoveIt's or ros2_control's controller list.")] = None,
    gripper: Annotated[list[str] | None, typer.Option(metavar="JOINT", help="A gripper's driven joint.")] = None,
    mobile: Annotated[bool | None, typer.Option("--mobile/--fixed", help="Whether the base drives.")] = None,
    package: Annotated[list[str] | None, typer.Option(metavar="NAME=FOLDER", help="Where a ROS package is.")] = None,
    xacro_arg: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="An argument of the xacro.")] = None,
    out: Annotated[Path, typer.Option(help="The robot file to write.")] = Path("robot.yaml"),
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: Json = False,
) -> None:
    """Write a robot file, fit the collision shapes, and list what had to be guessed."""
    check_output(out, urdf, srdf, joint_limits, controllers)
    packages = {name: Path(folder).expanduser() for name, folder in _assignments(package, "--package").items()}
    arguments = _assignments(xacro_arg, "--xacro-arg")
    with progress("Reading the meshes and trying postures"):
        draft = draft_robot(
            Sources(urdf, srdf, joint_limits, controllers, packages, arguments, gripper or (), mobile), out
        )
    draft.save(force)
    robot = load_robot(out.resolve())
    linkage = Linkage(robot)
    summary = (
        f"Fitted a sphere and a box around each of {len(linkage.pieces)} convex shapes on {len(linkage.links)} links.\n"
        f"Wrote {out}: {robot.name}, with {len(robot.driven)} driven joints. Use it in a task as `robot: {out}`."
    )
    show_draft(draft, summary, as_json)


def _assignments(given: list[str] | None, option: str) -> dict[str, str]:
    """`NAME:=VALUE`, as xacro has it, is taken too."""
    for text in given or ():
        if "=" not in text:
            raise InvalidRequest(f"{option} takes NAME=VALUE, not '{text}'")
    return {name.rstrip(":"): value for name, value in (text.split("=", 1) for text in given or ())}
