"""Base controllers: the HSR's, which follows trajectories, and the PR2's, which takes velocity commands."""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from tamp_planner.model.pose import Array, Vector
from tamp_planner.model.robot import BASE_JOINTS, Controller, Robot
from tamp_planner.sim.controllers import Run, SimulatedController, Trajectory, TrajectoryController
from tamp_planner.sim.physics import PERIOD, Physics

PATH_TOLERANCES = dict(zip(BASE_JOINTS, (0.05, 0.05, 0.1), strict=True))
POSITION_GAIN = 1.0  # 1/s
TWIST_TIMEOUT = 0.2
TWIST_LIMITS = (1.0, 1.0, 2.0)


class OmniBaseController(TrajectoryController):
    """The HSR's base: fixed path tolerances, success when the time is up, and each turn taken the short way.

    It commands a velocity, which the wheels reach `lag` seconds later, and corrects errors only during a trajectory.
    """

    checks_end = False

    def __init__(self, spec: Controller, robot: Robot, physics: Physics):
        super().__init__(spec, robot, physics)
        self.lag = 0.0
        self._on_their_way: deque[tuple[float, Array]] = deque()  # steps of the base, with the time each is due

    def update(self, time: float) -> None:
        super().update(time)
        while self._on_their_way and self._on_their_way[0][0] <= time + PERIOD / 2:
            self._physics.targets[self.columns] += self._on_their_way.popleft()[1]

    def replace(self, trajectory: Trajectory, time: float) -> None:
        if trajectory.joints and not trajectory.points:
            self.commands += 1
            self._hold()
        else:
            super().replace(trajectory, time)

    def _command(self, run: Run, time: float) -> None:
        now, self.reference = run.curve(min(time, run.end)), run.curve(min(time + PERIOD, run.end))
        correction = PERIOD * POSITION_GAIN * (now - self._physics.positions[self.columns])
        self._on_their_way.append((time + self.lag, self.reference - now + correction))

    def _unwrapped(self, positions: Array) -> Array:
        yaw = self.spec.joints.index(BASE_JOINTS[2])
        positions[:, yaw] = np.unwrap(np.r_[self._physics.positions[self.columns[yaw]], positions[:, yaw]])[1:]
        return positions

    def _tolerances(self, trajectory: Trajectory) -> tuple[Array, Array, float]:
        return self._limits(PATH_TOLERANCES), self._limits({}), 0.0


class TwistController(SimulatedController):
    """The PR2's base: it obeys the last velocity command for a moment. Any fault makes it deaf until told to stop."""

    commanded = -math.inf  # when the last command came
    _twist: Vector = (0.0, 0.0, 0.0)

    def moving(self, time: float) -> bool:
        return any(self._twist) and time - self.commanded < TWIST_TIMEOUT

    def submit(self, twist: Vector, time: float) -> None:
        if all(map(math.isfinite, twist)):
            self.commands += 1
            self._twist, self.commanded = twist, time
            self._hung = self._hung and any(twist)

    def update(self, time: float) -> None:
        if self.fault and self.moving(time):
            self.fault, self._hung = None, True
        if self.moving(time) and not self._hung:
            self._advance(time)

    def _advance(self, time: float) -> None:
        forward, left, turn = (min(max(v, -most), most) for v, most in zip(self._twist, TWIST_LIMITS, strict=True))
        pose = self._physics.targets[: len(BASE_JOINTS)]
        cos, sin = math.cos(pose[2]), math.sin(pose[2])
        pose += PERIOD * np.array([cos * forward - sin * left, sin * forward + cos * left, turn])
