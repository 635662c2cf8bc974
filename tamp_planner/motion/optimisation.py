"""Constrained optimisation of a chain of configurations: Gauss-Newton steps on an augmented Lagrangian.

Costs couple a point only with its neighbours and each constraint concerns one point, so a step is one banded solve.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg.lapack import dpbsv

from tamp_planner.model.pose import Array

STIFFNESS = 1500.0  # of a broken constraint, where a metre of length costs 1
LARGEST_MULTIPLIER = 15.0  # a bound that cannot be met, such as a margin in a narrow gap, then stops pulling harder
DAMPING = 0.02  # cost of a squared radian of step
PINNED = 1e9
ACTIVE_SET_PASSES = 3
SHORTEST_INTERVAL = 0.05  # rad
ITERATIONS, FIRST_RADIUS, RADIUS_DECAY = 16, 0.25, 0.8  # the radius is in rad, and shrinks with each step
SETTLED, SATISFIED = 0.004, 0.002  # rad of a step; m of a violation


class Rows(NamedTuple):
    """Constraints `lower <= values <= upper`, each on one of the chain's `points`, with their joint gradients."""

    points: Array  # (n,), distinct
    values: Array  # (n, m)
    gradients: Array  # (n, m, joints)
    lower: Array | float
    upper: Array | float = np.inf


Constraint: TypeAlias = Callable[[Array], Rows]


@dataclass(frozen=True)
class ChainCost:
    """Length, plus `smoothness` times the integral of squared curvature, plus a pull towards a resting posture.

    With `intervals`, length is the energy of a motion that takes so long over each step, which keeps the points spread.
    """

    weights: Array  # of each joint's motion
    smoothness: float = 0.0
    intervals: Array | None = None
    rest: Array | float = 0.0
    rest_weights: Array | float = 0.0


class Optimum(NamedTuple):
    points: Array
    violation: float  # of the worst constraint, when last measured


def optimise(
    points: Array,
    lower: Array,
    upper: Array,
    objective: ChainCost,
    constraints: Sequence[Constraint],
    iterations: int = ITERATIONS,
    radius: float = FIRST_RADIUS,
    checkpoint: Callable[[], None] = lambda: None,
) -> Optimum:
    """A local optimum near `points`, between bounds of the same shape. No joint moves more than `radius` a step."""
    points, joints = np.clip(points, lower, upper), np.flatnonzero((lower < upper).any(axis=0))
    multipliers: list[Array | float] = [0.0] * len(constraints)
    violation, stride = 0.0, np.inf
    for iteration in range(iterations + 1):
        checkpoint()
        rows = [constraint(points) for constraint in constraints]
        violation = max((float(np.abs(_excess(one, one.values)).max(initial=0)) for one in rows), default=0.0)
        if iteration == iterations or not len(joints) or (stride < SETTLED and violation < SATISFIED):
            break
        model = _Model(rows, multipliers, joints)
        step = _step(_costs(points, objective, joints), model, (lower - points)[:, joints], (upper - points)[:, joints])
        multipliers = model.multipliers_after(step)
        # The gaps are only known nearby, and a shrinking radius ends any hopping between two nearest obstacles.
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / radius, 1.0)
        points[:, joints] += step
        stride, radius = np.abs(step).max(), RADIUS_DECAY * radius
    return Optimum(points, violation)


def _excess(rows: Rows, values: Array) -> Array:
    return values - np.minimum(np.maximum(values, rows.lower), rows.upper)


class _Model:
    """The constraints that a step may meet, linearised and shifted by their multipliers, in one flat list."""

    def __init__(self, rows: Sequence[Rows], multipliers: Sequence[Array | float], joints: Array):
        self._shapes = [one.values.shape for one in rows]
        self._chosen = [np.nonzero(one.gradients.any(axis=2)) for one in rows]
        none = np.zeros(0)
        parts = [(none.astype(int), none, np.zeros((0, len(joints))), none, none)]
        for one, multiplier, chosen in zip(rows, multipliers, self._chosen, strict=True):
            shifted, zeros = one.values + multiplier / STIFFNESS, np.zeros(one.values.shape)
            bounds = (zeros + one.lower)[chosen], (zeros + one.upper)[chosen]
            parts.append((one.points[chosen[0]], shifted[chosen], one.gradients[chosen][:, joints], *bounds))
        self.rows = Rows(*map(np.concatenate, zip(*parts, strict=True)))

    def excess(self, step: Array) -> Array:
        return _excess(self.rows, self.rows.values + self.change(step))

    def change(self, step: Array) -> Array:
        return np.einsum("kj,kj->k", self.rows.gradients, step[self.rows.points])

    def multipliers_after(self, step: Array) -> list[Array | float]:
        forces = np.clip(STIFFNESS * self.excess(step), -LARGEST_MULTIPLIER, LARGEST_MULTIPLIER)
        multipliers: list[Array | float] = []
        for shape, chosen in zip(self._shapes, self._chosen, strict=True):
            multiplier = np.zeros(shape)
            multiplier[chosen], forces = forces[: len(chosen[0])], forces[len(chosen[0]) :]
            multipliers.append(multiplier)
        return multipliers


def _costs(points: Array, objective: ChainCost, joints: Array) -> tuple[Array, Array]:
    """The objective's Hessian, as its diagonal and the couplings to the next two points, and its gradient."""
    intervals = objective.intervals
    if intervals is None:  # reweighting the squares by the present lengths makes their sum the length
        intervals = np.maximum(np.linalg.norm(np.diff(points, axis=0) * objective.weights, axis=1), SHORTEST_INTERVAL)
    rate, bands = 1 / intervals, np.zeros((3, len(points)))
    bands[0, :-1] += rate
    bands[0, 1:] += rate
    bands[1, :-1] -= rate
    stencil = rate[:-1], -rate[:-1] - rate[1:], rate[1:]
    bending = 2 * objective.smoothness / (intervals[:-1] + intervals[1:])
    for first in range(3 if objective.smoothness else 0):
        for second in range(first, 3):
            bands[second - first, first : first + len(bending)] += bending * stencil[first] * stencil[second]
    hessian, values = bands[:, :, None] * objective.weights[joints] ** 2, points[:, joints]
    gradient = hessian[0] * values
    for gap in (1, 2):
        gradient[:-gap] += hessian[gap, :-gap] * values[gap:]
        gradient[gap:] += hessian[gap, :-gap] * values[:-gap]
    pull = np.broadcast_to(objective.rest_weights, points.shape)
    hessian[0] += pull[:, joints] + DAMPING
    return hessian, gradient + (pull * (points - objective.rest))[:, joints]


def _step(costs: tuple[Array, Array], model: _Model, least: Array, most: Array) -> Array:
    """Minimise the quadratic model, taking in the constraints and bounds that each trial step runs into."""
    (hessian, gradient), rows = costs, model.rows
    count, width = gradient.shape
    below, across = np.tril_indices(width)
    step, pinned = np.zeros_like(gradient), least >= most
    active, residuals = rows.lower == rows.upper, np.zeros(len(rows.values))
    for attempt in range(ACTIVE_SET_PASSES):
        excess, stopped = model.excess(step), (step < least) | (step > most)
        met = (excess != 0) & (~active | (attempt == 0))
        if attempt and not met.any() and not (stopped & ~pinned).any():
            break
        residuals[met] = (excess - model.change(step))[met]
        active, pinned, step = active | met, pinned | stopped, np.clip(step, least, most)
        owners, slopes = (rows.points[active] == np.arange(count)[:, None]) * STIFFNESS, rows.gradients[active]
        band = np.zeros((count, width, 2 * width + 1))
        band[:, across, below - across] = owners @ (slopes[:, below] * slopes[:, across])
        band[:, :, ::width] += hessian.transpose(1, 2, 0)
        band[:, :, 0] += PINNED * pinned
        side = PINNED * pinned * step - gradient - owners @ (slopes * residuals[active, None])
        solution = dpbsv(band.reshape(count * width, -1).T, side.ravel(), lower=1, overwrite_ab=1)[1]
        step = np.where(pinned, step, solution.reshape(count, width))
    return np.clip(step, least, most)
