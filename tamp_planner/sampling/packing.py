"""Laying several bodies out on a tight surface together, with the spare room shared among gaps and edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.sampling.packing_kernel import SLACK, pack

EDGE = 0.003  # m from a surface's edge
# Between bodies, along x and y, and to the edge. Fingers need room only in the direction in which they close.
_WIDE_NARROW_AND_EDGE = [
    (0.1, 0.1, 0.025),
    (0.06, 0.06, 0.02),
    (0.1, 0.02, 0.015),
    (0.06, 0.02, 0.015),
    (0.04, 0.015, 0.011),
    (0.06, 0.02, EDGE),
    (0.04, 0.008, EDGE),
    (0.034, 0.004, EDGE),
    (0.029, 0.004, EDGE),
    (0.02, 0.004, EDGE),
    (0.004, 0.004, EDGE),
]
GAPS = list(dict.fromkeys(gaps for x, y, edge in _WIDE_NARROW_AND_EDGE for gaps in ((x, y, edge), (y, x, edge))))
# For bodies that are held by a knob, whose fingers need no room between them.
EVEN_GAPS = [(gap, gap, gap) for gap in (0.03, 0.02, 0.014, 0.011, 0.009, 0.007, 0.005)] + GAPS[-1:]
AMPLE = 0.03  # m beyond its gap, at which a body stops moving away from its neighbour
SPREADING_ROUNDS = 24
TRIALS_FOR_RECTANGLES, TRIALS_FOR_SHAPES = 12, 400


def lay_out(
    size: Array,
    shapes: Sequence[Array],
    taken: Array,
    rng: np.random.Generator,
    first_gap: int = 0,
    table: Sequence[tuple[float, float, float]] = GAPS,
) -> tuple[Array, int] | None:
    """Rows of x, y and yaw for shapes made of rectangles, on a centred surface; and the index of the gaps kept."""
    quarter = int(rng.integers(2)) * 2 + int(size[1] > size[0])  # fill from either end of the longer side
    size, taken = size[::-1] if quarter % 2 else size, _turned(taken, -quarter)
    sizes = np.array([len(shape) for shape in shapes])
    turned = np.zeros((len(shapes), 4, sizes.max(), 4))
    for item, shape in enumerate(shapes):
        turned[item, :, : len(shape)] = [_turned(shape, turn) for turn in range(4)]
    trials = TRIALS_FOR_SHAPES if sizes.max() > 1 else TRIALS_FOR_RECTANGLES
    for index in range(first_gap, len(table)):
        gaps, edge = table[index][:2], table[index][2]
        growth = np.r_[np.negative(gaps), gaps] / 2
        half = size / 2 - edge + growth[2:]
        if sum(_least_area(shape, gaps) for shape in shapes) > 4 * half.prod():
            continue
        orders = rng.permuted(np.tile(np.arange(len(shapes)), (trials, 1)), axis=1)
        turns, spots = rng.integers(4, size=orders.shape), np.zeros((len(shapes), 2))
        fixed = np.vstack([_walls(*half), taken + growth])
        room = np.vstack([fixed, np.zeros((sizes.sum(), 4))])
        trial = pack(turned + growth, sizes, room, len(fixed), orders, turns, spots)
        if trial >= 0:
            spots[orders[trial]] += _spreading(room, len(fixed), sizes[orders[trial]])
            x, y = _turned(np.hstack([spots, spots]), quarter)[:, :2].T
            return np.column_stack([x, y, (turns[trial] + quarter) * np.pi / 2]), index
    return None


def _spreading(rectangles: Array, fixed: int, sizes: Array) -> Array:
    """Shifts that share the spare room out, for shapes of `sizes` rectangles each, which follow the `fixed` ones."""
    firsts = np.r_[0, fixed + np.cumsum(sizes) - sizes]  # what is fixed counts as one shape
    rectangles, shifts = rectangles.copy(), np.zeros((len(firsts), 2))
    for along, across in ((0, 1), (1, 0)):
        low, high = rectangles[:, :2], rectangles[:, 2:]
        ahead = low[None, :, along] - high[:, None, along]
        abreast = low[None, :, across] < high[:, None, across] - SLACK
        ahead[~(abreast & abreast.T) | (ahead < -SLACK)] = np.inf
        spare = np.minimum.reduceat(np.minimum.reduceat(ahead, firsts, axis=0), firsts, axis=1)
        np.fill_diagonal(spare, np.inf)
        shift = shifts[:, along]
        for _ in range(SPREADING_ROUNDS):  # each takes at most half of a gap, so two never meet
            left = np.minimum(spare + shift - shift[:, None], AMPLE)
            shift[1:] += (left.min(axis=1) - left.min(axis=0))[1:] / 2.5
        rectangles[fixed:, along::2] += np.repeat(shift[1:], sizes)[:, None]
    return shifts[1:]


def _turned(rectangles: Array, quarters: int) -> Array:
    for _ in range(quarters % 4):
        rectangles = rectangles[:, [3, 0, 1, 2]] * (-1, 1, -1, 1)
    return rectangles


def _least_area(shape: Array, gaps: tuple[float, float]) -> float:
    """A lower bound on what the shape covers with half the gaps round it."""
    sides = shape[:, 2:] - shape[:, :2]
    span = shape[:, 2:].max(axis=0) - shape[:, :2].min(axis=0)
    low, high = np.maximum(shape[:, None, :2], shape[None, :, :2]), np.minimum(shape[:, None, 2:], shape[None, :, 2:])
    overlaps = np.triu(np.maximum(high - low, 0).prod(axis=2), 1).sum()
    border = min(span @ gaps, span[::-1] @ gaps) + gaps[0] * gaps[1]
    return float(sides.prod(axis=1).sum() - overlaps + border)


def _walls(x: float, y: float) -> Array:
    return np.array([(-100, -100, -x, 100), (x, -100, 100, 100), (-100, -100, 100, -y), (-100, y, 100, 100)], float)
