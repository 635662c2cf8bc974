"""A task's bodies while they are being settled, with the questions that every stage asks of them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Voxels
from tamp_planner.model.task import Task


class Survey:
    """Bodies in a hand, and octomaps, are nobody's neighbours: nothing rests on them or makes way for them."""

    def __init__(self, task: Task):
        self.task, self.bodies = task, dict(task.scene.bodies)
        load = task.held.body if task.held and not self.bodies[task.held.body].joint else None
        self.maps = [name for name, body in self.bodies.items() if is_map(body)]
        self.solids = [name for name, body in self.bodies.items() if body.parts and name not in (load, *self.maps)]
        self._rows = {name: row for row, name in enumerate(self.solids)}
        boxes = np.array([bounds(self.bodies[name]) for name in self.solids]).reshape(-1, 2, 3)
        self._low, self._high = boxes[:, 0].T.copy(), boxes[:, 1].T.copy()

    def __contains__(self, name: str) -> bool:
        return name in self._rows

    def put(self, body: Body) -> None:
        self.bodies[body.name] = body
        if body.name in self._rows:
            self._low[:, self._rows[body.name]], self._high[:, self._rows[body.name]] = bounds(body)

    def near(self, body: Body, margin: float, box: Array | None = None) -> list[Body]:
        """The other bodies whose bounding boxes come within a margin of this one's, or of a box given in its place."""
        low, high = bounds(body) if box is None else box
        return [other for other in self.meeting(low - margin, high + margin) if other.name != body.name]

    def meeting(self, low: Array, high: Array) -> list[Body]:
        meets = ((self._low <= high[:, None]) & (low[:, None] <= self._high)).all(axis=0)
        return [self.bodies[self.solids[row]] for row in np.flatnonzero(meets)]

    def uncertainty(self, body: Body) -> float:
        return self.task.uncertainty_of(body)

    def play(self, body: Body, other: Body) -> float:
        """How far a body may be moved to agree with another: both may be wrong, but never over twice its own error."""
        return self.uncertainty(body) + min(self.uncertainty(body), self.uncertainty(other))

    def may_touch(self, body: Body, other: Body) -> bool:
        return frozenset((body.name, other.name)) in self.task.scene.allowed_contacts


def is_map(body: Body) -> bool:
    return any(isinstance(part.shape, Voxels) for part in body.parts)


def posed(body: Body, world_from_body: Pose) -> Body:
    """The body with this present pose. A drawer or door keeps its joint's value."""
    return replace(body, pose=world_from_body @ body.joint.motion(-body.joint.value) if body.joint else world_from_body)


def shifted(body: Body, offset: Array) -> Body:
    pose = body.pose.copy()
    pose[:3, 3] += offset
    return replace(body, pose=pose)


def middle_of(body: Body) -> Array:
    """The middle of the body's bounding box, in its own frame."""
    return (body.outline.min(axis=0) + body.outline.max(axis=0)) / 2
