"""Keeping the obstacles' bounding boxes up to date."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.lanes import WIDTH, highest, lane, load, lowest
from tamp_planner.geometry.kernels.records import Buffer, Record


@inlined
def _span(obstacle: Record, axis: int) -> tuple[float, float]:
    reach = 0.0
    for side in range(3):
        reach += abs(obstacle.pose[axis, side]) * obstacle.half[side]
    return obstacle.pose[axis, 3] - reach, obstacle.pose[axis, 3] + reach


@kernel
def refit(nodes: Buffer, first_node: int, obstacles: Buffer, body_from_pieces: Buffer, body_poses: Buffer) -> None:
    """Pose the first obstacles with their bodies, then fit the nodes from `first_node` on, children first."""
    for index in range(len(body_from_pieces)):
        obstacle = obstacles[index]
        for row in range(3):
            for column in range(4):
                total = 0.0
                for inner in range(4):
                    total += body_poses[obstacle.owner, row, inner] * body_from_pieces[index, inner, column]
                obstacle.pose[row, column] = total
    for index in range(first_node, len(nodes)):
        node = nodes[index]
        for slot in range(WIDTH):
            child = node.children[slot]
            for axis in range(3):
                low, high = math.inf, -math.inf
                if child < 0:
                    low, high = _span(obstacles[~child], axis)
                elif child < len(nodes):  # an empty slot lies beyond every node
                    low = lane(lowest(load(nodes[child].low, axis)), 0)
                    high = lane(highest(load(nodes[child].high, axis)), 0)
                node.low[axis, slot], node.high[axis, slot] = low, high
