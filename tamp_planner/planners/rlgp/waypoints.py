"""From the graph's configurations to a line between two of the plan's, which seeds an optimisation."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import NARROW
from tamp_planner.planners.rlgp.guide import Guide


def seed_lines(context: PlanningContext, guide: Guide, mode: Mode, ends: Array, known: Array) -> Iterator[Array]:
    """Lines between two configurations, the likeliest first. `known` is the graph's path between nearby sites."""
    first, free = _taut(context, mode, _through(context, ends, known))
    if free:
        yield first
    own = guide.waypoints(guide.site_of(ends[0]), guide.site_of(ends[1]))
    if len(own) or not free:
        yield _taut(context, mode, _through(context, ends, own))[0] if len(own) else first
    if len(own) and context.base.drives:  # a narrow way may need the graph's own headings
        line = _through(context, ends, own)
        line[:, 2] = np.unwrap(np.r_[ends[0, 2], own[:, 2], ends[1, 2]])
        yield _taut(context, mode, line)[0]


def _through(context: PlanningContext, ends: Array, waypoints: Array) -> Array:
    """The waypoints give the base its place, or a fixed robot its arms. Other joints turn evenly from end to end."""
    space, ends = context.space, np.array([ends[0], ends[1] + context.space.turns(ends[1], ends[0])])
    if context.base.drives:
        given = space.base[:2]
    else:
        arms = [space.indices(arm.joints) for arm in context.robot.arms]
        given = np.concatenate(
            [space.base, *(arm for arm in arms if np.count_nonzero(np.diff(ends[:, arm], axis=0)) > 1)]
        )
    places = np.vstack([ends[0], waypoints + space.turns(waypoints, ends.mean(axis=0)), ends[1]])[:, given]
    way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1) + 1e-9)]
    line = ends[0] + (way / way[-1])[:, None] * (ends[1] - ends[0])
    line[:, given], line[-1] = places, ends[1]
    return line


def _taut(context: PlanningContext, mode: Mode, line: Array) -> tuple[Array, bool]:
    """The line without the points that it can skip, and whether it is free."""
    checker, kept, free = context.checker(mode, NARROW), [0], True
    while kept[-1] < len(line) - 1:
        ahead = range(len(line) - 1, kept[-1], -1)
        seen = next((point for point in ahead if checker.passes(line[[kept[-1], point]])), None)
        kept.append(seen or kept[-1] + 1)
        free &= seen is not None
    return line[kept], free
