"""The HSR in Gazebo, by Toyota's hsrb_gazebo_launch, among the objects of a task file.

It needs hsrb_simulator 3.0.0 or later, Toyota's release for Jazzy. gazebo_hsr_stock.launch.py does without it.
"""

from pathlib import Path

from ament_index_python import PackageNotFoundError, get_package_prefix
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.substitutions import FindPackageShare

from tamp_planner.ros.launch_support import example_task


def require_toyotas_simulator(context):
    """Only the releases for Gazebo Sim have hsrb_gz_ros2_control."""
    for package in ("hsrb_gazebo_launch", "hsrb_gz_ros2_control"):
        try:
            get_package_prefix(package)
        except PackageNotFoundError:
            raise RuntimeError(
                f"{package} is missing. This launch needs Toyota's simulator for Jazzy (hsrb_simulator 3.0.0 or "
                "later); 2.1.0, of 2024, is for Gazebo Classic. gazebo_hsr_stock.launch.py needs neither"
            ) from None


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
            OpaqueFunction(function=require_toyotas_simulator),
            GroupAction(
                [IncludeLaunchDescription(world)],
                forwarding=False,
                launch_configurations={"world": LaunchConfiguration("world")},
            ),
            IncludeLaunchDescription(str(Path(__file__).with_name("gazebo_objects.launch.py"))),
        ]
    )
