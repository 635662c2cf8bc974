"""Following a trajectory with a base that takes only velocity commands, such as the PR2's."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from tamp_planner.execution.ports import Clock, Drives, Reading
from tamp_planner.execution.trajectories import Curve
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import BASE_JOINTS, Controller, Robot

GAIN = 3.0  # 1/s, on the position error
PERIOD = 0.02  # s between two commands
OLDEST_READING = 0.3  # s; steering by an older pose would push the base off its path
ARRIVED = 0.001  # m and rad
LONGEST_CREEP = 2.0  # s spent closing the last gap
HEADROOM = 1.25  # over the planned speed limits, so that a base at full speed can still catch up


class BaseTracker:
    """A `Command` that its owner must `update` with each reading. It sends the planned velocity plus a correction."""

    accepted = True
    error = None
    preempted = False

    def __init__(self, controller: Controller, move: Move, start: float, robot: Robot, drives: Drives, clock: Clock):
        self.name = controller.name
        self.done = False
        self._controller, self._start, self._drives, self._clock = controller, start, drives, clock
        self._curve = Curve(move)
        self._columns = [move.joints.index(joint) for joint in BASE_JOINTS]
        self._fastest = HEADROOM * np.array([robot.joints[joint].velocity for joint in BASE_JOINTS])
        self._sent = -math.inf

    def update(self, readings: Mapping[str, Reading]) -> None:
        now = self._clock.now()
        interval = now - self._sent
        if self.done or interval < PERIOD - 1e-6:
            return
        self._sent = now
        if now < self._start:
            self._drives.drive(self._controller, (0.0, 0.0, 0.0))
            return
        pose, stamp = [readings[joint].position for joint in BASE_JOINTS], readings[BASE_JOINTS[0]].stamp
        wanted = self._curve.position(stamp - self._start)[self._columns]
        error = wanted - pose
        error[2] = math.remainder(error[2], math.tau)
        overtime = stamp - self._start - self._curve.duration
        if overtime > LONGEST_CREEP or (overtime >= 0 and np.abs(error).max() < ARRIVED):
            self.cancel()
            return
        ahead = now + min(interval, OLDEST_READING) / 2 - self._start  # the middle of the time this command will last
        correction = GAIN * error if now - stamp < OLDEST_READING else 0.0
        x, y, turn = np.clip(self._curve.velocity(ahead)[self._columns] + correction, -self._fastest, self._fastest)
        yaw = self._curve.position(ahead)[self._columns[2]] - error[2]
        cos, sin = math.cos(yaw), math.sin(yaw)
        self._drives.drive(self._controller, (float(cos * x + sin * y), float(cos * y - sin * x), float(turn)))

    def cancel(self) -> None:
        self._drives.drive(self._controller, (0.0, 0.0, 0.0))
        self.done = True
