"""A Panda in Gazebo, under gz_ros2_control, among the objects of a task file."""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration

from tamp_planner.ros.launch_support import example_task


def generate_launch_description():
    example = example_task("kitchen_3_1.yaml")
    controllers = str(get_package_share_path("tamp_planner") / "config/gazebo/panda_controllers.yaml")
    required = [(name, LaunchConfiguration(name)) for name in ("task", "gazebo_controllers")]
    return LaunchDescription(
        [
            DeclareLaunchArgument("task", default_value=example, description="The task file with start and objects"),
            DeclareLaunchArgument("gazebo_controllers", default_value=controllers, description="ros2_control's file"),
            DeclareLaunchArgument("robot", default_value="panda", description="The robot file, if yours differs"),
            DeclareLaunchArgument("rviz_frame", default_value="panda_link0", description="RViz's fixed frame"),
            IncludeLaunchDescription(
                str(Path(__file__).with_name("gazebo_robot.launch.py")), launch_arguments=required
            ),
        ]
    )
