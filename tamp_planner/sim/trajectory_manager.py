"""MoveIt's trajectory execution manager, which stands behind execute_trajectory and moveit_py."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from tamp_planner.execution.ports import Command
from tamp_planner.model.robot import Controller
from tamp_planner.sim.controllers import Goal, Point, Rejected, Trajectory
from tamp_planner.sim.simulator import Simulator

SUCCESS, CONTROL_FAILED, TIMED_OUT, PREEMPTED = 1, -4, -6, -7
START_TOLERANCE = 0.01
DURATION_SCALING, DURATION_MARGIN = 1.1, 0.5


@dataclass
class _Job:
    trajectory: Trajectory
    goal: Goal = field(default_factory=Goal)
    parts: list[Command] = field(default_factory=list)
    ending: int | None = None  # its code, while the controllers are being stopped
    deadline: float | None = None  # None until it starts


class TrajectoryManager:
    """Runs trajectories one after another, each split over the controllers by joint name.

    It is a client of the controllers like any other: `send` gives one of them a goal.
    """

    def __init__(self, simulator: Simulator, send: Callable[[Controller, Trajectory], Command]):
        self._simulator, self._send = simulator, send
        self._jobs: deque[_Job] = deque()

    def submit(self, trajectory: Trajectory) -> Goal:
        self._jobs.append(_Job(trajectory))
        return self._jobs[-1].goal

    def stop(self) -> None:
        if self._jobs and self._jobs[0].deadline is not None:
            self._jobs[0].ending = self._jobs[0].ending or PREEMPTED
            self.update()

    def update(self) -> None:
        if not self._jobs:
            return
        job = self._jobs[0]
        if job.deadline is None:
            try:
                self._start(job)
            except Rejected as reason:
                self._end(CONTROL_FAILED, str(reason))
            return
        finished = all(part.done for part in job.parts)
        if job.ending is None:
            if errors := [part for part in job.parts if part.error]:
                job.ending = PREEMPTED if errors[0].preempted else CONTROL_FAILED
            elif finished or self._simulator.time > job.deadline:
                job.ending = SUCCESS if finished else TIMED_OUT
        if job.ending is not None and finished:
            self._end(job.ending)
        elif job.ending is not None:
            for part in job.parts:
                part.cancel()

    def _start(self, job: _Job) -> None:
        trajectory, now = job.trajectory, self._simulator.time
        self._check(trajectory)
        for controller in (each.spec for each in self._simulator.controllers.values()):
            if columns := [i for i, joint in enumerate(trajectory.joints) if joint in controller.joints]:
                job.parts.append(self._send(controller, _columns_of(trajectory, columns)))
        duration = max(0.0, trajectory.stamp - now) + trajectory.points[-1].time
        job.deadline = now + duration * DURATION_SCALING + DURATION_MARGIN

    def _check(self, trajectory: Trajectory) -> None:
        count, present = len(trajectory.joints), self._simulator.positions()
        sizes = {len(values) for point in trajectory.points for values in point[2:]}
        if not trajectory.points or sizes - {0, count} or any(len(p.positions) != count for p in trajectory.points):
            raise Rejected("the trajectory is empty, or a point does not match the joint names")
        if self._simulator.silent:
            raise Rejected("there is no recent joint state")
        specs = [each.spec for each in self._simulator.controllers.values() if each.spec.kind != "Twist"]
        for joint, value in zip(trajectory.joints, trajectory.points[0].positions, strict=True):
            if not any(joint in spec.joints for spec in specs):
                raise Rejected(f"no controller drives {joint}")
            offset = value - present[joint]
            if self._simulator.task.robot.joints[joint].kind == "continuous" and math.isfinite(offset):
                offset = math.remainder(offset, math.tau)
            if not abs(offset) <= START_TOLERANCE:
                raise Rejected(f"the first point is {abs(offset):.3f} from the present {joint}")

    def _end(self, code: int, message: str = "") -> None:
        job = self._jobs.popleft()
        job.goal.status, job.goal.code, job.goal.message = "succeeded" if code == SUCCESS else "aborted", code, message


def _columns_of(trajectory: Trajectory, columns: list[int]) -> Trajectory:
    points = [
        Point(point.time, *([values[i] for i in columns] if len(values) else [] for values in point[1:]))
        for point in trajectory.points
    ]
    return Trajectory([trajectory.joints[i] for i in columns], points, trajectory.stamp)
