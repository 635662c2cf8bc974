"""RRT-Connect (Kuffner and LaValle), with balanced trees and dynamic domains."""

from __future__ import annotations

import math
from typing import NamedTuple

from tamp_planner.geometry.kernels.collision import edge_fault
from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.lanes import WIDTH, first_lane, lane, lane_numbers, load, lowest, select, splat
from tamp_planner.geometry.kernels.records import FREE, Buffer, Geometry

# Steps of several lengths, as fractions of the reach: long ones cross open space and short ones leave clutter.
STEP_FRACTIONS = (1.0, 0.4, 1.0, 0.15)
FIRST_DOMAIN, LEAST_DOMAIN, DOMAIN_CHANGE = 4.0, 1.5, 0.02  # in reaches


class Trees(NamedTuple):
    """The tree from the start and the tree from the goal."""

    joints: Buffer  # those that may move
    nodes: Buffer  # (2, capacity, every joint)
    packed: Buffer  # (2, capacity / lanes, moving joints, lanes), for the search of the nearest
    parents: Buffer
    domains: Buffer  # a node ignores samples farther than this, once a step from it has failed
    sizes: Buffer
    meeting: Buffer  # out: the node of each tree at which they join
    blame: Buffer  # out: how often each body stopped a step


@inlined
def _nearest(trees: Trees, side: int, point: Buffer) -> tuple[int, float]:
    packed, width, size = trees.packed[side], len(trees.joints), trees.sizes[side]
    best, best_node = splat(math.inf), splat(0.0)
    for block in range((size + WIDTH - 1) // WIDTH):
        squared, nodes = splat(0.0), lane_numbers() + WIDTH * block
        for column in range(width):
            difference = load(packed, block * width + column) - point[trees.joints[column]]
            squared = squared + difference * difference
        nearer = (squared < best) & (nodes < size)
        best, best_node = select(nearer, squared, best), select(nearer, nodes, best_node)
    which = first_lane((best <= lowest(best)) | 128)
    return int(lane(best_node, which)), math.sqrt(lane(best, which))


@inlined
def _extend(geometry: Geometry, trees: Trees, side: int, parent: int, towards: Buffer, fraction: float) -> bool:
    """Add the point `fraction` of the way from `parent`, if the way is free."""
    new = trees.sizes[side]
    start, end = trees.nodes[side, parent], trees.nodes[side, new]
    for joint in range(len(start)):
        end[joint] = start[joint] + fraction * (towards[joint] - start[joint])
    fault = edge_fault(geometry, start, end)
    if fault != FREE:
        if fault >= 0:
            trees.blame[fault] += 1
        return False
    for column in range(len(trees.joints)):
        trees.packed[side, new // WIDTH, column, new % WIDTH] = end[trees.joints[column]]
    trees.parents[side, new], trees.domains[side, new] = parent, math.inf
    trees.sizes[side] += 1
    return True


@inlined
def _connect(geometry: Geometry, trees: Trees, side: int, target: Buffer, reach: float) -> bool:
    node, distance = _nearest(trees, side, target)
    for remaining in range(max(1, math.ceil(distance / reach)), 0, -1):
        if trees.sizes[side] == trees.nodes.shape[1] or not _extend(geometry, trees, side, node, target, 1 / remaining):
            return False
        node = trees.sizes[side] - 1
    return True


@kernel
def grow(geometry: Geometry, trees: Trees, samples: Buffer, reach: float, batches: int) -> bool:
    """Grow the trees towards the samples until they meet, or `batches` checks are spent. A later call goes on."""
    last_batch = geometry.rules[0].batches + batches
    for index in range(len(samples)):
        if geometry.rules[0].batches > last_batch or max(trees.sizes[0], trees.sizes[1]) == trees.nodes.shape[1]:
            break
        side = int(trees.sizes[1] < trees.sizes[0])
        node, distance = _nearest(trees, side, samples[index])
        domain = trees.domains[side, node]
        if distance > domain:
            continue
        step = min(1.0, reach * STEP_FRACTIONS[index % len(STEP_FRACTIONS)] / distance)
        if not _extend(geometry, trees, side, node, samples[index], step):
            shrunk = max(min(domain, FIRST_DOMAIN * reach) * (1 - DOMAIN_CHANGE), LEAST_DOMAIN * reach)
            trees.domains[side, node] = shrunk
            continue
        trees.domains[side, node] = domain * (1 + DOMAIN_CHANGE)
        if _connect(geometry, trees, 1 - side, trees.nodes[side, trees.sizes[side] - 1], reach):
            trees.meeting[0], trees.meeting[1] = trees.sizes[0] - 1, trees.sizes[1] - 1
            return True
    return False
