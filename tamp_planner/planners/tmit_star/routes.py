"""A route through the multimodal space, and its motions as the other layers take them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.motion.path import CLOSE, Path, PathSegment
from tamp_planner.motion.travel import finger_moves
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.tmit_star.kernels.neighbours import ARRIVING, DRIVING, LEAVING
from tamp_planner.planners.tmit_star.modes import Link
from tamp_planner.planners.tmit_star.roadmap import CLEARANCES, Roadmap


@dataclass(frozen=True, eq=False)
class ModePath:
    """How a route gets from one link to the next. It has copies of its vertices' data, and outlives their pruning."""

    arrival: Link
    link: Link
    roadmap: Roadmap
    vertices: Array
    points: Array
    phases: Array
    levels: Array
    bridge: tuple[PathSegment, ...] | None
    length: float

    @classmethod
    def through(cls, arrival: Link, link: Link, vertices: Array, bridged: bool, length: float) -> ModePath:
        roadmap = link.before.roadmap
        assert roadmap
        points, data = roadmap.context.space.unwound(roadmap.points[vertices]), roadmap.vertices[vertices]
        bridge = roadmap.bridges[arrival.exit, link.entry] if bridged else None
        return cls(arrival, link, roadmap, vertices, points, data["phase"], data["level"], bridge, length)

    def paths(self) -> Iterator[tuple[int, Path]]:
        """A path for each phase, because shortening must not mix them."""
        before, after = self.phases[:-1], self.phases[1:]
        phases = np.where(before == LEAVING, LEAVING, np.where(after == ARRIVING, ARRIVING, DRIVING))
        if not self.roadmap.metric.mobile or DRIVING not in self.phases:
            phases[:] = LEAVING if self.roadmap.metric.mobile else DRIVING
        for phase, group in groupby(range(len(phases)), key=phases.__getitem__):
            edges = list(group)
            span = slice(edges[0], edges[-1] + 2)
            yield int(phase), Path(self.points[span], self.roadmap.mode, CLEARANCES[self.levels[span].max()])

    def segments(self) -> tuple[PathSegment, ...]:
        """The fingers change before the robot sets out, if they can, so that it need not stop on arrival."""
        if self.bridge is not None:
            return self.bridge
        context, fingers = self.roadmap.context, self.roadmap.fingers
        start, end, paths = self.arrival.transition.exit, self.link.transition.entry, [path for _, path in self.paths()]
        if (self.points[0, fingers] != end[fingers]).any():
            early = [path.through(path.points.copy()) for path in paths]
            for path in early:
                path.points[:, fingers] = end[fingers]
            change = Path(np.array([self.points[0], early[0].points[0]]), self.roadmap.mode, CLOSE)
            if all(map(context.is_free, [change, *early])):
                paths = early
        meanwhile = paths[0].points[0]
        return (*finger_moves(context, start, meanwhile), *paths, *finger_moves(context, meanwhile, end))


@dataclass(frozen=True, eq=False)
class Route:
    ways: tuple[ModePath, ...]

    @cached_property
    def cost(self) -> float:
        return sum(way.length + way.link.cost for way in self.ways)

    @cached_property
    def chain(self) -> Sequence[Link]:
        return [self.ways[0].arrival, *(way.link for way in self.ways)]

    def edges(self, problem: Problem) -> dict[Edge, ModePath]:
        """The solution, with the way that each of its edges belongs to."""
        edges, state = {}, problem.start
        for way in self.ways:
            for action in way.link.stage.actions:
                motion = (way.link.choices, way.segments(), way.link.transition) if action.skills else ()
                edge = problem.edge(state, action, *motion)
                edges[edge], state = way, edge.after
        return edges
