"""Moves of the hand along straight lines."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.model.pose import Array, Pose

SPACING = 0.02  # m between solved poses; the hand strays about 0.1 mm from the line between them


def along_lines(world_from_hand: Pose, *shifts: Array) -> Pose:
    """(n, 4, 4) world poses that shift the hand by each world vector in turn, for `ArmSolver.follow`."""
    offsets = [np.zeros((1, 3))]
    for shift in shifts:
        count = max(1, math.ceil(math.sqrt(shift @ shift) / SPACING - 1e-6))
        offsets.append(offsets[-1][-1] + np.arange(1, count + 1)[:, None] * (shift / count))
    poses = np.repeat(world_from_hand[None], sum(map(len, offsets)) - 1, axis=0)
    poses[:, :3, 3] += np.concatenate(offsets[1:])
    return poses
