"""Folding the arm while the base sets off, and unfolding it while the base arrives, in place of one after the other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import Path
from tamp_planner.motion.shortening import SAME_POINT

JOINS = 24  # points on the nearer half of a drive at which a fold may end
SHARES_TRIED = (1.0, 0.6, 0.3)  # of the way to the farthest that is within a hop


def folded_under_way(context: PlanningContext, paths: Sequence[Path]) -> list[Path]:
    """Consecutive paths, with each drive's first and last stretch shared with the arm's move next to it."""
    paths = list(paths)
    if not context.base.drives:
        return paths
    arms = context.base.folding_joints
    kinds = [_kind(path, arms) for path in paths]
    for index in range(len(paths) - 1):
        one, other = paths[index : index + 2]
        if kinds[index : index + 2] == ["fold", "drive"]:
            paths[index : index + 2] = _overlapped(context, one, other)
        elif kinds[index : index + 2] == ["drive", "fold"]:
            fold, drive = _overlapped(context, other.reversed(), one.reversed())
            paths[index : index + 2] = drive.reversed(), fold.reversed()
    return paths


def _kind(path: Path, arms: Array) -> str:
    if path.exact or len(path.points) < 2:
        return "fixed"
    return "fold" if np.ptp(path.points[:, arms], axis=0).max(initial=0.0) > SAME_POINT else "drive"


def _overlapped(context: PlanningContext, fold: Path, drive: Path) -> tuple[Path, Path]:
    """The fold ends as far along the drive as is free, and no more than a hop from where it began."""
    lengths = _lengths_along(drive.points)
    along = np.linspace(0.0, lengths[-1] / 2, JOINS)
    joins = _points_at(drive.points, lengths, along)
    near = context.base.hop_share(joins - fold.points[0]) >= 1
    farthest = int(np.cumprod(near).sum()) - 1
    checker, folding = context.checker_for(fold), _lengths_along(fold.points)
    for share in SHARES_TRIED if farthest > 0 else ():
        join = round(share * farthest)
        rest = drive.through(np.vstack([joins[join], drive.points[lengths > along[join]]]))
        # A fold that keeps a load level is bent, so the base may also drift all along it.
        drifting = fold.points + (folding / folding[-1])[:, None] * (joins[join] - fold.points[-1])
        for points in (
            np.array([fold.points[0], joins[join]]),
            drifting,
            np.vstack([fold.points[:-1], joins[join]]),
        )[: 1 if len(fold.points) == 2 else None]:
            if checker.passes(points):
                return fold.through(points), rest
    return fold, drive


def _lengths_along(points: Array) -> Array:
    return np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]


def _points_at(points: Array, lengths: Array, along: Array) -> Array:
    index = np.clip(np.searchsorted(lengths, along, side="right") - 1, 0, len(points) - 2)
    shares = (along - lengths[index]) / np.maximum(lengths[index + 1] - lengths[index], 1e-12)
    return points[index] + shares[:, None] * (points[index + 1] - points[index])
