"""R-LGP's queries to the reachability graph: the paper's heuristicCost and getWaypoints."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from tamp_planner.geometry.obstacles import is_loose
from tamp_planner.model.errors import OutOfReach
from tamp_planner.model.pose import Array, Vector
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.rlgp.settings import Settings
from tamp_planner.reachability.library import Library
from tamp_planner.reachability.nodes import resting, stances, tool_positions
from tamp_planner.reachability.remote import Question, Unanswered, remote_graph
from tamp_planner.reachability.routing import END_TRIES
from tamp_planner.reachability.service import Reachability
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.solution import Solution
from tamp_planner.reachability.surroundings import Surroundings


def site_at(position: Array) -> Vector:
    x, y, z = np.round(position, 2).tolist()
    return x, y, z


class Guide:
    """Sites are points of the world at which the tool has work. `origin` is the one that the robot starts from."""

    def __init__(self, context: PlanningContext, settings: Settings):
        self._context, self._uses_graph, self._remote = context, settings.graph, remote_graph()
        self._loose = [body.name for body in context.bodies if is_loose(body)]
        self._own = Reachability(
            Surroundings(context, self._loose),
            GraphSettings(settings.nodes, settings.neighbours),
            Library(settings.library),
            int(context.rng.integers(2**32)),
        )
        self._solutions: dict[tuple[Vector, Vector], Solution | None] = {}
        self._rate = GraphSettings.position_weight + GraphSettings.configuration_weight
        standing = resting(context)
        standing[context.space.base] = context.start[context.space.base]
        self.origin = self.site_of(standing if context.base.drives else context.start)

    def close(self) -> None:
        self._own.library.close()

    def site_of(self, configuration: Array) -> Vector:
        return site_at(tool_positions(self._context, configuration[None])[0])

    def reaches(self, site: Vector) -> bool:
        """From the origin; or at all, if the robot starts in a spot too tight for the graph."""
        if not self._uses_graph:
            return True
        return self._solution(self.origin if self._solution(self.origin, self.origin) else site, site) is not None

    def is_shut_in(self, site: Vector) -> bool:
        """Whether no node is valid there with the drawers and doors as they begin. The graph itself leaves them out."""
        context = self._context
        surroundings = Surroundings(context, [context.bodies[body].name for body in context.movables])
        return self._uses_graph and not len(stances(surroundings, np.array(site), END_TRIES[-1], context.rng).costs)

    def guess(self, start: Vector, goal: Vector) -> float:
        """The cost if it is known, and else about the least that it could be."""
        known = self._solutions.get((start, goal))
        return known.cost if known else self._rate * math.dist(start, goal)

    def is_known(self, start: Vector, goal: Vector) -> bool:
        return not self._uses_graph or start == goal or (start, goal) in self._solutions

    def cost(self, start: Vector, goal: Vector) -> float:
        self.waypoints(start, goal)
        return self.guess(start, goal)

    def waypoints(self, start: Vector, goal: Vector) -> Array:
        """The graph's configurations from one site to the other; no rows if it has none."""
        if not self.is_known(start, goal) and not (self._is_lost(start) or self._is_lost(goal)):
            self._solution(start, goal)
        solution = self._solutions.setdefault((start, goal), None)
        return solution.path if solution else np.zeros((0, len(self._context.start)))

    def _is_lost(self, site: Vector) -> bool:
        return self._solutions.get((self.origin, site), True) is None and site != self.origin

    def _solution(self, start: Vector, goal: Vector) -> Solution | None:
        if (start, goal) not in self._solutions:
            solution = self._solutions[start, goal] = self._query(start, goal)
            self._solutions[goal, start] = solution and solution.reversed()
        return self._solutions[start, goal]

    def _query(self, start: Vector, goal: Vector) -> Solution | None:
        self._context.checkpoint()
        if self._remote:
            with suppress(Unanswered):
                return self._remote(Question(start, goal, self._loose))
            self._remote = None
        try:
            return self._own.query(start, goal)
        except OutOfReach:
            return None
