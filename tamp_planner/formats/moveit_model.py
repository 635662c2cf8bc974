"""A robot as MoveIt needs it: a URDF that has the base's joints, and an SRDF for that URDF."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from tamp_planner.formats import xml_file
from tamp_planner.formats.folders import Folder
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS, Arm, Joint, Robot

BASE_TRAVEL = 1000.0  # m each way; a URDF's prismatic joint must have limits
_PIP_PACKAGES = "package://example-robot-data/"  # installed by pip, where ROS programs do not look


def moveit_urdf(robot: Robot, folder: Folder | None = None) -> str:
    """The links, joints and materials of the robot's description, hung from `robot.root` by the base's joints.

    Meshes that a ROS program would not find get a `file://` address. Relative names are looked up in `folder`.
    """
    return _text(_urdf(robot, folder or Folder()))


def moveit_srdf(robot: Robot) -> str:
    """For `moveit_urdf`. Its disabled pairs are those that the planner does not check.

    Each arm is a group under its own name, with a group and end effector `NAME_hand`. A mobile robot also has `base`
    and `NAME_with_base`. Each arm has the state `home`, and each hand `open` and `closed`.
    """
    urdf = _urdf(robot, None)
    srdf = Element("robot", name=urdf.attrib["name"])
    links = [link.attrib["name"] for link in urdf.findall("link")]
    if robot.mobile:
        _add_group(srdf, "base", BASE_JOINTS)
    for arm in robot.arms:
        _add_arm(srdf, robot, arm, links)
    for joint in urdf.findall("joint"):
        name = joint.attrib["name"]
        if joint.get("type") != "fixed" and joint.find("mimic") is None and name not in robot.driven:
            SubElement(srdf, "passive_joint", name=name)
    for one, other in _unchecked_pairs(robot, links):
        SubElement(srdf, "disable_collisions", link1=one, link2=other, reason="User")
    return _text(srdf)


def _unchecked_pairs(robot: Robot, links: list[str]) -> Iterator[tuple[str, str]]:
    """The disabled ones, and those with nothing but fixed joints and fingers between them."""
    above: dict[str, set[str]] = {robot.root: set()}
    for joint in robot.joints.values():
        leader = joint.mimic.leader if joint.mimic else joint.name
        still = joint.kind == "fixed" or leader in robot.finger_joints
        above[joint.child] = above[joint.parent] | (set() if still else {joint.name})
    for one, other in itertools.combinations(filter(robot.links.get, links), 2):
        if above[one] == above[other] or frozenset((one, other)) in robot.disabled_pairs:
            yield one, other


def _urdf(robot: Robot, folder: Folder | None) -> Element:
    source = xml_file.parse_xml(robot.description, f"the URDF of {robot.name}")
    urdf = Element("robot", name=source.attributes.get("name", robot.name))
    base = [robot.joints[name] for name in BASE_JOINTS if robot.mobile]
    links = robot.links.keys() - {joint.parent for joint in base}
    joints = robot.joints.keys() - {joint.name for joint in base}
    urdf.extend(map(_copy, source.all("material")))
    urdf.extend(element for joint in base for element in _base_joint(joint))
    urdf.extend(_copy(link) for link in source.all("link") if link.attribute("name") in links)
    urdf.extend(_copy(joint) for joint in source.all("joint") if joint.attribute("name") in joints)
    for mesh in urdf.iter("mesh"):
        name = mesh.get("filename", "")
        if folder and (name.startswith(_PIP_PACKAGES) or "://" not in name):
            with suppress(InvalidRequest):  # a missing visual mesh costs only its picture
                mesh.set("filename", f"file://{folder.find(name, robot.name).resolve()}")
    return urdf


def _copy(element: xml_file.Element) -> Element:
    """Without tags and attributes that have a prefix, whose declaration is left behind."""
    copy = Element(element.tag, {name: value.strip() for name, value in element.attributes.items() if ":" not in name})
    copy.extend(_copy(child) for child in element.children if ":" not in child.tag)
    return copy


def _base_joint(joint: Joint) -> Iterator[Element]:
    yield Element("link", name=joint.parent)
    element = Element("joint", name=joint.name, type=joint.kind)
    SubElement(element, "parent", link=joint.parent)
    SubElement(element, "child", link=joint.child)
    SubElement(element, "axis", xyz=" ".join(map(str, joint.axis)))
    limit = SubElement(element, "limit", effort="1000", velocity=str(joint.velocity))
    if joint.kind != "continuous":
        limit.attrib.update(lower=str(max(joint.lower, -BASE_TRAVEL)), upper=str(min(joint.upper, BASE_TRAVEL)))
    yield element


def _add_arm(srdf: Element, robot: Robot, arm: Arm, links: list[str]) -> None:
    gripper, hand = arm.gripper, f"{arm.name}_hand"
    SubElement(_add_group(srdf, arm.name, arm.joints), "link", name=gripper.link)
    if robot.mobile:
        whole = _add_group(srdf, f"{arm.name}_with_base", (*BASE_JOINTS, *arm.joints))
        SubElement(whole, "link", name=gripper.link)
    group, fingers = (
        _add_group(srdf, hand, gripper.joints),
        robot.hand_links(gripper) - {gripper.link} or {gripper.link},
    )
    group.extend(Element("link", name=link) for link in links if link in fingers)
    SubElement(srdf, "end_effector", name=hand, parent_link=gripper.link, group=hand, parent_group=arm.name)
    for name, owner, values in (
        ("home", arm.name, {joint: robot.home[joint] for joint in arm.joints}),
        *((name, hand, values) for name, values in zip(("open", "closed"), gripper.postures, strict=False) if values),
    ):
        state = SubElement(srdf, "group_state", name=name, group=owner)
        state.extend(Element("joint", name=joint, value=str(value)) for joint, value in values.items())


def _add_group(srdf: Element, name: str, joints: Iterable[str]) -> Element:
    group = SubElement(srdf, "group", name=name)
    group.extend(Element("joint", name=joint) for joint in joints)
    return group


def _text(root: Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode")
