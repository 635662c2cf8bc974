"""`tamp serve`."""

from __future__ import annotations

import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tamp_planner.cli.output import complain
from tamp_planner.cli.ros_options import Assignments, Namespace, ParametersFile, require_ros, ros_arguments
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.ros.clients.stack import Stack, parameter_arguments, simulation_arguments


def serve(
    sim: Annotated[
        Path | None, typer.Option(metavar="TASK", help="Add a simulated robot in this task's scene.")
    ] = None,
    read: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FOLDER", help="A folder in which a goal's task may name files. May be given several times."
        ),
    ] = None,
    namespace: Namespace = "",
    assignments: Assignments = None,
    file: ParametersFile = None,
) -> None:
    """Run the ROS nodes, without `ros2 launch`, on the ROS domain that the environment names. Ctrl-C stops them."""
    require_ros()
    for folder in read or ():
        if not folder.is_dir():
            raise InvalidRequest(f"--read: there is no folder '{folder}'")
    if sim:
        from tamp_planner.formats.task_file import load_task

        load_task(sim)  # so that a bad file is reported once, and plainly
        defaults = simulation_arguments(sim, folders=read or ())
    else:
        defaults = parameter_arguments({"readable_folders": [str(folder.resolve()) for folder in read]} if read else {})
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Stack([*defaults, *ros_arguments(namespace, assignments, file)], sim) as stack:
        complain(f"Started {', '.join(stack.processes)}. Send a goal with `tamp send`; stop with Ctrl-C.")
        while True:
            time.sleep(0.2)
            stack.supervise()
