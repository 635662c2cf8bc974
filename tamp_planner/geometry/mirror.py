"""The PyBullet mirror: a task's robot and bodies at one moment of a plan.

It shares only the model with the compiled kernels, so that a fault in them cannot hide itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tamp_planner.geometry.mirror_pieces import Contact, Piece, contact, pieces_of
from tamp_planner.geometry.mirror_robot import Movers, mirror_robot
from tamp_planner.geometry.mirror_solids import Solid, world_box
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import Array, Pose, inverse, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Part, Sphere
from tamp_planner.model.task import Task

FLOOR = "the floor"
FLOOR_SIZE = (400.0, 400.0, 2.0)  # m
OUTLINE_ERROR = 0.01  # the share of its size by which a round body can exceed its outline
BOX_GROWTH = 0.002  # m, which covers PyBullet's margins
_PROBE = Piece(Sphere(1e-4), np.eye(4))


class Party(NamedTuple):
    """One side of a contact. The name alone would not do: a body may have the name of a link."""

    kind: Literal["link", "body"]
    name: str


@dataclass(frozen=True, eq=False)
class Load:
    """What one hand holds: a free body, or a drawer or door with the bodies that ride on it."""

    body: Body
    link: str
    link_from_body: Pose
    riders: dict[str, Pose]  # poses in the body's frame

    @property
    def names(self) -> list[str]:
        return [self.body.name, *self.riders]

    def poses(self, world_from_link: Pose) -> list[Pose]:
        """The pose of each of `names`, for one pose of the hand or a stack of them."""
        if not self.body.joint:
            return [world_from_link @ self.link_from_body]
        pose = self.body.pose @ self.body.joint.motion(self.body.joint_value_at(world_from_link @ self.link_from_body))
        return [pose, *(pose @ body_from_rider for body_from_rider in self.riders.values())]


class Mirror:
    """Starts as the task does. `go`, `attach` and `detach` change it, and judge nothing."""

    def __init__(self, task: Task):
        self.scene, self.robot = task.scene, mirror_robot(task.robot)
        self.state = np.array([task.start[joint] for joint in task.robot.driven], float)
        self.loads: dict[str, Load] = {}  # by the held body's name
        self.movers, self.pairs = self.robot.movers, self.robot.pairs
        self._frames = self.robot.frames(self.state)
        self._poses: dict[str, Pose] = {}
        self._joint_values: dict[str, float] = {}
        self._bodies = dict(self.scene.bodies)
        if task.robot.mobile:
            below = translation((*self.state[:2], -FLOOR_SIZE[2] / 2))
            self._bodies[FLOOR] = Body(FLOOR, (Part(Box(FLOOR_SIZE)),), below)
        self._names = list(self._bodies)
        self._boxes = _grown(np.array([bounds(body) for body in self._bodies.values()]).reshape(-1, 2, 3))
        self._solids: dict[str, Solid] = {}
        if task.held:
            self.attach(task.held.body, task.held.link)

    def go(self, state: Array, frames: Sequence[Pose] | None = None) -> None:
        """Put the robot, and what it holds, in a state. `frames` saves computing the robot's own again."""
        self.state, self._frames = state, list(frames) if frames else self.robot.frames(state)
        for held, load in self.loads.items():
            hand = self.link_pose(load.link)
            if load.body.joint:
                self._joint_values[held] = float(load.body.joint_value_at(hand @ load.link_from_body))
            for name, pose in zip(load.names, load.poses(hand), strict=True):
                self._poses[name] = pose
                self._solids.pop(name, None)

    def attach(self, name: str, link: str) -> None:
        body, body_from_world = self._bodies[name], inverse(self.pose(name))
        riders = self.arrangement().riders(name) if body.joint else []
        grip = inverse(self.link_pose(link)) @ self.pose(name)
        self.loads[name] = Load(body, link, grip, {rider: body_from_world @ self.pose(rider) for rider in riders})
        self._list_movers()

    def detach(self, held: str) -> None:
        for name in self.loads.pop(held).names if held in self.loads else ():
            self._boxes[self._names.index(name)] = _grown(bounds(self._bodies[name], self.pose(name)))
        self._list_movers()

    @property
    def carried(self) -> list[str]:
        """The bodies that move with the robot, in the order of their frames."""
        return [name for load in self.loads.values() for name in load.names]

    def pose(self, body: str) -> Pose:
        return self._poses[body] if body in self._poses else self._bodies[body].present_pose

    def link_pose(self, link: str) -> Pose:
        return self.robot.link_pose(self._frames, link)

    def arrangement(self) -> Arrangement:
        return Arrangement(self.scene, self._poses, self._joint_values, set(self.loads))

    def frames(self, states: Array) -> list[Pose]:
        """The frames of `movers` in each of some states: the robot's, then the loads'."""
        frames = self.robot.frames(states)
        loads = self.loads.values()
        return frames + [pose for load in loads for pose in load.poses(self.robot.link_pose(frames, load.link))]

    def solids_meeting(self, low: Array, high: Array) -> list[Solid]:
        """The bodies at rest whose bounding boxes meet this one."""
        meeting = np.flatnonzero(((self._boxes[:, 0] <= high) & (low <= self._boxes[:, 1])).all(axis=1))
        carried = self.carried
        return [self._solid(self._names[index]) for index in meeting if self._names[index] not in carried]

    def party(self, mover: int) -> Party:
        """Whose piece a row of `movers` is."""
        return Party("link" if mover < len(self.robot.movers.names) else "body", self.movers.names[mover])

    def contacts(self, one: Party, other: Party, within: float) -> list[Contact]:
        """Every approach within a distance between the pieces of two links or bodies."""
        found = []
        for piece, frame in self._pieces(one):
            low, high = world_box(piece, frame)
            for near in self._pieces(other, low - within, high + within):
                found.append(contact(piece, frame, *near, within))
        return [near for near in found if near]

    def is_near(self, point: Array, body: str, within: float) -> bool:
        """Whether a body comes within a distance of a point in the world."""
        near = self._pieces(Party("body", body), point - within, point + within)
        return any(contact(_PROBE, translation(point), piece, frame, within) for piece, frame in near)

    def _pieces(self, party: Party, low: Array | None = None, high: Array | None = None) -> list[tuple[Piece, Pose]]:
        if party.kind == "body":
            solid = self._solid(party.name)
            rows = range(len(solid.low)) if low is None or high is None else solid.rows_meeting(low, high)
            return [solid[row] for row in rows]
        movers = self.robot.movers
        own = zip(movers.names, movers.pieces, movers.frames, strict=True)
        return [(piece, self._frames[frame]) for link, piece, frame in own if link == party.name]

    def _solid(self, name: str) -> Solid:
        if name not in self._solids:
            body, pose = self._bodies[name], self._poses.get(name)
            self._solids[name] = Solid.where_it_stands(body) if pose is None else Solid(body, pose)
        return self._solids[name]

    def _list_movers(self) -> None:
        """Each load's pieces follow the robot's, and are paired with all before them."""
        self.movers, self.pairs = self.robot.movers, self.robot.pairs
        for load in self.loads.values():
            if rows := list(self._load_rows(load)):
                before = len(self.movers.names)
                self.movers += Movers.of(rows)
                pairs = np.mgrid[:before, before : before + len(rows)].reshape(2, -1).T
                self.pairs = np.concatenate([self.pairs, pairs])

    def _load_rows(self, load: Load) -> Iterator[tuple[str, Piece, int, Array]]:
        hand = self._frames[self.robot.mounts[load.link][0]][:3, 3]
        for frame, name in enumerate(load.names, len(self._frames) + self.carried.index(load.body.name)):
            offset = float(np.linalg.norm(self.pose(name)[:3, 3] - hand))
            for part in self._bodies[name].parts:
                for piece in pieces_of(part, True):
                    yield name, piece, frame, self.robot.reach(load.link, piece, offset)


def _grown(boxes: Array) -> Array:
    growth = BOX_GROWTH + OUTLINE_ERROR * np.ptp(boxes, axis=-2, keepdims=True).max(axis=-1, keepdims=True)
    return boxes + growth * [[-1], [1]]
