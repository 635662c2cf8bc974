"""Level 3: the path between keyframes, optimised from the graph's waypoints."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.driving import DRIVING_CLEARANCES, carrying, draw_in
from tamp_planner.motion.free_motion import CLEARANCES, widest_clearance
from tamp_planner.motion.path import Path, length_of
from tamp_planner.motion.path_optimisation import optimised
from tamp_planner.motion.shortening import shortened
from tamp_planner.motion.travel import ROUNDS, SHORT_HOP, SHORT_TURN, in_the_open
from tamp_planner.planners.core.problem import MOST_ROUNDS, Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.settings import Settings
from tamp_planner.planners.rlgp.skeletons import Switch
from tamp_planner.planners.rlgp.waypoints import seed_lines
from tamp_planner.sampling.choice import Cause, Refusal


class PathLevel:
    def __init__(self, problem: Problem, guide: Guide, settings: Settings):
        self._problem, self._context, self._guide, self._settings = problem, problem.context, guide, settings
        self._rounds = float(ROUNDS)

    def with_travel(self, switch: Switch, edge: Edge) -> Edge | None:
        """The keyframe's edge with the way to it; None if there is none, which the nogoods then hear of."""
        if edge.transition is None:
            return edge
        known = self._guide.waypoints(switch.origin, (*switch.sites, switch.origin)[0])
        travel = self._problem.travel(
            edge.before,
            edge.action,
            edge.transition.entry,
            lambda start, goal: self._route(edge.before.mode, start, goal, known),
        )
        if travel is None:
            self._rounds = min(1.2 * self._rounds, MOST_ROUNDS)
        return None if travel is None else replace(edge, travel=travel)

    def _route(self, mode: Mode, start: Array, goal: Array, known: Array) -> list[Path] | None:
        context, smoothness = self._context, self._settings.smoothness
        for seed in self._seeds(mode, np.array([start, goal + context.space.turns(goal, start)]), known):
            if (paths := optimised(context, seed, smoothness)) is not None:
                return paths
        if not self._settings.sampled_seeds:
            return None
        blame = np.zeros(len(context.bodies), np.int64)
        if (sampled := in_the_open(context, mode, start, goal, int(self._rounds), blame)) is None:
            raise Refusal(Cause.NO_PATH, context.bodies[blame.argmax()].name if blame.any() else "")
        seed = [self._shortened(path) for path in sampled]
        paths = optimised(context, seed, smoothness)
        return seed if paths is None or length_of(paths) > 1.1 * length_of(seed) else paths

    def _seeds(self, mode: Mode, ends: Array, known: Array) -> Iterator[list[Path]]:
        context, change = self._context, ends[1] - ends[0]
        if (widest := widest_clearance(context, mode, ends)) is None:
            return
        direct = Path(ends, mode, CLEARANCES[widest])
        if not context.drives:
            yield [direct]
            for line in seed_lines(context, self._guide, mode, ends, known):
                if len(line) > 2:
                    yield [direct.through(line)]
            return
        if math.hypot(*change[:2]) <= SHORT_HOP and abs(change[2]) <= SHORT_TURN:
            yield [direct]
        carried = carrying(context, mode, ends[0])
        departure, arrival = (draw_in(context, mode, end, carried, ROUNDS) for end in ends)
        if departure and arrival:
            stations = np.array([departure.points[-1], arrival.points[-1]])
            clearance = DRIVING_CLEARANCES[widest_clearance(context, mode, stations, DRIVING_CLEARANCES) or 0]
            departure, arrival = self._shortened(departure), self._shortened(arrival).reversed()
            for line in seed_lines(context, self._guide, mode, stations, known):
                yield [departure, Path(line, mode, clearance), arrival]

    def _shortened(self, path: Path) -> Path:
        return shortened(self._context.checker, path, self._context.rng, 15)
