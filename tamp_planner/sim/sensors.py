"""What the simulated robot's camera and odometry get wrong."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tamp_planner.embodiment.head import head_of, unit
from tamp_planner.model.pose import Pose, apply, inverse, rotation, translation
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body

EXACT_PERIOD = 0.25  # s between two reports of perfect perception, as move_group publishes its scene


def _setting(default: float, high: float, description: str) -> Any:
    return field(default=default, metadata={"range": (0, high), "description": description})


@dataclass(frozen=True)
class Sensors:
    """The defaults are perfect. The node declares one parameter for each field."""

    jitter: float = _setting(0.0, 0.1, "Greatest error of a reported position, on each axis (m)")
    turn_jitter: float = _setting(0.0, 0.5, "Greatest error of a movable object's reported heading (rad)")
    period: float = _setting(0.1, 10.0, "Time between two frames of an imperfect camera (s)")
    dropouts: float = _setting(0.0, 10.0, "How often each movable object drops out of the scene (1/s)")
    dropout_time: float = _setting(1.0, 600.0, "The longest drop-out (s)")
    field_of_view: float = _setting(0.0, math.tau, "Of the head's camera (rad). 0, or no head: everything is seen")
    range: float = _setting(3.5, 100.0, "Of that camera (m)")
    drift: float = _setting(0.0, 0.2, "Fraction of each distance and turn by which the odometry overcounts")
    seed: int = _setting(0, 2**31, "Of these errors")

    @property
    def exact(self) -> bool:
        return not (self.jitter or self.turn_jitter or self.dropouts or self.field_of_view or self.drift)


class Camera:
    """Reports the bodies in view anew in each frame. Others stay as last reported, as in a planning scene."""

    def __init__(self, sensors: Sensors, robot: Robot, bodies: Mapping[str, Body]):
        self.reported = dict(bodies)
        self.held: set[str] = set()  # always in view: a planning scene keeps a load with the hand
        self._sensors, self._rng = sensors, np.random.default_rng(sensors.seed)
        self._head = head_of(robot) if sensors.field_of_view else None
        self._gone_until: dict[str, float] = {}
        self._due = -math.inf

    def look(self, time: float, bodies: Mapping[str, Body], joints: Mapping[str, float], odom_from_world: Pose) -> None:
        """Take a frame if one is due. `reported` is replaced only if that changes anything."""
        sensors = self._sensors
        if time < self._due - 1e-6:
            return
        if sensors.exact:
            if bodies != self.reported:
                self.reported, self._due = dict(bodies), time + EXACT_PERIOD
            return
        self._due, frame = max(self._due, time - sensors.period) + sensors.period, {}
        gaze = self._head.gaze(joints) if self._head else None
        for name, body in bodies.items():
            in_view = gaze is None or name in self.held or self._sees(body, *gaze)
            if in_view and body.movable and self._rng.random() < sensors.dropouts * sensors.period:
                until = time + self._rng.uniform(sensors.period, sensors.dropout_time)
                self._gone_until[name] = until if name in self.reported else self._gone_until.get(name, until)
            if time >= self._gone_until.get(name, -math.inf):
                stale = not in_view and name in self.reported
                frame[name] = self.reported[name] if stale else self._measured(body, odom_from_world)
        self.reported = frame

    def _sees(self, body: Body, eye: Any, view: Any) -> bool:
        """Its middle is in view, or the point of its box that is nearest to the line of sight."""
        low, high, pose = body.outline.min(axis=0), body.outline.max(axis=0), body.present_pose
        middle = apply(pose, (low + high) / 2)
        sighted = eye + max(0.0, float((middle - eye) @ view)) * view
        rays = np.array([middle, apply(pose, np.clip(apply(inverse(pose), sighted), low, high))]) - eye
        within = unit(rays) @ view >= math.cos(self._sensors.field_of_view / 2)
        return bool((within & (np.linalg.norm(rays, axis=1) <= self._sensors.range)).any())

    def _measured(self, body: Body, odom_from_world: Pose) -> Body:
        shift, turn = self._sensors.jitter * self._rng.uniform(-1, 1, 3), self._rng.uniform(-1, 1) * bool(body.movable)
        pose = translation(shift) @ odom_from_world @ body.pose
        pose[:3, :3] = rotation((0, 0, 1), self._sensors.turn_jitter * turn)[:3, :3] @ pose[:3, :3]
        return replace(body, pose=pose)
