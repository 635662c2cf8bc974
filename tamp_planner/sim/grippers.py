"""Gripper controllers: ros2_control's, Franka's, Toyota's and a vacuum's."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Controller, Robot
from tamp_planner.sim.controllers import Goal, Rejected, Run, SimulatedController, Trajectory, TrajectoryController
from tamp_planner.sim.hands import Cup
from tamp_planner.sim.hands.fingers import PAD_FORCE
from tamp_planner.sim.physics import Physics

GOAL_TOLERANCE, STALL_VELOCITY, STALL_TIME = 0.01, 0.001, 1.0
# Franka's, in metres of one finger's joint, which is half the width.
FRANKA_WIDEST, FRANKA_SAME, FRANKA_WINDOW = 0.0397, 0.00005, 0.0025
HSR_GOAL_TOLERANCE, HSR_GOAL_TIME = 0.2, 0.05
GRASP_TIME = 0.2  # s for which fingers that grasp by force stand before their goal ends


class GripperController(SimulatedController):
    """The gripper action controllers: stalling on an object aborts the goal, and the fingers keep their grip."""

    _last_movement = 0.0

    @property
    def position(self) -> float:
        return float(self._physics.positions[self.columns[0]]) * self.spec.scale

    def submit(self, position: float, time: float, effort: float = 0.0) -> Goal:
        if not math.isfinite(position):
            raise Rejected("the position is not finite")
        goal = self._admit()
        self._last_movement = time
        self._begin(position, effort)
        return goal

    def _begin(self, position: float, effort: float) -> None:
        self._physics.targets[self.columns[0]] = position / self.spec.scale
        self._physics.fingers[self.columns[0]].force = effort or PAD_FORCE

    def _stood_for(self, time: float) -> float:
        if abs(self._physics.velocities[self.columns[0]] * self.spec.scale) > STALL_VELOCITY:
            self._last_movement = time
        return time - self._last_movement

    def _advance(self, time: float) -> None:
        if self.goal is None:
            return
        if abs(self._physics.targets[self.columns[0]] * self.spec.scale - self.position) < GOAL_TOLERANCE:
            self._end("succeeded")
        elif self._stood_for(time) > STALL_TIME:
            self.goal.stalled = True
            self._end("aborted", message="stalled")


class FrankaGripper(GripperController):
    """franka_gripper: a command that closes is a grasp, which holds only if it ends near the commanded width."""

    _grasp: tuple[float, float] | None = None  # its position and force

    def _begin(self, position: float, effort: float) -> None:
        if not 0 <= position <= FRANKA_WIDEST:
            self._end("aborted", message="the width is out of range")
        elif abs(position - self.position) < FRANKA_SAME:
            self._end("succeeded")
        else:
            self._grasp = (position, effort) if position < self.position else None
            super()._begin(0.0 if self._grasp else position, effort)

    def _advance(self, time: float) -> None:
        if self.goal is None or self._stood_for(time) < GRASP_TIME:
            return
        failed = self._grasp is not None and abs(self.position - self._grasp[0]) > FRANKA_WINDOW
        if failed or (self._grasp and self._grasp[1] <= 0):
            self._hold()
            self._physics.fingers[self.columns[0]].go_limp()
        self._end("aborted" if failed else "succeeded")


class HandTrajectoryController(TrajectoryController):
    """The HSR's gripper: it checks only where it ends, goes on squeezing after an abort, and can grasp by torque.

    With `output_position_control`, as with Toyota's parameter of that name, a goal past the object is corrected by
    what it overshoots, and the correction stays for later goals.
    """

    checks_end = False

    def __init__(self, spec: Controller, robot: Robot, physics: Physics):
        super().__init__(spec, robot, physics)
        self.output_position_control = False
        self._hand = physics.fingers[self.columns[0]]
        self._correction = 0.0
        self._grasping_since: float | None = None

    def grasp(self, torque: float, time: float) -> Goal:
        """A negative torque closes."""
        goal, gripper = self._admit(), self._hand.gripper
        self._run, self._grasping_since = None, time
        self._physics.targets[self.columns] = gripper.closed if torque < 0 else gripper.open
        return goal

    def moving(self, time: float) -> bool:
        return super().moving(time) or (self.goal is not None and self._run is None and not self._hung)

    def _advance(self, time: float) -> None:
        if self._run or self.goal is None or self._grasping_since is None:
            super()._advance(time)
        elif abs(self._physics.velocities[self.columns[0]]) > STALL_VELOCITY:
            self._grasping_since = time
        elif time - self._grasping_since > GRASP_TIME:
            self.goal.stalled = True
            self._end("succeeded")

    def _command(self, run: Run, time: float) -> None:
        super()._command(run, time)
        overshoot = self._hand.position - self._physics.targets[self.columns[0]]
        if self.output_position_control and self._hand.grip:
            self._correction = max(self._correction, overshoot - 0.1 * HSR_GOAL_TOLERANCE)
        self._physics.targets[self.columns] += self._correction

    def _tolerances(self, trajectory: Trajectory) -> tuple[Array, Array, float]:
        return self._limits({}), np.array([HSR_GOAL_TOLERANCE]), HSR_GOAL_TIME

    def _miss_goal(self) -> None:
        self._run = None


class VacuumController(GripperController):
    """Switches a cup: on for any position but zero."""

    @property
    def cup(self) -> Cup:
        cup = self._physics.hands[self.spec.link]
        assert isinstance(cup, Cup)
        return cup

    @property
    def position(self) -> float:
        return self.cup.on * self.spec.scale

    def _begin(self, position: float, effort: float) -> None:
        self.cup.on = bool(position)
        self._physics.disturb()
        self._end("succeeded")
