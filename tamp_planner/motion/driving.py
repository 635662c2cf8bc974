"""Travel of a mobile robot beyond a hop: fold the arms, drive, and unfold them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, rotation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.free_motion import CLEARANCES, free_motion, widest_clearance
from tamp_planner.motion.level import level_line
from tamp_planner.motion.path import DRIVING, NARROW, Path

DRIVING_CLEARANCES = (DRIVING, *CLEARANCES)
SQUEEZING = Clearance(-0.02)  # for the floor map, whose coarse grid would else miss gaps
BACKING_DISTANCES = (0.1, 0.2, 0.32, 0.46, 0.65)  # m
STATION_SPREAD, STATIONS_DRAWN = (0.1, 0.5), 16  # m, of the places round about
LEVEL_APPROACH = 0.7  # the least level part of a unit approach that the base backs away along
STATIONS_TRIED = 11
POSTURE_SPREAD, POSTURES_TRIED = (0.05, 0.8), 96  # rad around the folded posture

Drives: TypeAlias = Callable[[Array, Array], Iterable[Path | None]]  # between two configurations with folded arms


def fold_drive_unfold(
    context: PlanningContext,
    mode: Mode,
    start: Array,
    goal: Array,
    drives: Drives,
    rounds: int,
    blame: Array | None = None,
    carried: Array | None = None,
) -> Iterator[list[Path]]:
    """The paths that fold the arms, drive and unfold them again, once for each drive that `drives` offers.

    The arms drive as they are in `carried`, by default folded.
    """
    carried = carrying(context, mode, start) if carried is None else carried
    arrival = _fold(context, mode, goal, carried, rounds, blame)
    departure = arrival and _fold(context, mode, start, carried, rounds, blame)
    if arrival and departure:
        for way in filter(None, drives(departure.points[-1], arrival.points[-1])):
            yield [departure, way, arrival.reversed()]


def carrying(context: PlanningContext, mode: Mode, configuration: Array) -> Array:
    """The configuration with every arm folded, or as nearly as the loads and their tilt limits allow."""
    tucked = context.base.folded(configuration)
    tucked = _clear_of_itself(context, mode.empty_handed(), tucked + context.space.turns(tucked, configuration))
    checker = context.checker(mode, NARROW, absent=range(len(context.bodies)))
    arms = [one.arm for one in mode.attachments if one.arm.carry]
    if not arms or checker.allows(tucked):
        return tucked
    space, rng, postures = context.space, context.rng, np.tile(tucked, (POSTURES_TRIED, 1))
    for arm in arms:
        chain, joints = context.solvers[arm].chain, space.indices(arm.carry)
        noise = rng.normal(size=(POSTURES_TRIED, len(joints))) * np.linspace(*POSTURE_SPREAD, POSTURES_TRIED)[:, None]
        postures[:, joints] = np.clip(tucked[joints] + noise, chain.lower[joints], chain.upper[joints])
    if upright := context.obstacles.kept_upright(mode):
        solver = context.solvers[upright.arm]
        hands, level = solver.hand_poses(postures), solver.hand_pose(configuration)
        hands[:, :3, :3] = (rotation((0, 0, 1), rng.uniform(-np.pi, np.pi, POSTURES_TRIED)) @ level)[:, :3, :3]
        postures, reached = solver.solve(hands, postures)
        postures = postures[reached]
        postures[:, space.base] = configuration[space.base]
    free = postures[checker.free(postures)]
    return free[space.distance(free, tucked).argmin()] if len(free) else configuration


def farthest_out(context: PlanningContext, configuration: Array) -> Arm:
    """The arm that has farthest to go to be folded."""
    space, arms = context.space, context.robot.arms
    return max(arms, key=lambda arm: space.distance(space.changed(configuration, arm.carry), configuration))


def backed_away(folded: Array, point: ArrayLike, distances: Array) -> Array:
    """Copies of a configuration with the base so many metres farther from the x and y of a point."""
    stations, away = np.tile(folded, (len(distances), 1)), folded[:2] - np.asarray(point)[:2]
    stations[:, :2] += distances[:, None] * away / (np.linalg.norm(away) + 1e-9)
    return stations


def _fold(
    context: PlanningContext, mode: Mode, start: Array, carried: Array, rounds: int, blame: Array | None
) -> Path | None:
    """A path from `start` to the arm posture of `carried`, backing the base away as little as will do."""
    space = context.space
    tucked = start.copy()
    joints = context.base.folding_joints
    tucked[joints] = (carried + space.turns(carried, start))[joints]
    tucked = _clear_of_itself(context, mode, tucked)
    arm = farthest_out(context, start)
    stations = _stations(context, start, tucked, arm)
    widest = widest_clearance(context, mode, start[None])
    if widest is None:
        return None
    roomy, free = (context.checker(mode, c).free(stations) for c in (DRIVING, NARROW))
    stations = np.vstack([stations[roomy], stations[free & ~roomy]])
    arm_line = level_line(context, mode, np.array([start, tucked]))
    arm_line = np.array([start, tucked]) if arm_line is None else arm_line
    # Backing away while folding is the shortest. Out of a shelf, the arm must first stay as it is.
    for clearance in CLEARANCES[widest : max(widest + 1, 2)]:
        checker = context.checker(mode, clearance)
        for station in stations[:STATIONS_TRIED]:
            backing = np.linspace(0, 1, len(arm_line))[:, None] * (station - tucked)
            for points in (arm_line + backing, np.vstack([start, arm_line + backing[-1]])):
                if checker.passes(points):
                    return Path(points, mode, clearance)
    if not len(stations):
        return None
    moving = np.union1d(space.base, space.indices(arm.joints))
    station = stations[context.rng.integers(min(len(stations), STATIONS_TRIED))]
    return free_motion(context, mode, start, station, moving, rounds, blame=blame)


def drive(
    context: PlanningContext, mode: Mode, start: Array, goal: Array, rounds: int, blame: Array | None = None
) -> Path | None:
    """A path of the base between two configurations with folded arms."""
    base = context.space.base
    if context.floor.surveyed and context.floor.cut_off(goal[None])[0]:
        rounds = min(rounds, 1)
    path = free_motion(context, mode, start, goal, base, 2 * rounds, DRIVING_CLEARANCES, roam=True, blame=blame)
    if path is None and rounds and not context.floor.surveyed:
        tucked = carrying(context, mode.empty_handed(), context.start)
        fixed = context.checker(mode.empty_handed(), SQUEEZING, absent=range(context.obstacles.loose))
        context.floor.survey(fixed, tucked)
    return path


def _clear_of_itself(context: PlanningContext, mode: Mode, tucked: Array) -> Array:
    """An arm joint that carrying leaves alone, such as a slow torso, goes towards home if it must make room."""
    space, robot = context.space, context.robot
    others = {joint: robot.home[joint] for arm in robot.arms for joint in arm.joints if joint not in arm.carry}
    steps = tucked + np.linspace(0, 1, 8)[:, None] * (space.changed(tucked, others) - tucked)
    return steps[(context.checker(mode, NARROW, range(len(context.bodies))).free(steps)).argmax()]


def _stations(context: PlanningContext, start: Array, tucked: Array, arm: Arm) -> Array:
    """`tucked` at places straight back from the hand or along its approach, nearest first; then at some round about."""
    space, hand = context.space, context.solvers[arm].hand_pose(start)
    away, back = start[:2] - hand[:2, 3], -hand[:2, :3] @ arm.gripper.approach
    lines = [
        way / np.linalg.norm(way)
        for way in (back, away)
        if np.linalg.norm(way) > (LEVEL_APPROACH if way is back else 0.01)
    ]
    around = context.rng.normal(size=(STATIONS_DRAWN, 2)) * np.linspace(*STATION_SPREAD, STATIONS_DRAWN)[:, None]
    offsets = np.vstack([(0, 0), *(distance * line for distance in BACKING_DISTANCES for line in lines), around])
    stations = np.tile(tucked, (len(offsets), 1))
    stations[:, :2] = np.clip(start[:2] + offsets, space.lower[:2], space.upper[:2])
    return stations
