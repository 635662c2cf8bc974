"""RViz markers of a scene, and of a plan in it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.model.plan import Attach, Move, Plan
from tamp_planner.model.pose import Array, Pose, apply, identity, translation
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Shape, Sphere
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.poses import pose_to_msg

COLORS = {
    "objects": (0.7, 0.7, 0.7, 1.0),
    "robot": (0.9, 0.9, 0.95, 1.0),
    "regions": (0.2, 0.7, 0.3, 0.5),
    "grasps": (1.0, 0.6, 0.0, 1.0),
    "base_path": (0.1, 0.4, 1.0, 1.0),
    "failure": (1.0, 0.1, 0.1, 0.6),
    "labels": (1.0, 1.0, 1.0, 1.0),
}
ARROW_LENGTH = 0.12
HALO = 0.02  # by which a failure's box is larger than its object


def task_markers(task: Task, plan: Plan, frame: str) -> MarkerArray:
    """Regions, grasps, the base's path, and the objects that a failure concerns."""
    return _array([*_regions(task), *_grasps(task, plan), *_base_path(plan), *_failure(task, plan)], frame)


def scene_markers(task: Task, frame: str) -> MarkerArray:
    """The collision shapes of the scene and of the robot, whose links RViz moves by TF."""
    markers, held = [], task.held
    for body in task.scene.bodies.values():
        on, pose = (held.link, held.link_from_body) if held and held.body == body.name else ("", body.present_pose)
        markers += [_shape("objects", part.shape, pose @ part.pose, on, body.color) for part in body.parts]
    for link, parts in task.robot.links.items():
        markers += [_shape("robot", part.shape, part.pose, link) for part in parts]
    return _array([marker for group in markers for marker in group], frame)


def _array(markers: list[Marker], frame: str) -> MarkerArray:
    markers = [Marker(action=Marker.DELETEALL), *markers]
    for number, marker in enumerate(markers):
        marker.id, marker.header.frame_id = number, marker.header.frame_id or frame
    return MarkerArray(markers=markers)


def _shape(group: str, shape: Shape, pose: Pose, frame: str, color: tuple[float, ...] | None = None) -> list[Marker]:
    if isinstance(shape, Box):
        markers = [_marker(group, Marker.CUBE, pose, shape.size)]
    elif isinstance(shape, Cylinder):
        markers = [_marker(group, Marker.CYLINDER, pose, (2 * shape.radius, 2 * shape.radius, shape.height))]
    elif isinstance(shape, Sphere):
        markers = [_marker(group, Marker.SPHERE, pose, (2 * shape.radius,) * 3)]
    elif isinstance(shape, Mesh):
        markers = [_marker(group, Marker.TRIANGLE_LIST, pose, (1, 1, 1), shape.vertices[shape.faces.ravel()])]
    else:
        sizes = np.unique(shape.sides)
        markers = [
            _marker(group, Marker.CUBE_LIST, pose, (side,) * 3, shape.centres[shape.sides == side]) for side in sizes
        ]
    for marker in markers:
        marker.header.frame_id, marker.color = frame, _color(color or COLORS[group])
    return markers


def _color(rgba: tuple[float, ...]) -> ColorRGBA:
    r, g, b, a = map(float, rgba)
    return ColorRGBA(r=r, g=g, b=b, a=a)


def _marker(group: str, kind: int, pose: Pose, size: tuple[float, ...], points: Array | None = None) -> Marker:
    x, y, z = map(float, size)
    marker = Marker(ns=group, type=kind, pose=pose_to_msg(pose), scale=Vector3(x=x, y=y, z=z), frame_locked=True)
    marker.color = _color(COLORS[group])
    marker.points = [] if points is None else [Point(x=x, y=y, z=z) for x, y, z in points.tolist()]
    return marker


def _label(text: str, position: Array) -> Marker:
    marker = _marker("labels", Marker.TEXT_VIEW_FACING, translation(position + np.array([0, 0, 0.04])), (0, 0, 0.04))
    marker.text = text
    return marker


def _regions(task: Task) -> Iterator[Marker]:
    for region in task.scene.regions.values():
        pose = task.scene.bodies[region.parent].present_pose @ region.pose
        yield _marker("regions", Marker.CUBE, pose, (*region.size, 0.004))
        yield _label(region.name, pose[:3, 3])


def _grasps(task: Task, plan: Plan) -> Iterator[Marker]:
    """An arrow along each approach, ending between the fingers."""
    arms = {arm.gripper.link: arm for arm in task.robot.arms}
    values = dict(plan.start)
    for segment in (segment for step in plan.steps for segment in step.segments):
        if isinstance(segment, Move):
            values.update(zip(segment.joints, segment.positions[-1], strict=True))
        elif isinstance(segment, Attach) and segment.link in arms:
            arm, hand = arms[segment.link], task.robot.link_poses(values)[segment.link]
            tip = apply(hand, end_effector_of(task.robot, arm).centre)
            tail = tip - ARROW_LENGTH * hand[:3, :3] @ arm.gripper.approach
            yield _marker("grasps", Marker.ARROW, identity(), (0.008, 0.02, 0.03), np.array([tail, tip]))


def _base_path(plan: Plan) -> Iterator[Marker]:
    planar = BASE_JOINTS[:2]
    legs = [np.array([[plan.start.get(name, 0.0) for name in planar]])]
    for move in (move for step in plan.steps for move in step.moves if set(planar) & set(move.joints)):
        leg = np.tile(legs[-1][-1], (len(move.times), 1))
        for axis, name in enumerate(planar):
            if name in move.joints:
                leg[:, axis] = move.positions[:, move.joints.index(name)]
        legs.append(leg)
    if len(legs) > 1:
        path = np.vstack(legs)
        yield _marker("base_path", Marker.LINE_STRIP, identity(), (0.02, 0, 0), np.c_[path, np.full(len(path), 0.01)])


def _failure(task: Task, plan: Plan) -> Iterator[Marker]:
    for body in (task.scene.bodies[name] for name in plan.objects if name in task.scene.bodies):
        low, high = body.outline.min(axis=0), body.outline.max(axis=0)
        yield _marker(
            "failure", Marker.CUBE, body.present_pose @ translation((low + high) / 2), tuple(high - low + HALO)
        )
        yield _label(
            f"{body.name}: {plan.status.label}", apply(body.present_pose, np.r_[(low + high)[:2] / 2, high[2]])
        )
