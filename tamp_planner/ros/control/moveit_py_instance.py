"""The one MoveItPy of this process, configured from the robot so that it needs no files of its own."""

from __future__ import annotations

import atexit
import ctypes
import signal
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import yaml
from rclpy.node import Node

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import Controller, Robot

NODE_NAME = "task_planner_moveit_py"
SIGACTION_BYTES = 256  # room for a `struct sigaction`, which is only stored and handed back

_started: list[Any] = []  # the MoveItPy, or why there is none: each failed start leaves a node and a thread behind


def execution_manager(node: Node, controllers: Iterable[Controller], robot: Robot) -> Any:
    """MoveItPy's trajectory execution manager. The first call configures it for good. Raises InvalidRequest."""
    if not _started:
        _started.append(_start(node.get_namespace(), _defaults(node, controllers, robot)))
    if isinstance(_started[0], str):
        raise InvalidRequest(_started[0])
    return _started[0].get_trajectory_execution_manager()


def _defaults(node: Node, controllers: Iterable[Controller], robot: Robot) -> dict[str, Any]:
    """The least that MoveItPy starts with. Executing needs no groups, but it insists on an SRDF and a pipeline."""
    actions = {}
    for each in controllers:
        name, _, action = each.endpoint.rpartition("/")
        actions[name] = {"type": each.kind, "action_ns": action, "joints": list(each.joints)}
    semantic = ElementTree.Element("robot", name=ElementTree.fromstring(robot.description).get("name", robot.name))
    return {
        "use_sim_time": node.get_parameter("use_sim_time").value,
        "robot_description": robot.description,
        "robot_description_semantic": ElementTree.tostring(semantic, encoding="unicode"),
        "planning_pipelines": {"pipeline_names": ["ompl"]},
        "ompl": {"planning_plugins": ["ompl_interface/OMPLPlanner"]},
        "moveit_controller_manager": "moveit_simple_controller_manager/MoveItSimpleControllerManager",
        "moveit_simple_controller_manager": {"controller_names": list(actions), **actions},
    }


def _start(namespace: str, defaults: dict[str, Any]) -> Any:
    try:
        from moveit.planning import MoveItPy
        from moveit.utils import get_launch_params_filepaths
    except ImportError as error:
        return f"execution.route is moveit_py, but the moveit_py package is missing ({error})"
    options: dict[str, Any] = {"name_space": namespace} if namespace != "/" else {}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file, _signal_handlers_kept():
        yaml.safe_dump({"/**": {"ros__parameters": defaults}}, file)
        file.flush()
        try:
            # Beside move_group, its own scene service and topic would clash with the real ones.
            moveit = MoveItPy(
                node_name=NODE_NAME,
                launch_params_filepaths=[file.name, *get_launch_params_filepaths(sys.argv)],  # later files win
                provide_planning_service=False,
                remappings={"monitored_planning_scene": f"{NODE_NAME}/monitored_planning_scene"},
                **options,
            )
        except (RuntimeError, TypeError) as error:
            return (
                f"moveit_py did not start: {error}."
                " It needs Jazzy or later, moveit_planners_ompl and moveit_simple_controller_manager"
            )
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(moveit))  # destroying it crashes, even at exit
    atexit.register(moveit.shutdown)  # or its threads go on spinning while the libraries unload
    return moveit


@contextmanager
def _signal_handlers_kept() -> Iterator[None]:
    """rclcpp takes SIGINT and SIGTERM and shuts down on them at once, after which it cannot stop the robot.

    `signal.signal` would do, but only on the main thread.
    """
    sigaction = ctypes.CDLL(None).sigaction
    kept = {number: ctypes.create_string_buffer(SIGACTION_BYTES) for number in (signal.SIGINT, signal.SIGTERM)}
    for number, action in kept.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in kept.items():
            sigaction(number, action, None)
