"""What Franka's own files leave out, or state wrongly, about its robots."""

from __future__ import annotations

import re
from dataclasses import replace

from tamp_planner.formats.files import read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.robot_file import find_robot_file, robot_fields
from tamp_planner.formats.urdf import Urdf
from tamp_planner.formats.xml_file import parse_xml
from tamp_planner.model.robot import DRIVER_EFFORTS, Controller

DRIVER = NODE = "franka_gripper"
_FINGER = re.compile(r"(.*_)?(fr3|fr3v2|fp3|fer)_finger_joint1")
_FR3_JOINT = re.compile(r"(?:.*_)?(fr3_joint[1-7])")
_MISNAMED_NODE = re.compile(r"(fr3|fr3v2|fp3|fer)_gripper(?=/gripper_action$)")


def with_frankas_gripper(controller: Controller, guessed: bool) -> Controller:
    """The controller as Franka's gripper node serves it, if it is that node or is only a guess for Franka's hand."""
    if guessed and _FINGER.fullmatch(controller.joints[0]):
        controller = replace(controller, name=NODE, endpoint=f"{NODE}/gripper_action")
    if controller.effective_driver != DRIVER:
        return controller
    endpoint, effort = _MISNAMED_NODE.sub(NODE, controller.endpoint), controller.max_effort or DRIVER_EFFORTS[DRIVER]
    return replace(controller, endpoint=endpoint, max_effort=effort, driver=DRIVER)


def braking_limits(urdf: Urdf) -> dict[str, dict[str, float]]:
    """Each joint's `braking`: as the URDF states it, or else the shipped FR3's for an FR3's joint."""
    found = {}
    for joint in parse_xml(urdf.text, urdf.name).all("joint"):
        name = joint.attribute("name")
        if stated := joint.all("position_based_velocity_limits"):
            deceleration, offset = (stated[0].number(key) for key in ("deceleration_limit", "velocity_offset"))
            found[name] = {"deceleration": deceleration, "offset": offset}
        elif known := _FR3_JOINT.fullmatch(name):
            path = find_robot_file("fr3", Folder(), "robot")
            braking = robot_fields(read_text(path), path)["limits"].get(known[1]).get("braking")
            found[name] = {key: value.number() for key, value in braking.entries().items()}
    return found
