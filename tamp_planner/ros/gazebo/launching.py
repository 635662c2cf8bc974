"""Launch actions that the Gazebo launch files share. Like `launch_support`, it imports nothing from pip."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from launch.actions import RegisterEventHandler, SetLaunchConfiguration, Shutdown
from launch.event_handlers import OnShutdown
from launch.launch_context import LaunchContext
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from tamp_planner.ros.launch_support import facts_of


def is_true(context: LaunchContext, argument: str) -> bool:
    text = context.launch_configurations[argument]
    if text.lower() not in ("true", "false"):
        raise RuntimeError(f"{argument}:={text} cannot be used. Give true or false")
    return text.lower() == "true"


def write_files(context: LaunchContext, *options: object) -> dict[str, Any]:
    """The facts of the `task` argument, whose files last until the launch ends."""
    folder = tempfile.mkdtemp(prefix="tamp_planner-")
    RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))).execute(context)
    return facts_of(context.launch_configurations["task"], "--models", folder, *options)


def spawn_in_turn(spawns: Sequence[list[str]]) -> list[Node]:
    """One `create` after another, since an object that comes before its support falls."""
    if not spawns:
        return []

    def next_one(event: Any, context: LaunchContext) -> list[Node]:
        return [] if context.is_shutdown else spawn_in_turn(spawns[1:])

    return [Node(package="ros_gz_sim", executable="create", arguments=spawns[0], on_exit=next_one)]


def perception(context: LaunchContext, facts: Mapping[str, Any], beside_move_group: bool) -> list[Any]:
    """Gazebo's poses go into the planning scene, and the planning nodes are set to follow that."""
    given = context.launch_configurations
    task, topics = Path(given["task"]).expanduser().resolve(), facts["pose_topics"]
    common = {"namespace": given.get("namespace", ""), "output": "screen"}
    parameters = {"task_file": ParameterValue(str(task), value_type=str), "serve_scene": not beside_move_group}
    bridge = Node(
        package="ros_gz_bridge",
        executable="parameter_bridge",
        name="pose_bridge",
        arguments=[f"{topic}@tf2_msgs/msg/TFMessage[gz.msgs.Pose_V" for topic in topics],
        remappings=[(topic, "gazebo/poses") for topic in topics],
        namespace=common["namespace"],
    )
    return [
        SetLaunchConfiguration("use_sim_time", "true"),
        SetLaunchConfiguration("require_scene", "true"),
        SetLaunchConfiguration("readable_folders", f"{task.parent}:{given.get('readable_folders', '')}"),
        Node(package="tamp_planner", executable="gazebo_scene", parameters=[parameters], on_exit=Shutdown(), **common),
        *([bridge] if topics else []),
    ]
