"""Path planning (section IV-B2 of the paper): lazy shortest paths, and node enhancement where they fail."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.model.pose import Array
from tamp_planner.reachability.graph import Graph, pair
from tamp_planner.reachability.nodes import Nodes, stances, validated
from tamp_planner.reachability.solution import Solution

END_TRIES = (96, 768)
SPREADS = (0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05)  # metres: the Gaussian's deviation in each round of enhancement
SAMPLES, SAMPLE_TRIES = 24, 4


def end_nodes(graph: Graph, position: Array) -> list[int]:
    """The nodes at a query's end, which are added if it is new; none if no free configuration reaches it."""
    living = graph.living
    nodes: list[int] = living[(graph.nodes.positions[living] == position).all(axis=1)].tolist()
    for tries in END_TRIES:
        nodes = nodes or _add_checked(graph, stances(graph.surroundings, position, tries, graph.rng))
    return nodes


def route(graph: Graph, starts: Sequence[int], goals: Sequence[int]) -> Solution | None:
    """The shortest free path between two ends, enhancing the graph round whatever parts them."""
    nodes = _lazy_path(graph, starts, goals)
    for spread in SPREADS:
        if nodes is None:
            _enhance_cut(graph, starts, goals, spread)
            nodes = _lazy_path(graph, starts, goals)
    return None if nodes is None else _straightened(graph, nodes)


def shortest_path(graph: Graph, starts: Sequence[int], goals: Sequence[int]) -> list[int] | None:
    """Dijkstra's search, led by the least that the tool's straight way costs. The goals share one position."""
    positions = graph.nodes.positions
    least = (graph.settings.position_weight * np.linalg.norm(positions - positions[goals[0]], axis=1)).tolist()
    costs, parents = dict.fromkeys(starts, 0.0), dict[int, int]()
    queue = sorted((least[start], 0.0, start) for start in starts)
    while queue:
        _, cost, node = heapq.heappop(queue)
        if node in goals:
            path = [node]
            while path[-1] in parents:
                path.append(parents[path[-1]])
            return path[::-1]
        for other, step in graph.edges[node].items() if cost == costs[node] else ():
            if cost + step < costs.get(other, math.inf):
                costs[other], parents[other] = cost + step, node
                heapq.heappush(queue, (cost + step + least[other], cost + step, other))
    return None


def _lazy_path(graph: Graph, starts: Sequence[int], goals: Sequence[int]) -> list[int] | None:
    while nodes := shortest_path(graph, starts, goals):
        graph.surroundings.context.checkpoint()
        if not (removed := graph.check(pair(*edge) for edge in pairwise(nodes))):
            return nodes
        for node in sorted({node for edge in removed for node in edge} - {*starts, *goals}):
            if not graph.edges[node]:
                _replace(graph, node)
    return None


def _add_checked(graph: Graph, nodes: Nodes) -> list[int]:
    added: list[int] = graph.add(nodes).tolist()
    graph.check(pair(node, other) for node in added for other in graph.edges[node])
    return added


def _samples_near(graph: Graph, anchors: Array, centres: Array, spread: float) -> Nodes:
    positions = centres + spread * graph.rng.normal(size=centres.shape) * (1, 1, 0.5)
    return validated(graph.surroundings, positions, SAMPLE_TRIES, graph.rng, graph.nodes.configurations[anchors])


def _replace(graph: Graph, node: int) -> None:
    """Give a node that has lost every edge up for the cheapest one near it that connects."""
    anchors = np.full(SAMPLES // 3, node)
    samples = _samples_near(graph, anchors, graph.nodes.positions[anchors], SPREADS[2])
    graph.drop(node)
    for row in range(len(samples.costs)):
        (added,) = _add_checked(graph, samples.rows(slice(row, row + 1)))
        if graph.edges[added]:
            return
        graph.drop(added)


def _enhance_cut(graph: Graph, starts: Sequence[int], goals: Sequence[int], spread: float) -> None:
    """Sample along the edges that would lead out of the smaller end's component: round the end, if it is alone."""
    inside = min(_component(graph, starts), _component(graph, goals), key=len)
    members, others = np.array(sorted(inside)), np.array([node for node in graph.edges if node not in inside])
    positions = graph.nodes.positions
    distances, nearest = KDTree(positions[others]).query(positions[members])
    closest = distances.argsort(kind="stable")[:SAMPLES]
    graph.join(members[closest], others[nearest[closest]])
    crossings = [*zip(members[closest].tolist(), others[nearest[closest]].tolist(), strict=True)]
    crossings += [(a, b) if a in inside else (b, a) for a, b in graph.blocked if (a in inside) != (b in inside)]
    anchors, beyond = np.array(crossings)[graph.rng.integers(len(crossings), size=SAMPLES)].T
    share = graph.rng.random((SAMPLES, 1)) * (not inside <= {*starts, *goals})
    centres = positions[anchors] + share * (positions[beyond] - positions[anchors])
    for node in _add_checked(graph, _samples_near(graph, anchors, centres, spread)):
        if not graph.edges[node]:
            graph.drop(node)


def _component(graph: Graph, nodes: Sequence[int]) -> set[int]:
    seen, frontier = set(nodes), set(nodes)
    while frontier := {other for near in frontier for other in graph.edges[near]} - seen:
        seen |= frontier
    return seen


def _straightened(graph: Graph, nodes: Sequence[int]) -> Solution:
    """Without the nodes that a free straight line skips, whose detours are chance and would blur the cost."""
    surroundings, kept = graph.surroundings, [0]
    detours = surroundings.bodies_across(graph.line(nodes[0], nodes[-1]))
    checker = surroundings.checker()
    while kept[-1] < len(nodes) - 1:
        for farthest in range(len(nodes) - 1, kept[-1], -1):
            if (
                farthest == kept[-1] + 1
                or (fault := checker.path_fault(graph.line(nodes[kept[-1]], nodes[farthest]))) == FREE
            ):
                break
            detours.add(surroundings.name_of(fault))
        kept.append(farthest)
    rows = np.array(nodes)[kept]
    cost = float(graph.costs_between(rows[:-1], rows[1:]).sum())
    return Solution(surroundings.context.space.unwound(graph.nodes.configurations[rows]), cost, frozenset(detours))
