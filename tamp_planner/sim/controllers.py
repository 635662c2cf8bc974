"""Controllers that accept, run and end goals by the rules of ros2_control."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from scipy.interpolate import BPoly, CubicHermiteSpline, make_interp_spline

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Controller, Robot
from tamp_planner.sim.physics import PERIOD, Physics

INVALID_GOAL, PATH_TOLERANCE_VIOLATED, GOAL_TOLERANCE_VIOLATED = -1, -4, -5
LARGEST_END_VELOCITY = 1.19e-7
STOPPED_VELOCITY = 0.01


class Rejected(Exception):
    """A real controller tells only its log why."""


class Point(NamedTuple):
    time: float
    positions: Sequence[float]
    velocities: Sequence[float] = ()
    accelerations: Sequence[float] = ()
    effort: Sequence[float] = ()


@dataclass(frozen=True)
class Trajectory:
    """A FollowJointTrajectory goal. A stamp of 0 means now; a tolerance of 0 keeps the default, and -1 removes it."""

    joints: Sequence[str]
    points: Sequence[Point]
    stamp: float = 0.0
    path_tolerances: Mapping[str, float] = field(default_factory=dict)
    goal_tolerances: Mapping[str, float] = field(default_factory=dict)
    goal_time: float = 0.0


@dataclass
class Goal:
    status: Literal["active", "succeeded", "aborted", "canceled"] = "active"
    code: int = 0
    message: str = ""
    stalled: bool = False


class SimulatedController:
    """`fault`, if set, strikes the next goal (reject) or the running one (abort, hang)."""

    def __init__(self, spec: Controller, robot: Robot, physics: Physics):
        self.spec, self._physics = spec, physics
        self.goal: Goal | None = None
        self.fault: str | None = None
        self.commands = 0  # how many it has taken, from anyone
        self.columns = [robot.driven.index(joint) for joint in spec.joints]
        self._hung = False

    def moving(self, time: float) -> bool:
        return self.goal is not None and not self._hung

    def cancel(self, goal: Goal) -> None:
        if goal is self.goal:
            self.commands += 1
            self._hold()
            self._end("canceled")

    def update(self, time: float) -> None:
        if self.fault in ("abort", "hang") and self.moving(time):
            self._hold()
            self._hung = self.fault == "hang"
            if self.fault == "abort":
                self._end("aborted", PATH_TOLERANCE_VIOLATED, "path tolerance violated")
            self.fault = None
        if not self._hung:
            self._advance(time)

    def _advance(self, time: float) -> None:
        raise NotImplementedError

    def _admit(self) -> Goal:
        if self.fault == "reject":
            self.fault = None
            raise Rejected("the controller is not active")
        self._end("aborted", INVALID_GOAL, "replaced by a new goal")
        self.goal, self.commands = Goal(), self.commands + 1
        return self.goal

    def _hold(self) -> None:
        self._physics.targets[self.columns] = self._physics.positions[self.columns]

    def _end(self, status: Literal["succeeded", "aborted", "canceled"], code: int = 0, message: str = "") -> None:
        if self.goal:
            self.goal.status, self.goal.code, self.goal.message = status, code, message
        self.goal, self._hung = None, False


@dataclass(frozen=True)
class Run:
    """A trajectory under way, with its columns in the controller's order."""

    curve: Callable[[float], Array]
    begin: float
    end: float
    path_tolerances: Array
    goal_tolerances: Array
    goal_time: float


class TrajectoryController(SimulatedController):
    """joint_trajectory_controller, with Jazzy's defaults."""

    checks_end = True

    def __init__(self, spec: Controller, robot: Robot, physics: Physics):
        super().__init__(spec, robot, physics)
        self.reference = physics.positions[self.columns]  # where its trajectory has the joints
        self._run: Run | None = None
        self._endless = np.array([robot.joints[joint].kind == "continuous" for joint in spec.joints])

    def moving(self, time: float) -> bool:
        return self._run is not None and time >= self._run.begin

    def submit(self, trajectory: Trajectory, time: float) -> Goal:
        run = self._prepare(trajectory, time)
        goal = self._admit()
        self._run, self.reference = run, self._physics.positions[self.columns]
        return goal

    def replace(self, trajectory: Trajectory, time: float) -> None:
        """A message on the controller's topic replaces the motion, but not the goal."""
        self._run, self._hung = self._prepare(trajectory, time), False
        self.commands += 1

    def _hold(self) -> None:
        super()._hold()
        self._run, self.reference = None, self._physics.positions[self.columns]

    def _check(self, trajectory: Trajectory, time: float) -> None:
        points, count = trajectory.points, len(trajectory.joints)
        if not points:
            raise Rejected("the trajectory is empty")
        if sorted(trajectory.joints) != sorted(self.spec.joints):
            raise Rejected(f"the joints must be exactly {', '.join(self.spec.joints)}")
        if self.checks_end and any(abs(speed) > LARGEST_END_VELOCITY for speed in points[-1].velocities):
            raise Rejected("the last point's velocity is not zero")
        if trajectory.stamp and trajectory.stamp + points[-1].time < time:
            raise Rejected("the trajectory ends in the past")
        if np.any(np.diff([point.time for point in points]) <= 0):
            raise Rejected("time_from_start does not rise strictly")
        for point in points:
            if len(point.positions) != count or {len(point.velocities), len(point.accelerations)} - {0, count}:
                raise Rejected("a point does not match the joint names")
            if len(point.effort):
                raise Rejected("a point has an effort")
            # The real controller would pass these on to the motors.
            if not all(map(math.isfinite, (*point.positions, *point.velocities, *point.accelerations))):
                raise Rejected("a point is not finite")

    def _prepare(self, trajectory: Trajectory, time: float) -> Run:
        self._check(trajectory, time)
        order = [list(trajectory.joints).index(joint) for joint in self.spec.joints]
        begin = trajectory.stamp or time
        times = begin + np.array([point.time for point in trajectory.points])
        columns = zip(*(point[1:4] for point in trajectory.points), strict=True)
        rows = [np.array(column)[:, order] if all(map(len, column)) else None for column in columns]
        derivatives = [each for each in rows[: 1 if rows[1] is None else 3] if each is not None]
        derivatives[0] = self._unwrapped(derivatives[0])
        if times[0] > time + 1e-9 or len(times) == 1:
            present = [
                self._physics.positions[self.columns],
                self._physics.velocities[self.columns],
                np.zeros(len(order)),
            ]
            derivatives = [np.vstack(pair) for pair in zip(present, derivatives, strict=False)]
            times = np.r_[min(time, times[0] - PERIOD), times]
        return Run(_interpolation(times, derivatives), begin, times[-1], *self._tolerances(trajectory))

    def _unwrapped(self, positions: Array) -> Array:
        turns = np.round((self._physics.positions[self.columns] - positions[0]) / math.tau)
        return positions + math.tau * turns * self._endless

    def _tolerances(self, trajectory: Trajectory) -> tuple[Array, Array, float]:
        given = [*trajectory.path_tolerances.items(), *trajectory.goal_tolerances.items()]
        if any(joint not in self.spec.joints or (value < 0 and value != -1) for joint, value in given):
            return self._limits({}), self._limits({}), 0.0
        return self._limits(trajectory.path_tolerances), self._limits(trajectory.goal_tolerances), trajectory.goal_time

    def _limits(self, tolerances: Mapping[str, float]) -> Array:
        values = np.array([tolerances.get(joint, 0.0) for joint in self.spec.joints])
        return np.where(values > 0, values, np.inf)

    def _advance(self, time: float) -> None:
        if (run := self._run) is None:
            return
        physics, columns = self._physics, self.columns
        error = np.abs(self.reference - physics.positions[columns])
        self._command(run, time)
        if time < run.end:
            if (error > run.path_tolerances).any():
                self._hold()
                self._end("aborted", PATH_TOLERANCE_VIOLATED, "path tolerance violated")
            return
        at_rest = not self.checks_end or np.abs(physics.velocities[columns]).max() < STOPPED_VELOCITY
        if at_rest and (error <= run.goal_tolerances).all():
            self._run = None
            self._end("succeeded")
        elif run.goal_time > 0 and time > run.end + run.goal_time:
            self._miss_goal()
            self._end("aborted", GOAL_TOLERANCE_VIOLATED, "goal tolerance violated")

    def _command(self, run: Run, time: float) -> None:
        self._physics.targets[self.columns] = self.reference = run.curve(min(time + PERIOD, run.end))

    def _miss_goal(self) -> None:
        self._hold()


def _interpolation(times: Array, derivatives: list[Array]) -> Callable[[float], Array]:
    """Linear through positions, cubic with velocities, quintic with accelerations."""
    if len(derivatives) == 1:
        return make_interp_spline(times, derivatives[0], k=1)
    if len(derivatives) == 2:
        return CubicHermiteSpline(times, *derivatives)
    return BPoly.from_derivatives(times, np.stack(derivatives, axis=1))
