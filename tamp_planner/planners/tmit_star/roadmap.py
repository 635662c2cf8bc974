"""The random geometric graph of one mode. Its vertices are known to be free; its edges are checked when asked."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.driving import DRIVING_CLEARANCES, carrying
from tamp_planner.motion.path import CLOSE, PathSegment, length_of
from tamp_planner.planners.tmit_star.kernels.heap import empty_heap
from tamp_planner.planners.tmit_star.kernels.neighbours import DRIVING, Vertices, join
from tamp_planner.planners.tmit_star.kernels.searches import INVALID, UNCHECKED, VALID
from tamp_planner.planners.tmit_star.metric import Metric

# A vertex's level is the index of the widest of these at which it is free. An edge keeps the lesser of its ends'.
CLEARANCES = DRIVING_CLEARANCES[: DRIVING_CLEARANCES.index(CLOSE) + 1]
ROOMY, OPEN, TIGHT, BLOCKED = 0, 1, len(CLEARANCES) - 1, len(CLEARANCES)
BRIDGE_TOLL = 1e-3  # so that a way through the same corners wins, which samples can then improve

VERTEX = np.dtype(
    [("phase", "i8"), ("port", "i8"), ("level", "i8"), ("expiry", "f8"), ("landmark", "?"), ("alive", "?")]
)
EDGE = np.dtype([("tail", "i8"), ("head", "i8"), ("length", "f8"), ("state", "i1"), ("two_way", "?"), ("bridge", "?")])


class Roadmap:
    """A port is a vertex at which a transition ends or begins. A vertex keeps its number until it is removed.

    All vertices have the fingers as `first` has them, because fingers move apart from the arm.
    """

    def __init__(self, context: PlanningContext, metric: Metric, mode: Mode, first: Array):
        self.context, self.metric, self.mode, self._first = context, metric, mode, first
        self.fingers = context.space.all_fingers
        self._carried = carrying(context, mode, first) if metric.mobile else first
        self.points, self.vertices, self.edges = np.zeros((0, len(first))), np.zeros(0, VERTEX), np.zeros(0, EDGE)
        self.bridges: dict[tuple[int, int], tuple[PathSegment, ...]] = {}
        self._joined = np.zeros(0, np.int64)

    def tucked(self, configurations: Array) -> Array:
        """The configurations with the arms as they are held while the base drives."""
        tucked, joints = configurations.copy(), self.metric.folding_joints
        tucked[..., joints] = self._carried[joints]
        return tucked

    def add_port(self, configuration: Array, phase: int) -> int:
        """One that is in contact, or where the fingers have no room to change, can only be reached by a bridge."""
        point = configuration.copy()
        point[self.fingers] = self._first[self.fingers]
        level = max(self.levels(point[None], OPEN, TIGHT)[0], OPEN)
        fingers_change, change = (point != configuration).any(), np.array([point, configuration])
        if level != BLOCKED and fingers_change and not self.context.checker(self.mode, CLOSE).is_free(change):
            level = BLOCKED
        (port,) = self._store(point[None], phase, -1, level, True, math.inf)
        return int(port)

    def add(
        self,
        points: Array,
        phases: ArrayLike,
        ports: ArrayLike,
        worst: ArrayLike,
        landmark: ArrayLike,
        expiry: ArrayLike,
    ) -> Array:
        """Add those points that are free at level `worst`, and say which were. A DRIVING point needs no port."""
        self.context.checkpoint()
        space, count = self.context.space, len(points)
        points = np.clip(points, space.lower, space.upper)
        points[:, self.fingers] = self._first[self.fingers]
        phases, ports, worst, landmark, expiry = (
            np.broadcast_to(v, count) for v in (phases, ports, worst, landmark, expiry)
        )
        driving = (phases == DRIVING) & self.metric.mobile
        levels = self.levels(points, ROOMY if driving.any() else OPEN, int(worst.max(initial=OPEN)))
        levels = np.where(driving, levels, np.maximum(levels, OPEN))
        free = levels <= worst
        ports = np.where(phases == DRIVING, -1, ports)
        self._store(points[free], phases[free], ports[free], levels[free], landmark[free], expiry[free])
        return free

    def add_bridge(self, start: int, end: int, segments: Sequence[PathSegment]) -> None:
        """An edge between two ports that is a whole way, found by other means and known to be free."""
        if (start, end) in self.bridges and length_of(self.bridges[start, end]) <= length_of(segments):
            return
        self._drop_edges(self.edges["bridge"] & (self.edges["tail"] == start) & (self.edges["head"] == end))
        self.bridges[start, end] = tuple(segments)
        self.edges = np.append(
            self.edges, np.array([(start, end, length_of(segments) + BRIDGE_TOLL, VALID, False, True)], EDGE)
        )

    def levels(self, points: Array, best: int, worst: int) -> Array:
        levels, rows = np.full(len(points), BLOCKED), np.arange(len(points))
        for level in range(best, worst + 1):
            if len(rows):
                free = self.context.checker(self.mode, CLEARANCES[level]).free(points[rows])
                levels[rows[free]], rows = level, rows[~free]
        return levels

    def connect(self) -> None:
        """Give the new vertices their edges: to as many neighbours as asymptotic optimality asks for."""
        usable = self.vertices["alive"] & (self.vertices["level"] != BLOCKED)
        old, total = len(self._joined), int(usable.sum())
        if total == old:
            return
        usable[self._joined] = False
        order = self._joined = np.concatenate([self._joined, np.flatnonzero(usable)])
        nearest = math.ceil(math.e * (1 + 1 / self.points.shape[1]) * math.log(total + 1))
        phases, ports, landmarks = (self.vertices[field].copy() for field in ("phase", "port", "landmark"))
        vertices = Vertices(self.points, phases, ports, landmarks)
        pairs, lengths = np.empty(((total - old) * total, 2), np.int64), np.empty((total - old) * total)
        count = join(self.metric.joints, vertices, order, old, nearest, empty_heap(total), pairs, lengths)
        (one, other), edges = pairs[:count].T, np.zeros(count, EDGE)
        onward = phases[one] <= phases[other]
        edges["tail"], edges["head"] = np.where(onward, one, other), np.where(onward, other, one)
        edges["length"], edges["state"], edges["two_way"] = lengths[:count], UNCHECKED, phases[one] == phases[other]
        self.edges = np.concatenate([self.edges, edges])

    def check(self, edge: int) -> int:
        """Check an edge for collisions, and return its new state."""
        ends = [self.edges["tail"][edge], self.edges["head"][edge]]
        points = self.points[ends]
        points[1] += self.context.space.turns(points[1], points[0])
        checker = self.context.checker(self.mode, CLEARANCES[self.vertices["level"][ends].max()])
        state = self.edges["state"][edge] = VALID if checker.passes(points) else INVALID
        return state

    def remove(self, vertices: Array) -> None:
        """Remove the vertices of a mask, with those that have their arm out near a port among them."""
        alive = self.vertices["alive"]
        alive &= ~(vertices | vertices[self.vertices["port"]])
        self._joined = self._joined[alive[self._joined]]
        self._drop_edges(~(alive[self.edges["tail"]] & alive[self.edges["head"]]) | (self.edges["state"] == INVALID))

    def _drop_edges(self, edges: Array) -> None:
        for edge in self.edges[edges & self.edges["bridge"]]:
            del self.bridges[edge["tail"], edge["head"]]
        self.edges = self.edges[~edges]

    def _store(
        self,
        points: Array,
        phases: ArrayLike,
        ports: ArrayLike,
        levels: ArrayLike,
        landmark: ArrayLike,
        expiry: ArrayLike,
    ) -> Array:
        if (lacking := len(points) - np.count_nonzero(~self.vertices["alive"])) > 0:
            self.points = np.vstack([self.points, np.zeros((lacking + 16, self.points.shape[1]))])
            self.vertices = np.concatenate([self.vertices, np.zeros(lacking + 16, VERTEX)])
        slots, new = np.flatnonzero(~self.vertices["alive"])[: len(points)], np.zeros(len(points), VERTEX)
        new["phase"], new["port"], new["level"] = phases, np.where(np.less(ports, 0), slots, ports), levels
        new["landmark"], new["expiry"], new["alive"] = landmark, expiry, True
        self.points[slots], self.vertices[slots] = points, new
        return slots


def warm_up_joining(metric: Metric) -> None:
    numbers = np.zeros(0, np.int64)
    vertices = Vertices(np.zeros((0, 0)), numbers, numbers, np.zeros(0, bool))
    join(metric.joints, vertices, numbers, 0, 0, empty_heap(0), np.zeros((0, 2), np.int64), np.zeros(0))
