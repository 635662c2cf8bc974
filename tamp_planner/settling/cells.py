"""Taking out of an octomap the cells that only repeat the floor, or a body that the scene has anyway."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.mirror_pieces import Piece, contact
from tamp_planner.geometry.mirror_solids import Solid
from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import Array, Pose, apply, identity, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Part, Voxels
from tamp_planner.settling.adjustment import Adjustment
from tamp_planner.settling.survey import Survey

SEEN_FLOOR = 0.5  # m² of cells at the floor's level, from which they are the floor and no low obstacle
SEEN_BODY = 0.1  # m² of cells on a fixed body, from which they are that body
SEEN_SHARE = 0.5  # of a smaller fixed body's outline from above
BASE_RADIUS = 0.2  # m: a cell this near the middle of a base is under it


def clear_cells(survey: Survey, vacated: Iterable[Body]) -> list[Adjustment]:
    """Change the survey's maps. A cell is kept if it is the foot of something that the scene does not explain."""
    adjustments, earlier = [], list(vacated)
    for name in survey.maps:
        body = survey.bodies[name]
        if not survey.uncertainty(body):
            continue
        parts, cleared = [], 0
        causes: dict[str, None] = {}
        for part in body.parts:
            if not isinstance(part.shape, Voxels):
                parts.append(part)
                continue
            cells = _Cells(part.shape, body.pose @ part.pose, survey.uncertainty(body))
            gone, explained_by = _explained(survey, cells, earlier)
            cleared, causes = cleared + int(gone.sum()), causes | dict.fromkeys(explained_by)
            if not gone.all():
                kept = Voxels(part.shape.centres[~gone], part.shape.sides[~gone])
                parts.append(Part(kept, part.pose) if gone.any() else part)
        if cleared:
            named = ", ".join(list(causes)[:4]) + " and others" * (len(causes) > 4)
            adjustments.append(Adjustment(name, f"cleared of {cleared} cell{'s' * (cleared > 1)} of {named}", math.inf))
            survey.put(replace(body, parts=tuple(parts)))
            if not parts:
                del survey.bodies[name]
    return adjustments


class _Cells:
    def __init__(self, voxels: Voxels, pose: Pose, error: float):
        self.voxels, self.pose, self.error = voxels, pose, error
        self.centres, self.sides = apply(pose, voxels.centres), voxels.sides
        self.resolution = float(self.sides.min())
        self.halves = np.outer(self.sides / 2, np.abs(pose[:3, :3]).sum(axis=1))
        self.box = np.array([(self.centres - self.halves).min(axis=0), (self.centres + self.halves).max(axis=0)])
        self._by_x = np.argsort(self.centres[:, 0])
        self._x, self._widest = self.centres[self._by_x, 0], float(self.halves.max())

    def on_floor(self) -> Array:
        heights = self.centres[:, 2]
        return np.flatnonzero((heights - self.sides / 2 <= self.error) & (heights <= self.resolution / 2 + self.error))

    def on(self, body: Body) -> Array:
        """The cells that a point of the body could have filled."""
        solid, found = Solid.where_it_stands(body), [np.zeros(0, int)]
        for row, (low, high) in enumerate(zip(solid.low - self.error, solid.high + self.error, strict=True)):
            first, last = np.searchsorted(self._x, (low[0] - self._widest, high[0] + self._widest))
            near = self._by_x[first:last]
            near = near[(np.abs(self.centres[near] - (low + high) / 2) <= self.halves[near] + (high - low) / 2).all(1)]
            found.append(near[self._touch(near, *solid[row])])
        return np.unique(np.concatenate(found))

    def _touch(self, cells: Array, piece: Piece, frame: Pose) -> Array:
        if isinstance(piece.shape, Box):  # tables are boxes, and have too many cells to ask PyBullet about each
            pose = frame @ piece.pose
            spread = np.outer(self.sides[cells] / 2, np.abs(pose[:3, :3].T @ self.pose[:3, :3]).sum(axis=1))
            offsets = np.abs((self.centres[cells] - pose[:3, 3]) @ pose[:3, :3])
            return (offsets <= spread + np.divide(piece.shape.size, 2) + self.error).all(axis=1)
        cubes = {side: Piece(Box((side, side, side)), identity()) for side in set(self.sides[cells].tolist())}
        poses = (self.pose @ translation(centre) for centre in self.voxels.centres[cells])
        pairs = zip(self.sides[cells].tolist(), poses, strict=True)
        return np.array(
            [contact(cubes[side], pose, piece, frame, self.error) is not None for side, pose in pairs], bool
        )

    def area(self, cells: Array) -> float:
        return float((self.sides[cells] ** 2).sum())

    def under(self, cells: Array, others: Array) -> Array:
        """A mask of the `cells` that have one of the others right on top."""
        from scipy.spatial import KDTree  # slow to import, and needed only with a map

        tops = self.centres[cells] + np.outer(self.sides[cells] / 2, (0, 0, 1))
        bottoms = self.centres[others] - np.outer(self.sides[others] / 2, (0, 0, 1))
        bottoms = bottoms[bottoms[:, 2] <= tops[:, 2].max(initial=-np.inf) + self.resolution / 2]
        return np.isfinite(KDTree(bottoms).query(tops, distance_upper_bound=self.resolution / 4)[0])


def _explained(survey: Survey, cells: _Cells, vacated: Iterable[Body]) -> tuple[Array, list[str]]:
    """A mask of the cells to clear, and what they are of."""
    task, gone = survey.task, np.zeros(len(cells.sides), bool)
    of_fixed: dict[str, Array] = {}
    if task.robot.mobile:
        floor = cells.on_floor()
        offsets = np.abs(cells.centres[floor, :2] - (task.start["odom_x"], task.start["odom_y"]))
        stood_in = np.linalg.norm((offsets - cells.halves[floor, :2]).clip(0), axis=1) < BASE_RADIUS
        if cells.area(floor) >= SEEN_FLOOR or stood_in.any():
            of_fixed["the floor"] = floor
    held = [survey.bodies[task.held.body]] if task.held else []
    of_moving: list[tuple[str, Array]] = []
    for body in [*survey.meeting(cells.box[0] - cells.error, cells.box[1] + cells.error), *held, *vacated]:
        on, outline = cells.on(body), np.ptp(bounds(body)[:, :2], axis=0).prod()
        if body.can_move:
            of_moving.append((body.name, on))
        elif cells.area(on) >= min(SEEN_BODY, SEEN_SHARE * outline):
            of_fixed[body.name] = on
    for _, some in [*of_fixed.items(), *of_moving]:
        gone[some] = True
    explained = np.flatnonzero(gone)
    gone[explained[cells.under(explained, np.flatnonzero(~gone))]] = False
    for _, some in of_moving:
        gone[some] = True
    return gone, [name for name, some in [*of_fixed.items(), *of_moving] if gone[some].any()]
