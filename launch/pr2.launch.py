"""A simulated PR2, beside its controllers and move_group. The real one's driver has no trajectory controllers."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("robot", default_value="pr2", description="The robot file, if yours differs"),
            DeclareLaunchArgument("rviz_frame", default_value="odom_combined", description="RViz's fixed frame"),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
