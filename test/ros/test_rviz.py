"""What RViz is given for a mobile robot, and the configuration that shows it."""

import re

import pytest
import yaml
from moveit_msgs.msg import DisplayTrajectory
from moveit_standin import eventually, ros_graph
from rclpy.qos import DurabilityPolicy
from scripted import pick_and_place
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from tamp_planner.formats.folders import Folder, shipped_folder
from tamp_planner.formats.srdf import parse_srdf
from tamp_planner.formats.urdf import parse_urdf
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.ros.nodes.display import Display, display_trajectory
from tamp_planner.ros.reachability_graph import ReachabilityGraph
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.scene.monitor import SceneMonitor

TASK, PLAN = pick_and_place("hsr")  # the base goes 0.3 m along y


def test_a_late_window_gets_the_last_plans_markers_with_the_base_path():
    with ros_graph() as graph:
        node, heard = graph.node("task_planner"), []
        display = Display(node, SceneMonitor(node, Parameters()))
        display.show(TASK, PLAN)
        graph.node("rviz").create_subscription(MarkerArray, "task_markers", heard.append, LATCHED)
        eventually(lambda: display.show_markers() or heard)
    groups = {marker.ns: marker for marker in heard[0].markers}
    assert {"regions", "grasps"} <= set(groups)
    path = groups["base_path"]
    assert (path.header.frame_id, path.points[0].y, path.points[-1].y) == ("odom", 0, pytest.approx(0.3))


def test_moveits_virtual_joint_carries_the_base():
    (shown,) = display_trajectory(PLAN, "odom", "world_joint").trajectory
    joints, base = shown.joint_trajectory, shown.multi_dof_joint_trajectory
    assert not set(BASE_JOINTS) & set(joints.joint_names)
    assert (base.joint_names, len(base.points)) == (["world_joint"], len(joints.points))
    assert base.points[-1].transforms[0].translation.y == pytest.approx(0.3)


def test_the_configuration_shows_every_topic_as_it_is_published():
    configuration = yaml.safe_load((shipped_folder() / "config/tamp_planner.rviz").read_text())
    displays = configuration["Visualization Manager"]["Displays"]
    shown = {each["Topic"]["Value"]: each["Topic"]["Durability Policy"] for each in displays if "Topic" in each}
    shown |= {each["Trajectory Topic"]: "Volatile" for each in displays if "Trajectory Topic" in each}
    with ros_graph() as graph:
        node = ReachabilityGraph(context=graph.context, cli_args=["--ros-args", "-p", "library:=''"])
        Display(node, SceneMonitor(node, Parameters()))
        published = {
            each.topic: "Volatile" if each.qos_profile.durability == DurabilityPolicy.VOLATILE else "Transient Local"
            for each in node.publishers
            if each.msg_type.__name__ in ("MarkerArray", "DisplayTrajectory")
        }
        node.close()
        node.destroy_node()
    assert published.pop("display_planned_path") and shown == published  # that one is for move_group's own display


def test_the_trajectory_display_finds_a_model_with_every_joint_of_the_plan():
    """It takes the URDF and the SRDF from latched topics, needs both, and refuses a joint that the URDF lacks."""
    configuration = yaml.safe_load((shipped_folder() / "config/tamp_planner.rviz").read_text())
    (settings,) = (each for each in configuration["Visualization Manager"]["Displays"] if "Trajectory Topic" in each)
    name, urdfs, srdfs, plans = settings["Robot Description"], [], [], []
    assert re.fullmatch(r"\w+", name) and re.fullmatch(r"[\d.]+ ?[xs]", settings["State Display Time"])
    with ros_graph() as graph:
        node, rviz = graph.node("task_planner"), graph.node("rviz")
        mirror = SceneMonitor(node, Parameters())
        mirror.scene.virtual_joint = "world_joint"
        display = Display(node, mirror)
        display.show_scene(TASK.robot)
        rviz.create_subscription(String, name, urdfs.append, LATCHED)
        rviz.create_subscription(String, f"{name}_semantic", srdfs.append, LATCHED)
        rviz.create_subscription(DisplayTrajectory, settings["Trajectory Topic"], plans.append, 10)
        eventually(lambda: display.show(TASK, PLAN) or (urdfs and srdfs and plans))
        assert not mirror.description.described and not node.count_publishers("robot_description_semantic")
    urdf, (shown,) = parse_urdf(urdfs[0].data, name, Folder()), plans[0].trajectory
    movable = {joint.name for joint in urdf.joints.values() if joint.kind != "fixed"}
    assert set(BASE_JOINTS) <= set(shown.joint_trajectory.joint_names) <= movable
    assert urdf.root == configuration["Visualization Manager"]["Global Options"]["Fixed Frame"]
    assert parse_srdf(srdfs[0].data, name).disabled_pairs and not shown.multi_dof_joint_trajectory.joint_names
