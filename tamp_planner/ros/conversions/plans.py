"""A plan, to and from TaskPlan."""

from __future__ import annotations

from typing import Any

from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.formats.plan_file import plan_from_dict
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, GripperMove, Move, Plan, Segment
from tamp_planner.msg import TaskPlan, TaskSegment, TaskStep
from tamp_planner.ros.conversions.poses import seconds
from tamp_planner.ros.conversions.trajectories import to_trajectory


def plan_to_msg(plan: Plan, goal: str, task: str) -> TaskPlan:
    return TaskPlan(
        goal=goal,
        task=task,
        robot=plan.robot,
        algorithm=plan.algorithm,
        seed=plan.seed,
        cost=float(plan.cost),
        start=JointState(name=list(plan.start), position=[float(value) for value in plan.start.values()]),
        steps=[
            TaskStep(action=step.action, args=list(step.args), segments=[*map(_segment_to_msg, step.segments)])
            for step in plan.steps
        ],
    )


def plan_from_msg(message: TaskPlan) -> Plan:
    """Held to the same rules as a plan file. Raises InvalidRequest."""
    if not message.start.name or len(message.start.name) != len(message.start.position):
        raise InvalidRequest("the plan has no start, with a position for each joint: did planning succeed?")
    steps = [
        {"action": step.action, "args": list(step.args), "segments": [*map(_segment_fields, step.segments)]}
        for step in message.steps
    ]
    header = {name: getattr(message, name) for name in ("robot", "algorithm", "seed", "cost")}
    start = dict(zip(message.start.name, message.start.position, strict=True))
    return plan_from_dict({"format": 1, "status": "success", **header, "start": start, "steps": steps})


def _segment_to_msg(segment: Segment) -> TaskSegment:
    if isinstance(segment, Move):
        return TaskSegment(kind=TaskSegment.MOVE, trajectory=to_trajectory(segment))
    if isinstance(segment, GripperMove):
        point = JointTrajectoryPoint(positions=[float(position) for position in segment.positions])
        trajectory = JointTrajectory(joint_names=list(segment.joints), points=[point])
        return TaskSegment(kind=TaskSegment.GRIPPER, trajectory=trajectory)
    if isinstance(segment, Attach):
        return TaskSegment(kind=TaskSegment.ATTACH, object=segment.body, link=segment.link)
    return TaskSegment(kind=TaskSegment.DETACH, object=segment.body)


def _segment_fields(message: TaskSegment) -> dict[str, Any]:
    joints, points = list(message.trajectory.joint_names), message.trajectory.points
    if message.kind == TaskSegment.MOVE:
        return {
            "kind": "move",
            "joints": joints,
            "times": [seconds(point.time_from_start) for point in points],
            "positions": [list(point.positions) for point in points],
            "velocities": [list(point.velocities) for point in points],
        }
    if message.kind == TaskSegment.GRIPPER:
        return {"kind": "gripper", "joints": joints, "positions": list(points[-1].positions) if points else []}
    if message.kind == TaskSegment.ATTACH:
        return {"kind": "attach", "object": message.object, "link": message.link}
    if message.kind == TaskSegment.DETACH:
        return {"kind": "detach", "object": message.object}
    raise InvalidRequest(f"the plan has a segment of the unknown kind {message.kind}")
