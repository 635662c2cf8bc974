"""Collision checks of a robot, or of a floating hand, in any mode of one scene."""

from __future__ import annotations

import math
from dataclasses import dataclass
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
from tamp_planner.model.task import Task

FLOOR_HEIGHT = 0.006  # m: a body no higher than this is floor, which wheels may touch
TILT_SHARE = 0.95  # of a tilt limit; the rest is for between checked states
SELF_MARGIN_STEP = 0.002  # m
_ANY_TILT = -2.0  # below every cosine
_STACK_SIZE = 16 * WIDTH
_NO_ROOTS = np.zeros((0, 4, 4))


class Clearance(NamedTuple):
    """Metres that the links and the load keep from obstacles. Below zero, how deep they may go."""

    links: float = 0.0
    load: float = 0.0


@dataclass(frozen=True, eq=False)
class Checker:
    """Collision checks in one mode, at one clearance. Its answers do not depend on what else has been checked."""

    model: CollisionModel
    mode: Mode
    clearance: Clearance
    absent: tuple[int, ...] = ()  # bodies that are left out
    grasping: int = -1  # the body against which the links' padding does not apply
    resting_on: int = -1  # the body that a load may touch
    base_padding: float = 0.0  # m that a mobile base keeps beyond the links' clearance

    @property
    def geometry(self) -> Geometry:
        """The arrays for one call of a kernel. Ask again for the next call."""
        return self.model.geometry_for(self)

    def faults(self, configurations: Array, roots: Pose = _NO_ROOTS) -> Array:
        """For (n, joints): FREE, SELF, FLOOR, TILT or the body hit. A floating hand needs its (n, 4, 4) `roots`."""
        faults = np.empty(len(configurations), np.int64)
        find_faults(self.geometry, np.ascontiguousarray(configurations), np.ascontiguousarray(roots), faults)
        return faults

    def free(self, configurations: Array, roots: Pose = _NO_ROOTS) -> Array:
        """A mask of the configurations that have no fault."""
        return self.faults(configurations, roots) == FREE

    def fault(self, configuration: Array) -> int:
        return int(self.faults(configuration[None])[0])

    def allows(self, configuration: Array) -> bool:
        return self.fault(configuration) == FREE

    def path_fault(self, path: Array) -> int:
        """What is in the way of the straight lines through `path`, whose first point is taken to be free."""
        return int(path_fault(self.geometry, np.ascontiguousarray(path)))

    def passes(self, path: Array) -> bool:
        """Whether nothing is in the way of a path whose first point is known to be free."""
        return self.path_fault(path) == FREE

    def first_fault(self, path: Array) -> int:
        """The fault of a path's first point, or else what is in the way of the rest."""
        return self.path_fault(path) if (fault := self.fault(path[0])) == FREE else fault

    def is_free(self, path: Array) -> bool:
        return self.first_fault(path) == FREE

    def parties(self, configuration: Array) -> tuple[str, str]:
        """The names of what hits what, in a configuration that is not free."""
        return self.parties_to(self.fault(configuration))

    def parties_to(self, fault: int) -> tuple[str, str]:
        """Likewise, for the fault that the last check gave."""
        rules, names = self.geometry.rules[0], self.model.piece_names(self.mode)
        return names[rules["culprit"]], names[rules["victim"]] if fault == SELF else self.obstacle_name(fault)

    def obstacle_name(self, fault: int) -> str:
        others = {SELF: "the robot itself", FLOOR: "the floor", TILT: "its tilt limit"}
        return others.get(fault) or self.model.obstacles.bodies[fault].name


class CollisionModel:
    """A linkage among a scene's obstacles, as the kernels read it. It serves one thread."""

    def __init__(self, linkage: Linkage, obstacles: Obstacles, scene: Scene):
        self.linkage, self.obstacles, self._allowed = linkage, obstacles, scene.allowed_contacts
        pieces, pairs = linkage.pieces.copy(), linkage.pairs
        pieces["first_block"] += len(obstacles.vertices)
        pieces["padding"] = np.array([scene.link_padding.get(link, 0.0) for link in linkage.links])[pieces["owner"]]
        self.piece_links = [linkage.links[owner] for owner in pieces["owner"]]
        if self._allowed and len(pairs):
            named = zip(pairs["one"].tolist(), pairs["other"].tolist(), strict=True)
            pairs = pairs[[{self.piece_links[a], self.piece_links[b]} not in self._allowed for a, b in named]]
        self.base_pieces = np.flatnonzero(~pieces["above_floor"] & (linkage.robot.mobile and not linkage.floating))
        self._base_padding = pieces["padding"][self.base_pieces]
        self._ignored = self._ignored_contacts()
        self._rules = np.zeros(1, RULES)
        self._rules["fixed_root"], self._rules["loose_root"] = obstacles.fixed_root, obstacles.loose_root
        self._geometry = self._unloaded = Geometry(
            frames=linkage.frames,
            pieces=pieces,
            pairs=pairs,
            obstacles=obstacles.pieces,
            nodes=obstacles.nodes,
            vertices=np.concatenate([obstacles.vertices, linkage.vertices]),
            ignored=self._ignored.copy(),
            levers=np.zeros(len(linkage.robot.driven)) if linkage.floating else linkage.levers,
            rules=self._rules,
            joints=lane_buffer(len(linkage.robot.driven)),
            poses=pose_buffer(1 + len(linkage.frames) + len(pieces)),
            creeps=np.zeros(len(linkage.robot.driven)),
            rested=np.zeros(len(pieces) + len(pairs), np.int64),
            stack=np.zeros(_STACK_SIZE, np.int64),
            faults=np.zeros(WIDTH, np.int64),
        )
        self._rules["least_upright"] = _ANY_TILT
        self._loaded = lru_cache(maxsize=256)(self._with_loads)
        self._exposed = lru_cache(maxsize=None)(self._pairs_with_load)
        self._shown: Checker | None = None

    def geometry_for(self, checker: Checker) -> Geometry:
        """The buffers, filled in for this checker unless they are already."""
        self.obstacles.move(checker.mode.poses)
        if checker is self._shown:
            return self._geometry
        mode, bodies = checker.mode, self.obstacles.bodies
        if self._shown is None or mode.attachments != self._shown.mode.attachments:
            self._geometry = self._loaded(mode.attachments) if mode.attachments else self._unloaded
            self._limit_tilt(self.obstacles.kept_upright(mode))
        ignored, self._shown = self._geometry.ignored, checker
        ignored[:] = self._ignored
        if left_out := [*checker.absent, *(body for one in mode.attachments for body in (one.body, *one.riders))]:
            ignored[:, left_out] = True
        if mode.attachments and self._allowed:  # the loads share a row, so a contact must be allowed to them all
            held = [bodies[one.body].name for one in mode.attachments]
            ignored[-1] |= [all({name, body.name} in self._allowed for name in held) for body in bodies]
        if checker.resting_on >= 0:
            ignored[-1, checker.resting_on] = True
        self._rules["margin"], self._rules["load_margin"] = checker.clearance
        self._rules["unpadded"] = checker.grasping
        if len(self.base_pieces):
            self._geometry.pieces["padding"][self.base_pieces] = self._base_padding + checker.base_padding
        return self._geometry

    def piece_names(self, mode: Mode) -> list[str]:
        """The link or attached body of each piece."""
        owners, bodies = self.obstacles.pieces["owner"], self.obstacles.bodies
        carried = (body for one in mode.attachments for body in one.hand_from_bodies)
        return self.piece_links + [bodies[body].name for body in carried for _ in np.flatnonzero(owners == body)]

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

    def _limit_tilt(self, held: Attachment | None) -> None:
        self._rules["least_upright"] = _ANY_TILT
        if held and held.arm.gripper.link in self.linkage.placed:
            self._rules["tilt_frame"], frame_from_hand = self.linkage.placed[held.arm.gripper.link]
            self._rules["up"] = (frame_from_hand @ held.hand_from_body)[:3, :3] @ self.obstacles.ups[held.body]
            self._rules["least_upright"] = math.cos(TILT_SHARE * (self.obstacles.tilt_limit(held) or 0.0))

    def _pairs_with_load(self, hand: str) -> Array:
        """The pairs of one carried piece, whose index is left to fill in."""
        linkage = self.linkage
        gripper = next(arm.gripper for arm in linkage.robot.arms if arm.gripper.link == hand)
        touching = set(linkage.links) if linkage.floating else linkage.robot.hand_links(gripper)
        exposed = [(index, link) for index, link in enumerate(self.piece_links) if link not in touching]
        return np.array([(0, index, linkage.movers_between(hand, link), SELF_MARGIN) for index, link in exposed], PAIR)

    def _with_loads(self, attachments: tuple[Attachment, ...]) -> Geometry:
        geometry, linkage, carried = self._unloaded, self.linkage, list[tuple[int, str]]()
        for attachment in attachments:
            if (hand := attachment.arm.gripper.link) in linkage.placed:
                first = len(geometry.pieces)
                others = [(0, piece, linkage.movers_between(hand, link), SELF_MARGIN) for piece, link in carried]
                geometry = self._with_load(geometry, attachment, np.array(others, PAIR))
                carried += [(piece, hand) for piece in range(first, len(geometry.pieces))]
        poses = pose_buffer(1 + len(geometry.frames) + len(geometry.pieces))
        return geometry._replace(poses=poses, rested=np.zeros(len(geometry.pieces) + len(geometry.pairs), np.int64))

    def _with_load(self, bare: Geometry, attachment: Attachment, other_loads: Array) -> Geometry:
        hand = attachment.arm.gripper.link
        row, frame_from_hand = self.linkage.placed[hand]
        held = attachment.hand_from_bodies.items()
        loads = [self.obstacles.carried_pieces(body, frame_from_hand @ at) for body, at in held]
        pieces = _concatenate([bare.pieces, *loads], PIECE)
        load = pieces[len(bare.pieces) :]
        load["frame"], load["owner"], load["movers"] = row, len(self.linkage.links), self.linkage.movers(hand)
        load["carried"], load["above_floor"] = True, self.linkage.robot.mobile
        exposed = _concatenate([self._exposed(hand), other_loads], PAIR)
        pairs = _concatenate([bare.pairs, *[exposed] * len(load)], PAIR)
        pairs["one"][len(bare.pairs) :] = np.repeat(np.arange(len(bare.pieces), len(pieces)), len(exposed))
        reach = float((np.linalg.norm(load["pose"][:, :, 3], axis=1) + load["radius"]).max())
        levers = bare.levers.copy()
        turning = self.linkage.frames["joint"][~self.linkage.frames["slides"]]
        levers[turning] += reach * (self.linkage.movers(hand) >> turning.astype(np.int64) & 1)
        return bare._replace(pieces=pieces, pairs=pairs, levers=levers)


def _concatenate(arrays: list[Array], record: np.dtype) -> Array:
    """Twenty times faster than numpy's, which compares the records field by field."""
    return np.frombuffer(bytearray().join(array.tobytes() for array in arrays), record)


@lru_cache(maxsize=8)
def whole_linkage(robot: Robot) -> Linkage:
    """The robot's linkage, with a smaller margin between those pieces that come close in its own rest postures."""
    linkage, empty = Linkage(robot), Task(robot, Scene(), robot.home, None)
    checker = Checker(CollisionModel(linkage, Obstacles(empty), empty.scene), Mode(_NO_ROOTS), Clearance(SELF_MARGIN))
    postures = [{**robot.home, **arm.carry, **fingers} for arm in robot.arms for fingers in arm.gripper.postures]
    for posture in [robot.home, *postures]:
        while checker.fault(np.array([posture[joint] for joint in robot.driven], float)) == SELF:
            pairs, rules = linkage.pairs, checker.geometry.rules[0]
            close = (pairs["one"] == rules["culprit"]) & (pairs["other"] == rules["victim"])
            if pairs["margin"][close] < -SELF_MARGIN_STEP:
                break
            pairs["margin"][close] -= SELF_MARGIN_STEP
    return linkage


@lru_cache(maxsize=32)
def floating_linkage(robot: Robot, hand: str, bare: bool = False) -> Linkage:
    return Linkage(robot, hand, bare)
