"""Whether the robot is on its trajectory."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.trajectories import Curve
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import Robot

LONGEST_LEAD = 0.25  # s by which a robot may seem early, as clocks and stamps are never exact
LAG_STEP = 0.01


class Tracking:
    """Compares each joint, at the time it was measured, with the trajectory.

    A delay that all joints share keeps the robot on the path that was checked, so it is allowed up to `max_lag`.
    One joint that trails the others takes the robot off that path, and soon counts as a fault.
    """

    def __init__(self, move: Move, robot: Robot, settings: Settings, owners: Mapping[str, str]):
        self.phase = 0.0  # the time on the trajectory that the robot has reached
        self._joints, self._curve, self._owners, self._max_lag = move.joints, Curve(move), owners, settings.max_lag
        self._checked: list[Reading] = []
        kinds = np.array([robot.joints[joint].kind for joint in move.joints])
        self._endless = kinds == "continuous"
        self._units = np.where(kinds == "prismatic", "m", "rad")
        self._tolerances = np.where(kinds == "prismatic", settings.path_tolerance, settings.path_angle_tolerance)

    def check(self, readings: Mapping[str, Reading], start: float, doubt: float) -> None:
        """Raise if the robot has left the trajectory, which began at `start` or up to `doubt` seconds later."""
        measured = [readings[joint] for joint in self._joints]
        if measured == self._checked:
            return
        self._checked = measured
        positions, stamps = np.array(measured).T
        lags = np.arange(-LONGEST_LEAD, self._max_lag + doubt, LAG_STEP)
        errors = np.empty((len(lags), len(positions)))
        for stamp in set(stamps):
            columns = stamps == stamp
            errors[:, columns] = (self._curve.position(stamp - start - lags) - positions)[:, columns]
        errors[:, self._endless] = (errors[:, self._endless] + math.pi) % math.tau - math.pi
        excess = np.abs(errors) / self._tolerances
        best = int(np.argmin(excess.max(axis=1)))
        if excess[best].max() > 1:
            on_time = round(LONGEST_LEAD / LAG_STEP)
            worst = int(np.argmax(excess[on_time]))
            joint, error = self._joints[worst], abs(errors[on_time, worst])
            raise ExecutionFailed(
                f"{self._owners.get(joint, 'the robot')} is not following its trajectory: "
                f"{joint} is {error:.3f} {self._units[worst]} off"
            )
        self.phase = float(np.clip(stamps.min() - start - lags[best], 0.0, self._curve.duration))
