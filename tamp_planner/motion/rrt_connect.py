"""A search for a free path between two free configurations."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import lane_buffer
from tamp_planner.model.pose import Array
from tamp_planner.motion.kernels.rrt_connect import Trees, grow

BATCHES_A_ROUND = 3000  # some milliseconds, so that a cancel is heard between rounds
NODES_A_ROUND = 512
MOST_NODES = 32768
FIRST_SAMPLES, SAMPLES_A_ROUND = 64, 1024


def rrt_connect(
    checker: Checker,
    start: Array,
    goal: Array,
    joints: Array,
    draw: Callable[[int], Array],
    rounds: int,
    reach: float = 1.0,
    blame: Array | None = None,
) -> Array | None:
    """A path on which only `joints` move, as the checker sees them. `draw(count)` gives samples, and may raise to stop.

    `blame` counts, for each body, the steps that it stopped.
    """
    capacity = min(NODES_A_ROUND * rounds, MOST_NODES)
    trees = Trees(
        joints=joints,
        nodes=np.empty((2, capacity, len(start))),
        packed=lane_buffer(2, capacity // WIDTH, len(joints)),
        parents=np.empty((2, capacity), np.int64),
        domains=np.empty((2, capacity)),
        sizes=np.ones(2, np.int64),
        meeting=np.zeros(2, np.int64),
        blame=np.zeros(len(checker.model.obstacles.bodies), np.int64) if blame is None else blame,
    )
    trees.nodes[:, 0], trees.packed[:, 0, :, 0] = (start, goal), (start[joints], goal[joints])
    trees.parents[:, 0], trees.domains[:, 0] = -1, math.inf
    # Most searches end within a few samples, and drawing the rest would cost more than the search.
    for count in [FIRST_SAMPLES] + [SAMPLES_A_ROUND] * rounds:
        if grow(checker.geometry, trees, draw(count), reach, BATCHES_A_ROUND):
            return np.vstack([_branch(trees, 0)[::-1], _branch(trees, 1)[1:]])
    return None


def _branch(trees: Trees, side: int) -> Array:
    nodes = [int(trees.meeting[side])]
    while nodes[-1] > 0:
        nodes.append(int(trees.parents[side, nodes[-1]]))
    return trees.nodes[side, nodes]
