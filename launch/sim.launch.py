"""The planning nodes and the embedded simulator, in the scene of a task file."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
    Shutdown,
)
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from tamp_planner.ros.launch_support import example_task, facts_of


def simulator(context):
    given = context.launch_configurations
    task = Path(given["task"]).expanduser().resolve()
    facts = facts_of(task)
    common = {"namespace": given.get("namespace", ""), "output": "screen"}
    parameters = {"task": str(task), "speed": float(given["sim_speed"])}
    actions = [
        SetLaunchConfiguration("use_sim_time", "true"),
        SetLaunchConfiguration("rviz_frame", facts["root"]),
        SetLaunchConfiguration("readable_folders", f"{task.parent}:{given.get('readable_folders', '')}"),
        Node(package="tamp_planner", executable="sim_robot", parameters=[parameters], on_exit=Shutdown(), **common),
    ]
    if given.get("rviz", "").lower() == "true":  # RViz draws each link in its own TF frame
        description = {"robot_description": ParameterValue(facts["urdf"], value_type=str), "use_sim_time": True}
        publisher = {"package": "robot_state_publisher", "executable": "robot_state_publisher"}
        actions.append(Node(**publisher, parameters=[description], **common))
    return actions


def generate_launch_description():
    example = example_task("hsr_clearing_3_1.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("task", default_value=example, description="The task file with robot and scene"),
            DeclareLaunchArgument("sim_speed", default_value="1.0", description="Simulated seconds in a real one"),
            OpaqueFunction(function=simulator),
            IncludeLaunchDescription(str(Path(__file__).with_name("planner.launch.py"))),
        ]
    )
