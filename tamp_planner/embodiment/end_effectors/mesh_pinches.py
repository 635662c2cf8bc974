"""Pinches of a body's meshes, found by closing the pads on points of their surface.

The meshes count as one shape, so the cuts between convex parts do not matter: a ring, a rim or a handle is whatever
lies between two gaps that take a finger.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors.pads import PAD_MIDDLE, Pads
from tamp_planner.embodiment.end_effectors.pinches import (
    AT_HANDLE,
    FRICTION_CONE,
    LEAST_BITE,
    TILTS,
    Pinches,
    no_pinches,
)
from tamp_planner.geometry.extents import center_of_mass_of, planes_of
from tamp_planner.model.pose import Array, Pose, rotation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Mesh, Part

MOST_POINTS, AREA_OF_A_POINT = 6000, 2e-6  # m²
TRIES_FOR_A_PINCH = 6
FINGER_GAP = 0.016  # m: a narrower gap in the body takes no finger
PALM_HALF_WIDTH = 0.025  # m along x, within which the body limits the bite
GIVE = 0.0008  # m by which a pad yields, so that it touches all points this near to the outermost
PAD_BORDER = 0.0025  # m: further inside a pad than this, a corner or a ridge presses squarely on it
COVERED = 0.0005  # m: a point with another part this near above it is inside the body
LEVEL_SHARE, CENTRED_SHARE, ACROSS_SHARE = 0.6, 0.4, 0.6  # of the tries
QUARTER_TURNS = (0.46, 0.22, 0.1, 0.22)  # the shares of the approaches from above, one side, below and the other side
LEVEL_FACE_WEIGHT = 0.1  # of a start on a level face, to 1 on a wall: a flat body is nearly all top and bottom
ASKEW_WEIGHT = 2.0  # of the angle between the closing direction and the line of the contacts, as a tilt


class _Surface(NamedTuple):
    """(3, n) points in the body's frame, and their outward normals. A vertex has a zero normal."""

    points: Array
    normals: Array


class _Touch(NamedTuple):
    """Where one pad touches: how far out along y, and the middle and the radius of the patch in x and z."""

    level: float
    middle: Array
    radius: float


def mesh_pinches(body: Body, pads: Pads, rng: np.random.Generator, count: int) -> Pinches:
    """At most `count` pinches. A drawer or door is pinched at its handle."""
    parts = tuple(part for part in body.parts if isinstance(part.shape, Mesh))
    if not parts:
        return no_pinches()
    surface = _surface_of(parts, body.joint.handle if body.joint else None)
    if not surface.normals.any():
        return no_pinches()
    frames, tilts = _starts(body, surface, rng, TRIES_FOR_A_PINCH * count)
    bites = pads.bites(rng.uniform(0, pads.widest, len(frames)), rng)
    aheads = np.minimum(pads.room_ahead(body, frames), PAD_MIDDLE)
    cone = max(FRICTION_CONE, math.cos(math.atan(body.friction)))
    found = []
    for frame, tilt, bite, ahead in zip(frames, tilts, bites, aheads, strict=True):
        if pinch := _close(surface, pads, frame, bite, ahead, rng.random() < ACROSS_SHARE, cone):
            found.append(pinch._replace(tilts=pinch.tilts + tilt))
            if len(found) == count:
                break
    return Pinches(*map(np.concatenate, zip(no_pinches(), *found, strict=True)))


@lru_cache(maxsize=64)
def _surface_of(parts: tuple[Part, ...], near: tuple[float, ...] | None) -> _Surface:
    """The same points in every call, so that a plan depends on its seed alone."""
    rng, outlines = np.random.default_rng(0), [part.outline() for part in parts]
    triangles, crossed = [], []
    for part, outline in zip(parts, outlines, strict=True):
        assert isinstance(part.shape, Mesh)
        triangles.append(corners := outline[part.shape.faces])
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        crossed.append(
            normals * np.sign(((corners[:, 0] - outline.mean(axis=0)) * normals).sum(axis=1) + 1e-18)[:, None]
        )
    corners, normals = np.concatenate(triangles), np.concatenate(crossed)
    areas = np.linalg.norm(normals, axis=1) / 2
    count = int(areas.sum() / AREA_OF_A_POINT) + 1
    count = min(count, (2 if near is None else 50) * MOST_POINTS)
    rows = np.searchsorted(np.cumsum(areas), (np.arange(count) + 0.5) / count * areas.sum())
    points = np.einsum("ni,nij->nj", rng.dirichlet(np.ones(3), count), corners[rows])
    normals = normals[rows] / np.maximum(2 * areas[rows, None], 1e-18)
    if near is not None:
        close = np.linalg.norm(points - near, axis=1) < 5 * AT_HANDLE
        points, normals = points[close], normals[close]
    outer = rng.permutation(np.flatnonzero(~_inside(parts, points + COVERED * normals)))[:MOST_POINTS]
    vertices = rng.permutation(np.vstack(outlines))[: MOST_POINTS // 3]
    return _Surface(np.vstack([points[outer], vertices]).T.copy(), np.vstack([normals[outer], 0 * vertices]).T.copy())


def _inside(parts: tuple[Part, ...], points: Array) -> Array:
    inside = np.zeros(len(points), bool)
    for part in parts:
        outline, (normals, offsets, _) = part.outline(), planes_of(part)
        rows = np.flatnonzero(((points > outline.min(axis=0)) & (points < outline.max(axis=0))).all(axis=1))
        inside[rows] |= (points[rows] @ normals.T < offsets).all(axis=1)
    return inside


def _starts(body: Body, surface: _Surface, rng: np.random.Generator, count: int) -> tuple[Pose, Array]:
    """Frames on the surface whose y is its normal, or that made level, and the tilt of each one's approach."""
    down, (points, normals) = -body.pose[2, :3], (surface.points.T, surface.normals.T)
    walls = normals - np.outer(normals @ down, down)
    steepness = np.linalg.norm(walls, axis=1)
    weights = normals.any(axis=1) * np.maximum(steepness**2, LEVEL_FACE_WEIGHT)
    centre = np.array(body.joint.handle) if body.joint else center_of_mass_of(body)
    if body.joint:
        distances = np.linalg.norm(points - centre, axis=1)
        weights *= distances <= distances[weights > 0].min() + AT_HANDLE
    rows = rng.choice(len(points), count, p=weights / weights.sum())
    level = (rng.random(count) < LEVEL_SHARE) & (steepness[rows] > 0.5)
    closing = np.where(level[:, None], walls[rows] / np.maximum(steepness[rows, None], 0.5), normals[rows])
    sideways = np.cross(closing, down + 1e-4 * rng.normal(size=(count, 3)))
    sideways /= np.linalg.norm(sideways, axis=1, keepdims=True)
    frames = np.tile(np.eye(4), (count, 1, 1))
    frames[:, :3] = np.stack([sideways, closing, np.cross(sideways, closing), points[rows]], axis=2)
    offsets = centre - points[rows]
    offsets -= closing * (offsets * closing).sum(axis=1, keepdims=True)
    frames[:, :3, 3] += offsets * ((rng.random((count, 1)) < CENTRED_SHARE) | (body.joint is not None))
    tilts = rng.choice(TILTS, count)
    frames = frames @ rotation((0, 1, 0), tilts + rng.choice(4, count, p=QUARTER_TURNS) * math.pi / 2)
    frames[rng.random(count) < 0.5] @= np.diag([-1.0, -1.0, 1.0, 1.0])
    return frames, np.abs(tilts)


def _close(
    surface: _Surface, pads: Pads, frame: Pose, bite: float, ahead: float, across: bool, cone: float
) -> Pinches | None:
    """The pinch that the pads make as they close along the frame's y, if it holds.

    Their ends are at most `ahead` of the frame's origin, and `bite` past the body's near side. They close `across`
    all that is between them if that fits, and otherwise on the stretch that is nearest to the origin.
    """
    x, y, z = frame[:3, :3].T @ surface.points - (frame[:3, 3] @ frame[:3, :3])[:, None]
    aside = np.abs(x)
    before_palm = z[(aside < max(PALM_HALF_WIDTH, pads.half_width)) & (np.abs(y) < pads.widest)]
    end = min(ahead, before_palm.min(initial=np.inf) + bite)
    swept = np.flatnonzero((aside < pads.half_width) & (z < end))
    if not len(swept):
        return None
    low, high = y[swept].min(), y[swept].max()
    if not across or high - low > pads.widest:
        low, high = _nearest_stretch(np.sort(y[swept]))
    swept = swept[(y[swept] >= low) & (y[swept] <= high)]
    depth, held = end - z[swept].min(), swept[z[swept] > end - pads.length]
    if depth < LEAST_BITE or not len(held) or np.ptp(y[held]) > pads.widest:
        return None
    on_pad = np.array([x[held], z[held] - end + pads.length / 2])
    inner = (np.abs(on_pad.T) < (pads.half_width - PAD_BORDER, pads.length / 2 - PAD_BORDER)).all(axis=1)
    facing = frame[:3, 1] @ surface.normals[:, held]
    one, other = (_touch(side * y[held], on_pad, inner | (side * facing > cone)) for side in (1, -1))
    if one is None or other is None or (width := one.level + other.level) <= 0:
        return None
    apart = float(np.linalg.norm(one.middle - other.middle))
    if math.cos(math.atan2(max(apart - one.radius - other.radius, 0), width)) < cone:
        return None
    pinch = frame.copy()
    pinch[:3, 3] += frame[:3, :3] @ (0, (one.level - other.level) / 2, end - PAD_MIDDLE)
    askew = ASKEW_WEIGHT * math.atan2(apart, max(width, 2 * pads.length))
    columns = width, depth - PAD_MIDDLE, 0.0, 0.0, askew, (one.radius + other.radius) / 2
    return Pinches(pinch[None], *np.array(columns)[:, None])


def _nearest_stretch(levels: Array) -> tuple[float, float]:
    """Of the sorted levels, the run between two gaps for a finger that is nearest to 0."""
    cuts = np.flatnonzero(np.diff(levels) > FINGER_GAP)
    lows, highs = levels[np.append(0, cuts + 1)], levels[np.append(cuts, -1)]
    nearest = np.maximum(lows, -highs).argmin()
    return lows[nearest], highs[nearest]


def _touch(levels: Array, on_pad: Array, square: Array) -> _Touch | None:
    """None if the pad meets only a slope, with its border, and would slide off."""
    level = levels.max()
    touching = levels > level - GIVE
    if not (touching & square).any():
        return None
    patch = on_pad[:, touching]
    middle = patch.mean(axis=1)
    return _Touch(float(level), middle, float(np.hypot(*(patch - middle[:, None])).mean()))
