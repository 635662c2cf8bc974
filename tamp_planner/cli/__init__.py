"""The `tamp` command. Only the command that is asked for is imported, so that the rest cost nothing."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from tamp_planner.cli.output import INTERRUPTED, complain, exit_status
from tamp_planner.model.errors import TampError

# name: the function or Typer group in this package, and its line in the help
COMMANDS = {
    "demo": ("demo:demo", "Plan and carry out a task on a simulated robot, over ROS."),
    "plan": ("plan:plan", "Plan a task, with no ROS."),
    "validate": ("validate:validate", "Replay a plan in the PyBullet mirror, and check everything it promises."),
    "view": ("view:view", "Show a scene and its plan in a browser, or write a page, a GIF or stills."),
    "import": ("importing:import_task", "Turn MoveIt's YAML files, or a Lagriffoul benchmark, into a task file."),
    "robot": ("robot:application", "Write a robot file from a URDF."),
    "schema": ("schema:schema", "Print the JSON Schema of the task file."),
    "bench": ("bench:bench", "Run a benchmark suite, and write its table and plots."),
    "serve": ("serve:serve", "Run the ROS nodes, without `ros2 launch`."),
    "send": ("send:send", "Send a goal to a running server."),
    "doctor": ("doctor:doctor", "Say what a robot's set-up lacks."),
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with its status. With TAMP_DEBUG set, warnings and tracebacks are shown."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    debugging = bool(os.environ.get("TAMP_DEBUG"))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and idle threads spin
    if not debugging:
        warnings.simplefilter("ignore")
    try:
        from tamp_planner.cli.application import application_for  # here, so that an early Ctrl-C is caught too

        application_for(COMMANDS, arguments[0] if arguments else None)(arguments or ["--help"], prog_name="tamp")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        if debugging:
            raise
        sys.exit(_report(error))


def _report(error: Exception) -> int:
    if isinstance(error, TampError):
        complain(f"{error.status.label}: {error}")
        return exit_status(error.status)
    complain(f"internal_error: {type(error).__name__}: {error} (set TAMP_DEBUG=1 to see where)")
    return 1
