"""The occupied leaves of an OcTree message, in its full or its binary encoding."""

from __future__ import annotations

import math

import numpy as np
from numba import njit
from octomap_msgs.msg import Octomap

from tamp_planner.model.pose import Array
from tamp_planner.model.shapes import Voxels

ROOT_SIDE = 65536  # in cells
FULL_NODE = np.dtype([("log_odds", "=f4"), ("children", "u1")])
OCCUPIED, INNER = 2, 3  # a child's two bits in the binary encoding
CHILDREN = np.arange(8)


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


@njit(cache=True)
def _cubes(followers: Array) -> Array:
    """Centre and side, in cells, of nodes listed depth first. Bit i of `followers` says that child i is listed."""
    cubes = np.empty((len(followers), 4))
    awaited = [(0.0, 0.0, 0.0, float(ROOT_SIDE))]
    for node in range(len(followers)):
        if not awaited:
            raise ValueError("its data go on after the tree ends")
        x, y, z, side = awaited.pop()
        if side < 1:
            raise ValueError("its tree is more than 16 levels deep")
        cubes[node, 0], cubes[node, 1], cubes[node, 2], cubes[node, 3] = x, y, z, side
        half = side / 2
        for child in range(7, -1, -1):
            if followers[node] >> child & 1:
                dx, dy, dz = (child & 1) - 0.5, (child >> 1 & 1) - 0.5, (child >> 2) - 0.5
                awaited.append((x + dx * half, y + dy * half, z + dz * half, half))
    if awaited:
        raise ValueError("its data are cut short")
    return cubes
