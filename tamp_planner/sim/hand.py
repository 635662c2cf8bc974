"""Fingers that close until they pinch something, and then hold it.

Friction alone lets objects creep and jump out of simulated fingers, so a pinch becomes a constraint. It forms only
when two fingers touch one body from opposite sides, and ends when they open or a handle is pulled from them.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from tamp_planner.geometry.bullet import pybullet
from tamp_planner.model.pose import Array, Pose, apply, from_values, inverse, quaternion
from tamp_planner.model.robot import Gripper, Robot
from tamp_planner.sim.client import Client, Touch
from tamp_planner.sim.dynamic_models import GRAVITY, OBJECT_MASS, RobotModel
from tamp_planner.sim.objects import FLOOR, Objects

TOUCH = 0.0003  # m between a pad and what it touches
OPPOSED = -0.5  # the largest cosine between the normals of a pinch
GRIP_FORCE = 60.0
SLIP = 0.03  # m by which the held point can be pulled away before the grip is lost
RELEASE = 0.01  # of the fingers' travel
NEAR = 0.01  # m from a pinch at which a grasp can be made to miss


@dataclass(frozen=True)
class Grip:
    body: str
    constraint: int
    in_hand: Array  # the pinched point, in the frames that the constraint joins
    in_body: Array


class Hand:
    """`position` is that of the finger motor; every finger joint follows it."""

    def __init__(self, client: Client, robot: Robot, model: RobotModel, gripper: Gripper, objects: Objects, at: float):
        self.gripper, self.position = gripper, at
        self.grip: Grip | None = None
        self._client, self._model, self._objects = client, model, objects
        self._palm = model.links[gripper.link]
        self.links = {model.links[link] for link in robot.hand_links(gripper)}
        self._speed = min(robot.joints[gripper.joint].velocity, 1.5 * abs(gripper.open - gripper.closed))
        self._ghosts: set[str] = set()  # bodies that the hand passes through until it is clear of them
        self._closing = self._missing = False

    def advance(self, target: float, period: float) -> None:
        gripper, travel = self.gripper, self.gripper.open - self.gripper.closed
        target = min(max(target, min(gripper.open, gripper.closed)), max(gripper.open, gripper.closed))
        opening = (target - self.position) / travel
        self._closing = opening < -1e-6
        if self.grip and opening > RELEASE:
            self.release()
        elif self.grip is None and self._closing:
            self._pinch()
        if self.grip is None:
            self.position += min(max(target - self.position, -self._speed * period), self._speed * period)
        self._missing = self._missing and opening < 1e-6

    def bear_weight(self) -> None:
        """Call before each step. PyBullet's constraints overlook a rigid body's weight, so it would hang 5 mm low."""
        if self.grip and (each := self._objects.by_name[self.grip.body]).kind == "loose":
            centre = self._client.getBasePositionAndOrientation(each.ids[0])[0]
            self._client.applyExternalForce(
                each.ids[0], -1, (0, 0, OBJECT_MASS * GRAVITY), centre, pybullet.WORLD_FRAME
            )

    def review(self) -> None:
        """Lose a grip that has been pulled apart, and make solid again what the hand has left behind."""
        if grip := self.grip:
            each = self._objects.by_name[grip.body]
            apart = apply(self._palm_frame(), grip.in_hand) - apply(self._objects.frame(each), grip.in_body)
            if np.linalg.norm(apart) > SLIP:
                self.release()
        for name in self._ghosts - {self.grip.body if self.grip else None}:
            if not self._missing and not self._touches(name, TOUCH):
                self._set_solid(name, True)

    def about_to_pinch(self) -> bool:
        if self.grip or self._missing or not self._closing:
            return False
        loose = (name for name in self._nearby() if self._objects.by_name[name].kind != "fixed")
        return any(self._pinched_point(name, NEAR) is not None for name in loose)

    def miss(self) -> None:
        """Close through whatever is between the fingers, until they next open."""
        self._missing = True

    def release(self) -> None:
        if self.grip:
            self._client.removeConstraint(self.grip.constraint)
            self._objects.wake(self._objects.by_name[self.grip.body])
            self.grip = None

    def go_limp(self) -> None:
        """Stop pressing. The fingers stay on the body, and can pinch it again."""
        if self.grip:
            name = self.grip.body
            self.release()
            self._set_solid(name, True)

    def forget(self, name: str) -> None:
        """Let go of a body that is about to be removed or replaced."""
        if self.grip and self.grip.body == name:
            self.release()
        self._ghosts.discard(name)

    def hold(self, name: str, point: Array) -> None:
        each = self._objects.by_name[name]
        palm, frame = self._palm_frame(), self._objects.frame(each)
        in_hand, in_body = apply(inverse(palm), point), apply(inverse(frame), point)
        kind = pybullet.JOINT_FIXED if each.kind == "loose" else pybullet.JOINT_POINT2POINT
        ends = (self._model.body, self._palm, each.ids[0], each.link)
        turn = quaternion(inverse(palm) @ frame)
        constraint = self._client.createConstraint(*ends, kind, (0, 0, 0), in_hand, in_body, turn)
        self._client.changeConstraint(constraint, maxForce=GRIP_FORCE)
        self._objects.wake(each)
        self._set_solid(name, False)
        self.grip = Grip(name, constraint, in_hand, in_body)

    def _pinch(self) -> None:
        for name in self._nearby():
            if self._missing:
                self._set_solid(name, False)
            point = None if name in self._ghosts else self._pinched_point(name, TOUCH)
            if point is not None and self._objects.loosen(name):
                self.hold(name, point)
                return

    def _pinched_point(self, name: str, distance: float) -> Array | None:
        for one, other in itertools.combinations(self._touches(name, distance), 2):
            if one.link != other.link and np.dot(one.normal, other.normal) < OPPOSED:
                return np.add(one.on_other, other.on_other) / 2
        return None

    def _nearby(self) -> list[str]:
        boxes = np.array([self._client.getAABB(self._model.body, link) for link in self.links])
        found = self._client.getOverlappingObjects(boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)) or ()
        return sorted({self._objects.names.get(body_id, FLOOR) for body_id, _ in found} - {FLOOR})

    def _touches(self, name: str, distance: float) -> list[Touch]:
        return [
            touch
            for body_id in self._objects.by_name[name].ids
            for link in self.links - {self._palm}
            for touch in self._client.within(distance, self._model.body, link, body_id)
        ]

    def _set_solid(self, name: str, solid: bool) -> None:
        each = self._objects.by_name[name]
        if each.kind != "fixed" and solid == (name in self._ghosts):
            for link in self.links:
                self._client.setCollisionFilterPair(self._model.body, each.ids[0], link, each.link, solid)
            self._ghosts ^= {name}

    def _palm_frame(self) -> Pose:
        position, turn = self._client.getLinkState(self._model.body, self._palm, computeForwardKinematics=True)[:2]
        return from_values(position + turn)
