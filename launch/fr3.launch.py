"""An FR3, beside its running controllers and move_group."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("robot", default_value="fr3", description="The robot file, if yours differs"),
            DeclareLaunchArgument("rviz_frame", default_value="fr3_link0", description="RViz's fixed frame"),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
