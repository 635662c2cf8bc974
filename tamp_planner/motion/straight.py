"""Moves of the hand along a straight line."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.model.pose import Array, Pose

SPACING = 0.02  # between solved poses; the hand strays about 0.1 mm from the line between them


def straight(solver: ArmSolver, start: Array, world_from_hand: Pose, *shifts: Array) -> Array | None:
    """The configurations, from `start` on, that shift the hand by each world vector in turn without turning it."""
    offsets = [np.zeros((1, 3))]
    for shift in shifts:
        count = max(1, math.ceil(math.sqrt(shift @ shift) / SPACING))
        offsets.append(offsets[-1][-1] + np.arange(1, count + 1)[:, None] * (shift / count))
    targets = np.repeat(world_from_hand[None], sum(map(len, offsets)) - 1, axis=0)
    targets[:, :3, 3] += np.concatenate(offsets[1:])
    return solver.follow(start, targets)
