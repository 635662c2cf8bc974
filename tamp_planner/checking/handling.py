"""The checks of `attach` and `detach`, and that a load stays held."""

from __future__ import annotations

import numpy as np

from tamp_planner.checking.fault import Broken
from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.geometry.mirror import Load, Mirror
from tamp_planner.geometry.support import RESTING_GAP, world_outline
from tamp_planner.model.errors import NoGrasp
from tamp_planner.model.pose import Pose, apply
from tamp_planner.model.robot import Arm
from tamp_planner.model.scene import Body, Side
from tamp_planner.model.task import Task

STEEP = 0.7  # the cosine that parts an approach from the top or bottom from one from the side
HANDLE_RANGE = 0.045  # m from a handle's point
UPRIGHT = 0.991  # the cosine of the largest tilt of a body that stands
NEARLY_RESTING = 0.008  # m: a body this near above another would be knocked by lifting that one
_COMPASS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(16) * np.pi / 8])


def check_attach(mirror: Mirror, name: str, link: str) -> None:
    body, arm = _body(mirror, name), arm_of(mirror, link)
    for held, load in mirror.loads.items():
        if held == name or arm_of(mirror, load.link) is arm:
            raise Broken(f"{name} is taken while {held} is still held", name)
    if not (body.movable or body.joint):
        raise Broken(f"{name} is not movable", name)
    try:
        point = end_effector_of(mirror.robot.robot, arm).hold(mirror, body)
    except NoGrasp as error:
        raise Broken(str(error), name) from None
    if body.joint:
        if np.linalg.norm(point - apply(mirror.pose(name), body.joint.handle)) > HANDLE_RANGE:
            raise Broken(f"{name} is not held by its handle", name)
        return
    upward = float(mirror.link_pose(arm.gripper.link)[:3, :3] @ arm.gripper.approach @ mirror.pose(name)[:3, 2])
    approach: Side = "top" if upward < -STEEP else "bottom" if upward > STEEP else "side"
    if approach not in body.approaches:
        raise Broken(f"{name} may not be taken from the {approach}", name)
    if above := mirror.arrangement().resting_on(name, NEARLY_RESTING):
        raise Broken(f"{name} is taken from under {above[0]}", name, above[0])


def check_detach(mirror: Mirror, task: Task, name: str) -> None:
    body, pose = _body(mirror, name), mirror.pose(name)
    if name not in mirror.loads:
        raise Broken(f"{name} is let go but not held", name)
    if body.joint:
        return
    if not mirror.arrangement().supports(name):
        raise Broken(f"{name} is let go with no surface within {1000 * RESTING_GAP:.0f} mm under its middle", name)
    if pose[2, :3] @ task.up_in(body) < UPRIGHT:
        if body.upright:
            raise Broken(f"{name} is not set down upright", name)
        if not _balanced(body, pose):
            raise Broken(f"{name} is set down on an edge, and would topple", name)


def check_still_held(mirror: Mirror, load: Load) -> None:
    hand = end_effector_of(mirror.robot.robot, arm_of(mirror, load.link))
    try:
        hand.hold(mirror, load.body)
    except NoGrasp:
        raise Broken(f"{load.body.name} is carried but is not {hand.place_of_load}", load.body.name) from None


def arm_of(mirror: Mirror, link: str) -> Arm:
    if (arm := mirror.robot.robot.arm_at(link)) is None:
        raise Broken(f"{link} is not a link of a hand")
    return arm


def _body(mirror: Mirror, name: str) -> Body:
    if name not in mirror.scene.bodies:
        raise Broken(f"the scene has no object {name}")
    return mirror.scene.bodies[name]


def _balanced(body: Body, pose: Pose) -> bool:
    """Whether the body's lowest points surround its middle."""
    points = world_outline(body, pose)
    offsets = points[points[:, 2] <= points[:, 2].min() + RESTING_GAP, :2] - points[:, :2].mean(axis=0)
    return bool(((offsets @ _COMPASS.T).max(axis=0) >= -RESTING_GAP).all())
