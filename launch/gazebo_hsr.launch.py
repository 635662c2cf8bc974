"""The HSR in Gazebo, by Toyota's hsrb_gazebo_launch, among the objects of a task file."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.substitutions import FindPackageShare

from tamp_planner.ros.launch_support import example_task


def generate_launch_description():
    example = example_task("hsr_clearing_1_1.yaml")
    world = PathJoinSubstitution([FindPackageShare("hsrb_gazebo_launch"), "launch", LaunchConfiguration("world")])
    return LaunchDescription(
        [
            DeclareLaunchArgument("task", default_value=example, description="The task file with the objects"),
            DeclareLaunchArgument("robot", default_value="hsr", description="The robot file, if yours differs"),
            DeclareLaunchArgument(
                "world", default_value="hsrb_empty_world.launch.py", description="Toyota's launch file"
            ),
            GroupAction(
                [IncludeLaunchDescription(world)],
                forwarding=False,
                launch_configurations={"world": LaunchConfiguration("world")},
            ),
            IncludeLaunchDescription(str(Path(__file__).with_name("gazebo_objects.launch.py"))),
        ]
    )
