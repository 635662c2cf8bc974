"""The costs of the edges between jobs, in seconds: cheap estimates, until refinement has found the true ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from statistics import fmean
from typing import NamedTuple

import numpy as np

from tamp_planner.model.pose import Array, apply, inverse
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.coopt.jobs import Job
from tamp_planner.planners.core.states import Edge
from tamp_planner.sampling.placements import Placements
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.symbolic.task import SkillCall

INFEASIBLE = 1e6
HANDLING = 10.0  # s: the fixed cost of a pick and a place, until some have been measured
HANDLING_QUANTILE = 0.1  # low, so that it holds no detours and untried edges stay worth a try
HAND_SPEED = 0.4  # m/s
# Edges to one job that start this near each other are taken to have the same detours.
ALIKE_BASES, ALIKE_HANDS = 1.0, 0.25  # m
POSTURES, EASY_QUANTILE = 256, 0.9  # drawn to measure the arm's reach; the share of them within it


class _Measured(NamedTuple):
    start: Array
    excess: float  # seconds more than the straight ways take
    edges: tuple[Edge, ...]


class Costs:
    """`table` is as `Tour` reads it. An edge is `known` once it, or one like it, has been refined."""

    def __init__(self, samplers: Samplers, jobs: Sequence[Job], stances: Array | None = None):
        """Without `stances`, the base is thought to go straight for each body until that is in reach."""
        self._context = context = samplers.context
        mobile = context.base.drives
        self._speed = context.space.velocity[:2].min() if mobile else HAND_SPEED
        self._alike = ALIKE_BASES if mobile else ALIKE_HANDS
        start, placements = self._spot(context.start), samplers.placements
        routes = np.array([_route(context, placements, job, start) for job in jobs])[..., : len(start)]
        self._origins = routes[:, 0] if stances is None else np.where(np.isnan(stances), routes[:, 0], stances)
        self._targets, self._reach = routes[:, 1], _reach(context) if mobile else 0.0
        self._reach_to_pick = self._reach if stances is None else 0.0
        self._ends = np.vstack([routes[:, 1], start])
        self._measured: list[list[_Measured]] = [[] for _ in jobs]
        self._excess = np.full((len(jobs) + 1, len(jobs)), np.inf)
        self._forbidden = np.zeros(self._excess.shape, bool)
        self._straight, self._exploring = self._straight_ways(self._ends), True
        self._tabulate()

    def write_back(self, previous: int, job: int, seconds: float, edges: tuple[Edge, ...]) -> None:
        """Store an edge's true cost and its motion."""
        start = self._spot(edges[0].before.configuration)
        self._measured[job].append(_Measured(start, seconds - self._straight_ways(start[None])[0, job], edges))
        self._forbidden[previous, job] = False
        self._excess[:, job] = self._excesses(self._ends, self._measured[job]).min(axis=1)
        self._ends[job] = end = self._spot(edges[-1].after.configuration)
        self._straight[job], self._excess[job] = self._straight_ways(end[None]), np.inf
        owners = [other for other, measured in enumerate(self._measured) for _ in measured]
        np.minimum.at(self._excess[job], owners, self._excesses(end[None], list(chain(*self._measured)))[0])
        self._tabulate()

    def stored(self, configuration: Array, job: int) -> tuple[Edge, ...]:
        """The quickest motion of a job that starts about there; empty if none does."""
        if not (measured := self._measured[job]):
            return ()
        excesses = self._excesses(self._spot(configuration)[None], measured)[0]
        return measured[excesses.argmin()].edges if np.isfinite(excesses).any() else ()

    def forget(self, jobs: Iterable[int]) -> None:
        """Drop the motions of these jobs."""
        for job in jobs:
            self._measured[job].clear()

    def forbid(self, previous: int, job: int) -> None:
        self._forbidden[previous, job] = True
        self._tabulate()

    def allow_failed_edges(self) -> None:
        """Let the edges that have failed be tried again."""
        self._forbidden[:] = False
        self._tabulate()

    def stop_exploring(self) -> None:
        """From now on an untried edge is taken to have the detours that its job has had elsewhere."""
        self._exploring = False
        self._tabulate()

    def _tabulate(self) -> None:
        excesses = sorted(one.excess for one in chain(*self._measured))
        handling = excesses[int(HANDLING_QUANTILE * len(excesses))] if excesses else HANDLING
        self.known = np.isfinite(self._excess)
        untried = [
            fmean(one.excess for one in measured) if measured and not self._exploring else handling
            for measured in self._measured
        ]
        self.table = self._straight + np.where(self.known, self._excess, untried)
        self.table[self._forbidden] = INFEASIBLE

    def _straight_ways(self, starts: Array) -> Array:
        """Seconds to within reach of each body, and on to within reach of its target, through whatever is between."""
        offsets = self._origins - starts[:, None]
        distances = np.linalg.norm(offsets, axis=2)
        fetches = np.maximum(distances - self._reach_to_pick, 0.0)
        stances = starts[:, None] + offsets * (fetches / (distances + 1e-9))[..., None]
        carries = np.maximum(np.linalg.norm(self._targets - stances, axis=2) - self._reach, 0.0)
        return (fetches + carries) / self._speed

    def _excesses(self, starts: Array, measured: Sequence[_Measured]) -> Array:
        """For each start and each measured edge, its excess; infinite unless it starts near by."""
        distances = np.linalg.norm(starts[:, None] - np.array([one.start for one in measured]), axis=2)
        return np.where(distances <= self._alike, [one.excess for one in measured], np.inf)

    def _spot(self, configuration: Array) -> Array:
        """Where the base is; or, if it is fixed, the hand."""
        context = self._context
        if context.base.drives:
            return configuration[:2]
        return context.solvers[context.robot.arms[0]].hand_pose(configuration)[:3, 3]


def _reach(context: PlanningContext) -> float:
    """How far from the base the hand gets with ease."""
    arm, space = context.robot.arms[0], context.space
    postures = space.sample(np.random.default_rng(0), POSTURES, context.start, space.indices(arm.joints))
    hands = context.solvers[arm].hand_poses(postures)
    return float(np.quantile(np.linalg.norm(hands[:, :2, 3] - context.start[:2], axis=1), EASY_QUANTILE))


def _route(context: PlanningContext, placements: Placements, job: Job, start: Array) -> tuple[Array, Array]:
    """Where a job's body is, and the nearest point of where it goes."""
    if not job.calls:
        return np.resize(start, 3), np.resize(start, 3)
    origin = context.start_mode.poses[context.index[job.calls[0].args[0]], :3, 3]
    return origin, _target(context, placements, job.calls[-1], origin)


def _target(context: PlanningContext, placements: Placements, call: SkillCall, origin: Array) -> Array:
    destination, mode = call.destination, context.start_mode
    if destination and destination.pose:
        return context.scene.poses[destination.pose][:3, 3]
    if not destination or not (faces := placements.faces(mode, destination)):
        return origin
    frame, half = context.pose_of(mode, placements.carrier(destination)) @ faces[0].pose, np.r_[faces[0].size, 0] / 2
    return apply(frame, np.clip(apply(inverse(frame), origin), -half, half))
