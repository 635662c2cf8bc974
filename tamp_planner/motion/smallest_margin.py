"""The smallest margin of a plan: how near the robot or its load comes to anything that it is not meant to touch."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment
from tamp_planner.model.plan import Attach, Detach, Margin
from tamp_planner.model.pose import Pose, rotation
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import Path, PathSegment, subdivided

HORIZON, PRECISION = 0.25, 0.0005  # m
SPACING = 0.02  # rad or m between the states in which a load is measured
SUNK = -0.005  # m: a clearance that every load keeps, resting or not
LIFT = 0.0045  # m, which frees a resting load from its support
_SIDEWAYS = rotation((0, 0, 1), np.arange(16) * np.pi / 8)[:, :3, 0]

_Probe: TypeAlias = Callable[[float], "tuple[str, str] | None"]  # what is within so many metres of what


def smallest_margin(
    context: PlanningContext, routes: Sequence[Sequence[PathSegment]], handled: Sequence[Collection[int]]
) -> Margin | None:
    """For each step, its segments and the bodies that it may touch. None if nothing comes within the horizon.

    A load is measured only sideways while it leaves or nears its support, and a drawer or door not at all.
    """
    links, loads = list[tuple[int, _Probe]](), list[tuple[int, _Probe]]()
    for step, (segments, own) in enumerate(zip(routes, handled, strict=True), 1):
        for index, path in enumerate(segments):
            if isinstance(path, Path):
                lifted = any(isinstance(one, Attach) for one in segments[max(index - 1, 0) : index])
                lowered = any(isinstance(one, Detach) for one in segments[index + 1 : index + 2])
                held = [one for one in path.mode.attachments if not context.bodies[one.body].joint]
                loads += [(step, _load_probe(context, path, load, lifted, lowered)) for load in held]
                links.append((step, partial(_near_links, context, path, own)))
    smallest = None
    for step, probe in (*links, *loads):  # loads last, when a shift sideways is too short to jump a wall
        low, high = 0.0, smallest.distance - PRECISION if smallest else HORIZON
        if high >= 0 and (parties := probe(high)):
            while high - low > PRECISION:
                if nearer := probe(middle := (low + high) / 2):
                    high, parties = middle, nearer
                else:
                    low = middle
            smallest = Margin(round(low, 4), step, *parties)
    return smallest


def _near_links(
    context: PlanningContext, path: Path, handled: Collection[int], distance: float
) -> tuple[str, str] | None:
    mode = replace(path.mode, attachments=tuple(replace(one, constrained=False) for one in path.mode.attachments))
    checker = context.checker(mode, Clearance(distance, SUNK), handled)
    return None if (fault := checker.first_fault(path.points)) == FREE else checker.parties_to(fault)


def _load_probe(context: PlanningContext, path: Path, load: Attachment, lifted: bool, lowered: bool) -> _Probe:
    poses = context.solvers[load.arm].hand_poses(subdivided(path.points, SPACING)) @ load.hand_from_body
    heights, name = poses[:, 2, 3], context.bodies[load.body].name
    # The most that the load has risen since it left its support, or before it gets there.
    risen = np.minimum(
        np.maximum.accumulate(heights - heights[0]) if lifted else np.inf,
        np.maximum.accumulate(heights[::-1] - heights[-1])[::-1] if lowered else np.full(len(poses), np.inf),
    )

    def hit(poses: Pose, distance: float) -> tuple[str, str] | None:
        checker = context.body_checker(load.body, path.mode, Clearance(load=distance))
        faults = checker.faults(np.zeros((len(poses), len(context.start))), poses)
        return (name, checker.obstacle_name(int(faults[faults != FREE][0]))) if (faults != FREE).any() else None

    def probe(distance: float) -> tuple[str, str] | None:
        low = risen < distance + LIFT
        shifted = np.repeat(poses[low, None], len(_SIDEWAYS), axis=1)
        shifted[..., :3, 3] += distance * _SIDEWAYS + (0, 0, LIFT)
        return hit(poses[~low], distance) or hit(shifted.reshape(-1, 4, 4), 0.0)

    return probe
