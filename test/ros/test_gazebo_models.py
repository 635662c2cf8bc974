"""What the Gazebo launch files hand to Gazebo."""

from pathlib import Path
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree

import numpy as np

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.pose import from_values
from tamp_planner.ros.gazebo_models import fixed_robot_description, spawn_arguments

OBJECTS = {
    "a <table>": {"box": [0.7, 1.2, 0.04], "pose": [0.55, 0, -0.02, 0.1, -0.2, 0.3]},
    "cup": {"cylinder": {"radius": 0.03, "height": 0.1}, "pose": [0.45, -0.2, 0.05]},
}
TASK = task_from_dict({"robot": "panda", "objects": OBJECTS, "goal": "(holding cup)"})


def test_objects_keep_their_names_and_poses_and_only_movable_ones_are_loose(tmp_path):
    found = {}
    for _, path, *placement in spawn_arguments(TASK, tmp_path):
        model = ElementTree.parse(path).find("model")
        pose = from_values([float(word.partition("=")[2]) for word in placement])
        assert np.allclose(pose, TASK.scene.bodies[model.get("name")].pose)
        found[model.get("name")] = (model.findtext("static"), model.findtext(".//collision//length"))
    assert found == {"a <table>": ("true", None), "cup": ("false", "0.1")}


def test_the_robot_is_bolted_down_with_commands_for_its_driven_joints_only():
    urdf = ElementTree.fromstring(fixed_robot_description(TASK, Path("controllers.yaml")))
    commanded = [joint.get("name") for joint in urdf.iterfind("ros2_control/joint[command_interface]")]
    assert commanded == list(TASK.robot.driven)
    assert urdf.findtext("ros2_control/joint[@name='panda_joint4']//param") == "-2.356"
    assert urdf.find("joint[@name='world_joint']/child").get("link") == "panda_link0"
    assert all(Path(unquote(urlparse(mesh.get("filename")).path)).is_file() for mesh in urdf.iter("mesh"))
