"""Short, smooth and free paths, optimised from a seed that need not be free."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.inverse_kinematics import LIMIT_SLACK
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.model.plan import path_length
from tamp_planner.model.pose import Array
from tamp_planner.motion.constraints import gaps_of, margins_of, mask_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.optimisation import ChainCost, Constraint, Rows, optimise
from tamp_planner.motion.path import Path

MOST_POINTS = 160
SPARE_MARGIN = 0.02  # m beyond a path's clearance, for the lines between its points
OPENING = 0.25  # metres of margin gained for a metre of travel from an end that has less
SMOOTHNESS = 0.02  # rad², the squared radius of a typical bend
REFINEMENTS = 3
HOPELESS = 0.04  # m: a depth that more points will not mend
# Beside a drive, the base is given this long to move while the arm does.
OVERLAP = 0.25  # m of path


class Effort(NamedTuple):
    iterations: int = 12
    radius: float = 0.3  # rad or m that a joint may move in the first iteration
    spacing: float = 0.2  # rad or m between points
    leash: float = np.inf  # m that a base may move from its seed, in x and in y


FULL_EFFORT, MENDING_EFFORT = Effort(), Effort(6, 0.06)


def wanted_margins(context: PlanningContext, path: Path) -> tuple[float, float]:
    """The task's clearances for the base and for the rest. While only the base moves, all of the robot is base."""
    wanted = context.task.clearance
    drives = context.base.drives and np.ptp(path.points[:, context.base.folding_joints], axis=0).max(initial=0) < 1e-6
    return wanted.base, max(wanted.base, wanted.arm) if drives else wanted.arm


def optimised(
    context: PlanningContext,
    paths: Sequence[Path],
    smoothness: float = SMOOTHNESS,
    first_effort: Effort = FULL_EFFORT,
) -> list[Path] | None:
    """Consecutive paths in one mode, optimised as one between the same ends; None if the result is not free.

    An arm that a path keeps still stays so, and while an arm moves the base stays near where the seed has it.
    """
    paths = [path for path in paths if path_length(path.points) > 1e-9]
    if not paths:
        return []
    spacing = max(first_effort.spacing, sum(path_length(path.points) for path in paths) / MOST_POINTS)
    chain = _Chain(context, paths, spacing)
    for refinement in range(1 + REFINEMENTS):
        objective = ChainCost(context.base.weights(), smoothness, chain.intervals)
        effort = MENDING_EFFORT if refinement else first_effort
        leash = np.full(len(context.start), np.inf)
        leash[context.space.base[:2]] = effort.leash
        bounds = np.clip([chain.points - leash, chain.points + leash], chain.lower, chain.upper)
        optimum = optimise(
            chain.points, bounds[0], bounds[1], objective, chain.clearances(), *effort[:2], context.checkpoint
        )
        chain.points = optimum.points
        if optimum.violation > HOPELESS + chain.margins.max():
            break
        if not (blocked := chain.blocked_steps()).any():
            return chain.paths()
        chain.subdivide(1 + 2 * blocked)
    return None


class _Chain:
    """The paths as one line of points. Each step has an interval, and belongs to one of the paths."""

    def __init__(self, context: PlanningContext, paths: Sequence[Path], spacing: float):
        self._context, self._paths, space = context, paths, context.space
        self.points = paths[0].points[:1]
        for path in paths:
            moved = path.points + space.turns(path.points[0], self.points[-1])
            self.points = np.vstack([self.points, moved[1:]])
        self._owners = np.repeat(np.arange(len(paths)), [len(path.points) - 1 for path in paths])
        lengths = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        self.intervals = np.maximum(lengths, 1e-3)
        self._moving = [self._joints_to_move(path) for path in paths]
        self.margins = np.array([self._margins_of(path) for path in paths])
        self._bounds = [self._bounds_of(index) for index in range(len(paths))]
        drives = [len(joints) <= len(space.base) for joints in self._moving]
        for index in np.flatnonzero(np.logical_not(drives)).tolist() if any(drives) else ():
            own = self._owners == index
            self.intervals[own] *= max(OVERLAP, path_length(paths[index].points[:, :2])) / self.intervals[own].sum()
        self.subdivide(np.ceil(lengths / spacing).astype(int).clip(min=1))

    def subdivide(self, counts: Array) -> None:
        """Make each step so many."""
        places = np.r_[0, np.cumsum(np.repeat(1 / counts, counts))].clip(max=len(counts))
        first = np.minimum(places.astype(int), len(counts) - 1)
        ends = self.points[[0, -1]]
        self.points = self.points[first] + (places - first)[:, None] * np.diff(self.points, axis=0)[first]
        self.intervals, self._owners = np.repeat(self.intervals / counts, counts), np.repeat(self._owners, counts)
        bounds = np.array(self._bounds)[self._owners]
        self.lower = np.vstack([ends[0], np.maximum(bounds[:-1, 0], bounds[1:, 0]), ends[1]])
        self.upper = np.vstack([ends[0], np.minimum(bounds[:-1, 1], bounds[1:, 1]), ends[1]])

    def clearances(self) -> list[Constraint]:
        """A constraint for each path. Towards an end that is near something, the margins narrow to what it has."""
        checker = self._context.checker_for(self._paths[0])
        at_ends = gaps_of(checker, self.points[[0, -1]], self.margins.max()).values
        way = np.r_[0, np.cumsum(self.intervals)][:, None]
        room = np.minimum(at_ends[0] + OPENING * way, at_ends[1] + OPENING * (way[-1] - way))
        pieces = len(checker.geometry.pieces)
        room[:, pieces:-1] = np.minimum(room, at_ends.max(axis=0))[:, pieces:-1]  # some links are always close
        margins = np.zeros(room.shape)
        for index, own in enumerate(self.margins):
            points = self._points_of(index)
            margins[points] = np.maximum(margins[points], own)
        return [self._clearance(index, margins, room) for index in range(len(self._paths))]

    def blocked_steps(self) -> Array:
        blocked = np.zeros(len(self.intervals), bool)
        for index, path in enumerate(self._paths):
            checker, points = self._context.checker_for(path), self._points_of(index)
            for step in points[:-1] if checker.path_fault(self.points[points]) != FREE else ():
                blocked[step] = checker.path_fault(self.points[step : step + 2]) != FREE
            blocked[points[0]] |= index > 0 and checker.fault(self.points[points[0]]) != FREE
        return blocked

    def paths(self) -> list[Path]:
        return [replace(path, points=self.points[self._points_of(i)], exact=True) for i, path in enumerate(self._paths)]

    def _points_of(self, index: int) -> Array:
        steps = np.flatnonzero(self._owners == index)
        return np.r_[steps, steps[-1] + 1]

    def _clearance(self, index: int, margins: Array, room: Array) -> Constraint:
        checker, points = self._context.checker_for(self._paths[0]), self._points_of(index)[1:]
        least = np.minimum(margins[points], room[points])
        widest, moving = margins[points, :-1].max(), mask_of(self._moving[index])
        return lambda chain: Rows(points, *gaps_of(checker, chain[points], widest, moving), least)

    def _margins_of(self, path: Path) -> Array:
        """What each column of the gaps should keep."""
        checker = self._context.checker_for(self._paths[0])
        base, arm = np.maximum(wanted_margins(self._context, path), path.clearance.links) + SPARE_MARGIN
        margins = margins_of(checker, arm)
        margins[checker.model.base_pieces] = base
        return margins

    def _joints_to_move(self, path: Path) -> Array:
        """The base, and all but the slow joints of each arm that the seed moves."""
        context, moving = self._context, np.ptp(path.points, axis=0) > 1e-9
        for solver in context.solvers.values():
            own = np.setdiff1d(solver.joints, np.r_[context.space.base, solver.slow])
            moving[own] |= moving[own].any()
        moving[context.space.base] = True
        return np.flatnonzero(moving)

    def _bounds_of(self, index: int) -> Array:
        space, joints = self._context.space, self._moving[index]
        seed = self.points[self._points_of(index)]
        bounds = np.array([seed.min(axis=0), seed.max(axis=0)])
        slack = np.minimum(LIMIT_SLACK, (space.upper - space.lower) / 2)
        limits = np.array([space.lower + slack, space.upper - slack])
        if len(space.base) and len(joints) > len(space.base):
            hop = self._context.base.hop[0]
            around = [seed[:, :2].max(axis=0) - hop, seed[:, :2].min(axis=0) + hop]
            limits[:, :2] = np.clip(around, limits[0, :2], limits[1, :2])
        joints = np.setdiff1d(joints, np.array(self._context.slow_joints, int))
        bounds[:, joints] = np.minimum(bounds[0], limits[0])[joints], np.maximum(bounds[1], limits[1])[joints]
        return bounds
