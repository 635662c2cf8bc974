"""Where two fingers can hold a box, cylinder or sphere from opposite sides, and from where they can come."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tamp_planner.embodiment.end_effectors.pads import PAD_MIDDLE
from tamp_planner.geometry.extents import center_of_mass_of, planes_of, sides, upright_axis
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere

LEAST_BITE = 0.004  # m of a flat body between the pads
PAST_THE_WIDEST = 0.0015  # m that the pads' ends reach past the widest line of a round body
EDGE = 0.008  # m: the middle of a pad stays this far inside a face
FRICTION_CONE = math.cos(0.3)  # of the largest angle between a pad and the face that it holds
GIVEN_SLACK = 0.005  # m by which a part may miss the line between the pads of a user's grasp
AT_HANDLE = 0.02  # m: a part this near to a handle's point is the handle
ON_PLANE = 2e-4  # m
MOST_FACES = 2000  # of a mesh whose least width is worked out
# Turns of the approach about the closing direction, away from straight on to a face.
TILTS = np.array([0.0] * 8 + [-0.7, -0.5, -0.3, 0.3, 0.5, 0.7])
OFF_CENTRE_SHARE = 0.4  # of a pinch's coordinates, which are drawn at random


class Pinches(NamedTuple):
    """Rows of pinches, in a body's frame. A frame's origin is between the contacts; y closes and z approaches."""

    frames: Pose
    widths: Array
    depths: Array  # from where the hand meets the shape to the origin
    slack: Array  # how far the contacts may slide back towards the hand
    spare: Array  # how far the pads may draw back in all, until only their ends hold
    tilts: Array
    patches: Array  # the mean radius of a contact


def primitive_pinches(body: Body, rng: np.random.Generator, count: int, widest: float) -> Pinches:
    """About `count` pinches no wider than `widest`, most near the centre of mass, or all at the handle."""
    at = np.array(body.joint.handle) if body.joint else None
    parts = [part for part in body.parts if sides(part) and (at is None or _distance_to(part, at) < AT_HANDLE)]
    each = count if len(parts) <= 1 else max(8, 2 * count // len(parts))
    centre = center_of_mass_of(body) if at is None else at
    groups = [_of_part(part, rng, each, widest, centre, at is not None) for part in parts]
    return Pinches(*map(np.concatenate, zip(no_pinches(), *groups, strict=True)))


def given_pinches(body: Body, widest: float) -> Pinches:
    """The user's grasps, each centred on the stretch of the body that lies between its pads."""
    frames = np.array(
        [pose @ flip for pose in body.grasp_poses for flip in (np.eye(4), np.diag([-1.0, -1.0, 1.0, 1.0]))]
    )
    widths, reach = np.zeros(len(frames)), np.array([GIVEN_SLACK, widest / 2, GIVEN_SLACK])
    for row, frame in enumerate(frames):
        spans = [(part.outline() - frame[:3, 3]) @ frame[:3, :3] for part in body.parts]
        between = [
            span[:, 1] for span in spans if (span.min(axis=0) <= reach).all() and (span.max(axis=0) >= -reach).all()
        ]
        low, high = (np.concatenate(between).min(), np.concatenate(between).max()) if between else (-9.0, 9.0)
        frame[:3, 3] += frame[:3, 1] * (low + high) / 2
        widths[row] = high - low
    fits = widths <= widest
    zeros = np.zeros(int(fits.sum()))
    return Pinches(frames[fits], widths[fits], zeros, zeros, zeros, zeros, zeros + PAD_MIDDLE / 2)


def least_pinch(part: Part, widest: float) -> float:
    """No two opposed points of the part are nearer each other than this; 0 if it is plainly narrow enough."""
    if extents := sides(part):
        return min(extents)
    mesh = part.shape
    if not isinstance(mesh, Mesh) or len(mesh.faces) > MOST_FACES:
        return 0.0
    if (least := float(np.ptp(mesh.vertices, axis=0).min())) <= widest:
        return 0.0
    normals, offsets, _ = planes_of(part)
    depths = offsets[:, None] - normals @ part.outline().T
    apart = np.array([depths[:, on_plane].min(axis=1) for on_plane in depths <= depths.min(axis=1)[:, None] + ON_PLANE])
    return float(apart[normals @ normals.T <= -math.cos(2 * math.acos(FRICTION_CONE))].min(initial=least))


def width_across(body: Body) -> float:
    """The lesser level width of a body that is one standing prism; otherwise 0."""
    extents = sides(body.parts[0]) if len(body.parts) == 1 and not body.joint else None
    if extents is None or sorted(extents)[1] == min(extents):
        return 0.0
    axis = upright_axis(body.parts[0], body.pose[2, :3])
    return 0.0 if axis is None else min(extents[axis - 1], extents[axis - 2])


def no_pinches() -> Pinches:
    return Pinches(np.zeros((0, 4, 4)), *np.zeros((6, 0)))


def _distance_to(part: Part, point: Array) -> float:
    outline, local = part.shape.outline(), apply(inverse(part.pose), point)
    return float(np.linalg.norm(local - np.clip(local, outline.min(axis=0), outline.max(axis=0))))


def _of_part(part: Part, rng: np.random.Generator, count: int, widest: float, centre: Array, only: bool) -> Pinches:
    """Pinches near the point `centre` of the body, and unless `only`, some elsewhere."""
    sides = [(axes, half, face) for axes, half, face in _opposed_sides(part, rng) if 2 * half[1] <= widest]
    if not sides:
        return no_pinches()
    chosen = rng.integers(len(sides), size=count)
    axes, half, face = (np.array(column)[chosen] for column in zip(*sides, strict=True))
    tilts = rng.choice(TILTS, count)
    turns = rotation((0, 1, 0), tilts + rng.integers(4, size=count) * math.pi / 2)
    turns[rng.random(count) < 0.5] @= np.diag([-1.0, -1.0, 1.0, 1.0])
    room = np.maximum(face - EDGE, 0.0)
    points = np.clip(apply(inverse(part.pose), centre) @ axes[:, :3, :3], -room, room)
    if not only:
        points = np.where(rng.random((count, 3)) < OFF_CENTRE_SHARE, room * rng.uniform(-1, 1, (count, 3)), points)
    turns[:, :3, 3] = points
    back = -turns[:, :3, 2]
    depths, slack = _exit_distance(points, back, half), _exit_distance(points, back, room) * (not only)
    spare = PAD_MIDDLE + np.minimum(depths - LEAST_BITE, _exit_distance(points, back, face) - PAST_THE_WIDEST)
    patches = np.linalg.norm(np.minimum(face, PAD_MIDDLE), axis=1) / 2
    return Pinches(part.pose @ axes @ turns, 2 * half[:, 1], depths, slack, spare, np.abs(tilts), patches)


def _opposed_sides(part: Part, rng: np.random.Generator) -> list[tuple[Pose, Array, Array]]:
    """Axes whose y closes on the shape, with the half sizes of the shape and of the patch that the pads may touch."""
    shape = part.shape
    if isinstance(shape, Box):
        cycles = [np.roll(np.arange(3), shift) for shift in range(3)]
        halves = [np.array(shape.size)[cycle] / 2 for cycle in cycles]
        return [(np.eye(4)[:, [*c, 3]], half, half * (1, 0, 1)) for c, half in zip(cycles, halves, strict=True)]
    if not isinstance(shape, Cylinder | Sphere):
        return []
    radius, length = shape.radius, shape.height / 2 if isinstance(shape, Cylinder) else 0.0
    turns = rotation((0, 0, 1), (np.arange(24) + rng.random()) * math.pi / 24)
    sides = [(turn, np.array([radius, radius, length or radius]), np.array([0, 0, length])) for turn in turns]
    ends = turns[::4] @ rotation((1, 0, 0), math.pi / 2) if length else ()
    return sides + [(turn, np.array([radius, length, radius]), np.array([radius / 2, 0, radius / 2])) for turn in ends]


def _exit_distance(points: Array, directions: Array, half: Array) -> Array:
    """How far each point goes along its direction before it leaves its box."""
    speeds = np.abs(directions)
    return np.where(speeds > 1e-6, (half - points * np.sign(directions)) / np.maximum(speeds, 1e-6), 9.0).min(axis=1)
