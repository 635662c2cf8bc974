"""The planning nodes, for any robot. The other launch files include this one, and take its arguments too."""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def flag(text):
    return {"true": True, "false": False}[text.lower()]


def path(text):
    return str(Path(text).expanduser().resolve())


# argument: the parameter that it sets, how to read it, and its description
PARAMETERS = {
    "robot": ("robot", str, "panda, fr3, pr2, hsr or a robot file. Empty: recognise it from robot_description"),
    "task": ("task_file", path, "A task file that annotates the scene for goals that bring no task"),
    "readable_folders": (
        "readable_folders",
        lambda text: [path(folder) for folder in text.split(":") if folder],
        "Folders, separated by colons, in which a goal's task may name files",
    ),
    "require_scene": ("require_scene", flag, "false: run without MoveIt, with only the objects of the task"),
    "route": ("execution.route", str, "How motions reach the robot: controllers, move_group or moveit_py"),
    "controllers_file": ("execution.controllers_file", path, "Your moveit_controllers.yaml. Empty: the robot file's"),
    "speed": ("execution.speed", float, "Fraction of the planned speed. Empty: 0.3, or 1 on simulated time"),
    "use_sim_time": ("use_sim_time", flag, "true: take the time from /clock"),
}


def nodes(context):
    given = context.launch_configurations
    values = {}
    for argument, (parameter, read, description) in PARAMETERS.items():
        if text := given[argument]:
            try:
                values[parameter] = ParameterValue(text, value_type=str) if read is str else read(text)
            except (KeyError, ValueError):
                raise RuntimeError(f"{argument}:={text} cannot be used. {description}") from None
    if given["params_file"] and not Path(path(given["params_file"])).is_file():
        raise RuntimeError(f"params_file: there is no file {given['params_file']}")
    files = [path(given["params_file"])] if given["params_file"] else []
    common = {
        "namespace": given["namespace"],
        "parameters": [*files, *([values] if values else [])],
        "output": "screen",
    }
    actions = [
        Node(package="tamp_planner", executable="task_planner", on_exit=Shutdown(), **common),
        Node(package="tamp_planner", executable="reachability_graph", respawn=True, respawn_delay=2.0, **common),
    ]
    if given["rviz"].lower() not in ("true", "false"):
        raise RuntimeError(f"rviz:={given['rviz']} cannot be used. Give true or false")
    if flag(given["rviz"]):
        configuration = get_package_share_path("tamp_planner") / "config/tamp_planner.rviz"
        arguments = ["-d", str(configuration), "-f", given["rviz_frame"]]
        common["parameters"] = [*common["parameters"], {"task_plan_description_timeout": 30.0}]  # the planner's start
        actions.append(Node(package="rviz2", executable="rviz2", arguments=arguments, **common))
    return actions


def generate_launch_description():
    arguments = {
        **{argument: ("", description) for argument, (_, _, description) in PARAMETERS.items()},
        "params_file": ("", "A ROS parameter file; the arguments above override it"),
        "namespace": ("", "The nodes' namespace"),
        "rviz": ("false", "true: start RViz too"),
        "rviz_frame": ("odom", "RViz's fixed frame"),
    }
    declared = [
        DeclareLaunchArgument(name, default_value=value, description=text) for name, (value, text) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
