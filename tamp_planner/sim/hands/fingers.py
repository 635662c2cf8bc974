"""Fingers that close until they pinch one body from opposite sides, and then hold it by friction.

PyBullet's own friction lets even a light load creep out of fingers. So a constraint does the sticking, and Coulomb's
law is applied here: a load whose weight and inertia exceed what the pads can bear slides and turns between them.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from tamp_planner.geometry.extents import mass_of
from tamp_planner.model.pose import Array, Pose, apply, rotation, translation
from tamp_planner.model.robot import ParallelGripper
from tamp_planner.sim.dynamic_models import GRAVITY
from tamp_planner.sim.hands.hand import TOUCH, Hand
from tamp_planner.sim.objects import FLOOR

OPPOSED = -0.5  # the largest cosine between the normals of a pinch
RELEASE = 0.01  # of the fingers' travel
STILL_PINCHED = 0.002  # m between each pad and a load that has slid
NEAR = 0.01  # m from a pinch at which a grasp can be made to miss
FASTEST = 1.5  # travels a second
PAD_FORCE = 30.0  # N, unless the controller is given one
PAD_FRICTION = 0.8  # of rubber; with the body's own, the geometric mean counts
PAD_RADIUS = 0.008  # m: the mean distance of a pad's patch of contact from its middle
SLIDE, TURN = 0.5, 6.0  # m/s and rad/s at which a load gives way, when it is twice what friction bears
SMOOTHING = 0.2  # of each step's acceleration that is believed; the motors' steps are not smooth


class Fingers(Hand[ParallelGripper]):
    """`position` is that of the finger motor, which makes for `target`. Every finger joint follows it."""

    position = target = 0.0
    force = PAD_FORCE
    _closing = False
    _velocity: Array | None = None  # of the pinched point
    _acceleration = np.zeros(3)

    def advance(self, period: float) -> None:
        gripper, travel = self.gripper, self.gripper.open - self.gripper.closed
        target = min(max(self.target, min(gripper.open, gripper.closed)), max(gripper.open, gripper.closed))
        opening = (target - self.position) / travel
        self._closing = opening < -1e-6
        if self.grip and opening > RELEASE:
            self.release()
        elif self.grip is None and self._closing:
            self._pinch()
        if self.grip is None:
            step = period * min(self._robot.joints[gripper.joint].velocity, FASTEST * abs(travel))
            self.position += min(max(target - self.position, -step), step)
        self._missing = self._missing and opening < 1e-6

    def yield_to_load(self, period: float) -> None:
        grip = self.grip
        if grip is None or (each := self._objects.by_name[grip.body]).kind != "loose":
            self._velocity, self._acceleration = None, np.zeros(3)
            return
        velocity = np.array(self._client.getBaseVelocity(each.ids[0])[0])
        if self._velocity is not None:
            change = (velocity - self._velocity) / period - self._acceleration
            self._acceleration = self._acceleration + SMOOTHING * change
        self._velocity = velocity
        palm = self._palm_frame()
        frame = palm @ grip.hand_from_body
        pinch, closing = apply(palm, grip.in_hand), self._link_pose()[:3, :3] @ self.gripper.closing
        weight = mass_of(each.body) * (np.array([0, 0, -GRAVITY]) - self._acceleration)
        shear, twist = weight - (weight @ closing) * closing, np.cross(frame[:3, 3] - pinch, weight) @ closing
        # Force and torque share the friction: together they must stay within an ellipse.
        friction = 2 * self.force * math.sqrt(PAD_FRICTION * each.body.friction)
        loads = np.r_[shear / friction, twist / (friction * PAD_RADIUS)]
        excess = float(np.linalg.norm(loads))
        if excess <= 1:
            return
        step = period * min(excess - 1, 1.0) * loads / excess
        turn = translation(pinch) @ rotation(closing, TURN * step[3]) @ translation(-pinch)
        slip = translation(SLIDE * step[:3]) @ turn
        if not self._is_borne(grip.body, slip):
            self._stick(grip.body, pinch, slip @ frame)
            if self._pinched_point(grip.body, STILL_PINCHED) is None:
                self.release()

    def _is_borne(self, name: str, motion: Pose) -> bool:
        """Whether something other than the fingers, such as a table or the palm, is in the way of the motion."""
        body = self._objects.by_name[name].ids[0]
        touches = [t for t in self._client.contacts(body) if t.other != self._model.body and t.distance < TOUCH]
        if any((apply(motion, t.on_other) - t.on_other) @ np.array(t.normal) < 0 for t in touches):
            return True
        palm = self._client.within(TOUCH, self._model.body, self._palm, body)
        return any((apply(motion, t.on_other) - t.on_other) @ np.array(t.normal) > 0 for t in palm)

    def about_to_take(self) -> bool:
        if self.grip or self._missing or not self._closing:
            return False
        loose = (name for name in self._nearby() if self._objects.by_name[name].kind != "fixed")
        return any(self._pinched_point(name, NEAR) is not None for name in loose)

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
