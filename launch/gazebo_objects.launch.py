"""Puts a task's objects into a running Gazebo, and starts the planning nodes on that scene, without MoveIt."""

import shutil
import tempfile
from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    SetLaunchConfiguration,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from tamp_planner.ros.launch_support import example_task, facts_of


def objects(context):
    given = context.launch_configurations
    task, folder = Path(given["task"]).expanduser().resolve(), tempfile.mkdtemp(prefix="tamp_planner-")
    spawns = facts_of(task, "--models", folder)["spawns"]
    return [
        SetLaunchConfiguration("readable_folders", f"{task.parent}:{given.get('readable_folders', '')}"),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))),
        *(Node(package="ros_gz_sim", executable="create", arguments=arguments) for arguments in spawns),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "task",
                default_value=example_task("kitchen_3_1.yaml"),
                description="The task file whose objects are put into Gazebo",
            ),
            DeclareLaunchArgument(
                "require_scene", default_value="false", description="true: follow move_group's scene"
            ),
            SetLaunchConfiguration("use_sim_time", "true"),
            OpaqueFunction(function=objects),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
