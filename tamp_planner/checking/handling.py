"""The rules of taking, carrying and letting go."""

from __future__ import annotations

import itertools
import math

import numpy as np

from tamp_planner.checking.allowances import GRIP
from tamp_planner.checking.fault import Broken
from tamp_planner.geometry.mirror import Load, Mirror, Party
from tamp_planner.geometry.support import RESTING_GAP, world_outline
from tamp_planner.model.pose import Array, Pose, apply
from tamp_planner.model.robot import Gripper
from tamp_planner.model.scene import Approach, Body
from tamp_planner.model.task import Task

OPPOSED = -0.55  # the largest cosine between the normals at two fingers that pinch
STEEP = 0.7  # the cosine that parts an approach from the top or bottom from one from the side
HANDLE_RANGE = 0.045
HANDLE_SLIP = 0.008
HANDLE_TWIST = 0.15
JOINT_OVERRUN = 0.02  # as a share of the joint's travel
UPRIGHT = 0.991
TILT_TOLERANCE = 0.002
NEARLY_RESTING = 0.008  # a body this near above another would be knocked by lifting that one
_COMPASS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(16) * np.pi / 8])


def check_attach(mirror: Mirror, name: str, link: str) -> None:
    body, gripper = _body(mirror, name), gripper_of(mirror, link)
    if mirror.load:
        raise Broken(f"{name} is taken while {mirror.load.body.name} is still held", name)
    if not (body.movable or body.joint):
        raise Broken(f"{name} is not movable", name)
    point = pinch(mirror, gripper, name)
    if point is None:
        raise Broken(f"the fingers do not touch {name} from opposite sides", name)
    if body.joint:
        if np.linalg.norm(point - apply(mirror.pose(name), body.joint.handle)) > HANDLE_RANGE:
            raise Broken(f"{name} is not held by its handle", name)
        return
    upward = float(mirror.link_pose(gripper.link)[:3, :3] @ gripper.approach @ mirror.pose(name)[:3, 2])
    approach: Approach = "top" if upward < -STEEP else "bottom" if upward > STEEP else "side"
    if approach not in body.approaches:
        raise Broken(f"{name} may not be taken from the {approach}", name)
    if above := mirror.arrangement().resting_on(name, NEARLY_RESTING):
        raise Broken(f"{name} is taken from under {above[0]}", name, above[0])


def check_detach(mirror: Mirror, task: Task, name: str) -> None:
    body, pose = _body(mirror, name), mirror.pose(name)
    if not mirror.load or mirror.load.body is not body:
        raise Broken(f"{name} is let go but not held", name)
    if body.joint:
        return
    if not mirror.arrangement().supports(name):
        raise Broken(f"{name} is let go with no surface within {1000 * RESTING_GAP:.0f} mm under its middle", name)
    if pose[2, :3] @ up_in(body, task) < UPRIGHT:
        if body.upright:
            raise Broken(f"{name} is not set down upright", name)
        if not _balanced(body, pose):
            raise Broken(f"{name} is set down on an edge, and would topple", name)


def check_still_pinched(mirror: Mirror) -> None:
    if (load := mirror.load) and pinch(mirror, gripper_of(mirror, load.link), load.body.name) is None:
        raise Broken(f"{load.body.name} is carried but is not between the fingers", load.body.name)


def carrying_errors(load: Load, task: Task, world_from_link: Pose) -> tuple[Array, str]:
    """For a stack of poses of the hand: how far the load strays, where 1 is the most allowed, and what that means."""
    body, wanted = load.body, world_from_link @ load.link_from_body
    if body.joint:
        pose, handle = load.poses(world_from_link)[0], (*body.joint.handle, 1.0)
        slip = np.linalg.norm((pose - wanted) @ handle, axis=-1) / HANDLE_SLIP
        cosine = ((pose * wanted)[..., :3, :3].sum(axis=(-2, -1)) - 1) / 2
        overrun = (np.abs(load.joint_values(world_from_link) / body.joint.open - 0.5) - 0.5) / JOINT_OVERRUN
        errors = np.max([slip, np.arccos(np.clip(cosine, -1, 1)) / HANDLE_TWIST, overrun], axis=0)
        return errors, f"the hand pulls {body.name} off its joint"
    if body.max_tilt is None:
        return np.zeros(wanted.shape[:-2]), ""
    up = up_in(body, task)
    tilts = np.arccos(np.clip(wanted[..., 2, :3] @ up, -1, 1))
    limit = max(body.max_tilt, math.acos(np.clip(body.pose[2, :3] @ up, -1, 1))) + TILT_TOLERANCE
    return tilts / limit, f"{body.name} tilts by {tilts.max():.2f} rad, over its limit of {body.max_tilt:.2f}"


def up_in(body: Body, task: Task) -> Array:
    """The direction in the body's frame that is up while it stands."""
    return np.array(task.held.up) if task.held and task.held.body == body.name else body.pose[2, :3]


def gripper_of(mirror: Mirror, link: str) -> Gripper:
    robot = mirror.robot
    for gripper, links in robot.hands.items():
        if link in links or (link in robot.mounts and robot.mounts[link][0] == robot.mounts[gripper.link][0]):
            return gripper
    raise Broken(f"{link} is not a link of a hand")


def pinch(mirror: Mirror, gripper: Gripper, name: str) -> Array | None:
    """The point between the fingers, if they touch the body from opposite sides."""
    touches = (sorted(mirror.contacts(Party("link", tip), Party("body", name), GRIP)) for tip in gripper.tips)
    for one, other in itertools.product(*touches):
        if np.dot(one.normal, other.normal) < OPPOSED:
            return np.add(one.point, other.point) / 2
    return None


def _body(mirror: Mirror, name: str) -> Body:
    if name not in mirror.scene.bodies:
        raise Broken(f"the scene has no object {name}")
    return mirror.scene.bodies[name]


def _balanced(body: Body, pose: Pose) -> bool:
    """Whether the body's lowest points surround its middle."""
    points = world_outline(body, pose)
    offsets = points[points[:, 2] <= points[:, 2].min() + RESTING_GAP, :2] - points[:, :2].mean(axis=0)
    return bool(((offsets @ _COMPASS.T).max(axis=0) >= -RESTING_GAP).all())
