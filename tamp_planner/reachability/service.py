"""Queries answered from the library or else the graph (Fig. 2 of the paper): the same in a node and in a planner."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.model.errors import InvalidRequest, OutOfReach
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task
from tamp_planner.motion.context import PlanningContext
from tamp_planner.reachability.fingerprints import digest
from tamp_planner.reachability.graph import Graph
from tamp_planner.reachability.library import Key, Library
from tamp_planner.reachability.nodes import tool_positions
from tamp_planner.reachability.routing import end_nodes, route
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.solution import Solution
from tamp_planner.reachability.surroundings import Surroundings

CELLS_A_METRE = 100  # a query's ends are rounded to these, so that a measured position finds its solution again
FARTHEST = 1e5
MOST_ADDED = 5000  # nodes that queries and changes may add before the graph starts afresh


class Reachability:
    """The graph is built, and brought up to date with the surroundings, only when a query needs it. Not thread-safe."""

    def __init__(
        self,
        surroundings: Surroundings,
        settings: GraphSettings | None = None,
        library: Library | None = None,
        seed: int = 0,
    ):
        self.surroundings, self.settings = surroundings, settings or GraphSettings()
        self.library = Library() if library is None else library
        self.hits = self.misses = 0
        self._seed = seed
        self._graph: Graph | None = None
        weights = self.settings.position_weight, self.settings.configuration_weight, self.settings.node_weight
        self._prices = digest(map(float, weights))[:4]  # costs by other weights are not ours

    @property
    def graph(self) -> Graph:
        graph, surroundings = self._graph, self.surroundings
        overgrown = graph and len(graph.nodes.costs) > self.settings.nodes + MOST_ADDED
        if graph is None or overgrown or graph.surroundings.robot != surroundings.robot:
            graph = self._graph = Graph(surroundings, self.settings, np.random.default_rng(self._seed))
        elif graph.surroundings is not surroundings:
            graph.follow(surroundings)
        return graph

    def reset(self) -> None:
        """Forget the graph and the counts, but not the library."""
        self._graph, self.hits, self.misses = None, 0, 0

    def query(self, start: ArrayLike, goal: ArrayLike) -> Solution:
        """The way of the tool between two points of the world. Raises OutOfReach if none is found."""
        cells = [_cell("start", start), _cell("goal", goal)]
        first, second = sorted(cells)
        key = Key(
            f"{self.surroundings.robot}-{self._prices}", " ".join(map(str, first + second)), self.surroundings.scene
        )
        ends = np.array([first, second]) / CELLS_A_METRE
        if solution := self._recalled(key, ends):
            self.hits += 1
        else:
            self.misses += 1
            solution = self._planned(ends)
            self.library.store(key, solution)
        return solution if cells[0] == first else solution.reversed()

    def _recalled(self, key: Key, ends: Array) -> Solution | None:
        """A stored path that is free now. One from another scene will do while all that it goes round is there."""
        surroundings = self.surroundings
        for scene, solution in self.library.candidates(key, lambda stored: self._joins(stored.path, ends)):
            if all(map(surroundings.has, solution.detours)) and surroundings.is_free(solution.path):
                self.library.touch(key._replace(scene=scene))
                return solution
        return None

    def _joins(self, path: Array, ends: Array) -> bool:
        """Whether this is a path of this robot that takes a tool from one end to the other, with no idle turns."""
        context = self.surroundings.context
        if path.shape[1] != len(context.start) or np.abs(path).max() > FARTHEST:
            return False
        tools = np.array([tool_positions(context, path[[0, -1]], arm) for arm in context.robot.arms])
        misses = np.linalg.norm(tools - ends, axis=2).min(axis=0)
        steps = np.abs(np.diff(path, axis=0)) * context.space.wraps
        return bool(misses.max() < 1 / CELLS_A_METRE and (steps < 2 * np.pi).all())

    def _planned(self, ends: Array) -> Solution:
        graph, nodes = self.graph, []
        for position in ends:
            if not (found := end_nodes(graph, position)):
                raise OutOfReach(f"no free configuration has the tool at {_text(position)}")
            nodes.append(found)
        if (solution := route(graph, *nodes)) is None:
            raise OutOfReach(f"the graph finds no free way between {_text(ends[0])} and {_text(ends[1])}")
        return solution


def warm_up(robot: Robot) -> None:
    """Load, or on first use compile, the kernels that queries need."""
    context = PlanningContext(Task(robot, Scene(), robot.home, None), np.random.default_rng(0))
    graph = Reachability(Surroundings(context), GraphSettings(nodes=8)).graph
    graph.surroundings.checker().path_fault(graph.nodes.configurations[:2])


def _cell(name: str, position: ArrayLike) -> list[int]:
    values = np.asarray(position, float).ravel().tolist()
    if len(values) != 3 or not all(abs(value) <= FARTHEST for value in values):
        raise InvalidRequest(f"the {name} must be three numbers within {FARTHEST:g} m, not {values}")
    return [round(CELLS_A_METRE * value) for value in values]


def _text(position: Array) -> str:
    return "({:.2f}, {:.2f}, {:.2f})".format(*position)
