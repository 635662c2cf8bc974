"""Where the head looks during a step: ahead of a driving base, and otherwise at what the hand is to handle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from tamp_planner.checking.motions import first_fault
from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.embodiment.head import Head, unit
from tamp_planner.execution.trajectories import end_of, is_still, joined
from tamp_planner.model.plan import Attach, Detach, Move, Step
from tamp_planner.model.pose import Array, apply
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task

AHEAD = 1.2  # m in the direction of travel, at the height
AHEAD_HEIGHT = 0.4  # m
HEADING_SPAN = 0.3  # m of the base's path that give the direction of travel
ARRIVING = 0.6  # m of driving left, from which on the head looks at the target
SHARE_OF_LIMITS = 0.7  # of the head's speed and acceleration
INSIDE_RANGE = 0.05  # rad that it keeps from its ends
NODS = (np.inf, 0.45, 0.2, 0.0)  # rad by which it may nod, tried in turn: a tucked arm is in the way
_GRID, _ZOOMS = 5, 4


def glances(task: Task, step: Step, head: Head, rest: Mapping[str, float]) -> dict[Move, Move] | None:
    """A motion of the head for each move of a step that is under way, checked in the mirror.

    `rest` is the head's posture in the plan, to which it returns if it cannot look. None if even that fails.
    """
    aims, at_rest = list(_aims(task, step, head, rest)), np.array([rest[joint] for joint in head.joints])
    # Wherever a stop leaves the head, the next plan must be able to draw the arms in beside it.
    carry = {joint: value for arm in task.robot.arms for joint, value in arm.carry.items()}
    tucked = Task(task.robot, Scene(), {**task.start, **carry}, None)
    for freedom in (*(np.r_[np.full(len(at_rest) - 1, np.inf), nod] for nod in NODS), 0.0):
        found, here = {}, np.array([task.start[joint] for joint in head.joints])
        for move, aim in zip(step.moves, aims, strict=True):
            found[move] = _pursuit(head, move.times, here, np.clip(aim, at_rest - freedom, at_rest + freedom))
            here = found[move].positions[-1]
        if np.any(freedom) and first_fault(tucked, [Step("move", (), tuple(found.values()))]):
            continue
        both = tuple(joined([each, found[each]]) if each in found else each for each in step.segments)
        if all(map(is_still, found.values())) or not first_fault(task, [replace(step, segments=both)], under_way=True):
            return found
    return None


def _aims(task: Task, step: Step, head: Head, rest: Mapping[str, float]) -> Iterator[Array]:
    """For each move, rows of the head's joints. With nothing to look at, it rests."""
    posture, target, at_rest = dict(task.start), _target(task, step), np.array([rest[joint] for joint in head.joints])
    for move in step.moves:
        values = {**posture, **dict(zip(move.joints, move.positions.T, strict=True))}
        points = _points(task, values, len(move.times), target)
        yield np.where(np.isnan(points[:, :1]), at_rest, _aimed(head, values, np.nan_to_num(points), at_rest))
        posture.update(end_of(move))


def _target(task: Task, step: Step) -> Array:
    """Where the hand next takes or leaves something. NaN if it does not."""
    posture = dict(task.start)
    for segment in step.segments:
        if isinstance(segment, Attach | Detach):
            link = segment.link if isinstance(segment, Attach) else task.held.link if task.held else ""
            arm = task.robot.arm_at(link) or task.robot.arms[0]
            return apply(task.robot.link_poses(posture)[arm.gripper.link], end_effector_of(task.robot, arm).centre)
        posture.update(end_of(segment) if isinstance(segment, Move) else {})
    return np.full(3, np.nan)


def _points(task: Task, values: Mapping[str, Array | float], count: int, target: Array) -> Array:
    points = np.tile(target, (count, 1))
    if task.robot.mobile:
        path = np.column_stack([np.broadcast_to(values[joint], count) for joint in BASE_JOINTS[:2]])
        along = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
        later = np.column_stack([np.interp(along + HEADING_SPAN, along, column) for column in path.T])
        driving = along < along[-1] - ARRIVING
        points[driving] = np.c_[path + AHEAD * unit(later - path), np.full(count, AHEAD_HEIGHT)][driving]
    return points


def _aimed(head: Head, values: Mapping[str, Array | float], points: Array, here: Array) -> Array:
    """For each row, the head's joints that point nearest to the point, by a grid that closes in."""
    joints = [head.robot.joints[joint] for joint in head.joints]
    lowest = np.maximum([joint.lower + INSIDE_RANGE for joint in joints], here - np.pi)
    highest = np.minimum([joint.upper - INSIDE_RANGE for joint in joints], here + np.pi)
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, _GRID)] * len(joints)), axis=-1).reshape(-1, len(joints))
    best, half = np.tile((lowest + highest) / 2, (len(points), 1)), (highest - lowest) / 2
    body = {name: np.reshape(value, (-1, 1)) for name, value in values.items()}
    for _ in range(_ZOOMS):
        tried = np.clip(best[:, None] + half * grid, lowest, highest)
        eyes, views = head.gaze({**body, **dict(zip(head.joints, np.moveaxis(tried, 2, 0), strict=True))})
        chosen = (unit(points[:, None] - eyes) * views).sum(axis=2).argmax(axis=1)
        best, half = tried[np.arange(len(points)), chosen], half * 1.5 / (_GRID - 1)
    return best


def _pursuit(head: Head, times: Array, here: Array, aims: Array) -> Move:
    """The head chases its aims within its limits, and stands at the end."""
    joints = [head.robot.joints[joint] for joint in head.joints]
    fastest, hardest = SHARE_OF_LIMITS * np.array([(joint.velocity, joint.acceleration) for joint in joints]).T
    positions, velocities = np.tile(here, (len(times), 1)), np.zeros((len(times), len(here)))
    for row in range(1, len(times)):
        interval, speed = times[row] - times[row - 1], velocities[row - 1]
        gap = aims[row] - positions[row - 1] - speed * interval / 2
        bounds = (fastest, np.sqrt(hardest * np.abs(gap)), np.abs(gap) / max(2 * interval, 0.5))
        wanted = np.sign(gap) * np.minimum.reduce(bounds)
        stoppable = hardest * (times[-1] - times[row])
        velocities[row] = np.clip(
            np.clip(wanted, speed - hardest * interval, speed + hardest * interval), -stoppable, stoppable
        )
        positions[row] = positions[row - 1] + interval * (speed + velocities[row]) / 2
    return Move(head.joints, times, positions, velocities)
