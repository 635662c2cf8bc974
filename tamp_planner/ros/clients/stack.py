"""The nodes as child processes, for running them without `ros2 launch`."""

from __future__ import annotations

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from tamp_planner.formats.task_file import robot_file_of
from tamp_planner.model.errors import InternalError, InvalidRequest

PLANNER, GRAPH, SIMULATOR = "task_planner", "reachability_graph", "sim_robot"
STOP_TIME = 8.0
RESTART_PAUSE = 2.0
PR_SET_PDEATHSIG = 1


def parameter_arguments(parameters: Mapping[str, Any]) -> list[str]:
    """ROS arguments that set parameters, on whichever node declares them. JSON is the YAML that keeps text text."""
    assignments = (f"{name}:={json.dumps(value, ensure_ascii=False)}" for name, value in parameters.items())
    return [word for assignment in assignments for word in ("-p", assignment)]


def simulation_arguments(task: Path, speed: float = 1.0, folders: Sequence[Path] = ()) -> list[str]:
    """ROS arguments for planning and moving at full speed in the simulated scene of a task file."""
    readable = [str(folder.resolve()) for folder in (task.parent, *folders)]
    planner = {"task_file": str(task.resolve()), "readable_folders": readable, "robot": str(robot_file_of(task))}
    return parameter_arguments(
        {**planner, "use_sim_time": True, f"{SIMULATOR}:use_sim_time": False, "speed": float(speed)}
    )


class Stack:
    """Running nodes. They end with the `with` block, or with the thread that made them, however that ends."""

    def __init__(
        self,
        ros_arguments: Sequence[str] = (),
        simulate: Path | None = None,
        nodes: Sequence[str] = (PLANNER, GRAPH),
        log: IO[Any] | None = None,
    ):
        self._arguments: dict[str, list[str]] = {node: [] for node in nodes}
        if simulate:
            self._arguments[SIMULATOR] = [str(simulate.resolve())]
        self._ros_arguments, self._log = ["--ros-args", *ros_arguments], log
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._started: dict[str, float] = {}

    def __enter__(self) -> Stack:
        for node in self._arguments:
            self._start(node)
        return self

    def __exit__(self, *_: object) -> None:
        # The planner goes first, while there are still controllers for it to stop.
        for process in self.processes.values():
            process.terminate()
            try:
                process.wait(STOP_TIME)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def supervise(self) -> None:
        """Start the graph node again if it has ended. Raises a TampError if another has."""
        for node, process in self.processes.items():
            if process.poll() is None:
                continue
            if node != GRAPH:
                error = InvalidRequest if process.returncode == 2 else InternalError
                raise error(f"the {node} node ended with status {process.returncode}")
            if time.monotonic() > self._started[node] + RESTART_PAUSE:
                self._start(node)

    def _start(self, node: str) -> None:
        prctl = ctypes.CDLL(None).prctl

        def follow_us() -> None:
            os.setpgrp()  # Ctrl-C comes to us alone, so that we choose the order
            prctl(PR_SET_PDEATHSIG, signal.SIGTERM)

        self._started[node] = time.monotonic()
        self.processes[node] = subprocess.Popen(
            [sys.executable, "-m", f"tamp_planner.ros.{node}", *self._arguments[node], *self._ros_arguments],
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            preexec_fn=follow_us,
        )
