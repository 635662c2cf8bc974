"""The robot in the PyBullet mirror: its pieces, the pairs of them that can meet, and how fast joints move them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from tamp_planner.geometry.mirror_pieces import Piece, pieces_of
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import BASE_JOINTS, Joint, Mimic, Robot
from tamp_planner.model.shapes import Part


@dataclass(frozen=True, eq=False)
class Movers:
    """Pieces that move with the robot, one to a row. Columns are the joints that are not fixed."""

    names: Sequence[str]  # of the link or body
    pieces: Sequence[Piece]
    frames: Array  # which of the frames each piece is posed in
    reach: Array  # the furthest that a unit of each joint can move any point of the piece
    centres: Array
    halves: Array

    @classmethod
    def of(cls, rows: Sequence[tuple[str, Piece, int, Array]]) -> Movers:
        names, pieces, frames, reach = zip(*rows, strict=True)
        centres, halves = np.array([piece.centre for piece in pieces]), np.array([piece.half for piece in pieces])
        return cls(names, pieces, np.array(frames), np.array(reach), centres, halves)

    @cached_property
    def by_frame(self) -> list[slice]:
        """The runs of rows that share a frame."""
        edges = [0, *(np.flatnonzero(np.diff(self.frames)) + 1).tolist(), len(self.frames)]
        return [slice(*run) for run in itertools.pairwise(edges)]

    def __add__(self, more: Movers) -> Movers:
        arrays = ("frames", "reach", "centres", "halves")
        joined = (np.concatenate([getattr(self, name), getattr(more, name)]) for name in arrays)
        return Movers([*self.names, *more.names], [*self.pieces, *more.pieces], *joined)


class MirrorRobot:
    """Links that are fixed to each other share one frame. A state is an array in the order of `robot.driven`."""

    def __init__(self, robot: Robot):
        self.robot = robot
        self.mounts: dict[str, tuple[int, Pose]] = {robot.root: (0, np.eye(4))}  # link: its frame, its pose there
        self._frame_links = [robot.root]
        joints = self._fuse_fixed_joints()
        self._skeleton = replace(robot, joints={joint.name: joint for joint in joints})
        self.turning = np.array([joint.kind != "prismatic" for joint in joints])
        self.gearing = np.zeros((len(robot.driven), len(joints)))  # joint travel for each unit of a driven joint
        for column, joint in enumerate(joints):
            mimic = joint.mimic or Mimic(joint.name)
            self.gearing[robot.driven.index(mimic.leader), column] = abs(mimic.multiplier)
        self._chains, self._levers = self._measure(joints)
        links = sorted(robot.links, key=lambda link: self.mounts[link][0])
        self.movers = Movers.of([row for link in links for row in self._rows(link)])
        self.longest_reach = self.gearing @ self.movers.reach.max(axis=0)  # for each driven joint
        self.hands = {arm.gripper: robot.hand_links(arm.gripper) for arm in robot.arms}
        self.hand_links = frozenset().union(*self.hands.values())
        self.rolling = {link for link, movers in robot.movers.items() if movers <= set(BASE_JOINTS)}
        pairs = [pair for pair in itertools.combinations(range(len(self.movers.names)), 2) if self._can_meet(*pair)]
        self.pairs = np.array(pairs, int).reshape(-1, 2)

    def frames(self, states: Array) -> list[Pose]:
        """For one state or for rows of states, each frame's pose; a stack of poses only where the frame moves."""
        rows = np.atleast_2d(states)
        columns = zip(self.robot.driven, rows.T, (rows == rows[0]).all(axis=0), strict=True)
        poses = self._skeleton.link_poses({joint: values[0] if still else values for joint, values, still in columns})
        return [poses[link] for link in self._frame_links]

    def link_pose(self, frames: Sequence[Pose], link: str) -> Pose:
        frame, frame_from_link = self.mounts[link]
        return frames[frame] @ frame_from_link

    def reach(self, link: str, piece: Piece, offset: float = 0.0) -> Array:
        """A row of `Movers.reach`, for a piece whose own frame is `offset` away from the link's frame."""
        frame = self.mounts[link][0]
        radius = offset + float(np.linalg.norm(np.abs(piece.centre) + piece.half))
        return self._chains[frame] * np.where(self.turning, self._levers[frame] + radius, 1.0)

    def _fuse_fixed_joints(self) -> list[Joint]:
        joints = []
        for joint in self.robot.joints.values():
            frame, frame_from_parent = self.mounts[joint.parent]
            origin = frame_from_parent @ joint.origin
            if joint.kind == "fixed":
                self.mounts[joint.child] = (frame, origin)
            else:
                joints.append(replace(joint, parent=self._frame_links[frame], origin=origin))
                self.mounts[joint.child] = (len(self._frame_links), np.eye(4))
                self._frame_links.append(joint.child)
        return joints

    def _measure(self, joints: list[Joint]) -> tuple[Array, Array]:
        """For each frame: the joints that move it, and how far from each of them its origin can be."""
        chains, levers = np.zeros((2, len(joints) + 1, len(joints)))
        for column, joint in enumerate(joints):
            parent = self.mounts[joint.parent][0]
            stroke = max(abs(joint.lower), abs(joint.upper)) if joint.kind == "prismatic" else 0.0
            length = np.linalg.norm(joint.origin[:3, 3]) + min(stroke, 10.0)
            levers[column + 1] = chains[parent] * (levers[parent] + length)
            chains[column + 1] = chains[parent]
            chains[column + 1, column] = 1
        return chains, levers

    def _rows(self, link: str) -> list[tuple[str, Piece, int, Array]]:
        frame, frame_from_link = self.mounts[link]
        parts = (Part(part.shape, frame_from_link @ part.pose) for part in self.robot.links[link])
        return [(link, piece, frame, self.reach(link, piece)) for part in parts for piece in pieces_of(part, True)]

    def _can_meet(self, one: int, other: int) -> bool:
        links = frozenset((self.movers.names[one], self.movers.names[other]))
        if self.movers.frames[one] == self.movers.frames[other] or links in self.robot.disabled_pairs:
            return False
        return not any(links <= hand for hand in self.hands.values())


mirror_robot = lru_cache(maxsize=8)(MirrorRobot)
