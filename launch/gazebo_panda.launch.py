"""A Panda in Gazebo, under gz_ros2_control, among the objects of a task file."""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

from tamp_planner.ros.launch_support import example_task, facts_of

SHARE = get_package_share_path("tamp_planner")
CONTROLLERS = ["joint_state_broadcaster", "panda_arm_controller", "panda_hand_controller"]


def robot(context):
    controllers = SHARE / "config/gazebo/panda_controllers.yaml"
    urdf = facts_of(context.launch_configurations["task"], "--controllers", controllers)["urdf"]
    description = {"robot_description": ParameterValue(urdf, value_type=str), "use_sim_time": True}
    return [
        Node(package="robot_state_publisher", executable="robot_state_publisher", parameters=[description]),
        Node(package="ros_gz_sim", executable="create", arguments=["-topic", "robot_description", "-name", "panda"]),
        Node(
            package="controller_manager",
            executable="spawner",
            arguments=[*CONTROLLERS, "--controller-manager-timeout", "60"],
        ),
    ]


def generate_launch_description():
    example = example_task("kitchen_3_1.yaml")
    gazebo = PathJoinSubstitution([FindPackageShare("ros_gz_sim"), "launch", "gz_sim.launch.py"])
    world = str(SHARE / "config/gazebo/no_floor.sdf")
    return LaunchDescription(
        [
            DeclareLaunchArgument("task", default_value=example, description="The task file with start and objects"),
            DeclareLaunchArgument("gz_args", default_value=f"-r {world}", description="Add -s to run with no window"),
            DeclareLaunchArgument("robot", default_value="panda", description="The robot file, if yours differs"),
            DeclareLaunchArgument("rviz_frame", default_value="panda_link0", description="RViz's fixed frame"),
            IncludeLaunchDescription(gazebo, launch_arguments=[("gz_args", LaunchConfiguration("gz_args"))]),
            Node(
                package="ros_gz_bridge",
                executable="parameter_bridge",
                arguments=["/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"],
            ),
            OpaqueFunction(function=robot),
            IncludeLaunchDescription(str(Path(__file__).with_name("gazebo_objects.launch.py"))),
        ]
    )
