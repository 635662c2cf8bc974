"""Where the plan believes the objects are, and how the observed scene differs from that."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from tamp_planner.execution.perception.track import LEAP, shift
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.pose import Pose, apply, inverse
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Mesh, Part, Shape, Voxels
from tamp_planner.model.task import Held, Task


class Expectation:
    """Starts from a task on which the plan is known to work, and follows the plan from there."""

    def __init__(self, task: Task, tolerance: float):
        self.bodies = dict(task.scene.bodies)
        self.held: Held | None = None
        self._robot, self._tolerance = task.robot, tolerance
        self._riders: dict[str, Pose] = {}  # in the frame of the drawer that is held
        if task.held:
            self.attach(task.held.body, task.held.link, task.start)

    def attach(self, name: str, link: str, posture: Mapping[str, float]) -> None:
        pose = self.bodies[name].present_pose
        self.held = Held(name, link, inverse(self._robot.link_poses(posture)[link]) @ pose)
        riders = Arrangement(Scene(self.bodies)).riders(name) if self.bodies[name].joint else []
        self._riders = {rider: inverse(pose) @ self.bodies[rider].pose for rider in riders}

    def detach(self, posture: Mapping[str, float]) -> None:
        self.bodies.update({body.name: body for body in self.carried(posture)})
        self.held, self._riders = None, {}

    def carried(self, posture: Mapping[str, float]) -> list[Body]:
        """The held body, then what rides on it, with the robot in this posture."""
        if self.held is None:
            return []
        body = self.bodies[self.held.body]
        pose = self._robot.link_poses(posture)[self.held.link] @ self.held.link_from_body
        body = _pulled_to(body, pose) if body.joint else replace(body, pose=pose)
        return [body, *(replace(self.bodies[n], pose=body.present_pose @ at) for n, at in self._riders.items())]

    def changes(self, scene: Scene) -> list[Body]:
        """Bodies that have come, gone or moved, in their old and new places, other than what the hand carries."""
        carried = {self.held.body, *self._riders} if self.held else set()
        changed: list[Body] = []
        for name in sorted((scene.bodies.keys() | self.bodies.keys()) - carried):
            expected, seen = self.bodies.get(name), scene.bodies.get(name)
            if expected is None or seen is None:
                changed += [body for body in (expected, seen) if body]
            elif expected is not seen:
                changed += self._difference(expected, seen)
        return changed

    def is_slight(self, body: Body, scene: Scene) -> bool:
        """Whether a changed body has only been seen a little off, as perception may see it."""
        expected, seen = self.bodies.get(body.name), scene.bodies.get(body.name)
        return bool(expected and seen and _same_parts(expected, seen) and shift(expected, seen) < LEAP)

    def _difference(self, expected: Body, seen: Body) -> Iterator[Body]:
        if _is_voxels(expected) and _is_voxels(seen):
            yield from _new_cells(expected, seen)
        elif not _same_parts(expected, seen) or shift(expected, seen) > self._tolerance:
            yield from (expected, seen)


def _pulled_to(body: Body, wanted: Pose) -> Body:
    """A drawer or door at the joint value nearest to a pose."""
    assert body.joint
    return replace(body, joint=replace(body.joint, value=float(body.joint_value_at(wanted))))


def _same_parts(one: Body, other: Body) -> bool:
    return one.parts is other.parts or (
        len(one.parts) == len(other.parts)
        and all(
            _same_shape(a.shape, b.shape) and np.allclose(a.pose, b.pose, atol=1e-6)
            for a, b in zip(one.parts, other.parts, strict=True)
        )
    )


def _same_shape(one: Shape, other: Shape) -> bool:
    if isinstance(one, Mesh) and isinstance(other, Mesh):
        return one.vertices.shape == other.vertices.shape and np.allclose(one.vertices, other.vertices, atol=1e-6)
    return one == other


def _is_voxels(body: Body) -> bool:
    return len(body.parts) == 1 and isinstance(body.parts[0].shape, Voxels)


def _new_cells(expected: Body, seen: Body) -> Iterator[Body]:
    """An octomap is replaced many times a second, and only the cells that were not there before can do harm."""
    before, after = expected.parts[0], seen.parts[0]
    assert isinstance(before.shape, Voxels) and isinstance(after.shape, Voxels)
    if before is after and np.array_equal(expected.pose, seen.pose):
        return
    old = np.c_[apply(expected.pose @ before.pose, before.shape.centres), before.shape.sides]
    cells = np.c_[apply(seen.pose @ after.pose, after.shape.centres), after.shape.sides]
    new = np.isinf(KDTree(old).query(cells, distance_upper_bound=1e-4)[0])
    if new.any():
        yield replace(seen, parts=(Part(Voxels(after.shape.centres[new], after.shape.sides[new]), after.pose),))
