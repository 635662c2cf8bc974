"""Puts a task's objects into a running Gazebo, and starts the planning nodes on the poses that it reports."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction

from tamp_planner.ros.gazebo.launching import is_true, perception, spawn_in_turn, write_files
from tamp_planner.ros.launch_support import example_task


def objects(context):
    facts = write_files(context)
    return [*spawn_in_turn(facts["spawns"]), *perception(context, facts, is_true(context, "require_scene"))]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "task",
                default_value=example_task("kitchen_3_1.yaml"),
                description="The task file whose objects are put into Gazebo",
            ),
            DeclareLaunchArgument(
                "require_scene", default_value="false", description="true: the objects go into your move_group's scene"
            ),
            OpaqueFunction(function=objects),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
