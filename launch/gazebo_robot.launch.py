"""A task's robot and objects in Gazebo, under gz_ros2_control, with the planning nodes."""

import math
import shlex
from pathlib import Path

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from tamp_planner.ros.gazebo.launching import is_true, perception, spawn_in_turn, write_files

PATIENCE = "120"  # s that the spawner gives a slow Gazebo


def simulation(context):
    given = context.launch_configurations
    namespace, controllers = given.get("namespace", ""), Path(given["gazebo_controllers"]).expanduser().resolve()
    facts = write_files(context, "--controllers", controllers, f"--namespace={namespace}", "--speed", speed(given))
    own_move_group = is_true(context, "move_group")
    common = {"namespace": namespace, "output": "screen"}
    move_group = {"package": "moveit_ros_move_group", "executable": "move_group"}
    return [
        *gazebo(facts, shlex.split(given["gz_args"])),
        *robot(facts, common),
        *([Node(**move_group, parameters=[facts["move_group"]], **common)] if own_move_group else []),
        *perception(context, facts, own_move_group or is_true(context, "require_scene")),
    ]


def speed(given):
    try:
        if 0 < float(given["sim_speed"]) < math.inf:
            return given["sim_speed"]
    except ValueError:
        pass
    raise RuntimeError(f"sim_speed:={given['sim_speed']} cannot be used. Give a number above 0")


def gazebo(facts, words):
    """A world that the user names takes the place of ours, and gets the objects once it runs."""
    users_world = any(word.endswith((".sdf", ".world")) for word in words)
    words = [*([] if "-r" in words else ["-r"]), *words, *([] if users_world else [facts["world"]])]
    arguments = {"gz_args": shlex.join(words), "on_exit_shutdown": "true"}
    launch_file = get_package_share_path("ros_gz_sim") / "launch/gz_sim.launch.py"
    clock = "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"
    return [
        IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
        Node(package="ros_gz_bridge", executable="parameter_bridge", name="clock_bridge", arguments=[clock]),
        *spawn_in_turn([*(facts["spawns"] if users_world else []), facts["robot_spawn"]]),
    ]


def robot(facts, common):
    state = {
        "robot_description": ParameterValue(facts["urdf"], value_type=str),
        "use_sim_time": True,
        "publish_frequency": 50.0,  # a mobile base is followed on TF
    }
    timeouts = ["--controller-manager-timeout", PATIENCE, "--switch-timeout", PATIENCE]
    # The robot's state comes last, so that a goal which has it also finds the controllers.
    spawned = [*facts["controllers"], "joint_state_broadcaster"]
    return [
        Node(package="robot_state_publisher", executable="robot_state_publisher", parameters=[state], **common),
        Node(package="controller_manager", executable="spawner", arguments=[*spawned, *timeouts], **common),
    ]


def generate_launch_description():
    arguments = {
        "task": (None, "The task file with robot, start and objects"),
        "gazebo_controllers": (None, "The ros2_control parameter file"),
        "gz_args": ("", "Further arguments of `gz sim`: -s for no window, or a world of your own"),
        "sim_speed": ("1.0", "The most simulated seconds in a real one"),
        "move_group": ("false", "true: start MoveIt's move_group too, with the objects in its scene"),
        "require_scene": ("false", "true: the objects go into the scene of a move_group that you start"),
    }
    return LaunchDescription(
        [
            *(DeclareLaunchArgument(name, default_value=v, description=text) for name, (v, text) in arguments.items()),
            OpaqueFunction(function=simulation),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
