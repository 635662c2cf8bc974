"""AIT* across modes. States of different modes are infinitely far apart, but for the links between them."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Generator
from itertools import accumulate

import numpy as np

from tamp_planner.planners.tmit_star.kernels.searches import NONE, VALID, Graph, advance, begin, empty_trees, graph_of
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace
from tamp_planner.planners.tmit_star.roadmap import EDGE
from tamp_planner.planners.tmit_star.routes import ModePath, Route

CHECKS_A_TURN = 32
GOAL = 0  # one vertex stands for every state that meets the goal


class InformedSearch:
    """One search of the graph as it now is. What it learns of edges stays in the roadmaps, for the next."""

    def __init__(self, space: MultimodalSpace):
        self._space, self._links = space, list(space.searched)
        roadmaps = {link.before: link.before.roadmap for link in self._links if link.before.roadmap}
        self._roadmaps = list(roadmaps.values())
        for roadmap in self._roadmaps:
            roadmap.connect()
        firsts = list(accumulate((len(roadmap.points) for roadmap in self._roadmaps), initial=GOAL + 1))
        self._first_vertex = dict(zip(roadmaps, firsts, strict=False))
        self._first_edges = list(
            accumulate((len(roadmap.edges) for roadmap in self._roadmaps), initial=len(self._links))
        )
        self._graph = self._whole_graph(firsts)
        self._trees = empty_trees(self._graph)

    def run(self, bound: float = math.inf) -> Generator[None, None, Route | None]:
        """The cheapest free route in the graph, if it costs less than `bound`."""
        graph, trees, origin = self._graph, self._trees, self._space.origin
        if origin.after not in self._first_vertex:
            return None
        begin(graph, trees, self._first_vertex[origin.after] + origin.exit, GOAL)
        arc, checks = NONE, 0
        while (arc := advance(graph, trees, GOAL, bound, arc)) != NONE:
            edge = graph.edges[arc]
            which = bisect_right(self._first_edges, edge) - 1
            graph.states[edge] = self._roadmaps[which].check(edge - self._first_edges[which])
            if (checks := checks + 1) % CHECKS_A_TURN == 0:
                yield None
        return self._route() if trees.to_come[GOAL] < math.inf else None

    def reached(self, link: Link) -> bool:
        """Whether the forward search has found a way to the link."""
        return bool(self._trees.to_come[self._first_vertex[link.before] + link.entry] < math.inf)

    def _whole_graph(self, firsts: list[int]) -> Graph:
        """The links are the first edges, and each roadmap's follow."""
        crossings = np.zeros(len(self._links), EDGE)
        crossings["tail"] = [self._first_vertex[link.before] + link.entry for link in self._links]
        crossings["head"] = [self._head_of(link) for link in self._links]
        crossings["length"], crossings["state"] = [link.cost for link in self._links], VALID
        groups = [crossings, *(roadmap.edges for roadmap in self._roadmaps)]
        offsets = np.repeat([0, *firsts[:-1]], [len(group) for group in groups])
        tails, heads, lengths, states, two_way = (
            np.concatenate([group[field] for group in groups])
            for field in ("tail", "head", "length", "state", "two_way")
        )
        return graph_of(firsts[-1], tails + offsets, heads + offsets, lengths, states, two_way)

    def _head_of(self, link: Link) -> int:
        if self._space.is_goal(link.after):
            return GOAL
        if link.after in self._first_vertex:
            return self._first_vertex[link.after] + link.exit
        return self._first_vertex[link.before] + link.entry  # a link into a dead end leads nowhere

    def _route(self) -> Route:
        arcs, vertex = [], GOAL
        while (arc := self._trees.inward[vertex]) != NONE:
            arcs.append(arc)
            vertex = self._graph.tails[arc]
        ways, arrival, within = [], self._space.origin, list[int]()
        for arc in reversed(arcs):
            if (edge := self._graph.edges[arc]) >= len(self._links):
                within.append(arc)
                continue
            link = self._links[edge]
            assert link.before.roadmap
            vertices = np.r_[arrival.exit, self._graph.heads[within] - self._first_vertex[link.before]]
            which = bisect_right(self._first_edges, edge := self._graph.edges[within[0]]) - 1
            bridged = bool(link.before.roadmap.edges["bridge"][edge - self._first_edges[which]])
            ways.append(ModePath.through(arrival, link, vertices, bridged, float(self._graph.lengths[within].sum())))
            arrival, within = link, []
        return Route(tuple(ways))


def warm_up_searches() -> None:
    none = np.zeros(0, np.int64)
    graph = graph_of(1, none, none, np.zeros(0), np.zeros(0, np.int8), np.zeros(0, bool))
    trees = empty_trees(graph)
    begin(graph, trees, GOAL, GOAL)
    advance(graph, trees, GOAL, math.inf, NONE)
