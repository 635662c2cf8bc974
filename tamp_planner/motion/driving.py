"""Travel of a mobile robot: draw the arm in, drive, and reach out again."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, rotation
from tamp_planner.motion.free_motion import CLEARANCES, free_motion
from tamp_planner.motion.path import DRIVING, NARROW, WIDE, Path
from tamp_planner.motion.workspace import Workspace

DRIVING_CLEARANCES = (DRIVING, *CLEARANCES)
BACKING_DISTANCES = np.array([0.0, 0.08, 0.16, 0.25, 0.35, 0.5, 0.65])
POSTURES_TRIED = 96


def carrying(workspace: Workspace, mode: Mode, configuration: Array) -> Array:
    """The configuration with every arm drawn in, or as nearly as the load and its tilt limit allow."""
    space, rng = workspace.space, workspace.rng
    tucked = configuration
    for arm in workspace.robot.arms:
        tucked = space.changed(tucked, arm.carry)
    tucked += space.turns(tucked, configuration)
    if mode.grip is None or not mode.grip.arm.carry:
        return tucked
    checker = workspace.checker.stage(mode, NARROW, absent=range(len(workspace.bodies)))
    if checker.fault(tucked) == FREE:
        return tucked
    solver, joints = workspace.solvers[mode.grip.arm], space.indices(mode.grip.arm.carry)
    postures = np.tile(tucked, (POSTURES_TRIED, 1))
    noise = rng.normal(size=(POSTURES_TRIED, len(joints))) * np.linspace(0.05, 0.8, POSTURES_TRIED)[:, None]
    postures[:, joints] = np.clip(tucked[joints] + noise, solver.chain.lower[joints], solver.chain.upper[joints])
    if workspace.bodies[mode.grip.body].max_tilt is not None:
        hands, level = solver.hand_poses(postures), solver.hand_pose(configuration)
        hands[:, :3, :3] = (rotation((0, 0, 1), rng.uniform(-np.pi, np.pi, POSTURES_TRIED)) @ level)[:, :3, :3]
        postures, reached = solver.solve(hands, postures)
        postures = postures[reached]
        postures[:, space.base] = configuration[space.base]
    free = postures[checker.faults(postures) == FREE]
    return free[space.distance(free, tucked).argmin()] if len(free) else configuration


def draw_in(
    workspace: Workspace, mode: Mode, start: Array, carried: Array, rounds: int, blame: Array | None = None
) -> Path | None:
    """A path from `start` to the arm posture of `carried`, backing the base away as little as will do."""
    space = workspace.space
    tucked = start.copy()
    joints = space.indices({joint for arm in workspace.robot.arms for joint in arm.carry})
    tucked[joints] = (carried + space.turns(carried, start))[joints]
    arms = [arm for arm in workspace.robot.arms if space.distance(space.changed(start, arm.carry), start) > 0]
    stations = _stations(
        workspace, start, tucked, workspace.solvers[(arms or workspace.robot.arms)[0]].hand_pose(start)
    )
    for clearance in (DRIVING, WIDE, NARROW):
        free = stations[workspace.checker.stage(mode, clearance).faults(stations) == FREE]
        if len(free):
            break
    else:
        return None
    moving = np.union1d(space.base, space.indices({joint for arm in arms for joint in arm.carry}))
    for station, effort in [*((station, 0) for station in free[:4]), (free[min(2, len(free) - 1)], rounds)]:
        if path := free_motion(workspace, mode, start, station, moving, effort, blame=blame):
            return path
    return None


def drive(
    workspace: Workspace, mode: Mode, start: Array, goal: Array, rounds: int, blame: Array | None = None
) -> Path | None:
    """A path of the base between two configurations with the arms drawn in."""
    base = workspace.space.base
    return free_motion(workspace, mode, start, goal, base, 2 * rounds, DRIVING_CLEARANCES, roam=True, blame=blame)


def _stations(workspace: Workspace, start: Array, tucked: Array, hand: Array) -> Array:
    """`tucked` at places straight back from where the hand is, nearest first, and then at others round about."""
    space = workspace.space
    away = start[:2] - hand[:2, 3]
    around = workspace.rng.normal(size=(16, 2)) * np.linspace(0.1, 0.4, 16)[:, None]
    offsets = np.vstack([BACKING_DISTANCES[:, None] * away / (np.linalg.norm(away) + 1e-9), around])
    stations = np.tile(tucked, (len(offsets), 1))
    stations[:, :2] = np.clip(start[:2] + offsets, space.lower[:2], space.upper[:2])
    return stations
