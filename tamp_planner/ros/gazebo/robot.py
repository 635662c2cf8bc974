"""A robot's URDF, completed for Gazebo and gz_ros2_control."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from tamp_planner.formats.folders import Folder
from tamp_planner.formats.moveit_model import moveit_urdf
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import from_values, rotation, slide
from tamp_planner.model.robot import BASE_JOINTS, Controller, ParallelGripper, Robot
from tamp_planner.model.shapes import Box, Part
from tamp_planner.ros.gazebo import contacts
from tamp_planner.ros.gazebo.elements import add, child, named, pose_values, words
from tamp_planner.ros.gazebo.hands import fit_hand
from tamp_planner.ros.gazebo.inertia import inertia_of, volume_of

POSITION_GAIN = 0.8  # the fraction of a joint's error that each control period removes
DENSITY = 200.0  # kg/m³ of a link's bounding boxes, where the URDF gives no mass
LIGHTEST = 0.05  # kg; Gazebo drops a moving link that has no mass
ROTOR_INERTIA = 0.002  # kg m², added to such a link for its motor and gears; without it, fingers chatter
BASE_EFFORT = 200.0  # N or N m
OVERTRAVEL = {"prismatic": 0.01, "revolute": 0.1}  # m and rad
UNLIMITED = 1000.0  # m/s or rad/s


def robot_description(robot: Robot, start: Mapping[str, float], controllers: Path, namespace: str) -> Element:
    """The robot bolted to `world`, at `start`, under the ros2_control parameters in `controllers`.

    A mobile base has no wheels. It rides on its three joints, which makes its odometry exact.
    """
    urdf = ElementTree.fromstring(moveit_urdf(robot))
    for mesh in urdf.iter("mesh"):  # Gazebo does not look in ROS's packages
        mesh.set("filename", f"file://{Folder().find(mesh.attrib['filename'], 'robot').resolve()}")
    if robot.mobile:
        _fit_base(urdf, robot)
    for arm in robot.arms:
        if not isinstance(arm.gripper, ParallelGripper):
            raise InvalidRequest(f"{robot.name} has a hand without fingers, which is not simulated in Gazebo")
        fit_hand(urdf, robot, arm.gripper)
    for joint in urdf.iterfind("joint[mimic]"):
        _fold_offset(joint)
    for link in urdf.iterfind("link"):
        if link.find("inertial") is None and link.get("name") != "world":
            _add_inertial(link, robot.links.get(link.attrib["name"], ()))
    if robot.root != "world":
        SubElement(urdf, "link", name="world")
        bolt = SubElement(urdf, "joint", name="world_joint", type="fixed")
        SubElement(bolt, "parent", link="world")
        SubElement(bolt, "child", link=robot.root)
    _add_interfaces(urdf, robot, start)
    names = {"filename": "gz_ros2_control-system", "name": "gz_ros2_control::GazeboSimROS2ControlPlugin"}
    plugin = SubElement(SubElement(urdf, "gazebo"), "plugin", names)
    add(plugin, "parameters", controllers)
    add(plugin, "position_proportional_gain", POSITION_GAIN)
    add(plugin, "ros/namespace", "/" + namespace.strip("/"))
    return urdf


def simulated_model(description: Element, controllers: Iterable[Controller]) -> Element:
    """What Gazebo itself is given of a `robot_description`.

    Mimics are left out: its default engine only complains of them, and gz_ros2_control reads them from the topic.
    Steered joints get a little more travel, since one that touches its limit sticks there. They lose their speed
    limits, since a loaded joint that reaches its own runs on at it, deaf to commands. Only a gripper action's finger
    keeps one: it is sent its goal in one jump, and weighs next to nothing.
    """
    urdf = copy.deepcopy(description)
    commanded = {entry.get("name") for entry in urdf.iterfind("ros2_control/joint[command_interface]")}
    jumping = {joint for each in controllers if each.kind != "FollowJointTrajectory" for joint in each.joints}
    for joint in urdf.iterfind("joint[limit]"):
        limit, mimics = child(joint, "limit"), joint.findall("mimic")
        if not mimics and joint.get("name") not in commanded:
            continue
        if joint.get("name") not in jumping:
            limit.set("velocity", str(UNLIMITED))
        if margin := OVERTRAVEL.get(joint.attrib["type"]):
            limit.set("lower", str(float(limit.get("lower", 0)) - margin))
            limit.set("upper", str(float(limit.get("upper", 0)) + margin))
        for mimic in mimics:
            joint.remove(mimic)
    return urdf


def _fit_base(urdf: Element, robot: Robot) -> None:
    for name in BASE_JOINTS:
        child(named(urdf, "joint", name), "limit").set("effort", str(BASE_EFFORT))
    for link, parts in robot.links.items():
        if parts and robot.movers[link] == set(BASE_JOINTS):
            add(SubElement(urdf, "gazebo", reference=link), f"collision/{contacts.BITMASK}", contacts.BASE)


def _fold_offset(joint: Element) -> None:
    """Move the mimic's offset, which gz_ros2_control ignores, into the joint's origin."""
    mimic, limit = child(joint, "mimic"), child(joint, "limit")
    if not (offset := float(mimic.attrib.pop("offset", 0))):
        return
    origin = joint.find("origin")
    origin = SubElement(joint, "origin") if origin is None else origin
    pose = from_values([float(word) for key in ("xyz", "rpy") for word in origin.get(key, "0 0 0").split()])
    axis = [float(word) for word in next((each.attrib["xyz"] for each in joint.iterfind("axis")), "1 0 0").split()]
    values = pose_values(pose @ (slide if joint.get("type") == "prismatic" else rotation)(axis, offset))
    origin.attrib.update(xyz=words(values[:3]), rpy=words(values[3:]))
    limit.attrib.update({key: str(float(limit.attrib[key]) - offset) for key in ("lower", "upper") if limit.get(key)})


def _add_inertial(link: Element, parts: tuple[Part, ...]) -> None:
    parts = parts or (Part(Box((0.05, 0.05, 0.05))),)
    mass, centre, moments = inertia_of(parts, max(LIGHTEST, DENSITY * volume_of(parts)))
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=words(centre))
    SubElement(inertial, "mass", value=str(mass))
    moments |= {key: moments[key] + ROTOR_INERTIA for key in ("ixx", "iyy", "izz")}
    SubElement(inertial, "inertia", {key: str(moment) for key, moment in moments.items()})


def _add_interfaces(urdf: Element, robot: Robot, start: Mapping[str, float]) -> None:
    control = SubElement(urdf, "ros2_control", name="gazebo", type="system")
    add(control, "hardware/plugin", "gz_ros2_control/GazeboSimSystem")
    for name in [joint.attrib["name"] for joint in urdf.iterfind("joint") if joint.get("type") != "fixed"]:
        entry = SubElement(control, "joint", name=name)
        if name in robot.driven:
            # A yaw is known only up to whole turns, and a position command would unwind them.
            SubElement(entry, "command_interface", name="velocity" if name in BASE_JOINTS else "position")
        position = SubElement(entry, "state_interface", name="position")
        SubElement(position, "param", name="initial_value").text = str(_start_of(urdf, name, start))
        SubElement(entry, "state_interface", name="velocity")


def _start_of(urdf: Element, joint: str, start: Mapping[str, float]) -> float:
    mimic = named(urdf, "joint", joint).find("mimic")
    if joint in start or mimic is None:
        return start.get(joint, 0.0)
    return float(mimic.get("multiplier", 1)) * _start_of(urdf, mimic.attrib["joint"], start)
