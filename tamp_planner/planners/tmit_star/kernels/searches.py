"""AIT*'s two searches of one graph: a lazy one back from the goal, and one forward that has edges checked."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.records import Buffer
from tamp_planner.planners.tmit_star.kernels.heap import Heap, empty_heap, pop, push

UNCHECKED, VALID, INVALID = 0, 1, 2
NONE = -1
GREED = 1 + 1e-9  # on the heuristic: of equally good arcs, the one nearest to the goal goes first


class Graph(NamedTuple):
    """An arc is an edge in one direction. The arcs out of a vertex, and those into it, are linked lists."""

    tails: Buffer
    heads: Buffer
    lengths: Buffer
    edges: Buffer  # of each arc
    states: Buffer  # of each edge
    first_out: Buffer
    next_out: Buffer
    first_in: Buffer
    next_in: Buffer


class Trees(NamedTuple):
    to_go: Buffer  # the heuristic: each vertex's cost to the goal, were every unchecked edge valid
    onward: Buffer  # its arc in the reverse tree
    to_come: Buffer  # its cost from the start; finite once it is in the forward tree
    inward: Buffer  # its arc in the forward tree
    reverse_queue: Heap  # of vertices
    forward_queue: Heap  # of arcs
    branch: Buffer


def graph_of(vertices: int, tails: Buffer, heads: Buffer, lengths: Buffer, states: Buffer, two_way: Buffer) -> Graph:
    """From a row for each edge."""
    back = np.flatnonzero(two_way)
    edges = np.concatenate([np.arange(len(tails)), back])
    lists = [np.full(size, NONE) for size in (vertices, len(edges)) * 2]
    tails, heads = np.concatenate([tails, heads[back]]), np.concatenate([heads, tails[back]])
    return Graph(tails, heads, lengths[edges], edges, states, *lists)


def empty_trees(graph: Graph) -> Trees:
    vertices, arcs = len(graph.first_out), len(graph.tails)
    return Trees(
        to_go=np.full(vertices, math.inf),
        onward=np.full(vertices, NONE),
        to_come=np.full(vertices, math.inf),
        inward=np.full(vertices, NONE),
        reverse_queue=empty_heap(2 * arcs + 1),
        forward_queue=empty_heap(arcs + 1),
        branch=np.empty(vertices, np.int64),
    )


@inlined
def _offer(graph: Graph, trees: Trees, arc: int) -> None:
    """Let the arc's tail go by it in the reverse tree. The forward tree's vertices need no heuristic."""
    tail, cost = graph.tails[arc], graph.lengths[arc] + trees.to_go[graph.heads[arc]]
    if cost < trees.to_go[tail] and graph.states[graph.edges[arc]] != INVALID and trees.to_come[tail] == math.inf:
        trees.to_go[tail], trees.onward[tail] = cost, arc
        push(trees.reverse_queue, cost, tail)


@subroutine
def _search_back(graph: Graph, trees: Trees) -> None:
    while trees.reverse_queue.size[0]:
        cost, vertex = pop(trees.reverse_queue)
        arc = graph.first_in[vertex] if cost <= trees.to_go[vertex] else NONE
        while arc != NONE:
            _offer(graph, trees, arc)
            arc = graph.next_in[arc]


@subroutine
def _repair(graph: Graph, trees: Trees, root: int) -> None:
    """Work the heuristic out again for the branch of the reverse tree that hung from `root`."""
    trees.branch[0], count, done = root, 1, 0
    while done < count:
        vertex = trees.branch[done]
        trees.to_go[vertex], trees.onward[vertex] = math.inf, NONE
        arc = graph.first_in[vertex]
        while arc != NONE:
            if trees.onward[graph.tails[arc]] == arc:
                trees.branch[count] = graph.tails[arc]
                count += 1
            arc = graph.next_in[arc]
        done += 1
    for index in range(count):
        arc = graph.first_out[trees.branch[index]]
        while arc != NONE:
            _offer(graph, trees, arc)
            arc = graph.next_out[arc]
    _search_back(graph, trees)


@inlined
def _promise(graph: Graph, trees: Trees, arc: int) -> float:
    return trees.to_come[graph.tails[arc]] + graph.lengths[arc] + GREED * trees.to_go[graph.heads[arc]]


@subroutine
def _expand(graph: Graph, trees: Trees, vertex: int) -> None:
    arc = graph.first_out[vertex]
    while arc != NONE:
        if trees.to_come[graph.heads[arc]] == math.inf and graph.states[graph.edges[arc]] != INVALID:
            push(trees.forward_queue, _promise(graph, trees, arc), arc)
        arc = graph.next_out[arc]


@kernel
def begin(graph: Graph, trees: Trees, start: int, goal: int) -> None:
    """Link the arcs, search back from the goal without checking an edge, and queue the start's arcs."""
    for arc in range(len(graph.tails)):
        tail, head = graph.tails[arc], graph.heads[arc]
        graph.next_out[arc], graph.next_in[arc] = graph.first_out[tail], graph.first_in[head]
        graph.first_out[tail], graph.first_in[head] = arc, arc
    trees.to_go[goal] = 0.0
    push(trees.reverse_queue, 0.0, goal)
    _search_back(graph, trees)
    trees.to_come[start] = 0.0
    _expand(graph, trees, start)


@kernel
def advance(graph: Graph, trees: Trees, goal: int, bound: float, checked: int) -> int:
    """Grow the forward tree until it needs an arc checked, and return that; pass it back in as `checked`.

    NONE ends the search: the tree has reached the goal, or no way there costs less than `bound`.
    """
    if checked != NONE:
        if graph.states[graph.edges[checked]] == VALID:
            push(trees.forward_queue, _promise(graph, trees, checked), checked)
        elif trees.onward[graph.tails[checked]] == checked:
            _repair(graph, trees, graph.tails[checked])
    while trees.forward_queue.size[0] and trees.to_come[goal] == math.inf:
        queued, arc = pop(trees.forward_queue)
        head, state, promise = graph.heads[arc], graph.states[graph.edges[arc]], _promise(graph, trees, arc)
        if trees.to_come[head] < math.inf or state == INVALID or promise >= bound:
            continue
        if promise > queued + 1e-12:  # a repair has raised the heuristic
            push(trees.forward_queue, promise, arc)
        elif state == UNCHECKED:
            return arc
        else:
            trees.to_come[head], trees.inward[head] = trees.to_come[graph.tails[arc]] + graph.lengths[arc], arc
            _expand(graph, trees, head)
    return NONE
