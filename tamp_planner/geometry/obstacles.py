"""A scene's bodies as the kernels read them: pieces in two trees of bounding boxes, of which one follows moves."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import EMPTY_SLOT, NODE
from tamp_planner.geometry.kernels.tree import refit
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.pieces import join, pieces_of, poses_of, resting_pieces_of
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task

_SPREAD_BITS = np.array([sum((value >> bit & 1) << 3 * bit for bit in range(10)) for value in range(1024)])


def is_loose(body: Body) -> bool:
    return body.can_move


class Obstacles:
    """Bodies are known by their index in `bodies`. The first `loose` of them can move."""

    def __init__(self, task: Task):
        self.bodies = sorted(task.scene.bodies.values(), key=lambda body: not is_loose(body))
        self.index = {body.name: index for index, body in enumerate(self.bodies)}
        self.loose = sum(map(is_loose, self.bodies))
        self.ups = [task.up_in(body) for body in self.bodies]
        self.pieces, self.vertices = join(
            (index, resting_pieces_of(part, self.ups[index]) if is_loose(body) else pieces_of(part, False))
            for index, body in enumerate(self.bodies)
            for part in body.parts
        )
        self.start_poses = np.array([body.present_pose for body in self.bodies]).reshape(-1, 4, 4)
        body_from_pieces = poses_of(self.pieces)
        count = int(np.searchsorted(self.pieces["owner"], self.loose))
        self._body_from_pieces = body_from_pieces[:count].copy()

        refit(np.zeros(0, NODE), 0, self.pieces, body_from_pieces, self.start_poses)
        centres = self.pieces["pose"][:, :, 3]
        fixed = _grow(count + _along_morton_curve(centres[count:]), 0)
        loose = _grow(_along_morton_curve(centres[:count]), len(fixed))
        self.nodes = np.zeros(len(fixed) + len(loose), NODE)
        self.nodes["children"] = np.vstack([fixed, loose])
        self.fixed_root, self.loose_root = len(fixed) - 1, len(self.nodes) - 1
        refit(self.nodes, 0, self.pieces, self._body_from_pieces, self.start_poses)
        self._shown: Pose | None = None

    def move(self, poses: Pose) -> None:
        """Put the loose bodies at these poses, which must never be changed afterwards."""
        if poses is not self._shown:
            refit(self.nodes, self.fixed_root + 1, self.pieces, self._body_from_pieces, poses)
            self._shown = poses

    def kept_upright(self, mode: Mode) -> Attachment | None:
        """The first attachment whose body has a tilt limit. The kernels hold one such limit at a time."""
        return next((one for one in mode.attachments if one.constrained and self.tilt_limit(one) is not None), None)

    def tilt_limit(self, held: Attachment) -> float | None:
        return self.bodies[held.body].max_tilt if held.max_tilt is None else held.max_tilt

    def carried_pieces(self, body: int, frame_from_body: Pose) -> Array:
        """A copy of a loose body's pieces, posed in another frame."""
        first, last = np.searchsorted(self.pieces["owner"][: len(self._body_from_pieces)], (body, body + 1))
        pieces = self.pieces[first:last].copy()
        pieces["pose"] = (frame_from_body @ self._body_from_pieces[first:last])[:, :3]
        return pieces


def _along_morton_curve(points: Array) -> Array:
    """An order in which neighbours in space are mostly neighbours."""
    if len(points) <= WIDTH:
        return np.arange(len(points))
    cells = ((points - points.min(axis=0)) * (1023 / (np.ptp(points, axis=0).max() + 1e-6))).astype(int)
    return np.argsort(_SPREAD_BITS[cells] @ (1, 2, 4), kind="stable")


def _grow(pieces: Array, first_node: int) -> Array:
    """Each node's children, level by level, with the root last."""
    levels: list[Array] = []
    children = ~pieces
    while not levels or len(children) > 1:
        level = np.full((max(1, -(-len(children) // WIDTH)), WIDTH), EMPTY_SLOT)
        level.flat[: len(children)] = children
        children = first_node + sum(map(len, levels)) + np.arange(len(level))
        levels.append(level)
    return np.vstack(levels)
