"""Moving samples onto a precondition by gradient, and along it to where they cost less."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE, NARROW, WIDE
from tamp_planner.planners.tmit_star.preconditions import Precondition, pose_distance

KeyframeCost: TypeAlias = Callable[[Array], Array]

PARENTS, OFFSPRING = 3, 32
STANDING_OFF = (0.3, 1.0)  # metres from a mobile base to what it handles
MOST_NOISE = 0.6  # of a descent's step, as a share of its length
_PROBE = 1e-4


class Keyframes(NamedTuple):
    """Valid states that satisfy a precondition, cheapest first."""

    configurations: Array
    hands: Pose
    costs: Array

    def merged(self, other: Keyframes) -> Keyframes:
        order = np.argsort(np.concatenate([self.costs, other.costs]), kind="stable")
        return Keyframes(*(np.concatenate(columns)[order] for columns in zip(self, other, strict=True)))


class Projector:
    """The `handled` bodies are the skill's to check. Samples farther than `radius` from the precondition are left."""

    def __init__(
        self, context: PlanningContext, mode: Mode, handled: Sequence[int], precondition: Precondition, radius: float
    ):
        self._context, self._mode, self._handled = context, mode.empty_handed(), handled
        self._precondition, self._radius = precondition, radius
        self._solver, self._clearance = context.solvers[precondition.arm], CLOSE
        self._joints = np.flatnonzero(self._solver.chain.mobility)

    def keep_clearance_of(self, key: Array) -> None:
        """So that a cheaper state is not also a more cramped one."""
        self._clearance = next((wide for wide in (WIDE, NARROW) if self._free(key[None], wide)[0]), CLOSE)

    def samples(self, like: Array, count: int) -> Array:
        """Uniform postures of the arm, the rest as in `like`. A mobile base stands near and faces the precondition."""
        context, rng = self._context, self._context.rng
        samples = context.space.sample(rng, count, like, self._joints)
        if context.robot.mobile:
            targets = self._precondition.nearest(self._solver.hand_poses(samples))
            bearing, distance = rng.uniform(-np.pi, np.pi, count), rng.uniform(*STANDING_OFF, (count, 1))
            samples[:, :2] = targets[:, :2, 3] - distance * np.c_[np.cos(bearing), np.sin(bearing)]
            samples[:, 2] = bearing + rng.uniform(-1, 1, count)
        return np.clip(samples, context.space.lower, context.space.upper)

    def project(self, samples: Array, objective: KeyframeCost) -> Keyframes:
        """Gauss-Newton steps down the gradient of the squared distance, which is the solver's damped least squares."""
        self._context.checkpoint()
        hands = self._solver.hand_poses(samples)
        targets = self._precondition.nearest(hands)
        near = pose_distance(hands, targets) <= self._radius
        targets = targets[near]
        keys, valid = self._solver.solve(targets, samples[near])
        valid[valid] = self._free(keys[valid], self._clearance)
        valid[valid] = self._precondition.allows(targets[valid])
        keys, targets = keys[valid], targets[valid]
        costs = objective(keys)
        order = np.argsort(costs, kind="stable")
        return Keyframes(keys[order], targets[order], costs[order])

    def descend(self, keys: Keyframes, objective: KeyframeCost, steps: Iterable[float]) -> Keyframes:
        """Step down the objective's gradient, with some noise to get round obstacles, and project again."""
        rng, joints, chain = self._context.rng, self._joints, self._solver.chain
        probes = np.eye(keys.configurations.shape[1])[joints] * _PROBE
        for step in steps if len(keys.costs) else ():
            parents, costs = keys.configurations[:PARENTS], keys.costs[:PARENTS]
            slopes = np.clip((objective(parents[:, None] + probes) - costs[:, None]) / _PROBE, -2, 2)
            rows = rng.integers(len(parents), size=OFFSPRING)
            downhill = -slopes[rows] * chain.mobility[joints] * rng.uniform(0, 2, (OFFSPRING, 1))
            noise = rng.normal(size=downhill.shape) * rng.uniform(0, MOST_NOISE, (OFFSPRING, 1))
            samples = parents[rows]
            samples[:, joints] = np.clip(
                samples[:, joints] + step * (downhill + noise), chain.lower[joints], chain.upper[joints]
            )
            keys = keys.merged(self.project(samples, objective))
        return keys

    def _free(self, configurations: Array, clearance: Clearance) -> Array:
        return self._context.checker(self._mode, clearance, self._handled).free(configurations)
