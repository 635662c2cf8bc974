"""The edges of a random geometric graph, under the rule that a base goes far only with its arms held in."""

from __future__ import annotations

import math
from typing import NamedTuple

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.records import Buffer
from tamp_planner.planners.tmit_star.kernels.heap import Heap, pop, push
from tamp_planner.planners.tmit_star.kernels.ideal import Joints, change_of, hop_share

# A way through a mode goes through these in order. Without a mobile base, all but its ends is DRIVING.
LEAVING, DRIVING, ARRIVING = 0, 1, 2


class Vertices(NamedTuple):
    points: Buffer
    phases: Buffer
    ports: Buffer  # the end of the way near which a vertex has its arm out; a DRIVING vertex has itself
    landmarks: Buffer  # those that are joined to each other however far apart


@inlined
def _may_join(joints: Joints, vertices: Vertices, one: int, other: int) -> bool:
    port, other_port = vertices.ports[one], vertices.ports[other]
    if vertices.phases[one] == vertices.phases[other]:
        return vertices.phases[one] == DRIVING or port == other_port
    return hop_share(joints, vertices.points[port], vertices.points[other_port]) >= 1


@kernel
def join(
    joints: Joints,
    vertices: Vertices,
    order: Buffer,
    old: int,
    nearest: int,
    heap: Heap,
    pairs: Buffer,
    lengths: Buffer,
) -> int:
    """Join each vertex of `order` after the `old` ones to its `nearest` before it, and return the number of edges."""
    count = 0
    for rank in range(old, len(order)):
        one = order[rank]
        heap.size[0] = 0
        for other in order[:rank]:
            if _may_join(joints, vertices, one, other):
                squared = 0.0
                for joint in range(len(joints.wraps)):
                    squared += change_of(joints, joint, vertices.points[one, joint], vertices.points[other, joint]) ** 2
                push(heap, squared, other)
        for taken in range(heap.size[0] if vertices.landmarks[one] else min(heap.size[0], nearest)):
            squared, other = pop(heap)
            if taken < nearest or vertices.landmarks[other]:
                pairs[count, 0], pairs[count, 1], lengths[count] = one, other, math.sqrt(squared)
                count += 1
    return count
