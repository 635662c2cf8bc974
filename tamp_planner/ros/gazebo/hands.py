"""Hands that can hold things in Gazebo, and whose joints tell a held object from nothing.

Gazebo's default engine has no mimic constraint. gz_ros2_control steers a follower towards its leader instead, so the
leader does not feel what the follower touches.
"""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement

import numpy as np
from scipy.spatial.transform import Rotation

from tamp_planner.model.pose import inverse
from tamp_planner.model.robot import ParallelGripper, Robot
from tamp_planner.model.shapes import Box, Part
from tamp_planner.ros.gazebo.elements import add, child, named, pose_values, words

GRIP_EFFORT = 40.0  # N, where the robot file gives no max_effort
FOLLOWER_STRENGTH = 2.5  # times the leader's effort
TIP_MASS, TIP_RADIUS = 0.001, 0.02  # kg and m. At a tenth of that, 40 N sinks millimetres into an object
SPRING_STIFFNESS, SPRING_DAMPING, SPRING_TRAVEL = 8.0, 0.4, 0.7  # N m/rad, N m s/rad, rad


def fit_hand(urdf: Element, robot: Robot, gripper: ParallelGripper) -> None:
    """Change the gripper's joints in `urdf`."""
    for tip in gripper.tips:
        _soften(named(urdf, "link", tip))
    if gripper.springs:
        _free_springs(urdf, robot, gripper.springs)
        for tip, opposite in (gripper.tips, gripper.tips[::-1]):
            _add_flat_pad(named(urdf, "link", tip), robot, gripper, opposite)
    else:
        efforts = [each.effort for each in robot.controllers if gripper.joint in each.joints]
        _limit_efforts(urdf, gripper.joint, max(efforts, default=0.0) or GRIP_EFFORT)


def _soften(tip: Element) -> None:
    """DART's contacts give in inverse proportion to mass. Without some give, they flicker, and a load slips."""
    inertial, moment = Element("inertial"), str(TIP_MASS * TIP_RADIUS**2)
    SubElement(inertial, "mass", value=str(TIP_MASS))
    SubElement(inertial, "inertia", ixx=moment, iyy=moment, izz=moment, ixy="0", ixz="0", iyz="0")
    _replace(tip, inertial)


def _limit_efforts(urdf: Element, leader: str, effort: float) -> None:
    """With equal efforts, the driven finger would push the object and the other finger aside, and reach its command."""
    for joint in urdf.iterfind("joint"):
        if joint.get("name") == leader:
            child(joint, "limit").set("effort", str(effort))
        elif any(mimic.get("joint") == leader for mimic in joint.iterfind("mimic")):
            child(joint, "limit").set("effort", str(FOLLOWER_STRENGTH * effort))


def _free_springs(urdf: Element, robot: Robot, springs: tuple[str, ...]) -> None:
    """Let the fingers give, as the HSR's do: the motor reaches its command, and the springs' angle shows the object.

    One is a spring and the other follows it. Two free ones would let a load sway by millimetres.
    """
    for name in springs:
        spring, element = robot.joints[name], named(urdf, "joint", name)
        axis = next(joint.axis for joint in robot.joints.values() if joint.child == spring.parent)
        if element.get("type") == "fixed":
            _make_revolute(element, axis, 0.0, SPRING_TRAVEL)
            for distal in (joint for joint in robot.joints.values() if joint.parent == spring.child and joint.mimic):
                _keep_parallel(urdf, named(urdf, "joint", distal.name), springs[0], axis)
        child(element, "limit").set("effort", str(SPRING_STIFFNESS * SPRING_TRAVEL))
        if name == springs[0]:
            _replace(element, Element("dynamics", damping=str(SPRING_DAMPING)))
            add(SubElement(urdf, "gazebo", reference=name), "springStiffness", SPRING_STIFFNESS)
        else:
            _replace(element, Element("mimic", joint=springs[0]))


def _replace(parent: Element, new: Element) -> None:
    parent[:] = [*(each for each in parent if each.tag != new.tag), new]


def _keep_parallel(urdf: Element, distal: Element, spring: str, axis: tuple[float, ...]) -> None:
    """Put a joint before `distal` that turns back by the spring's angle, as the finger's linkage does."""
    link = f"{child(distal, 'child').attrib['link']}_linkage"
    SubElement(urdf, "link", name=link)
    joint = SubElement(urdf, "joint", name=f"{link}_joint")
    for moved in (child(distal, "parent"), *distal.findall("origin")):
        distal.remove(moved)
        joint.append(moved)
    SubElement(joint, "child", link=link)
    SubElement(distal, "parent", link=link)
    _make_revolute(joint, axis, -SPRING_TRAVEL, 0.0)
    SubElement(joint, "mimic", joint=spring, multiplier="-1")


def _add_flat_pad(link: Element, robot: Robot, gripper: ParallelGripper, opposite: str) -> None:
    """The HSR's pads lean in, and their rubber yields. A rigid one would touch at a point, on which a cup can spin."""
    poses, tip = robot.link_poses(robot.home), link.attrib["name"]
    closing = poses[tip][:3, :3].T @ poses[gripper.link][:3, :3] @ gripper.closing
    inward = closing * np.sign(closing @ (inverse(poses[tip]) @ poses[opposite])[:3, 3])
    pad = max(robot.links[tip], key=lambda part: (part.outline() @ inward).max())
    if not isinstance(pad.shape, Box):
        return
    normal = max((*pad.pose[:3, :3].T, *-pad.pose[:3, :3].T), key=lambda side: side @ inward)
    pose = pad.pose.copy()
    pose[:3, :3] = Rotation.align_vectors([inward], [normal])[0].as_matrix() @ pose[:3, :3]
    pose[:3, 3] += inward * ((pad.outline() @ inward).max() - (Part(pad.shape, pose).outline() @ inward).max())
    collision, values = SubElement(link, "collision"), pose_values(pose)
    SubElement(collision, "origin", xyz=words(values[:3]), rpy=words(values[3:]))
    SubElement(SubElement(collision, "geometry"), "box", size=words(pad.shape.size))


def _make_revolute(joint: Element, axis: tuple[float, ...], lower: float, upper: float) -> None:
    joint.set("type", "revolute")
    SubElement(joint, "axis", xyz=words(axis))
    SubElement(joint, "limit", lower=str(lower), upper=str(upper), velocity="10", effort="100")
