"""Collision checks of a robot, or of a floating hand, in any mode of one scene."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.kernels.collision import find_faults, path_fault
from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import (
    FLOOR,
    FREE,
    PAIR,
    PIECE,
    RULES,
    SELF,
    TILT,
    Geometry,
    lane_buffer,
    pose_buffer,
)
from tamp_planner.geometry.linkage import SELF_MARGIN, Linkage
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.obstacles import Obstacles
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Scene

FLOOR_HEIGHT = 0.006  # a body no higher than this is floor, which wheels may touch
_STACK_SIZE = 16 * WIDTH
_NO_ROOTS = np.zeros((0, 4, 4))


class Clearance(NamedTuple):
    """Metres that the links and the load keep from obstacles. Below zero, how deep they may go."""

    links: float = 0.0
    load: float = 0.0


class Checker:
    """`stage` chooses a mode. The checks, and `geometry` for kernels, hold until any checker's next `stage`."""

    def __init__(self, linkage: Linkage, obstacles: Obstacles, scene: Scene):
        self.linkage, self.obstacles, self._allowed = linkage, obstacles, scene.allowed_contacts
        pieces, pairs = linkage.pieces.copy(), linkage.pairs
        pieces["first_block"] += len(obstacles.vertices)
        pieces["padding"] = np.array([scene.link_padding.get(link, 0.0) for link in linkage.links])[pieces["owner"]]
        self._piece_links = [linkage.links[owner] for owner in pieces["owner"]]
        if self._allowed and len(pairs):
            named = zip(pairs["one"].tolist(), pairs["other"].tolist(), strict=True)
            pairs = pairs[[{self._piece_links[a], self._piece_links[b]} not in self._allowed for a, b in named]]
        self._ignored = self._ignored_contacts()
        self.rules = np.zeros(1, RULES)
        self.rules["fixed_root"], self.rules["loose_root"] = obstacles.fixed_root, obstacles.loose_root
        self.geometry = self._unloaded = Geometry(
            frames=linkage.frames,
            pieces=pieces,
            pairs=pairs,
            obstacles=obstacles.pieces,
            nodes=obstacles.nodes,
            vertices=np.concatenate([obstacles.vertices, linkage.vertices]),
            ignored=self._ignored.copy(),
            levers=np.zeros(len(linkage.robot.driven)) if linkage.floating else linkage.levers,
            rules=self.rules,
            joints=lane_buffer(len(linkage.robot.driven)),
            poses=pose_buffer(1 + len(linkage.frames) + len(pieces)),
            creeps=np.zeros(len(linkage.robot.driven)),
            rested=np.zeros(len(pieces) + len(pairs), np.int64),
            stack=np.zeros(_STACK_SIZE, np.int64),
            faults=np.zeros(WIDTH, np.int64),
        )
        self._grip: Attachment | None = None
        self._loaded = lru_cache(maxsize=256)(self._with_load)
        self._exposed = lru_cache(maxsize=None)(self._pairs_with_load)
        self.allow_any_tilt()

    def stage(self, mode: Mode, clearance: Clearance, absent: Collection[int] = (), grasping: int = -1) -> Checker:
        """`absent` bodies are left out. Padding does not apply against the body that the hand is `grasping`."""
        self.obstacles.move(mode.poses)
        if mode.grip is not self._grip:
            self._grip = mode.grip
            self.geometry = self._loaded(mode.grip) if mode.grip else self._unloaded
            self._limit_tilt(mode.grip)
        ignored = self.geometry.ignored
        ignored[:] = self._ignored
        if absent or mode.grip:
            ignored[:, [mode.grip.body, *mode.grip.riders, *absent] if mode.grip else list(absent)] = True
        if mode.grip and self._allowed:
            held = self.obstacles.bodies[mode.grip.body].name
            ignored[-1] |= [{held, body.name} in self._allowed for body in self.obstacles.bodies]
        self.rules["margin"], self.rules["load_margin"] = clearance
        self.rules["unpadded"] = grasping
        return self

    def allow_any_tilt(self) -> None:
        """Lift the load's tilt limit, until a mode with another grip is staged."""
        self.rules["least_upright"] = -2.0  # below every cosine

    def faults(self, configurations: Array, roots: Pose = _NO_ROOTS) -> Array:
        """For each configuration FREE, SELF, FLOOR, TILT or the body hit. A floating hand needs `roots`, its poses."""
        faults = np.empty(len(configurations), np.int64)
        find_faults(self.geometry, np.ascontiguousarray(configurations), np.ascontiguousarray(roots), faults)
        return faults

    def fault(self, configuration: Array) -> int:
        return int(self.faults(configuration[None])[0])

    def path_fault(self, path: Array) -> int:
        """What is in the way of the straight lines through `path`, whose first point is taken to be free."""
        return int(path_fault(self.geometry, np.ascontiguousarray(path)))

    def is_free(self, path: Array) -> bool:
        """Whether all of a path is free, its first point included."""
        return self.fault(path[0]) == FREE and self.path_fault(path) == FREE

    def parties(self, fault: int) -> tuple[str, str]:
        """What hit what in the last check of a single configuration or path."""
        one = self._name_of(int(self.rules["culprit"][0]))
        if fault == SELF:
            return one, self._name_of(int(self.rules["victim"][0]))
        return one, self.obstacle_name(fault)

    def obstacle_name(self, fault: int) -> str:
        others = {SELF: "the robot itself", FLOOR: "the floor", TILT: "its tilt limit"}
        return others.get(fault) or self.obstacles.bodies[fault].name

    def _name_of(self, piece: int) -> str:
        if piece < len(self._piece_links) or self._grip is None:
            return self._piece_links[piece]
        return self.obstacles.bodies[self._grip.body].name

    def _ignored_contacts(self) -> Array:
        links, obstacles = self.linkage.links, self.obstacles
        ignored = np.zeros((len(links) + 1, len(obstacles.bodies)), bool)
        for pair in self._allowed:
            for link in pair.intersection(links):
                ignored[links.index(link), [obstacles.index[name] for name in pair if name in obstacles.index]] = True
        if self.linkage.robot.mobile and not self.linkage.floating:
            poses, tops = obstacles.pieces["pose"], np.full(len(obstacles.bodies), -math.inf)
            heights = poses[:, 2, 3] + (np.abs(poses[:, 2, :3]) * obstacles.pieces["half"]).sum(axis=1)
            np.maximum.at(tops, obstacles.pieces["owner"], heights)
            rolling = self.linkage.pieces["owner"][~self.linkage.pieces["above_floor"]]
            ignored[np.ix_(rolling, np.flatnonzero(tops <= FLOOR_HEIGHT))] = True
        return ignored

    def _limit_tilt(self, grip: Attachment | None) -> None:
        body = self.obstacles.bodies[grip.body] if grip else None
        self.allow_any_tilt()
        if grip and body and body.max_tilt is not None:
            self.rules["tilt_frame"], frame_from_hand = self.linkage.placed[grip.arm.gripper.link]
            self.rules["up"] = (frame_from_hand @ grip.hand_from_body)[:3, :3] @ self.obstacles.ups[grip.body]
            self.rules["least_upright"] = math.cos(0.95 * body.max_tilt)  # the rest is for between checked states

    def _pairs_with_load(self, hand: str) -> Array:
        """The pairs of one carried piece, whose index is left to fill in."""
        linkage = self.linkage
        gripper = next(arm.gripper for arm in linkage.robot.arms if arm.gripper.link == hand)
        touching = set(linkage.links) if linkage.floating else linkage.robot.hand_links(gripper)
        exposed = [(index, link) for index, link in enumerate(self._piece_links) if link not in touching]
        return np.array([(0, index, linkage.movers_between(hand, link), SELF_MARGIN) for index, link in exposed], PAIR)

    def _with_load(self, grip: Attachment) -> Geometry:
        hand, bare = grip.arm.gripper.link, self._unloaded
        row, frame_from_hand = self.linkage.placed[hand]
        loads = [
            self.obstacles.carried_pieces(body, frame_from_hand @ at) for body, at in grip.hand_from_bodies.items()
        ]
        pieces = _concatenate([bare.pieces, *loads], PIECE)
        load = pieces[len(bare.pieces) :]
        load["frame"], load["owner"], load["movers"] = row, len(self.linkage.links), self.linkage.movers(hand)
        load["carried"], load["above_floor"] = True, self.linkage.robot.mobile
        exposed = self._exposed(hand)
        pairs = _concatenate([bare.pairs, *[exposed] * len(load)], PAIR)
        pairs["one"][len(bare.pairs) :] = np.repeat(np.arange(len(bare.pieces), len(pieces)), len(exposed))
        reach = float((np.linalg.norm(load["pose"][:, :, 3], axis=1) + load["radius"]).max())
        levers = bare.levers.copy()
        turning = self.linkage.frames["joint"][~self.linkage.frames["slides"]]
        levers[turning] += reach * (self.linkage.movers(hand) >> turning.astype(np.int64) & 1)
        poses = pose_buffer(1 + len(bare.frames) + len(pieces))
        rested = np.zeros(len(pieces) + len(pairs), np.int64)
        return bare._replace(pieces=pieces, pairs=pairs, levers=levers, poses=poses, rested=rested)


def _concatenate(arrays: list[Array], record: np.dtype) -> Array:
    """Twenty times faster than numpy's, which compares the records field by field."""
    return np.frombuffer(bytearray().join(array.tobytes() for array in arrays), record)


@lru_cache(maxsize=8)
def whole_linkage(robot: Robot) -> Linkage:
    """The robot's linkage, with a smaller margin between those pieces that come close in its own rest postures."""
    linkage, empty = Linkage(robot), Scene()
    checker = Checker(linkage, Obstacles(empty), empty).stage(Mode(_NO_ROOTS), Clearance(SELF_MARGIN))
    postures = [robot.home] + [
        {**robot.home, **arm.carry, arm.gripper.joint: fingers}
        for arm in robot.arms
        for fingers in (arm.gripper.open, arm.gripper.closed)
    ]
    for posture in postures:
        while checker.fault(np.array([posture[joint] for joint in robot.driven], float)) == SELF:
            pairs, rules = linkage.pairs, checker.rules[0]
            close = (pairs["one"] == rules["culprit"]) & (pairs["other"] == rules["victim"])
            if pairs["margin"][close] < -0.002:
                break
            pairs["margin"][close] -= 0.002
    return linkage


@lru_cache(maxsize=32)
def floating_linkage(robot: Robot, hand: str, bare: bool = False) -> Linkage:
    return Linkage(robot, hand, bare)
