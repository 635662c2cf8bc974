"""What all simulated hands share: a grip is a constraint, which ends when the hand lets go or is pulled off."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from tamp_planner.geometry.bullet import pybullet
from tamp_planner.geometry.extents import mass_of
from tamp_planner.model.pose import Array, Pose, apply, from_values, inverse, quaternion
from tamp_planner.model.robot import Gripper, Robot
from tamp_planner.sim.client import Client, Touch
from tamp_planner.sim.dynamic_models import GRAVITY, RobotModel
from tamp_planner.sim.objects import Objects

TOUCH = 0.0003  # m between a pad and what it touches
GRIP_FORCE = 60.0
SLIP = 0.03  # m by which the held point can be pulled away before the grip is lost


@dataclass(frozen=True)
class Grip:
    body: str
    constraint: int
    in_hand: Array  # the pinched point, in the frames that the constraint joins
    in_body: Array
    hand_from_body: Pose


GripperT = TypeVar("GripperT", bound=Gripper)


class Hand(ABC, Generic[GripperT]):
    def __init__(self, client: Client, robot: Robot, model: RobotModel, gripper: GripperT, objects: Objects):
        self.gripper = gripper
        self.grip: Grip | None = None
        self._client, self._robot, self._model, self._objects = client, robot, model, objects
        self._palm = model.links[gripper.link]
        self.links = {model.links[link] for link in robot.hand_links(gripper)}
        self._ghosts: set[str] = set()  # bodies that the hand passes through until it is clear of them
        self._missing = False

    @property
    def _strength(self) -> float:
        """The force in newtons that a grip can bear."""
        return GRIP_FORCE

    @abstractmethod
    def advance(self, period: float) -> None:
        """Obey the controller for so many seconds, taking hold or letting go."""

    @abstractmethod
    def about_to_take(self) -> bool:
        """Whether now is the moment to make a grasp miss."""

    def bear_weight(self) -> None:
        """Call before each step. PyBullet's constraints overlook a rigid body's weight, so it would hang 5 mm low."""
        if self.grip and (each := self._objects.by_name[self.grip.body]).kind == "loose":
            centre = self._client.getBasePositionAndOrientation(each.ids[0])[0]
            self._client.applyExternalForce(
                each.ids[0], -1, (0, 0, mass_of(each.body) * GRAVITY), centre, pybullet.WORLD_FRAME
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

    def yield_to_load(self, period: float) -> None:
        """Call after each step. A hand that holds by friction lets its load slide if that is exceeded."""

    def miss(self) -> None:
        """Take hold of nothing, until the hand next lets go."""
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
        self._stick(name, point, self._objects.frame(each))
        self._objects.wake(each)
        self._set_solid(name, False)

    def _stick(self, name: str, point: Array, frame: Pose) -> None:
        """Join the hand, at a point in the world, to the body as it would be with its frame at a pose."""
        each, palm = self._objects.by_name[name], self._palm_frame()
        if self.grip:
            self._client.removeConstraint(self.grip.constraint)
        in_hand, in_body = apply(inverse(palm), point), apply(inverse(frame), point)
        kind = pybullet.JOINT_FIXED if each.kind == "loose" else pybullet.JOINT_POINT2POINT
        ends, turn = (self._model.body, self._palm, each.ids[0], each.link), quaternion(inverse(palm) @ frame)
        constraint = self._client.createConstraint(*ends, kind, (0, 0, 0), in_hand, in_body, turn)
        self._client.changeConstraint(constraint, maxForce=self._strength)
        self.grip = Grip(name, constraint, in_hand, in_body, inverse(palm) @ frame)

    def _touches(self, name: str, distance: float) -> list[Touch]:
        return [
            touch
            for body_id in self._objects.by_name[name].ids
            for link in self.links - {self._palm} or self.links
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

    def _link_pose(self) -> Pose:
        return self._palm_frame() @ self._model.offsets[self.gripper.link]
