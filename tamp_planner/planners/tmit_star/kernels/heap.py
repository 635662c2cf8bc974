"""A priority queue in arrays that the caller brings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.kernels.compiling import subroutine
from tamp_planner.geometry.kernels.records import Buffer


class Heap(NamedTuple):
    keys: Buffer
    items: Buffer
    size: Buffer  # one number


def empty_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity), np.empty(capacity, np.int64), np.zeros(1, np.int64))


@subroutine
def push(heap: Heap, key: float, item: int) -> None:
    slot = heap.size[0]
    heap.size[0] += 1
    while slot and heap.keys[(slot - 1) // 2] > key:
        above = (slot - 1) // 2
        heap.keys[slot], heap.items[slot] = heap.keys[above], heap.items[above]
        slot = above
    heap.keys[slot], heap.items[slot] = key, item


@subroutine
def pop(heap: Heap) -> tuple[float, int]:
    """Take out the least key, with its item."""
    least = heap.keys[0], heap.items[0]
    heap.size[0] -= 1
    size, slot = heap.size[0], 0
    key, item = heap.keys[size], heap.items[size]
    while 2 * slot + 1 < size:
        below = 2 * slot + 1
        if below + 1 < size and heap.keys[below + 1] < heap.keys[below]:
            below += 1
        if heap.keys[below] >= key:
            break
        heap.keys[slot], heap.items[slot] = heap.keys[below], heap.items[below]
        slot = below
    heap.keys[slot], heap.items[slot] = key, item
    return least
