"""Batches of samples for the way between two ports of a roadmap."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.motion.driving import backed_away, farthest_out
from tamp_planner.motion.shortening import shortened
from tamp_planner.planners.tmit_star.kernels.neighbours import ARRIVING, DRIVING, LEAVING
from tamp_planner.planners.tmit_star.roadmap import OPEN, ROOMY, TIGHT, Roadmap
from tamp_planner.planners.tmit_star.routes import ModePath

LEAST_NUDGE, MOST_NUDGE = 0.01, 0.6  # rad: how far a sample lies from a known way
# Stations: how far back from the hand, and what share of a hop towards the way's other end.
BACKED = np.array([0.0, 0.0, 0.0, 0.12, 0.25, 0.25, 0.25, 0.38, 0.5, 0.5, 0.5])
SHIFTED = np.array([0.0, 0.5, 1.0, 0.0, 0.0, 0.0, 0.7, 0.3, 0.0, 0.0, 0.7])
TURNED = np.array([0.0, 0.5, 1.0, 0.0, 0.0, 0.5, 1.0, 0.3, 0.0, 1.0, 1.0])
CORNER_SHARE = 0.6  # of the samples near a known path


class PathSampler:
    """`start` and `end` are the ports. All that it adds may be pruned after the batch `expiry`."""

    def __init__(self, roadmap: Roadmap, start: int, end: int, expiry: float):
        self._roadmap, self._metric, self._rng = roadmap, roadmap.metric, roadmap.context.rng
        self._ports, self._expiry = np.array([start, start, end]), expiry  # by phase
        self._start, self._end = roadmap.points[start], roadmap.points[end]

    def add_stations(self) -> None:
        """Places near each port at which the arms are folded, as far from obstacles as any are."""
        roadmap, metric, context = self._roadmap, self._metric, self._roadmap.context
        for port, other in ((self._start, self._end), (self._end, self._start)) if metric.mobile else ():
            hand = context.solvers[farthest_out(context, port)].hand_pose(port)
            stations, onward = (
                backed_away(roadmap.tucked(port), hand[:2, 3], BACKED),
                metric.space.change(port, other)[:3],
            )
            stations[:, :3] += np.c_[SHIFTED, SHIFTED, TURNED] * onward * min(metric.base.hop_share(onward), 0.5)
            stations = metric.base.within_hop(stations, port)
            for level in range(ROOMY, TIGHT):
                if roadmap.add(stations, DRIVING, -1, level, True, self._expiry).any():
                    break

    def add_informed(self, count: int, slack: float, tight: bool = False) -> None:
        """Uniform samples of the states through which a way could be at most `slack` longer than the ideal one."""
        roadmap, metric, start, end = self._roadmap, self._metric, self._start, self._end
        stretches = [(start, end, DRIVING)]
        if metric.mobile:
            first, last = roadmap.tucked(start), roadmap.tucked(end)
            stretches = [(start, first, LEAVING), (first, last, DRIVING), (last, end, ARRIVING)]
            stretches += [(start, end, LEAVING)] * bool(metric.base.hop_share(metric.space.change(start, end)) >= 1)
        each = math.ceil(count / len(stretches))
        points = np.vstack([self._in_spheroid(one, other, phase, slack, each) for one, other, phase in stretches])
        phases = np.repeat([phase for _, _, phase in stretches], each)
        worst = np.where((phases == DRIVING) & metric.mobile, ROOMY, OPEN) + tight
        roadmap.add(self._near_ports(points, phases), phases, self._ports[phases], worst, False, self._expiry)

    def add_nudged(self, way: ModePath, count: int) -> None:
        """Samples close to a known way, most at its corners. They are joined to all of its vertices."""
        rng, mobile = self._rng, self._metric.mobile
        edges = rng.integers(len(way.points) - 1, size=count)
        along = np.where(rng.random(count) < CORNER_SHARE, rng.integers(2, size=count), rng.random(count))
        points = way.points[edges] + along[:, None] * (way.points[edges + 1] - way.points[edges])
        before, after = way.phases[edges], way.phases[edges + 1]
        phases = (
            np.where((along == 1) | ((along > 0) & (before == DRIVING)), after, before)
            if mobile
            else np.full(count, DRIVING)
        )
        moving = np.where((phases == DRIVING)[:, None] & mobile, self._base(), self._moving(way.points))
        nudges = rng.normal(size=points.shape) * moving / np.sqrt(moving.sum(axis=1, keepdims=True) + 1e-9)
        nudged = points + nudges * LEAST_NUDGE * (MOST_NUDGE / LEAST_NUDGE) ** rng.random((count, 1))
        for port in (self._start, self._end) if mobile else ():  # a station stays one
            near = self._metric.base.hop_share(self._metric.space.change(port, points)) >= 1
            nudged[near] = self._metric.base.within_hop(nudged[near], port)
        self._add_landmarks(nudged, phases, np.minimum(way.levels[edges], way.levels[edges + 1]))

    def add_like(self, way: ModePath) -> None:
        """The corners of a way found elsewhere: as they are, and moved along with the nearer end."""
        corners, phases, levels = way.points[1:-1], way.phases[1:-1], way.levels[1:-1]
        shifts = self._metric.space.change(way.points[[0, -1]], np.array([self._start, self._end]))
        if len(corners) and np.abs(shifts).max() > 1e-9:
            distances = self._roadmap.context.space.distance(corners[:, None], way.points[[0, -1]])
            corners = np.vstack([corners, corners + shifts[distances.argmin(axis=1)]])
            phases, levels = np.tile(phases, 2), np.tile(levels, 2)
        self._add_landmarks(corners, phases, levels)

    def add_shortened(self, way: ModePath) -> None:
        """The corners that a way has after shortening."""
        for phase, path in way.paths():
            if len(path.points) > 2:
                corners = shortened(self._roadmap.context, path).points[1:-1]
                level = way.levels[way.phases == phase].max()
                self._add_landmarks(corners, np.full(len(corners), phase), level)

    def add_corners(self, points: Array) -> None:
        """The corners of a way whose phases are not known."""
        driving = self._roadmap.context.space.distance(points, self._roadmap.tucked(points)) < 1e-6
        phases = np.where(driving, DRIVING, np.where(np.cumsum(driving) > 0, ARRIVING, LEAVING))
        self._add_landmarks(points, phases, TIGHT)

    def _add_landmarks(self, points: Array, phases: Array, worst: Array | int) -> None:
        if len(points):
            self._roadmap.add(self._near_ports(points, phases), phases, self._ports[phases], worst, True, self._expiry)

    def _near_ports(self, points: Array, phases: Array) -> Array:
        """The points as their phases require: folded, or within a hop of their port."""
        points = points.copy()
        if self._metric.mobile:
            points[phases == DRIVING] = self._roadmap.tucked(points[phases == DRIVING])
            for phase, port in ((LEAVING, self._start), (ARRIVING, self._end)):
                points[phases == phase] = self._metric.base.within_hop(points[phases == phase], port)
        return points

    def _base(self) -> Array:
        return np.arange(len(self._start)) < len(self._roadmap.context.space.base)

    def _moving(self, points: Array) -> Array:
        """A mask of the base and of each arm that the points move, but for joints that are too slow to sample."""
        context, moving = self._roadmap.context, self._base()
        changed = np.abs(self._metric.space.change(points[0], points)).max(axis=0) > 1e-6
        for arm, solver in context.solvers.items():
            joints = np.setdiff1d(context.space.indices(arm.joints), solver.slow, assume_unique=True)
            moving[joints] |= changed[joints].any() or len(context.solvers) == 1
        return moving

    def _in_spheroid(self, one: Array, other: Array, phase: int, slack: float, count: int) -> Array:
        """Uniform in the prolate spheroid that has the two as its foci."""
        joints = self._base() if self._metric.mobile and phase == DRIVING else self._moving(np.array([one, other]))
        change, rng, size = self._metric.space.change(one, other), self._rng, max(int(joints.sum()), 1)
        gap = float(np.linalg.norm(change))
        ball = rng.normal(size=(count, len(one))) * joints
        ball *= rng.random((count, 1)) ** (1 / size) / (np.linalg.norm(ball, axis=1, keepdims=True) + 1e-9)
        axis = change * joints / (np.linalg.norm(change * joints) + 1e-9)
        major, minor = (gap + slack) / 2, math.sqrt(slack * (2 * gap + slack)) / 2
        return one + change / 2 + minor * ball + (major - minor) * np.outer(ball @ axis, axis)
