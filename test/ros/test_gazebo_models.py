"""What the Gazebo launch files hand to Gazebo."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from rclpy.validate_full_topic_name import validate_full_topic_name

from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import from_values, translation
from tamp_planner.model.shapes import Box, Part
from tamp_planner.ros.gazebo.files import write_objects, write_simulation
from tamp_planner.ros.gazebo.inertia import inertia_of
from tamp_planner.ros.gazebo.objects import model_names, pose_topic

CONFIG = Path(__file__).parents[2] / "config/gazebo"
HALF_OPEN = {"type": "prismatic", "axis": [-1, 0, 0], "open": 0.3, "value": 0.1}
OBJECTS = {
    "cup": {"cylinder": {"radius": 0.03, "height": 0.1}, "pose": [0.45, -0.2, 0.05], "mass": 0.3, "friction": 0.7},
    "a <table>": {"box": [0.7, 1.2, 0.04], "pose": [0.55, 0, -0.02, 0.1, -0.2, 0.3]},
    "drawer": {"box": [0.3, 0.3, 0.1], "pose": [1, 1, 0.5], "joint": HALF_OPEN, "handle": [-0.15, 0, 0]},
}


def task_for(robot):
    return task_from_dict({"robot": robot, "objects": OBJECTS, "goal": "(holding cup)"})


def simulation(robot, folder, **options):
    return write_simulation(task_for(robot), folder, CONFIG / f"{robot}_controllers.yaml", **options)


def test_objects_are_spawned_where_they_are_and_after_their_supports(tmp_path):
    task, found = task_for("panda"), {}
    facts = write_objects(task, tmp_path)
    for (_, path, _, name, *placement), body in zip(facts["spawns"], ("a <table>", "drawer", "cup"), strict=True):
        pose = from_values([float(word.partition("=")[2]) for word in placement])
        assert np.allclose(pose, task.scene.bodies[body].present_pose)
        found[name] = ElementTree.parse(path).find("model")
    assert {name: model.findtext("static") for name, model in found.items()} == {
        "a_table": "true",
        "drawer": "false",
        "cup": "false",
    }
    assert [float(each.text) for each in found["drawer"].find("joint/axis/limit")] == pytest.approx([-0.1, 0.2])
    assert [found["cup"].findtext(f".//{tag}") for tag in ("mass", "mu", "mu2")] == ["0.3", "0.7", "0.7"]
    assert facts["pose_topics"] == ["/model/cup/pose", "/model/drawer/pose"]


@given(st.lists(st.text() | st.sampled_from(["robot", "world", "a b", "a_b", "a_b_2"]), unique=True))
def test_any_names_give_distinct_models_with_valid_topics(bodies):
    names = model_names(bodies)
    assert len({"robot", "world", *names.values()}) == len(bodies) + 2
    assert all(validate_full_topic_name(pose_topic(name)) for name in names.values())


def test_a_box_has_the_same_inertia_as_its_halves():
    halves = [Part(Box((0.1, 0.3, 0.4)), translation((x, 0, 0))) for x in (0.95, 1.05)]
    _, centre, moments = inertia_of(halves, 12.0)
    assert centre == pytest.approx([1, 0, 0])
    assert moments == pytest.approx({"ixx": 0.25, "iyy": 0.2, "izz": 0.13, "ixy": 0, "ixz": 0, "iyz": 0})


@pytest.mark.parametrize("robot", ["panda", "hsr"])
def test_each_driven_joint_has_the_interface_that_its_controller_claims(robot, tmp_path):
    facts = simulation(robot, tmp_path, namespace="r1")
    urdf = ElementTree.fromstring(facts["urdf"])
    offered = {
        joint.get("name"): joint.find("command_interface").get("name")
        for joint in urdf.iterfind("ros2_control/joint[command_interface]")
    }
    parameters, claimed = yaml.safe_load(Path(urdf.findtext(".//plugin/parameters")).read_text())["/**"], {}
    for entry in (parameters[name]["ros__parameters"] for name in facts["controllers"]):
        claimed |= dict.fromkeys(
            entry.get("joints") or [entry["joint"]], *entry.get("command_interfaces", ["position"])
        )
    assert offered == claimed and set(offered) == set(task_for(robot).robot.driven)
    assert urdf.findtext(".//plugin/ros/namespace") == "/r1"
    assert all(Path(mesh.get("filename").removeprefix("file://")).is_file() for mesh in urdf.iter("mesh"))


@pytest.mark.parametrize("robot", ["panda", "hsr"])
def test_the_planner_finds_its_own_kinematics_in_the_description(robot, tmp_path):
    own, live = task_for(robot).robot, robot_from_description(simulation(robot, tmp_path)["urdf"])
    assert set(live.driven) == set(own.driven)
    posture = {joint: value + 0.01 * number for number, (joint, value) in enumerate(own.home.items())}
    found = live.link_poses(posture)
    for link, pose in own.link_poses(posture).items():
        assert found[link] == pytest.approx(pose, abs=1e-6), link


def test_move_group_gets_the_same_robot_and_controllers(tmp_path):
    facts = simulation("hsr", tmp_path)
    parameters = json.loads(Path(facts["move_group"]).read_text())["/**"]["ros__parameters"]
    assert parameters["robot_description"] == facts["urdf"]
    manager = parameters["moveit_simple_controller_manager"]
    actions = {f"{name}/{manager[name]['action_ns']}" for name in manager["controller_names"]}
    assert actions == {controller.endpoint for controller in task_for("hsr").robot.controllers}


def test_a_task_for_another_robot_is_refused(tmp_path):
    with pytest.raises(InvalidRequest, match=r"the task is for hsr, but panda_controllers\.yaml does not drive odom_x"):
        write_simulation(task_for("hsr"), tmp_path, CONFIG / "panda_controllers.yaml")
