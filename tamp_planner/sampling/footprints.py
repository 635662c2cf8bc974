"""A body's stable resting poses on a level plane, and its footprint in each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.model.pose import Array, Pose, apply, identity, rotation
from tamp_planner.model.scene import Body

MOST_RECTANGLES = 8
STABILITY = 0.004  # m: the middle stays this far inside the edges of a face that the body stands on
SQUARE = 0.995  # the cosine of the largest lean that is taken for an error of measurement
ON_FACE = 5e-4  # m
KNOB_HEIGHT, KNOB_INSET = 0.025, 0.03  # m that a knob stands above the rest, and in from two opposite sides
MOST_FACES = 8


class Footprint(NamedTuple):
    """`plane_from_body` stands the body on z = 0, the middle of its box over the origin, its sides along x and y."""

    plane_from_body: Pose
    outline: Array  # points in the plane
    rectangles: Array  # low x, low y, high x, high y; together they cover the body
    has_knob: bool  # whether fingers can hold its top without reaching beyond the outline

    @property
    def size(self) -> Array:
        return np.ptp(self.outline, axis=0)

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.outline, axis=1).max())


def footprints_of(body: Body, up: Array) -> list[Footprint]:
    """The first is the usual one, with the direction `up` of the body's frame pointing up."""
    turns = list(body.stable_poses) or [_standing_on(-up)]
    if not body.upright and not body.stable_poses:
        turns += [_standing_on(normal) for normal in _stable_normals(body)]
    return [_footprint(body, turn) for turn in turns]


def rectangles_of(body: Body, plane_from_body: Pose) -> Array:
    """One rectangle for each part, less those that lie within another."""
    outlines = [part.outline() for part in body.parts] if len(body.parts) <= MOST_RECTANGLES else [body.outline]
    flat = [apply(plane_from_body, outline)[:, :2] for outline in outlines]
    if len(flat) == 1:
        return np.r_[flat[0].min(axis=0), flat[0].max(axis=0)].round(5)[None]
    boxes = np.unique(np.round([np.r_[points.min(axis=0), points.max(axis=0)] for points in flat], 5), axis=0)
    within = ((boxes[:, None] - boxes[None]) * (1, 1, -1, -1) >= 0).all(axis=2)
    return boxes[within.sum(axis=1) == 1]


def _footprint(body: Body, turn: Pose) -> Footprint:
    pose = identity()
    pose[:3, :3] = turn[:3, :3]
    points = apply(pose, body.outline)
    low, high = points.min(axis=0), points.max(axis=0)
    pose[:3, 3] = -np.r_[(low + high)[:2] / 2, low[2]]
    return Footprint(pose, apply(pose, body.outline)[:, :2], rectangles_of(body, pose), _has_knob(body, pose))


def _has_knob(body: Body, plane_from_body: Pose) -> bool:
    parts = [apply(plane_from_body, part.outline()) for part in body.parts]
    whole = np.vstack(parts)
    top = np.vstack([part for part in parts if part[:, 2].max() > whole[:, 2].max() - KNOB_HEIGHT])
    insets = np.minimum(top.min(axis=0) - whole.min(axis=0), whole.max(axis=0) - top.max(axis=0))
    return bool(insets[:2].max() >= KNOB_INSET)


def _standing_on(normal: Array) -> Pose:
    """The least turn that points a direction of the body down. A measured pose is a little off, so it is squared."""
    nearest = np.eye(3)[np.abs(normal).argmax()] * np.sign(normal[np.abs(normal).argmax()])
    normal = nearest if normal @ nearest > SQUARE else normal
    axis = np.cross(normal, (0, 0, -1))
    sine = np.linalg.norm(axis)
    return rotation(axis / sine if sine > 1e-9 else (1, 0, 0), np.arctan2(sine, -normal[2]))


def _stable_normals(body: Body) -> list[Array]:
    """The outward normals of the hull's largest faces on which the body does not tip over."""
    from scipy.spatial import ConvexHull  # a third of a second to import, and seldom needed

    planes = np.unique(ConvexHull(body.outline, qhull_options="QJ").equations.round(3), axis=0)
    middle = (body.outline.min(axis=0) + body.outline.max(axis=0)) / 2
    stable = []
    for normal in planes[:, :3] / np.linalg.norm(planes[:, :3], axis=1, keepdims=True):
        heights = body.outline @ normal
        base = apply(_standing_on(normal), body.outline[heights > heights.max() - ON_FACE] - middle)[:, :2]
        margin = (base @ rotation((0, 0, 1), np.arange(24) * np.pi / 12)[:, :2, 0].T).max(axis=0).min()
        if margin > STABILITY:
            stable.append((-margin, tuple(normal)))
    return [np.array(normal) for _, normal in sorted(stable)[:MOST_FACES]]
