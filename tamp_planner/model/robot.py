"""A robot: its kinematic tree, collision shapes, arms and controllers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.model.pose import Pose, Vector, rotation, slide, translation, with_z_along
from tamp_planner.model.shapes import Cylinder, Part

BASE_JOINTS = ("odom_x", "odom_y", "odom_t")
# Gripper drivers with rules of their own, and the force in newtons that each grasps with unless `max_effort` is set.
DRIVER_EFFORTS = {"franka_gripper": 40.0, "hsr_gripper": 1.0}


@dataclass(frozen=True)
class Mimic:
    """The joint's value is `multiplier * leader + offset`; the leader is a driven joint."""

    leader: str
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Joint:
    """A joint that is neither driven nor follows a driven one is `fixed`. Limits are the ones to plan within."""

    name: str
    kind: Literal["fixed", "revolute", "continuous", "prismatic"]
    parent: str
    child: str
    origin: Pose
    axis: Vector = (0.0, 0.0, 1.0)
    lower: float = -math.inf
    upper: float = math.inf
    velocity: float = math.inf
    acceleration: float = math.inf
    mimic: Mimic | None = None


@dataclass(frozen=True, eq=False)
class ParallelGripper:
    """Two opposed fingers on one driven joint. `approach` and `closing` are unit vectors in the frame of `link`."""

    joint: str
    link: str  # the hand, to which objects are attached
    approach: Vector
    closing: Vector
    tips: tuple[str, str]  # the links whose pads touch the object
    open: float
    closed: float
    springs: tuple[str, ...] = ()  # passive joints whose mean reading adds to `joint` to give the fingers' position

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.joint,)

    @property
    def postures(self) -> tuple[Mapping[str, float], ...]:
        """Values of `joints` that the robot rests in, the usual one first."""
        return {self.joint: self.open}, {self.joint: self.closed}


@dataclass(frozen=True, eq=False)
class SuctionCup:
    """A cylinder from the origin of `link` along the unit vector `approach`. It has no joints."""

    link: str
    approach: Vector
    radius: float
    length: float
    payload: float = math.inf  # kg

    joints: ClassVar[tuple[str, ...]] = ()
    postures: ClassVar[tuple[Mapping[str, float], ...]] = ({},)

    @property
    def tips(self) -> tuple[str, ...]:
        """The links that touch the object."""
        return (self.link,)

    @property
    def link_from_lip(self) -> Pose:
        """The middle of the lip, with z along the approach."""
        return with_z_along(self.approach) @ translation((0, 0, self.length))

    @property
    def part(self) -> Part:
        return Part(Cylinder(self.radius, self.length), self.link_from_lip @ translation((0, 0, -self.length / 2)))


Gripper: TypeAlias = ParallelGripper | SuctionCup


@dataclass(frozen=True, eq=False)
class Arm:
    name: str
    joints: tuple[str, ...]  # root to hand, with a torso lift, without the base and the fingers
    gripper: Gripper
    carry: Mapping[str, float] = field(default_factory=dict)  # the arm held in while the base drives
    closed_form_ik: str | None = None


@dataclass(frozen=True, eq=False)
class Controller:
    """How commands reach some joints, or a cup's vacuum. `endpoint` is an action, a service or a topic."""

    name: str
    kind: Literal["FollowJointTrajectory", "GripperCommand", "ParallelGripperCommand", "Twist", "SetBool"]
    endpoint: str
    joints: tuple[str, ...]
    max_effort: float = 0.0
    scale: float = 1.0  # a gripper's commanded position for each unit of its finger joint
    driver: str = ""  # a key of `DRIVER_EFFORTS`, "generic", or empty to go by the makers' names
    link: str = ""  # of the suction cup that it switches; it then has no joints
    seal: str = ""  # a std_msgs/Bool topic that is true while that cup holds something

    @property
    def effective_driver(self) -> str:
        if self.driver:
            return self.driver
        if self.endpoint.endswith("gripper_action") and any(joint.endswith("finger_joint1") for joint in self.joints):
            return "franka_gripper"
        return "hsr_gripper" if self.joints == ("hand_motor_joint",) else "generic"

    @property
    def effort(self) -> float:
        """The grasping force in newtons. Zero leaves it to the controller."""
        return self.max_effort or DRIVER_EFFORTS.get(self.effective_driver, 0.0)

    def sibling(self, name: str) -> str:
        """Another topic or action of the node that serves `endpoint`."""
        return f"{self.endpoint.rpartition('/')[0] or self.name}/{name}"


@dataclass(frozen=True, eq=False)
class Robot:
    """A mobile robot's tree starts with the three `BASE_JOINTS`, from its odometry frame, which is then `root`."""

    name: str
    root: str
    links: Mapping[str, tuple[Part, ...]]  # every link, with its collision parts (often none)
    joints: Mapping[str, Joint]  # parents before children
    driven: tuple[str, ...]  # the joints that a controller drives, base first: the order of a configuration
    home: Mapping[str, float]  # a value for every driven joint
    arms: tuple[Arm, ...]
    disabled_pairs: frozenset[frozenset[str]] = frozenset()  # links never checked against each other
    controllers: tuple[Controller, ...] = ()
    description: str = field(default="", repr=False)  # the URDF's text
    listed_links: frozenset[str] = frozenset()  # those that the robot file's own list of disabled pairs names
    base_kind: str = "holonomic"  # of a mobile robot

    @property
    def mobile(self) -> bool:
        return BASE_JOINTS[0] in self.driven

    @cached_property
    def finger_joints(self) -> frozenset[str]:
        """The driven joints of the grippers."""
        return frozenset(joint for arm in self.arms for joint in arm.gripper.joints)

    @cached_property
    def movers(self) -> Mapping[str, frozenset[str]]:
        """For each link, the driven joints that move it."""
        movers: dict[str, frozenset[str]] = {self.root: frozenset()}
        for joint in self.joints.values():
            own = set() if joint.kind == "fixed" else {joint.mimic.leader if joint.mimic else joint.name}
            movers[joint.child] = movers[joint.parent] | own
        return movers

    def insists_on_checking(self, pair: frozenset[str]) -> bool:
        """Whether a running robot's SRDF and collision matrix have no say on this pair, since the robot file has.

        Makers disable pairs that can meet. Neighbours are exempt: a file that leaves one out could never move.
        """
        if len(pair) != 2 or not pair <= self.listed_links:
            return False
        one, other = (self.movers[link] for link in pair)
        return len(one ^ other) > 1

    def hand_links(self, gripper: Gripper) -> frozenset[str]:
        """The hand and everything beyond it: the links that may touch what it holds."""
        links = {gripper.link}
        for joint in self.joints.values():
            if joint.parent in links:
                links.add(joint.child)
        return frozenset(links)

    def arm_at(self, link: str) -> Arm | None:
        """The arm whose hand has this link. MoveIt lets a body hang from the flange too, so that counts."""
        flanges = (arm for arm in self.arms if self.movers.get(link) == self.movers[arm.gripper.link])
        return next(flanges, None) or next((arm for arm in self.arms if link in self.hand_links(arm.gripper)), None)

    def link_poses(self, values: Mapping[str, ArrayLike]) -> dict[str, Pose]:
        """Every link's pose in the world. Arrays of values give stacks of poses; unnamed joints are at home."""
        poses = {self.root: np.eye(4)}
        for joint in self.joints.values():
            pose = poses[joint.parent] @ joint.origin
            if joint.kind != "fixed":
                mimic = joint.mimic or Mimic(joint.name)
                value = mimic.multiplier * np.asarray(values.get(mimic.leader, self.home[mimic.leader])) + mimic.offset
                pose = pose @ (slide if joint.kind == "prismatic" else rotation)(joint.axis, value)
            poses[joint.child] = pose
        return poses
