"""Fingers that close until they pinch one body from opposite sides, and then hold it."""

from __future__ import annotations

import itertools

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import ParallelGripper
from tamp_planner.sim.hands.hand import TOUCH, Hand
from tamp_planner.sim.objects import FLOOR

OPPOSED = -0.5  # the largest cosine between the normals of a pinch
RELEASE = 0.01  # of the fingers' travel
NEAR = 0.01  # m from a pinch at which a grasp can be made to miss
FASTEST = 1.5  # travels a second


class Fingers(Hand[ParallelGripper]):
    """`position` is that of the finger motor, which makes for `target`. Every finger joint follows it."""

    position = target = 0.0
    _closing = False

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
