"""Mending what is left of a plan, so that it starts where the robot now is."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from tamp_planner.checking.motions import first_fault
from tamp_planner.execution.trajectories import end_of, is_still, nearest_turn, remainder, retraced, straight
from tamp_planner.model.plan import Move, Plan, Segment, Step
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import JointGoal, Task

FURTHEST_STRAY = 0.25  # m or rad; further off, the robot is not where the plan can be taken up
LOOK_BACK = 1.0  # s of the move before its last known phase in which the robot may have stopped


def holds_handle(task: Task) -> bool:
    return task.held is not None and task.scene.bodies[task.held.body].joint is not None


def with_segments(steps: Sequence[Step], segments: Sequence[Segment]) -> list[Step]:
    """The steps, with other segments in the first."""
    return [replace(steps[0], segments=tuple(segments)), *steps[1:]]


def cut_short(
    steps: Sequence[Step], robot: Robot, present: Mapping[str, float], phase: float
) -> tuple[list[Step], dict[str, float]]:
    """The steps without what the robot has covered of their first move, and the joint values at which they go on."""
    move, *later = steps[0].segments
    assert isinstance(move, Move)
    rest = remainder(move, robot, present, phase - LOOK_BACK)
    if rest is None:
        return with_segments(steps, later), end_of(move)
    return with_segments(steps, [rest, *later]), dict(zip(rest.joints, rest.positions[0].tolist(), strict=True))


def back_off(
    steps: Sequence[Step], robot: Robot, present: Mapping[str, float], phase: float, distance: float
) -> Move | None:
    """The way back along the steps' first move, in which the robot has jammed."""
    move = steps[0].segments[0]
    assert isinstance(move, Move)
    retreat = retraced(move, robot, present, phase - LOOK_BACK, distance)
    return None if is_still(retreat) else retreat


def rejoined(
    task: Task, steps: Sequence[Step], posture: Mapping[str, float], tolerance: float
) -> tuple[Task, list[Step], str | None]:
    """The task and the steps made to fit each other, when the steps go on from `posture`; or else why they cannot.

    Joints within `tolerance` of it count as there. A straight move brings the others back, unless the steps never
    use them: a head that someone turned may stay so.
    """
    robot, fingers = task.robot, task.robot.finger_joints
    start = {joint: nearest_turn(robot, joint, value, posture[joint]) for joint, value in task.start.items()}
    offsets = {joint: abs(start[joint] - posture[joint]) for joint in robot.driven if joint not in fingers}
    start.update({joint: posture[joint] for joint, offset in offsets.items() if offset <= tolerance})
    planned = {joint for step in steps for move in step.moves for joint in move.joints}
    stray = {joint: posture[joint] for joint, offset in offsets.items() if offset > tolerance and joint in planned}
    for joint in stray:
        if offsets[joint] > FURTHEST_STRAY:
            reason = f"{joint} is at {start[joint]:.3f}, but the plan goes on from {posture[joint]:.3f}"
            return task, list(steps), reason
    if stray:
        steps = with_segments(steps, [straight(robot, start, stray), *steps[0].segments])
    return _moved_to(task, start), list(steps), None


def with_detour(task: Task, steps: Sequence[Step], replan: Callable[[Task], Plan]) -> list[Step] | None:
    """The steps with their first run of moves planned anew, if that run is all that is blocked."""
    segments = steps[0].segments if steps else ()
    count = next((i for i, segment in enumerate(segments) if not isinstance(segment, Move)), len(segments))
    if not count or holds_handle(task):
        return None
    end = {joint: value for move in steps[0].moves[:count] for joint, value in end_of(move).items()}
    later = with_segments(steps, segments[count:])
    if first_fault(_moved_to(task, end), later):
        return None
    motion = replan(replace(task, goal=JointGoal({**task.start, **end})))
    if not motion.succeeded or any(step.action != "move" for step in motion.steps):
        return None
    return with_segments(steps, [*(move for step in motion.steps for move in step.moves), *segments[count:]])


def _moved_to(task: Task, joints: Mapping[str, float]) -> Task:
    start, bodies = {**task.start, **joints}, dict(task.scene.bodies)
    if (held := task.held) and not bodies[held.body].joint:
        bodies[held.body] = replace(
            bodies[held.body], pose=task.robot.link_poses(start)[held.link] @ held.link_from_body
        )
    return replace(task, start=start, scene=replace(task.scene, bodies=bodies))
