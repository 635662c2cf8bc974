"""Rigid transforms as 4x4 matrices. A name such as `world_from_hand` maps hand coordinates to world coordinates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Pose: TypeAlias = NDArray[Any]
Vector: TypeAlias = tuple[float, float, float]


def identity() -> Pose:
    return np.eye(4)


def translation(offset: ArrayLike) -> Pose:
    pose = np.eye(4)
    pose[:3, 3] = offset
    return pose


def rotation(axis: ArrayLike, angle: ArrayLike) -> Pose:
    """The turn about a unit axis. An array of angles gives a stack of poses."""
    x, y, z = np.asarray(axis, float)
    cross = np.array([[0, -z, y, 0], [z, 0, -x, 0], [-y, x, 0, 0], [0, 0, 0, 0]])
    angles = np.asarray(angle, float)[..., None, None]
    return np.eye(4) + np.sin(angles) * cross + (1 - np.cos(angles)) * (cross @ cross)


def with_z_along(axis: ArrayLike) -> Pose:
    """A turn whose z is a unit axis."""
    axis = np.asarray(axis, float)
    x = np.cross(np.eye(3)[np.abs(axis).argmin()], axis)
    x /= np.linalg.norm(x)
    pose = identity()
    pose[:3, :3] = np.column_stack([x, np.cross(axis, x), axis])
    return pose


def slide(axis: ArrayLike, distance: ArrayLike) -> Pose:
    """The shift along a unit axis. An array of distances gives a stack of poses."""
    direction = np.zeros((4, 4))
    direction[:3, 3] = axis
    return np.eye(4) + np.asarray(distance, float)[..., None, None] * direction


def from_values(values: Sequence[float]) -> Pose:
    """From `[x, y, z]`, `[x, y, z, roll, pitch, yaw]` or `[x, y, z, qx, qy, qz, qw]`. A zero quaternion is no turn."""
    pose = translation(values[:3])
    if len(values) == 6:
        roll, pitch, yaw = values[3:]
        return pose @ rotation((0, 0, 1), yaw) @ rotation((0, 1, 0), pitch) @ rotation((1, 0, 0), roll)
    if len(values) == 7:
        sine = math.hypot(*values[3:6])
        return pose @ rotation(np.divide(values[3:6], sine), 2 * math.atan2(sine, values[6])) if sine else pose
    if len(values) != 3:
        raise ValueError(f"a pose has 3, 6 or 7 numbers, not {len(values)}")
    return pose


def quaternion(pose: Pose) -> tuple[float, float, float, float]:
    """The pose's turn as x, y, z, w."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = pose[:3, :3].tolist()
    # Each row is the quaternion times one of its components; the largest component gives the best-conditioned row.
    rows = (
        (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
        (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
        (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
        (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
    )
    x, y, z, w = rows[max(range(4), key=lambda i: rows[i][i])]
    norm = math.copysign(math.hypot(x, y, z, w), w)
    return x / norm, y / norm, z / norm, w / norm


def to_values(pose: Pose) -> list[float]:
    """`[x, y, z, qx, qy, qz, qw]`."""
    return [*pose[:3, 3].tolist(), *quaternion(pose)]


def inverse(pose: Pose) -> Pose:
    """The inverse of a pose, or of each pose in a stack."""
    result = np.zeros_like(pose)
    turned = pose[..., :3, :3].swapaxes(-1, -2)
    result[..., :3, :3] = turned
    result[..., :3, 3:] = -turned @ pose[..., :3, 3:]
    result[..., 3, 3] = 1
    return result


def apply(pose: Pose, points: ArrayLike) -> Array:
    """One point, or rows of points, moved by the pose."""
    return np.asarray(points) @ pose[:3, :3].T + pose[:3, 3]


def angle_between(one: Pose, other: Pose) -> float:
    """The angle of the turn that takes one orientation to the other."""
    cosine = (float(np.sum(one[:3, :3] * other[:3, :3])) - 1) / 2
    return math.acos(min(1.0, max(-1.0, cosine)))
