"""The URDF and SRDF that are written for MoveIt and RViz."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from formats.link_geometry import checked_pairs, random_values

from tamp_planner.formats.folders import Folder
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.moveit_model import moveit_srdf, moveit_urdf
from tamp_planner.formats.robot_file import SHIPPED_ROBOTS, load_robot
from tamp_planner.formats.srdf import parse_srdf
from tamp_planner.formats.urdf import parse_urdf


@pytest.mark.parametrize("name", SHIPPED_ROBOTS)
def test_the_urdf_has_every_driven_joint_and_the_robots_kinematics(name):
    robot = load_robot(name)
    text = moveit_urdf(robot)
    urdf = parse_urdf(text, name, Folder())
    assert urdf.root == robot.root and urdf.joints.keys() == robot.joints.keys()
    for joint in map(urdf.joints.get, robot.driven):
        ours = robot.joints[joint.name]
        assert (joint.kind, joint.axis, joint.parent) == (ours.kind, ours.axis, ours.parent)
    again, values = robot_from_description(text), random_values(robot, np.random.default_rng(0))
    poses = again.link_poses(values)
    assert all(pose == pytest.approx(poses[link]) for link, pose in robot.link_poses(values).items())
    assert moveit_urdf(again) == text


@pytest.mark.parametrize("name", SHIPPED_ROBOTS)
def test_the_srdf_names_only_what_the_urdf_has_and_disables_what_the_planner_does_not_check(name):
    robot = load_robot(name)
    urdf, srdf = (ElementTree.fromstring(write(robot)) for write in (moveit_urdf, moveit_srdf))
    assert urdf.get("name") == srdf.get("name")
    for kind in ("joint", "link"):
        assert {each.get("name") for each in srdf.iter(kind)} <= {each.get("name") for each in urdf.findall(kind)}
    groups = {group.get("name"): group for group in srdf.findall("group")}
    for arm, effector in zip(robot.arms, srdf.findall("end_effector"), strict=True):
        assert tuple(joint.get("name") for joint in groups[effector.get("parent_group")].iter("joint")) == arm.joints
        assert set(arm.gripper.tips) <= {link.get("name") for link in groups[effector.get("group")].iter("link")}
    read, solid = parse_srdf(moveit_srdf(robot), name), sum(map(bool, robot.links.values()))
    checked = set(map(frozenset, checked_pairs(robot)))
    assert not checked & read.disabled_pairs and len(checked | read.disabled_pairs) == solid * (solid - 1) // 2
    free = {j.get("name") for j in urdf.findall("joint") if j.get("type") != "fixed" and j.find("mimic") is None}
    assert read.passive_joints == free - set(robot.driven)


def test_meshes_that_ros_cannot_find_are_named_by_their_files(tmp_path):
    (tmp_path / "logo.stl").touch()
    visuals = "".join(
        f'<visual><geometry><mesh filename="{name}"/></geometry></visual>'
        for name in ("logo.stl", "package://maker/logo.stl", "missing.stl")
    )
    text = load_robot("panda").description.replace('<link name="panda_link0">', f'<link name="panda_link0">{visuals}')
    urdf = ElementTree.fromstring(moveit_urdf(robot_from_description(text), Folder((tmp_path,))))
    near, packaged, missing, *shipped = (mesh.get("filename") for mesh in urdf.iter("mesh"))
    assert (near, packaged, missing) == (f"file://{tmp_path}/logo.stl", "package://maker/logo.stl", "missing.stl")
    assert shipped and all(Path(name.removeprefix("file://")).is_file() for name in shipped)
