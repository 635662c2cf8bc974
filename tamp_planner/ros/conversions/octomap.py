"""The occupied leaves of an OcTree message, in its full or its binary encoding."""

from __future__ import annotations

import math

import numpy as np
from octomap_msgs.msg import Octomap

from tamp_planner.geometry.kernels.compiling import kernel
from tamp_planner.model.pose import Array
from tamp_planner.model.shapes import Voxels

ROOT_SIDE = 65536  # in cells
FULL_NODE = np.dtype([("log_odds", "=f4"), ("children", "u1")])
OCCUPIED, INNER = 2, 3  # a child's two bits in the binary encoding
CHILDREN = np.arange(8)
MOST_AWAITED = 8 * 17  # the siblings of a node and of its ancestors


def voxels_from_msg(message: Octomap) -> Voxels | None:
    """None if nothing is occupied. Raises ValueError if the data are no such tree."""
    if message.id != "OcTree":
        raise ValueError(f"its type is '{message.id}', and only 'OcTree' can be read")
    if not 0 < message.resolution < math.inf:
        raise ValueError(f"its resolution is {message.resolution}")
    cubes = (_binary_leaves if message.binary else _full_leaves)(bytes(message.data)) * message.resolution
    return Voxels(cubes[:, :3].copy(), cubes[:, 3].copy()) if len(cubes) else None


def _full_leaves(data: bytes) -> Array:
    nodes = np.frombuffer(data, FULL_NODE, len(data) // FULL_NODE.itemsize)
    cubes = _cubes(nodes["children"].copy())
    return cubes[(nodes["children"] == 0) & (nodes["log_odds"] >= 0)]


def _binary_leaves(data: bytes) -> Array:
    states = (np.frombuffer(data, "<u2", len(data) // 2)[:, None] >> 2 * CHILDREN) & 3
    cubes = _cubes(np.packbits(states == INNER, axis=1, bitorder="little").ravel())
    parent, child = np.nonzero(states == OCCUPIED)
    sides = cubes[parent, 3:] / 2
    return np.hstack([cubes[parent, :3] + (((child[:, None] >> np.arange(3)) & 1) - 0.5) * sides, sides])


def _cubes(followers: Array) -> Array:
    """Centre and side, in cells, of nodes listed depth first. Bit i of `followers` says that child i is listed."""
    cubes, awaited = np.empty((len(followers), 4)), np.zeros((MOST_AWAITED, 4))
    awaited[0, 3] = ROOT_SIDE
    left = _walk(followers, awaited, cubes)
    if left:
        raise ValueError("its data are cut short" if left > 0 else "its data are no tree of 16 levels")
    return cubes


@kernel
def _walk(followers: Array, awaited: Array, cubes: Array) -> int:
    """Fill `cubes`, using `awaited` as a stack. Returns how many nodes are still awaited, or -1 for one too many."""
    count = 1
    for node in range(len(followers)):
        count -= 1
        if count < 0 or awaited[count, 3] < 1:
            return -1
        for column in range(4):
            cubes[node, column] = awaited[count, column]
        half = cubes[node, 3] / 2
        for child in range(7, -1, -1):
            if followers[node] >> child & 1:
                for axis in range(3):
                    awaited[count, axis] = cubes[node, axis] + ((child >> axis & 1) - 0.5) * half
                awaited[count, 3] = half
                count += 1
    return count
