"""A robot as the kernels read it: a frame for each moving joint, and the pieces that ride on each frame."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from tamp_planner.geometry.kernels.records import EVERY_JOINT, FRAME, PAIR
from tamp_planner.geometry.pieces import join, pieces_of, poses_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Array, Pose, identity, inverse, with_z_along
from tamp_planner.model.robot import BASE_JOINTS, Joint, Mimic, Robot

MOST_JOINTS = 63  # one bit each in a mask
SELF_MARGIN = 0.005  # m
LEVER_SAMPLES, LEVER_SPARE = 150, 1.1  # postures; a factor for the stretch that they miss


def joints_to(robot: Robot, link: str) -> list[Joint]:
    """The joints from the root to a link, fixed ones included."""
    parents = {joint.child: joint for joint in robot.joints.values()}
    joints = [parents[link]]
    while joints[0].parent != robot.root:
        joints.insert(0, parents[joints[0].parent])
    return joints


def frames_of(robot: Robot, joints: Iterable[Joint], root: str) -> tuple[Array, dict[str, tuple[int, Pose]]]:
    """The frames of those `joints` that descend from `root`, and each link's row and `frame_from_link`."""
    frames: list[tuple[object, ...]] = []
    links = {root: (0, identity())}
    for joint in joints:
        if joint.parent not in links:
            continue
        row, frame_from_parent = links[joint.parent]
        if joint.kind == "fixed":
            links[joint.child] = (row, frame_from_parent @ joint.origin)
            continue
        mimic, aligned = joint.mimic or Mimic(joint.name), with_z_along(joint.axis)
        origin, leader = frame_from_parent @ joint.origin @ aligned, robot.driven.index(mimic.leader)
        frames.append((row, leader, joint.kind == "prismatic", mimic.multiplier, mimic.offset, origin[:3]))
        links[joint.child] = (len(frames), inverse(aligned))
    return np.array(frames, FRAME), links


class Linkage:
    """The whole robot; or what hangs from the link `floating`, to be posed freely; or, if `bare`, only its frame."""

    def __init__(self, robot: Robot, floating: str | None = None, bare: bool = False):
        if len(robot.driven) > MOST_JOINTS:
            raise InvalidRequest(f"{robot.name} has {len(robot.driven)} driven joints; the limit is {MOST_JOINTS}")
        self.robot, self.floating = robot, floating
        self.frames, self.placed = frames_of(robot, () if bare else robot.joints.values(), floating or robot.root)
        self.links = [] if bare else [link for link in self.placed if robot.links.get(link)]
        self.pieces, self.vertices = join(
            (index, pieces_of(part, convex=True)) for index, link in enumerate(self.links) for part in robot.links[link]
        )
        for index, link in enumerate(self.links):
            own, (row, frame_from_link) = self.pieces["owner"] == index, self.placed[link]
            self.pieces["pose"][own] = (frame_from_link @ poses_of(self.pieces[own]))[:, :3]
            self.pieces["frame"][own] = row
            self.pieces["movers"][own] = self.movers(link)
            self.pieces["above_floor"][own] = robot.mobile and not robot.movers[link] <= set(BASE_JOINTS)
        self.pairs = np.array([] if floating else list(self._pairs()), PAIR)

    def movers(self, link: str) -> int:
        """The mask of the joints that move a link."""
        return EVERY_JOINT if self.floating else self._mask(self.robot.movers[link])

    def movers_between(self, one: str, other: str) -> int:
        """The mask of the joints that move one link relative to the other."""
        differing = self._ancestry[one] ^ self._ancestry[other]
        return self._mask({joint.mimic.leader if joint.mimic else joint.name for joint in differing})

    @cached_property
    def levers(self) -> Array:
        """For each driven joint, the farthest that any point of the robot moves for one unit of it."""
        robot, rng = self.robot, np.random.default_rng(0)
        ranges = {name: np.clip((robot.joints[name].lower, robot.joints[name].upper), -7, 7) for name in robot.driven}
        poses = robot.link_poses({name: rng.uniform(low, high, LEVER_SAMPLES) for name, (low, high) in ranges.items()})
        levers = np.zeros(len(robot.driven))
        for index, link in enumerate(self.links):
            own = self.pieces[self.pieces["owner"] == index]
            centres = poses[link] @ inverse(self.placed[link][1]) @ poses_of(own)[:, :, 3].T
            reach = np.zeros(len(robot.driven))
            for joint in self._ancestry[link]:
                mimic, lever = joint.mimic or Mimic(joint.name), 1.0
                if joint.kind != "prismatic":
                    local = (inverse(poses[joint.child]) @ centres)[:, :3]
                    squared = (local**2).sum(axis=1) - (np.array(joint.axis) @ local) ** 2
                    lever = LEVER_SPARE * math.sqrt(max(squared.max(), 0.0)) + own["radius"].max()
                reach[robot.driven.index(mimic.leader)] += abs(mimic.multiplier) * lever
            levers = np.maximum(levers, reach)
        return levers

    @cached_property
    def _ancestry(self) -> dict[str, frozenset[Joint]]:
        ancestry: dict[str, frozenset[Joint]] = {self.robot.root: frozenset()}
        for joint in self.robot.joints.values():
            ancestry[joint.child] = ancestry[joint.parent] | (set() if joint.kind == "fixed" else {joint})
        return ancestry

    def _mask(self, joints: Iterable[str]) -> int:
        return sum(1 << self.robot.driven.index(joint) for joint in joints)

    def _pairs(self) -> Iterable[tuple[int, int, int, float]]:
        fingers = self._mask(self.robot.finger_joints)
        owned = [np.flatnonzero(self.pieces["owner"] == index).tolist() for index in range(len(self.links))]
        for (one, ones), (other, others) in itertools.combinations(zip(self.links, owned, strict=True), 2):
            if frozenset((one, other)) not in self.robot.disabled_pairs:
                movers = self.movers_between(one, other)
                if movers & ~fingers:
                    yield from ((a, b, movers, SELF_MARGIN) for a, b in itertools.product(others, ones))
