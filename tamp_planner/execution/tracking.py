"""Whether the robot is on its trajectory."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from tamp_planner.execution.faults import Drifted, FellShort
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.trajectories import Curve
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Controller, Robot

LONGEST_LEAD = 0.25  # s by which a robot may seem early, as clocks and stamps are never exact
LAG_STEP = 0.01  # s
LONGEST_STALL = 0.25  # s that a robot may stand where its trajectory goes on
STANDING = 0.1  # of the path tolerances: a robot that has moved less is standing


class Tracking:
    """Compares each joint, at the time it was measured, with the trajectory.

    A delay that all joints share keeps the robot on the path that was checked, so it is allowed up to `max_lag`.
    One joint that trails the others takes the robot off that path, and soon counts as a fault. So does a standstill
    in mid-motion. `owners` has the controller of each joint that is commanded; the move's other joints carry those.
    """

    def __init__(self, move: Move, robot: Robot, settings: Settings, owners: Mapping[str, Controller]):
        self.phase = 0.0  # the time on the trajectory that the robot has reached
        self._joints, self._curve, self._owners, self._max_lag = move.joints, Curve(move), owners, settings.max_lag
        self._checked: list[Reading] = []
        self._moved: tuple[Array, float, float] | None = None  # when last seen to move: positions, stamp, start
        self._first: Array | None = None
        joints = [robot.joints[joint] for joint in move.joints]
        self._commanded = np.array([joint in owners for joint in move.joints])
        self._endless = np.array([joint.kind == "continuous" for joint in joints])
        self._units = ["m" if joint.kind == "prismatic" else "rad" for joint in joints]
        self._tolerances = np.array(
            [settings.tolerance(j, as_base=j.name in owners and owners[j.name].kind != "Twist") for j in joints]
        )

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
        excess = self._excess(errors)
        commanded = excess[:, self._commanded].max(axis=1)
        best, on_time = int(np.argmin(commanded)), excess[round(LONGEST_LEAD / LAG_STEP)]
        if commanded[best] <= 1:
            self.phase = float(np.clip(stamps.min() - start - lags[best], 0.0, self._curve.duration))
        if commanded[best] > 1 or self._stalled(positions, stamps, start + lags[best]):
            worst = int(np.argmax(on_time * self._commanded))
            name = self._owners[self._joints[worst]].name
            raise FellShort(f"{name} is not following its trajectory: {self._offset(worst, on_time)}")
        if excess[best].max() > 1:
            raise Drifted(f"the robot has shifted: {self._offset(int(np.argmax(excess[best])), excess[best])}")

    def _excess(self, errors: Array) -> Array:
        """Errors as multiples of the tolerances."""
        return np.abs(np.where(self._endless, (errors + math.pi) % math.tau - math.pi, errors)) / self._tolerances

    def _stalled(self, positions: Array, stamps: Array, began: float) -> bool:
        """A robot that has yet to start may only be late. One that stands again has been stopped by something."""
        self._first = positions if self._first is None else self._first
        if self._excess(positions - (self._moved[0] if self._moved else self._first)).max() > STANDING:
            self._moved = (positions, stamps.max(), began)
        if self._moved is None:
            return False
        (_, since, began), until = self._moved, stamps.min()  # sources are read apart, and all stood between these
        due = self._curve.position(until - began) - self._curve.position(since - began)
        return until - since > LONGEST_STALL and self._excess(due).max() > 1

    def _offset(self, column: int, excess: Array) -> str:
        return f"{self._joints[column]} is {excess[column] * self._tolerances[column]:.3f} {self._units[column]} off"
