"""What RViz is given for a mobile robot, and the configuration that shows it."""

import pytest
import yaml
from moveit_standin import eventually, ros_graph
from rclpy.qos import DurabilityPolicy
from scripted import pick_and_place
from visualization_msgs.msg import MarkerArray

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.ros.display import Display, display_trajectory
from tamp_planner.ros.parameters import Parameters
from tamp_planner.ros.qos import LATCHED
from tamp_planner.ros.reachability_graph import ReachabilityGraph
from tamp_planner.ros.scene_mirror import SceneMirror

TASK, PLAN = pick_and_place("hsr")  # the base goes 0.3 m along y


def test_a_late_window_gets_the_last_plans_markers_with_the_base_path():
    with ros_graph() as graph:
        node, heard = graph.node("task_planner"), []
        display = Display(node, SceneMirror(node, Parameters()))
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
        Display(node, SceneMirror(node, Parameters()))
        published = {
            each.topic: "Volatile" if each.qos_profile.durability == DurabilityPolicy.VOLATILE else "Transient Local"
            for each in node.publishers
            if each.msg_type.__name__ in ("MarkerArray", "DisplayTrajectory")
        }
        node.close()
        node.destroy_node()
    assert shown == published
