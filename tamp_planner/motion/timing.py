"""Time-optimal parameterisation of a path under velocity and acceleration limits, from rest to rest."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array
from tamp_planner.motion.kernels.speeds import limit_accelerations

LONGEST_INTERVAL = 0.1  # rad or m between a move's points
SHARP_CORNER = 0.95  # the cosine of a turn that has to be taken from rest
HEADROOM = 0.98  # of each limit


def timed(space: JointSpace, points: Array) -> Move:
    """The move through distinct configurations. It names the base, and each arm, if any of their joints moves."""
    joints = _moving_groups(space, points)
    positions = _subdivided(points[:, joints])
    top_speed, top_acceleration = HEADROOM * space.velocity[joints], HEADROOM * space.acceleration[joints]
    lengths = np.linalg.norm(np.diff(positions, axis=0), axis=1)[:, None]
    directions = np.diff(positions, axis=0) / lengths
    between = (directions[:-1] * lengths[1:] + directions[1:] * lengths[:-1]) / (lengths[:-1] + lengths[1:])
    between = _kept_in_range(between, positions, lengths, space.lower[joints], space.upper[joints])
    tangents = np.vstack([directions[0], between, directions[-1]])
    moving = np.r_[False, ~_is_sharp(directions), False]

    # Within an interval the velocity turns from one tangent to the chord, and on to the other tangent.
    turns = np.maximum(
        np.abs(directions - tangents[:-1]) * moving[:-1, None], np.abs(directions - tangents[1:]) * moving[1:, None]
    )
    along, across = np.abs(directions) / (2 * lengths * top_acceleration), 2 * turns / (lengths * top_acceleration)
    ceiling = 1 / np.maximum((directions / top_speed) ** 2, across).max(axis=1)
    squared = np.r_[0.0, np.minimum(ceiling[:-1], ceiling[1:]), 0.0] * moving
    limit_accelerations(squared, np.ascontiguousarray(along), np.ascontiguousarray(across))

    speeds = np.sqrt(squared)
    times = np.r_[0.0, np.cumsum(2 * lengths[:, 0] / (speeds[:-1] + speeds[1:]))]
    return Move(tuple(space.names[joint] for joint in joints), times, positions, tangents * speeds[:, None] + 0.0)


def _kept_in_range(tangents: Array, positions: Array, lengths: Array, lower: Array, upper: Array) -> Array:
    """The inner points' tangents, flattened where a controller's cubic could swing beyond a joint's limit.

    A cubic stays among its control points, which lie at most two thirds of an interval along each tangent.
    """
    below = 1.5 * (positions[1:-1] - np.minimum(lower, positions.min(axis=0)))  # a start may be out of range
    above = 1.5 * (np.maximum(upper, positions.max(axis=0)) - positions[1:-1])
    before, after = lengths[:-1], lengths[1:]
    return np.clip(tangents, -np.minimum(above / before, below / after), np.minimum(below / before, above / after))


def _is_sharp(directions: Array) -> Array:
    return (directions[:-1] * directions[1:]).sum(axis=1) < SHARP_CORNER


def _subdivided(points: Array) -> Array:
    """Short intervals, and at least two between one stop and the next."""
    steps = np.diff(points, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    stops = np.r_[True, _is_sharp(steps / lengths[:, None]), True]
    counts = np.maximum(np.ceil(lengths / LONGEST_INTERVAL).astype(int), 1 + (stops[:-1] | stops[1:]))
    segment = np.repeat(np.arange(len(steps)), counts)
    fractions = (np.arange(len(segment)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[segment]
    return np.vstack([points[segment] + fractions[:, None] * steps[segment], points[-1]])


def _moving_groups(space: JointSpace, points: Array) -> Array:
    moving = np.ptp(points, axis=0) > 1e-9
    named = moving.copy()
    for group in (space.base, *space.own_joints.values()):
        named[group] |= moving[group].any()
    return np.flatnonzero(named)
