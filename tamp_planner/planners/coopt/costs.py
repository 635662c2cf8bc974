"""The costs of the edges between jobs, in seconds: cheap estimates, until refinement has found the true ones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tamp_planner.model.pose import Array, apply, inverse
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners.coopt.jobs import Job
from tamp_planner.skills.placements import Placements
from tamp_planner.symbolic.task import SkillCall

INFEASIBLE = 1e6
HANDLING = 10.0  # the fixed cost of a pick and a place, until some have been measured
HANDLING_QUANTILE = 0.25  # low, so that it holds no detours and untried edges stay worth a try
HAND_SPEED = 0.4
# Edges to one job that start this near each other are taken to have the same detours.
ALIKE_BASES, ALIKE_HANDS = 1.0, 0.25


class Costs:
    """`table` is as `Tour` reads it. An edge is `known` once it, or one like it, has been refined."""

    def __init__(self, workspace: Workspace, jobs: Sequence[Job], stances: Array | None = None):
        """Without `stances`, the base is thought to go straight for each body until that is in reach."""
        self._workspace, mobile = workspace, workspace.robot.mobile
        self._speed = workspace.space.velocity[:2].min() if mobile else HAND_SPEED
        self._alike = ALIKE_BASES if mobile else ALIKE_HANDS
        start, placements = self._spot(workspace.start), Placements(workspace)
        routes = np.array([_route(workspace, placements, job, start) for job in jobs])[..., : len(start)]
        self._origins = routes[:, 0] if stances is None else np.where(np.isnan(stances), routes[:, 0], stances)
        self._targets, self._reach = routes[:, 1], _reach(workspace) if mobile else 0.0
        self._reach_to_pick = self._reach if stances is None else 0.0
        self._ends = np.vstack([routes[:, 1], start])
        self._measured: list[list[tuple[Array, float]]] = [[] for _ in jobs]  # starts, and seconds over the straight
        self._true = np.full((len(jobs) + 1, len(jobs)), np.nan)
        self._excess = self._true.copy()
        self._tabulate()

    def write_back(self, previous: int, job: int, seconds: float, end: Array) -> None:
        """The true cost of an edge, and the configuration in which it leaves the robot."""
        self._true[previous, job] = seconds
        self._measured[job].append((self._ends[previous].copy(), seconds - self._straight[previous, job]))
        self._ends[job] = self._spot(end)
        for other, measured in enumerate(self._measured):
            if measured:
                rows = slice(None) if other == job else slice(job, job + 1)
                self._excess[rows, other] = self._excess_from(self._ends[rows], measured)
        self._tabulate()

    def forbid(self, previous: int, job: int) -> None:
        self._true[previous, job] = INFEASIBLE
        self._tabulate()

    def pardon(self) -> None:
        """Let the edges that have failed be tried again."""
        self._true[self._true == INFEASIBLE] = np.nan
        self._tabulate()

    def _tabulate(self) -> None:
        self._straight = self._straight_ways() / self._speed
        excesses = [excess for measured in self._measured for _, excess in measured]
        handling = sorted(excesses)[int(HANDLING_QUANTILE * len(excesses))] if excesses else HANDLING
        estimates = self._straight + np.where(np.isnan(self._excess), handling, self._excess)
        self.table = np.where(np.isnan(self._true), estimates, self._true)
        self.known = ~(np.isnan(self._true) & np.isnan(self._excess))

    def _straight_ways(self) -> Array:
        """Metres to within reach of each body, and on to within reach of its target, through whatever is between."""
        offsets = self._origins - self._ends[:, None]
        distances = np.linalg.norm(offsets, axis=2)
        fetches = np.maximum(distances - self._reach_to_pick, 0.0)
        stances = self._ends[:, None] + offsets * (fetches / (distances + 1e-9))[..., None]
        return fetches + np.maximum(np.linalg.norm(self._targets - stances, axis=2) - self._reach, 0.0)

    def _excess_from(self, starts: Array, measured: Sequence[tuple[Array, float]]) -> Array:
        """The weighted mean over the measured edges that start near each of `starts`; NaN where there are none."""
        spots, excesses = map(np.array, zip(*measured, strict=True))
        weights = np.maximum(self._alike - np.linalg.norm(starts[:, None] - spots, axis=2), 0.0)
        totals = weights.sum(axis=1)
        return weights @ excesses / np.where(totals > 0, totals, np.nan)

    def _spot(self, configuration: Array) -> Array:
        """Where the base is; or, if it is fixed, the hand."""
        workspace = self._workspace
        if workspace.robot.mobile:
            return configuration[:2]
        return workspace.solvers[workspace.robot.arms[0]].hand_pose(configuration)[:3, 3]


def _reach(workspace: Workspace) -> float:
    """How far from the base the hand gets with ease."""
    arm, space = workspace.robot.arms[0], workspace.space
    postures = space.sample(np.random.default_rng(0), 256, workspace.start, space.indices(arm.joints))
    hands = workspace.solvers[arm].hand_poses(postures)
    return float(np.quantile(np.linalg.norm(hands[:, :2, 3] - workspace.start[:2], axis=1), 0.9))


def _route(workspace: Workspace, placements: Placements, job: Job, start: Array) -> tuple[Array, Array]:
    """Where a job's body is, and the nearest point of where it goes."""
    if not job.calls:
        return np.resize(start, 3), np.resize(start, 3)
    origin = workspace.start_mode.poses[workspace.index[job.calls[0].args[0]], :3, 3]
    return origin, _target(workspace, placements, job.calls[-1], origin)


def _target(workspace: Workspace, placements: Placements, call: SkillCall, origin: Array) -> Array:
    destination, mode = call.destination, workspace.start_mode
    if destination and destination.pose:
        return workspace.scene.poses[destination.pose][:3, 3]
    if not destination or not (faces := placements.faces(mode, destination)):
        return origin
    frame, half = workspace.pose_of(mode, placements.carrier(destination)) @ faces[0].pose, np.r_[faces[0].size, 0] / 2
    return apply(frame, np.clip(apply(inverse(frame), origin), -half, half))
