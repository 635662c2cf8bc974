"""Travel of a mobile robot: draw the arm in, drive, and reach out again."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, rotation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.floor_map import FloorMap
from tamp_planner.motion.free_motion import CLEARANCES, free_motion, widest_clearance
from tamp_planner.motion.path import DRIVING, NARROW, Path

DRIVING_CLEARANCES = (DRIVING, *CLEARANCES)
BACKING_DISTANCES = (0.1, 0.2, 0.32, 0.46, 0.65)
STATIONS_TRIED = 11
POSTURES_TRIED = 96


def carrying(context: PlanningContext, mode: Mode, configuration: Array) -> Array:
    """The configuration with every arm drawn in, or as nearly as the load and its tilt limit allow."""
    space, rng = context.space, context.rng
    tucked = configuration
    for arm in context.robot.arms:
        tucked = space.changed(tucked, arm.carry)
    tucked = _clear_of_itself(context, mode.holding(None), tucked + space.turns(tucked, configuration))
    if mode.grip is None or not mode.grip.arm.carry:
        return tucked
    checker = context.checker.stage(mode, NARROW, absent=range(len(context.bodies)))
    if checker.fault(tucked) == FREE:
        return tucked
    solver, joints = context.solvers[mode.grip.arm], space.indices(mode.grip.arm.carry)
    postures = np.tile(tucked, (POSTURES_TRIED, 1))
    noise = rng.normal(size=(POSTURES_TRIED, len(joints))) * np.linspace(0.05, 0.8, POSTURES_TRIED)[:, None]
    postures[:, joints] = np.clip(tucked[joints] + noise, solver.chain.lower[joints], solver.chain.upper[joints])
    if context.bodies[mode.grip.body].max_tilt is not None:
        hands, level = solver.hand_poses(postures), solver.hand_pose(configuration)
        hands[:, :3, :3] = (rotation((0, 0, 1), rng.uniform(-np.pi, np.pi, POSTURES_TRIED)) @ level)[:, :3, :3]
        postures, reached = solver.solve(hands, postures)
        postures = postures[reached]
        postures[:, space.base] = configuration[space.base]
    free = postures[checker.faults(postures) == FREE]
    return free[space.distance(free, tucked).argmin()] if len(free) else configuration


def draw_in(
    context: PlanningContext, mode: Mode, start: Array, carried: Array, rounds: int, blame: Array | None = None
) -> Path | None:
    """A path from `start` to the arm posture of `carried`, backing the base away as little as will do."""
    space = context.space
    tucked = start.copy()
    joints = space.indices({joint for arm in context.robot.arms for joint in arm.carry})
    tucked[joints] = (carried + space.turns(carried, start))[joints]
    tucked = _clear_of_itself(context, mode, tucked)
    arms = sorted(context.robot.arms, key=lambda arm: -space.distance(space.changed(start, arm.carry), start))
    stations = _stations(context, start, tucked, arms[0])
    widest = widest_clearance(context, mode, start[None])
    if widest is None:
        return None
    roomy, free = (context.checker.stage(mode, c).faults(stations) == FREE for c in (DRIVING, NARROW))
    stations = np.vstack([stations[roomy], stations[free & ~roomy]])
    # Backing away while folding is the shortest. Out of a shelf, the arm must first stay as it is.
    for clearance in CLEARANCES[widest : max(widest + 1, 2)]:
        checker = context.checker.stage(mode, clearance)
        for station in stations[:STATIONS_TRIED]:
            backed = start.copy()
            backed[space.base] = station[space.base]
            for points in (np.array([start, station]), np.array([start, backed, station])):
                if checker.path_fault(points) == FREE:
                    return Path(points, mode, clearance)
    if not len(stations):
        return None
    moving = np.union1d(space.base, space.indices(arms[0].joints))
    station = stations[context.rng.integers(min(len(stations), STATIONS_TRIED))]
    return free_motion(context, mode, start, station, moving, rounds, blame=blame)


def drive(
    context: PlanningContext, mode: Mode, start: Array, goal: Array, rounds: int, blame: Array | None = None
) -> Path | None:
    """A path of the base between two configurations with the arms drawn in."""
    base = context.space.base
    if context.floor and context.floor.cut_off(goal[None])[0]:
        rounds = min(rounds, 1)
    path = free_motion(context, mode, start, goal, base, 2 * rounds, DRIVING_CLEARANCES, roam=True, blame=blame)
    if path is None and rounds and context.floor is None:
        tucked = carrying(context, mode.holding(None), context.start)
        context.floor = FloorMap(context.checker, context.space, mode, tucked)
    return path


def _clear_of_itself(context: PlanningContext, mode: Mode, tucked: Array) -> Array:
    """An arm joint that carrying leaves alone, such as a slow torso, goes towards home if it must make room."""
    space, robot = context.space, context.robot
    others = {joint: robot.home[joint] for arm in robot.arms for joint in arm.joints if joint not in arm.carry}
    steps = tucked + np.linspace(0, 1, 8)[:, None] * (space.changed(tucked, others) - tucked)
    return steps[(context.checker.stage(mode, NARROW, range(len(context.bodies))).faults(steps) == FREE).argmax()]


def _stations(context: PlanningContext, start: Array, tucked: Array, arm: Arm) -> Array:
    """`tucked` at places straight back from the hand or along its approach, nearest first; then at some round about."""
    space, hand = context.space, context.solvers[arm].hand_pose(start)
    away, back = start[:2] - hand[:2, 3], -hand[:2, :3] @ arm.gripper.approach
    lines = [way / np.linalg.norm(way) for way in (back, away) if np.linalg.norm(way) > (0.7 if way is back else 0.01)]
    around = context.rng.normal(size=(16, 2)) * np.linspace(0.1, 0.5, 16)[:, None]
    offsets = np.vstack([(0, 0), *(distance * line for distance in BACKING_DISTANCES for line in lines), around])
    stations = np.tile(tucked, (len(offsets), 1))
    stations[:, :2] = np.clip(start[:2] + offsets, space.lower[:2], space.upper[:2])
    return stations
