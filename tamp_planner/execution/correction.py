"""Bending a plan's approaches and retreats to bodies that are a little off, and leaving the rest of it as it is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from tamp_planner.execution.perception.track import shift
from tamp_planner.execution.trajectories import within_limits
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.relations import is_round
from tamp_planner.model.plan import Attach, Detach, Move, Segment, Step
from tamp_planner.model.pose import Array, Pose, inverse, translation
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.task import Task

LARGEST_SHIFT = 0.05  # m; a body that is further off is planned for again
PARALLEL = 0.06  # m of the hand's path next to a body that are shifted whole, so that they stay straight
BLEND = 0.25  # m further along it, over which the shift fades


@dataclass
class _Span:
    """The moves between two grasps or releases, as rows of the whole robot's joints."""

    moves: list[Move]
    rows: list[Array]


def target_of(scene: Scene, step: Step, segment: Segment) -> str | None:
    """The body at which the hand must arrive for an `attach` or a `detach`: the one to take, or the support."""
    if isinstance(segment, Attach):
        return segment.body
    named = (scene.regions[arg].parent if arg in scene.regions else arg for arg in reversed(step.args))
    return next((n for n in named if n in scene.bodies and isinstance(segment, Detach) and n != segment.body), None)


def corrected(task: Task, steps: Sequence[Step], before: Mapping[str, Body]) -> list[Step] | None:
    """The steps, which were right for the bodies `before`, for the task's. None if none can or need be bent."""
    bodies, space = task.scene.bodies, JointSpace(task.robot)
    shifts = {
        name: _displacement(before[name], body)
        for name, body in bodies.items()
        if name in before and body is not before[name] and 1e-4 < shift(before[name], body) <= LARGEST_SHIFT
    }
    spans, events = _spans(space, task, steps)
    links = {task.held.body: task.held.link} if task.held else {}
    bent = False
    for number, (step, event) in enumerate(events):
        link = links[event.body] = event.link if isinstance(event, Attach) else links.get(event.body, "")
        on_joint = event.body in bodies and bodies[event.body].joint is not None
        if isinstance(event, Detach) and on_joint and not number:
            continue  # the handle is held already
        delta = shifts.get(event.body if on_joint else target_of(task.scene, step, event) or "")
        if isinstance(event, Detach) and not on_joint:
            shifts.pop(event.body, None)
            shifts.update({} if delta is None else {event.body: delta})
        if delta is None or (arm := task.robot.arm_at(link)) is None:
            continue
        solver, bent = ArmSolver(space, arm), True
        pulling = on_joint and isinstance(event, Attach)
        arrives = (on_joint and not pulling) or _bend(solver, spans[number], delta, at_end=True)
        if not (arrives and _bend(solver, spans[number + 1], delta, at_end=False, whole=pulling)):
            return None
    return _rebuilt(space, steps, spans) if bent else None


def _displacement(before: Body, after: Body) -> Pose:
    if is_round(after):
        return translation(after.present_pose[:3, 3] - before.present_pose[:3, 3])
    return after.present_pose @ inverse(before.present_pose)


def _spans(
    space: JointSpace, task: Task, steps: Sequence[Step]
) -> tuple[list[_Span], list[tuple[Step, Attach | Detach]]]:
    spans, events, here = [_Span([], [])], list[tuple[Step, Attach | Detach]](), space.array(task.start)
    for step in steps:
        for segment in step.segments:
            if isinstance(segment, Move):
                rows = np.tile(here, (len(segment.times), 1))
                rows[:, space.indices(segment.joints)] = segment.positions
                spans[-1].moves.append(segment)
                spans[-1].rows.append(rows)
                here = rows[-1]
            elif isinstance(segment, Attach | Detach):
                events.append((step, segment))
                spans.append(_Span([], []))
    return spans, events


def _bend(solver: ArmSolver, span: _Span, delta: Pose, at_end: bool, whole: bool = False) -> bool:
    """Shift the hand by `delta` at one end of the span, fading along it. False if the arm cannot follow."""
    if not span.rows:
        return not at_end
    rows = np.concatenate(span.rows)
    hands = solver.hand_poses(rows)
    along = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(hands[:, :3, 3], axis=0), axis=1))]
    parallel, blend = min(PARALLEL, along[-1] / 4), min(BLEND, max(along[-1] / 2, 1e-9))
    faded = np.clip(((along[-1] - along if at_end else along) - parallel) / blend, 0.0, 1.0) * (not whole)
    weights = 1 - faded**2 * (3 - 2 * faded)
    near, targets = weights > 0, hands.copy()
    turns = Rotation.from_rotvec(np.outer(weights, Rotation.from_matrix(delta[:3, :3]).as_rotvec())).as_matrix()
    targets[:, :3, :3] = turns @ hands[:, :3, :3]
    targets[:, :3, 3] += weights[:, None] * (delta @ hands - hands)[:, :3, 3]
    rows[near], solved = solver.nudge(targets[near], rows[near])
    span.rows = np.split(rows, np.cumsum([len(each) for each in span.rows])[:-1])
    return bool(solved.all())


def _rebuilt(space: JointSpace, steps: Sequence[Step], spans: Sequence[_Span]) -> list[Step]:
    rows = iter([each for span in spans for each in span.rows])

    def rebuilt(move: Move) -> Move:
        new, columns = next(rows), space.indices(move.joints)
        change = new - new[0]
        change[:, columns] = new[:, columns] - move.positions
        if np.abs(change).max() < 1e-9:
            return move
        velocities = np.gradient(change, move.times, axis=0)
        velocities[[0, -1]] = 0.0
        velocities[:, columns] += move.velocities
        used = np.union1d(columns, np.flatnonzero(np.abs(change).max(axis=0) > 1e-9))
        joints = tuple(space.names[column] for column in used)
        return within_limits(Move(joints, move.times, new[:, used], velocities[:, used]), space.robot)

    return [
        replace(step, segments=tuple(rebuilt(each) if isinstance(each, Move) else each for each in step.segments))
        for step in steps
    ]
