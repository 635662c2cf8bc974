"""Shorter and rounder paths."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.kernels.shortening import TURN_PER_POINT, round_corners, shorten
from tamp_planner.motion.path import Path

SHORTCUTS = 60
SPARE_POINTS = 16
SAME_POINT = 1e-6
CORNER_SHARE = 0.6  # of a path's clearance, which a shortened path uses up at exactly its corners


def shortened(context: PlanningContext, path: Path, shortcuts: int = SHORTCUTS) -> Path:
    """The path after so many random shortcuts, unless the objective prefers it as it is."""
    if path.exact or len(path.points) <= 2:
        return path
    points = np.vstack([path.points, np.empty((SPARE_POINTS, path.points.shape[1]))])
    joints, draws = np.flatnonzero(np.ptp(path.points, axis=0)), context.rng.random((shortcuts, 3))
    count = shorten(context.checker_for(path).geometry, points, len(path.points), np.empty_like(points), joints, draws)
    dearer = context.objective.of_path(points[:count]) > context.objective.of_path(path.points) + SAME_POINT
    return path if dearer else path.through(points[:count])


def rounded(context: PlanningContext, paths: Sequence[Path]) -> Array:
    """Consecutive paths in one mode as one line of distinct points, with the corners in and between them rounded."""
    points = np.vstack([path.points for path in paths])
    clearances = np.repeat([path.clearance for path in paths], [len(path.points) for path in paths], axis=0)
    distinct = np.flatnonzero(np.r_[True, np.abs(np.diff(points, axis=0)).max(axis=1) > SAME_POINT])
    points, clearances = points[distinct], np.minimum.reduceat(clearances, distinct)
    if len(points) <= 2:
        return points
    checker = context.checker(paths[0].mode, paths[0].clearance, grasping=max(path.grasping for path in paths))
    result = np.empty((len(points) * (math.ceil(math.pi / TURN_PER_POINT) + 1), points.shape[1]))
    return result[: round_corners(checker.geometry, points, np.minimum(clearances, CORNER_SHARE * clearances), result)]
