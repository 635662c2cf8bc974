"""Where every link and body is at each moment of a plan."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from tamp_planner.checking.fault import Broken
from tamp_planner.checking.limits import Limits
from tamp_planner.geometry.mirror import Mirror
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, GripperMove, Move, Segment, Step, cost_of
from tamp_planner.model.pose import Array, Pose, from_values
from tamp_planner.model.task import Task

GRIPPER_SECONDS = 0.5  # a plan does not time its fingers
ACTION_SECONDS = 0.5  # how long a step that moves nothing is shown
KEY_SPACING = 0.06  # in joint space
MOST_KEYS = 6000


@dataclass(frozen=True, eq=False)
class Track:
    """Rows of `[x, y, z, qx, qy, qz, qw]`, one for each of `times`."""

    times: Array
    values: Array

    def pose(self, time: float) -> Pose:
        return from_values([float(np.interp(time, self.times, column)) for column in self.values.T])


@dataclass(frozen=True)
class Chapter:
    """One step. `moment` shows it best: its last grasp or release, or a load's greatest turn, or its end."""

    title: str
    start: float
    end: float
    moment: float
    body: str | None


class Recording:
    """It shows what the steps say, sound or not. `frames` has a track for each of the mirror's robot frames."""

    def __init__(self, task: Task, steps: list[Step]):
        self._mirror, self._limits = Mirror(task), Limits(task)
        self._spacing = max(KEY_SPACING, cost_of(steps) / MOST_KEYS)
        self._keys: dict[str | int, list[tuple[Array, Pose]]] = defaultdict(list)
        self.duration = 0.0
        for name, body in task.scene.bodies.items():
            self._keys[name].append((np.zeros(1), body.present_pose[None]))
        self._add(np.zeros(1), self._mirror.state[None])
        self.chapters = [self._play(number, step) for number, step in enumerate(steps, 1)]
        self.mounts = self._mirror.robot.mounts
        self.frames = [_track(keys) for name, keys in self._keys.items() if isinstance(name, int)]
        self.bodies = {name: _track(keys) for name, keys in self._keys.items() if isinstance(name, str)}

    def link_pose(self, link: str, time: float) -> Pose:
        frame, frame_from_link = self.mounts[link]
        return self.frames[frame].pose(time) @ frame_from_link

    def _play(self, number: int, step: Step) -> Chapter:
        start, moment, body = self.duration, None, None
        for segment in step.segments:
            try:
                self._take(segment)
            except Broken as broken:
                raise InvalidRequest(f"the plan is not for this task: step {number} ({step}): {broken}") from None
            if not isinstance(segment, Move | GripperMove):
                moment, body = self.duration, segment.body
        if body is None and step.segments and (body := next(iter(self._mirror.loads), None)):
            times, poses = (np.concatenate(column) for column in zip(*self._keys[body], strict=True))
            times, ups = times[times >= start], poses[times >= start, 2, :3]
            moment = float(times[(ups @ ups[0]).argmin()])
        self.duration = max(self.duration, start + ACTION_SECONDS)
        return Chapter(str(step), start, self.duration, self.duration if moment is None else moment, body)

    def _take(self, segment: Segment) -> None:
        mirror = self._mirror
        if isinstance(segment, Move):
            self._travel(segment.joints, np.maximum.accumulate(segment.times - segment.times[0]), segment.positions)
        elif isinstance(segment, GripperMove):
            here = mirror.state[self._limits.columns(segment.joints)]
            self._travel(segment.joints, np.array([0, GRIPPER_SECONDS]), np.array([here, segment.positions]))
        elif segment.body not in mirror.scene.bodies:
            raise Broken(f"the scene has no object {segment.body}")
        elif not isinstance(segment, Attach):
            mirror.detach(segment.body)
        elif segment.link in mirror.robot.mounts:
            mirror.attach(segment.body, segment.link)
        else:
            raise Broken(f"the robot has no link {segment.link}")

    def _travel(self, joints: tuple[str, ...], times: Array, positions: Array) -> None:
        covered = np.r_[0, np.cumsum(np.linalg.norm(np.diff(positions, axis=0), axis=1))]
        marks = np.interp(np.arange(0, covered[-1], self._spacing), covered, times)
        keys = np.unique(np.r_[marks, np.linspace(0, times[-1], 5)])
        states = np.repeat(self._mirror.state[None], len(keys), axis=0)
        states[:, self._limits.columns(joints)] = np.transpose([np.interp(keys, times, one) for one in positions.T])
        self._add(self.duration + keys, states)

    def _add(self, times: Array, states: Array) -> None:
        frames, carried = self._mirror.frames(states), self._mirror.carried
        for name, poses in zip([*range(len(frames) - len(carried)), *carried], frames, strict=True):
            self._keys[name].append((times[[0, -1]], np.array([poses, poses])) if poses.ndim == 2 else (times, poses))
        self._mirror.go(states[-1])
        self.duration = float(times[-1])


def _track(keys: list[tuple[Array, Pose]]) -> Track:
    times, poses = (np.concatenate(column) for column in zip(*keys, strict=True))
    turns = Rotation.from_matrix(poses[:, :3, :3]).as_quat()
    # Neighbouring quaternions must be on the same side, or a blend of them passes through zero.
    turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
    return Track(times, np.c_[poses[:, :3, 3], turns])
