"""Bottom-left packing of shapes that are unions of rectangles. A rectangle is low x, low y, high x, high y."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.records import Buffer

SLACK = 1e-7


@inlined
def _fits(shape: Buffer, x: float, y: float, taken: Buffer, count: int) -> bool:
    for own in range(len(shape)):
        for other in range(count):
            if (
                x + shape[own, 0] < taken[other, 2] - SLACK
                and taken[other, 0] + SLACK < x + shape[own, 2]
                and y + shape[own, 1] < taken[other, 3] - SLACK
                and taken[other, 1] + SLACK < y + shape[own, 3]
            ):
                return False
    return True


@inlined
def _first_spot(shape: Buffer, taken: Buffer, count: int) -> tuple[float, float]:
    """The least x, and then y, at which the shape lies against what is taken; infinite if there is none."""
    best_x = best_y = math.inf
    for left in range(count * len(shape)):
        x = taken[left // len(shape), 2] - shape[left % len(shape), 0]
        for below in range(count * len(shape) if x <= best_x + SLACK and abs(x) < 50 else 0):
            y = taken[below // len(shape), 3] - shape[below % len(shape), 1]
            if abs(y) < 50 and (x < best_x - SLACK or y < best_y) and _fits(shape, x, y, taken, count):
                best_x, best_y = x, y
    return best_x, best_y


@kernel
def pack(shapes: Buffer, sizes: Buffer, taken: Buffer, fixed: int, orders: Buffer, turns: Buffer, spots: Buffer) -> int:
    """The first row of `orders` in which all shapes fit, or -1. Fills in `spots`, and corrects that row of `turns`.

    `shapes[shape, turn]` has `sizes[shape]` rectangles. The first `fixed` of `taken` include walls 100 m thick.
    """
    for trial in range(len(orders)):
        count, placed = fixed, 0
        for item in orders[trial]:
            x = y = math.inf
            for _ in range(4):
                x, y = _first_spot(shapes[item, turns[trial, item], : sizes[item]], taken, count)
                if x < math.inf:
                    break
                turns[trial, item] = (turns[trial, item] + 1) % 4
            if x == math.inf:
                break
            spots[item, 0], spots[item, 1] = x, y
            for own in range(sizes[item]):
                for side in range(4):
                    taken[count, side] = shapes[item, turns[trial, item], own, side] + spots[item, side % 2]
                count += 1
            placed += 1
        if placed == len(spots):
            return trial
    return -1
