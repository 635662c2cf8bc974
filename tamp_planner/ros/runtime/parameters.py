"""The parameters of the task_planner node, and how every node declares one."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter

from tamp_planner.model.task import LARGEST_UNCERTAINTY, UNCERTAINTY

LONGEST_TIME = 86_400.0
LARGEST_SEED = 2**63 - 1
ROUTE, CONTROLLERS_FILE = "execution.route", "execution.controllers_file"  # declared by `PlanRunner`


def declare_parameter(
    node: Node,
    name: str,
    default: Any,
    description: str,
    within: tuple[float, float] | None = None,
    changeable: bool = False,
) -> Any:
    """Returns the value that the node was started with, or else the default."""
    descriptor = ParameterDescriptor(description=description, read_only=not changeable)
    if within and isinstance(default, float):
        descriptor.floating_point_range = [FloatingPointRange(from_value=float(within[0]), to_value=float(within[1]))]
    elif within:
        descriptor.integer_range = [IntegerRange(from_value=within[0], to_value=within[1], step=1)]
    return node.declare_parameter(name, default, descriptor).value


def _parameter(
    default: Any, description: str, within: tuple[float, float] | None = None, changeable: bool = False
) -> Any:
    return field(default=default, metadata={"description": description, "within": within, "changeable": changeable})


@dataclass(frozen=True)
class Parameters:
    """Those that are not `changeable` are read once, at start-up."""

    algorithm: str = _parameter("auto", "For goals that name none", changeable=True)
    time_limit: float = _parameter(30.0, "Seconds of planning, for goals that give none", (0.01, LONGEST_TIME), True)
    improve_time: float = _parameter(0.0, "Seconds of improving, for goals that give none", (0, LONGEST_TIME), True)
    seed: int = _parameter(0, "For goals that give none", (0, LARGEST_SEED), True)
    workers: int = _parameter(1, "Processes that search for one goal", (1, 256), True)
    movable_objects: tuple[str, ...] = _parameter(
        (), "Ids, or patterns such as cup_*, of objects that may be moved out of the way", changeable=True
    )
    tool_objects: tuple[str, ...] = _parameter(
        (), "Ids of objects attached to a hand that are part of it, and never set down", changeable=True
    )
    uncertainty: float = _parameter(
        UNCERTAINTY, "Metres by which a position may be wrong, for tasks that give none", (0, LARGEST_UNCERTAINTY), True
    )
    scene_timeout: float = _parameter(3.0, "Seconds that a goal waits for scene and robot state", (0.01, 600), True)
    parallel_goals: int = _parameter(2, "Goals planned at once, each in a warm process; more wait their turn", (1, 64))
    max_goals: int = _parameter(32, "Goals of one action that may run or wait; more are refused", (1, 1000))
    robot: str = _parameter("", "panda, fr3, pr2, hsr or a robot file. Empty: recognise it from robot_description")
    task_file: str = _parameter("", "A task file that annotates the scene for goals that bring no task")
    readable_folders: tuple[str, ...] = _parameter((), "The only folders in which a goal's task may name files")
    joint_state_topics: tuple[str, ...] = _parameter(("joint_states",), "Topics whose joints are merged by name")
    state_timeout: float = _parameter(1.0, "Seconds after which a joint state or base pose is stale", (0.01, 600))
    odom_frame: str = _parameter("", "The frame in which a mobile base is commanded. Empty: the robot file's")
    require_scene: bool = _parameter(True, "false: run without MoveIt, with only the objects that the task describes")

    @classmethod
    def declare(cls, node: Node) -> None:
        for entry in fields(cls):
            # ROS cannot tell the type of an empty list, so such a list is written [""].
            default = (list(entry.default) or [""]) if isinstance(entry.default, tuple) else entry.default
            declare_parameter(node, entry.name, default, **entry.metadata)

    @classmethod
    def read(cls, node: Node) -> Parameters:
        return cls(**{entry.name: _value(node.get_parameter(entry.name)) for entry in fields(cls)})


def _value(parameter: Parameter) -> Any:
    is_list = parameter.type_ is Parameter.Type.STRING_ARRAY
    return tuple(filter(None, parameter.value)) if is_list else parameter.value
