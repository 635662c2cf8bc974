"""A physical HSR. Toyota's bring-up must be running; so must move_group, unless require_scene:=false."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("robot", default_value="hsr", description="The robot file, if yours differs"),
            DeclareLaunchArgument("rviz_frame", default_value="odom", description="RViz's fixed frame"),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
