"""Carrying a load level where the task does not ask for it. It is a preference: travel that cannot be level stays."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.driving import carrying, drive, fold_drive_unfold
from tamp_planner.motion.free_motion import free_motion, joints_of_moving_arms
from tamp_planner.motion.level import level_line, levelled, load_tilts
from tamp_planner.motion.path import WIDE, Path, PathSegment, as_travel, is_travel, subdivided
from tamp_planner.motion.shortening import shortened

TILTS = (0.12, 0.5)  # rad: level; and failing that, not on its side
SPACING = 0.1  # rad between the states in which a tilt is measured
ROUNDS = 3
POSTURES_DRAWN, POSTURES_TRIED, POSTURE_SPREAD = 64, 3, (0.0, 1.0)  # the spread is in rad
DISTINCT = 1.0  # rad between postures that are both worth a try
REACH_COST, UNFOLDED_COST, FOLDING_COST = 6.0, 0.6, 0.25  # for a metre that arm or load is out; for a radian; likewise


def carried_level(context: PlanningContext, segments: Sequence[PathSegment]) -> list[PathSegment]:
    """The segments, with each stretch of travel that tilts a load planned again between the same ends."""
    result: list[PathSegment] = []
    for travels, run in itertools.groupby(segments, key=is_travel):
        paths = list(run)
        result += _level_travel(context, [one for one in paths if isinstance(one, Path)]) if travels else paths
    return result


def tips_a_load(context: PlanningContext, segment: PathSegment) -> bool:
    """Whether it is travel that tilts a load by more than `carried_level` would."""
    if not (isinstance(segment, Path) and segment.travel and (held := _load_of(context, segment.mode))):
        return False
    return _most_tilt(context, held, [segment]) > TILTS[-1]


def _load_of(context: PlanningContext, mode: Mode) -> Attachment | None:
    loads = (one for one in mode.attachments if one.constrained and not context.bodies[one.body].joint)
    return context.obstacles.kept_upright(mode) or next(loads, None)


def _most_tilt(context: PlanningContext, held: Attachment, paths: Sequence[Path]) -> float:
    return float(load_tilts(context, held, np.vstack([subdivided(path.points, SPACING) for path in paths])).max())


def _level_travel(context: PlanningContext, paths: list[Path]) -> list[Path]:
    if (held := _load_of(context, paths[0].mode)) is None:
        return paths
    paths, ends = [shortened(context, path) for path in paths], np.array([paths[0].points[0], paths[-1].points[-1]])
    own, tilt = context.obstacles.tilt_limit(held), _most_tilt(context, held, paths)
    for limit in (limit for limit in TILTS if own is None or limit < own):
        mode = paths[0].mode.attached(replace(held, max_tilt=limit))
        if tilt < 0.9 * limit:  # the limit then keeps shortcuts and round corners level too
            return [replace(path, mode=mode) for path in paths]
        if load_tilts(context, held, ends).max() < 0.9 * limit and (found := _planned(context, mode, ends, paths)):
            return as_travel(found)
    return paths


def _planned(context: PlanningContext, mode: Mode, ends: Array, old: list[Path]) -> list[Path] | None:
    """As much of the old way is kept as can be: all of it, bent level; or else the base's route."""
    folding = context.base.folding_joints
    drives = [path for path in old if context.base.drives and np.ptp(path.points[:, folding], axis=0).max() < 1e-6]
    if not drives:
        line = level_line(context, mode, context.space.unwound(np.vstack([path.points for path in old])))
        clearance = min(path.clearance for path in old)
        if line is not None and context.checker(mode, clearance).passes(line):
            return [Path(line, mode, clearance)]
    if not context.base.drives or context.base.hop_share(context.space.change(*ends)) >= 1:
        joints = joints_of_moving_arms(context.space, *ends)
        if path := free_motion(context, mode, ends[0], ends[1], joints, ROUNDS):
            return [path]

    def routes(start: Array, goal: Array) -> Iterator[Path | None]:
        for path in drives:
            points = np.linspace(start, goal + context.space.turns(goal, start), len(path.points))
            points[1:-1, context.space.base] = path.points[1:-1, context.space.base]
            if context.checker(mode, path.clearance).is_free(points := context.space.unwound(points)):
                yield replace(path, points=points, mode=mode, exact=False)
        yield drive(context, mode, start, goal, ROUNDS)

    for posture in _level_postures(context, mode, ends) if context.base.drives else ():
        if found := next(fold_drive_unfold(context, mode, ends[0], ends[1], routes, ROUNDS, carried=posture), None):
            return found
    return None


def _level_postures(context: PlanningContext, mode: Mode, ends: Array) -> Iterator[Array]:
    """Postures to drive in, with the load level: near the body first, and with little to fold from either end."""
    held, space, rng = _load_of(context, mode), context.space, context.rng
    assert held
    solver, joints = context.solvers[held.arm], space.indices(held.arm.carry)
    tucked = carrying(context, mode.empty_handed(), ends[0])
    postures = np.tile(tucked, (POSTURES_DRAWN, 1))
    towards = rng.random((POSTURES_DRAWN, 1)) * space.change(tucked, ends)[np.arange(POSTURES_DRAWN) % 2]
    noise = rng.normal(size=postures.shape) * rng.random((POSTURES_DRAWN, 1)) / 2
    postures[:, joints] += (np.linspace(*POSTURE_SPREAD, POSTURES_DRAWN)[:, None] * (towards + noise))[:, joints]
    postures = levelled(context, held, np.clip(postures, space.lower, space.upper))
    postures = postures[context.checker(mode, WIDE, absent=range(len(context.bodies))).free(postures)]
    postures = postures[load_tilts(context, held, postures) < TILTS[0] / 3]
    if not len(postures):
        return
    links = context.robot.link_poses(dict(zip(space.names, postures.T, strict=True)))
    outer = [links[context.robot.joints[joint].child] for joint in held.arm.carry]
    outer.append(solver.hand_poses(postures) @ held.hand_from_body)
    reach = np.max([np.linalg.norm(poses[:, :2, 3] - tucked[:2], axis=1) for poses in outer], axis=0)
    apart = [np.linalg.norm(space.change(one, postures)[:, joints], axis=1) for one in (tucked, *ends)]
    postures = postures[np.argsort(REACH_COST * reach + UNFOLDED_COST * apart[0] + FOLDING_COST * sum(apart[1:]))]
    for _ in range(POSTURES_TRIED):
        if len(postures):
            yield postures[0]
            postures = postures[space.distance(postures, postures[0]) > DISTINCT]
