"""Travel: the free motion between two configurations in one mode, with the base and the fingers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.plan import GripperMove
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.driving import drive, fold_drive_unfold
from tamp_planner.motion.free_motion import escape, free_motion, joints_of_moving_arms
from tamp_planner.motion.on_the_spot import on_the_spot
from tamp_planner.motion.path import CLOSE, CONTACT, TOUCHING, Path, PathSegment

ROUNDS = 2

Route: TypeAlias = Callable[[Array, Array], "list[Path] | None"]


def travel(
    context: PlanningContext,
    mode: Mode,
    start: Array,
    goal: Array,
    rounds: int = ROUNDS,
    blame: Array | None = None,
    route: Route | None = None,
) -> list[PathSegment] | None:
    """The segments from `start` to `goal`, give or take whole turns of continuous joints; None if none were found.

    `rounds` is the effort, a few milliseconds each; with 0, only straight lines are tried.
    `blame` counts, for each body, how often it was in the way. `route`, if given, finds the paths between free
    configurations, once fingers and contacts have been dealt with.
    """
    context.checkpoint()
    route = route or partial(in_the_open, context, mode, rounds=rounds, blame=blame)
    fingers = context.space.all_fingers
    fingers = fingers[start[fingers] != goal[fingers]]
    moves = finger_moves(context, start, goal)
    ready, arrived = start.copy(), goal.copy()
    ready[fingers], arrived[fingers] = goal[fingers], start[fingers]
    if not moves or _fingers_can_move(context, mode, start, ready):
        paths = _between_contacts(context, mode, ready, goal, route, blame)
        return None if paths is None else [*moves, *paths]
    if _fingers_can_move(context, mode, goal, arrived):
        paths = _between_contacts(context, mode, start, arrived, route, blame)
        return None if paths is None else [*paths, *moves]
    # Neither end has room for the other's fingers, so they change on the way.
    halfway = context.space.changed(start, {j: context.robot.home[j] for arm in context.robot.arms for j in arm.joints})
    halfway[fingers] = start[fingers]
    changed = halfway.copy()
    changed[fingers] = goal[fingers]
    if not context.checker(mode, CLOSE).is_free(np.array([halfway, changed])):
        return None
    there = _between_contacts(context, mode, start, halfway, route, blame)
    onward = None if there is None else _between_contacts(context, mode, changed, goal, route, blame)
    return None if there is None or onward is None else [*there, *moves, *onward]


def finger_moves(context: PlanningContext, before: Array, after: Array) -> list[GripperMove]:
    """The commands for each hand whose fingers differ between two configurations."""
    changed = [(arm, joints) for arm, joints in context.space.fingers.items() if (before != after)[joints].any()]
    return [move for arm, joints in changed for move in context.end_effectors[arm].finger_commands(after[joints])]


def _fingers_can_move(context: PlanningContext, mode: Mode, before: Array, after: Array) -> bool:
    change = np.array([before, after])
    return context.checker(mode, CLOSE).allows(after) and context.checker(mode, CONTACT).passes(change)


def _between_contacts(
    context: PlanningContext, mode: Mode, start: Array, goal: Array, route: Route, blame: Array | None
) -> list[Path] | None:
    if context.space.distance(start, goal) < 1e-9:
        return []
    ends = np.array([start, goal])
    faults = context.checker(mode, CLOSE).faults(ends)
    exits: list[list[Path]] = [[], []]
    for side in np.flatnonzero(faults != FREE):
        if way_out := escape(context, mode, ends[side]):
            exits[side], ends[side] = [way_out], way_out.points[-1]
        elif context.checker(mode, TOUCHING).fault(ends[side]) != FREE:
            if blame is not None and faults[side] >= 0:
                blame[faults[side]] += 1
            return None
    paths = route(ends[0], ends[1])
    return None if paths is None else [*exits[0], *paths, *(path.reversed() for path in exits[1])]


def in_the_open(
    context: PlanningContext, mode: Mode, start: Array, goal: Array, rounds: int, blame: Array | None
) -> list[Path] | None:
    """The paths between two configurations that are in no contact: direct within a hop, or else with a drive."""
    if not context.base.drives:
        return on_the_spot(context, mode, start, goal, rounds, blame)
    if context.base.hop_share(context.space.change(start, goal)) >= 1:
        joints = joints_of_moving_arms(context.space, start, goal)
        if path := free_motion(context, mode, start, goal, joints, rounds, blame=blame):
            return [path]

    def sampled(folded: Array, arrived: Array) -> list[Path | None]:
        return [drive(context, mode, folded, arrived, rounds, blame)]

    return next(fold_drive_unfold(context, mode, start, goal, sampled, rounds, blame), None)
