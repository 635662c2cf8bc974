"""Level 3: the path between keyframes, optimised from the graph's waypoints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.driving import DRIVING_CLEARANCES, fold_drive_unfold
from tamp_planner.motion.free_motion import CLEARANCES, widest_clearance
from tamp_planner.motion.path import Path
from tamp_planner.motion.path_optimisation import optimised
from tamp_planner.motion.shortening import shortened
from tamp_planner.motion.travel import ROUNDS, in_the_open
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.settings import Settings
from tamp_planner.planners.rlgp.skeletons import Switch
from tamp_planner.planners.rlgp.waypoints import seed_lines
from tamp_planner.sampling.choice import Cause, Refusal

SMOOTHNESS_WORTH = 1.1  # how many times its seed's cost an optimised path may have
SEED_SHORTCUTS = 15


class PathLevel:
    def __init__(self, problem: Problem, guide: Guide, settings: Settings):
        self._problem, self._context, self._guide, self._settings = problem, problem.context, guide, settings

    def with_travel(self, switch: Switch, edge: Edge) -> Edge | None:
        """The keyframe's edge with the way to it; None if there is none, which the nogoods then hear of."""
        if edge.transition is None:
            return edge
        known = self._guide.waypoints(switch.origin, (*switch.sites, switch.origin)[0])
        travel = self._problem.travel(
            edge.before,
            edge.action,
            edge.transition.entry,
            lambda start, goal: self._route(edge, start, goal, known),
        )
        return None if travel is None else replace(edge, travel=travel)

    def _route(self, edge: Edge, start: Array, goal: Array, known: Array) -> list[Path] | None:
        context, mode, smoothness = self._context, edge.before.mode, self._settings.smoothness
        for seed in self._seeds(mode, np.array([start, goal + context.space.turns(goal, start)]), known):
            if (paths := optimised(context, seed, smoothness)) is not None:
                return paths
        if not self._settings.sampled_seeds:
            return None
        blame, rounds = np.zeros(len(context.bodies), np.int64), self._problem.failures.rounds_for(edge.action)
        if (sampled := in_the_open(context, mode, start, goal, rounds, blame)) is None:
            raise Refusal(Cause.NO_PATH, *context.most_blamed(blame))
        seed = [self._shortened(path) for path in sampled]
        paths = optimised(context, seed, smoothness)
        cost = context.objective.of_segments
        return seed if paths is None or cost(paths) > SMOOTHNESS_WORTH * cost(seed) else paths

    def _seeds(self, mode: Mode, ends: Array, known: Array) -> Iterator[list[Path]]:
        context, change = self._context, ends[1] - ends[0]
        if (widest := widest_clearance(context, mode, ends)) is None:
            return
        direct = Path(ends, mode, CLEARANCES[widest])
        if not context.base.drives:
            yield [direct]
            for line in seed_lines(context, self._guide, mode, ends, known):
                if len(line) > 2:
                    yield [direct.through(line)]
            return
        if context.base.hop_share(change) >= 1:
            yield [direct]
        for departure, drive, arrival in fold_drive_unfold(
            context, mode, ends[0], ends[1], partial(self._drives, mode, known), ROUNDS
        ):
            yield [self._shortened(departure), drive, self._shortened(arrival)]

    def _drives(self, mode: Mode, known: Array, start: Array, goal: Array) -> Iterator[Path]:
        stations = np.array([start, goal])
        clearance = DRIVING_CLEARANCES[widest_clearance(self._context, mode, stations, DRIVING_CLEARANCES) or 0]
        return (Path(line, mode, clearance) for line in seed_lines(self._context, self._guide, mode, stations, known))

    def _shortened(self, path: Path) -> Path:
        return shortened(self._context, path, SEED_SHORTCUTS)
