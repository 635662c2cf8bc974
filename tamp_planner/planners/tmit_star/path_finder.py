"""The samples and bridges that a roadmap needs for a path from one link to the next."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.motion.shortening import shortened
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.tmit_star.modes import NO_PORT, Link, MultimodalSpace, stages_of
from tamp_planner.planners.tmit_star.roadmap import BLOCKED
from tamp_planner.planners.tmit_star.routes import ModePath
from tamp_planner.planners.tmit_star.samples import PathSampler
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.sampling.choice import Refusal

SLACK = 0.8  # rad over the ideal cost, for the first samples of a way; each further batch adds as much
PATIENCE = 6  # batches for which a link is kept that the best route does not use
REBRIDGING = 0.3  # how often RRT-Connect is asked for another way, where the known one is a long way round
SAMPLES_LAST = 60  # batches


class PathFinder:
    def __init__(self, space: MultimodalSpace, settings: Settings):
        self._space, self._settings, self._context = space, settings, space.problem.context

    def prepare(self, arrival: Link, link: Link, like: ModePath | None = None) -> None:
        """Open the ports, if either is new, and add the first samples: a batch, or those of a way `like` this one."""
        if arrival.exit != NO_PORT and link.entry != NO_PORT:
            return
        self._space.open_ports(arrival, link)
        link.expiry = self._space.batch + PATIENCE
        sampler = self._sampler(arrival, link, PATIENCE)
        if like is None or like.bridge is not None or _differ(arrival, like.arrival) or _differ(link, like.link):
            sampler.add_stations()
        if like is None:
            sampler.add_informed(self._settings.batch_size, SLACK)
        elif like.bridge is None:
            sampler.add_like(like)
        elif self._still_leads(like, arrival, link):
            self._add_bridge(arrival, link, [_in_mode(segment, link.before.mode) for segment in like.bridge])
        elif self._settings.bridges:
            self.bridge(arrival, link, studied=False)

    def adopt(self, solution: Sequence[Edge]) -> None:
        """Put a solution into the space, with a bridge for each of its ways."""
        arrival, moving = self._space.origin, [edge for edge in solution if edge.action.skills]
        for stage, edge in zip(stages_of([edge.action for edge in solution]), moving, strict=True):
            assert edge.transition
            link = self._space.link(arrival.after, stage, edge.choices, edge.transition)
            self.prepare(arrival, link)
            self._add_bridge(arrival, link, edge.travel)
            arrival = link

    def widen(self, arrival: Link, link: Link, batches: int) -> None:
        """A batch for a way that so many have failed to find."""
        self._sampler(arrival, link, PATIENCE).add_informed(
            self._settings.batch_size, SLACK * (1 + batches), batches > 1
        )

    def refine(self, way: ModePath) -> None:
        """A batch that could shorten a known way."""
        arrival, link, size = way.arrival, way.link, self._settings.batch_size
        slack = way.length - float(self._space.metric.between(way.points[0], way.points[-1]))
        self._sampler(arrival, link, SAMPLES_LAST).add_informed(size // 2, max(slack, 0.0))
        if way.bridge is None:
            sampler = self._sampler(arrival, link, 0)
            sampler.add_nudged(way, size - size // 2)
            sampler.add_shortened(way)
        else:
            self._add_bridge(arrival, link, way.bridge)
        if self._settings.bridges and slack > SLACK and self._context.rng.random() < REBRIDGING:
            self.bridge(arrival, link, studied=False)

    def needs_bridge(self, arrival: Link, link: Link) -> bool:
        """Samples do not help at a port that is in contact, and almost none keeps a load level."""
        roadmap, level = link.before.roadmap, self._context.obstacles.kept_upright(link.before.mode)
        assert roadmap
        return bool(level) or BLOCKED in roadmap.vertices["level"][[arrival.exit, link.entry]]

    def bridge(self, arrival: Link, link: Link, studied: bool = True) -> None:
        """Look for the way by RRT-Connect. If `studied`, a failure is tallied and may teach the task planner."""
        problem, state, entry = self._space.problem, self._space.state_at(arrival, link.stage), link.transition.entry
        with suppress(Refusal):
            if studied:
                segments = problem.travel(state, link.stage.action, entry)
            else:
                segments = problem.runner.travel(state.mode, state.configuration, entry)
            if segments is not None:
                self._add_bridge(arrival, link, segments)

    def _still_leads(self, like: ModePath, arrival: Link, link: Link) -> bool:
        """Whether a bridge has these ends, and is free in this mode."""
        ends = (
            (arrival.transition.exit, like.arrival.transition.exit),
            (link.transition.entry, like.link.transition.entry),
        )
        paths = (replace(segment, mode=link.before.mode) for segment in like.bridge or () if isinstance(segment, Path))
        return all(np.array_equal(*pair) for pair in ends) and all(map(self._context.is_free, paths))

    def _add_bridge(self, arrival: Link, link: Link, segments: Sequence[PathSegment]) -> None:
        short = [shortened(self._context, segment) if isinstance(segment, Path) else segment for segment in segments]
        self._space.open_ports(arrival, link).add_bridge(arrival.exit, link.entry, short)
        if corners := [segment.points[1:] for segment in short if isinstance(segment, Path)]:
            self._sampler(arrival, link, PATIENCE).add_corners(np.vstack(corners)[:-1])

    def _sampler(self, arrival: Link, link: Link, lasting: int) -> PathSampler:
        return PathSampler(self._space.open_ports(arrival, link), arrival.exit, link.entry, self._space.batch + lasting)


def _differ(link: Link, other: Link) -> bool:
    return not np.array_equal(link.transition.key, other.transition.key)


def _in_mode(segment: PathSegment, mode: Mode) -> PathSegment:
    return replace(segment, mode=mode) if isinstance(segment, Path) else segment
