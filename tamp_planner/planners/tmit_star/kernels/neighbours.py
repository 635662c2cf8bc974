"""The edges of a random geometric graph, under the rule that a base goes far only with its arms held in."""

from __future__ import annotations

import math
from typing import NamedTuple

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.records import Buffer
from tamp_planner.planners.tmit_star.kernels.heap import Heap, pop, push

# A way through a mode goes through these in order. Without a mobile base, all but its ends is DRIVING.
LEAVING, DRIVING, ARRIVING = 0, 1, 2


class Vertices(NamedTuple):
    points: Buffer
    phases: Buffer
    ports: Buffer  # the end of the way near which a vertex has its arm out; a DRIVING vertex has itself
    landmarks: Buffer  # those that are joined to each other however far apart
    wraps: Buffer  # for each joint
    hop: Buffer  # how far the base may go, and turn, with an arm out


@inlined
def _change(vertices: Vertices, one: int, other: int, joint: int) -> float:
    change = vertices.points[other, joint] - vertices.points[one, joint]
    return change - math.tau * math.floor(change / math.tau + 0.5) if vertices.wraps[joint] else change


@inlined
def _may_join(vertices: Vertices, one: int, other: int) -> bool:
    port, other_port = vertices.ports[one], vertices.ports[other]
    if vertices.phases[one] == vertices.phases[other]:
        return vertices.phases[one] == DRIVING or port == other_port
    if vertices.hop[0] == math.inf:
        return True
    shift = math.hypot(_change(vertices, port, other_port, 0), _change(vertices, port, other_port, 1))
    return shift <= vertices.hop[0] and abs(_change(vertices, port, other_port, 2)) <= vertices.hop[1]


@kernel
def join(vertices: Vertices, order: Buffer, old: int, nearest: int, heap: Heap, pairs: Buffer, lengths: Buffer) -> int:
    """Join each vertex of `order` after the `old` ones to its `nearest` before it, and return the number of edges."""
    count = 0
    for rank in range(old, len(order)):
        one = order[rank]
        heap.size[0] = 0
        for other in order[:rank]:
            if _may_join(vertices, one, other):
                squared = 0.0
                for joint in range(len(vertices.wraps)):
                    squared += _change(vertices, one, other, joint) ** 2
                push(heap, squared, other)
        for taken in range(heap.size[0] if vertices.landmarks[one] else min(heap.size[0], nearest)):
            squared, other = pop(heap)
            if taken < nearest or vertices.landmarks[other]:
                pairs[count, 0], pairs[count, 1], lengths[count] = one, other, math.sqrt(squared)
                count += 1
    return count
