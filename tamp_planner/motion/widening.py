"""Pushing travel away from obstacles, to the task's `clearance` or as far as there is room."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.optimisation import RADIUS_DECAY
from tamp_planner.motion.path import Path, subdivided
from tamp_planner.motion.path_optimisation import OPENING, SPARE_MARGIN, Effort, optimised, wanted_margins

SPACING, POINT_SPACING = 0.05, 0.12  # rad or m between the states that are looked at, and those that are moved
STEP_PER_MARGIN = 2.0  # the optimiser's first step, in rad or m, for each metre that is wanted
FIRST_STEP, LAST_STEP = 0.06, 0.015  # the least for the first; a longer last one leaves a base nearer one doorpost


def widened(context: PlanningContext, paths: Sequence[Path]) -> list[Path]:
    """Consecutive paths. Each stretch of travel that passes too near something is optimised, if that keeps it free."""
    result: list[Path] = []
    for travels, run in itertools.groupby(paths, key=lambda path: path.travel):
        old = list(run)
        cramped = travels and _is_cramped(context, old)
        result += (cramped and optimised(context, old, first_effort=_effort(context))) or old
    return result


def _effort(context: PlanningContext) -> Effort:
    """The leash keeps points in a door that is too narrow, which else would slide out of it on both sides."""
    wanted = context.task.clearance
    step = max(STEP_PER_MARGIN * max(wanted.arm, wanted.base * context.base.drives), FIRST_STEP)
    iterations = math.ceil(math.log(LAST_STEP / step, RADIUS_DECAY))
    return Effort(iterations, step, POINT_SPACING, wanted.base + SPARE_MARGIN)


def _is_cramped(context: PlanningContext, paths: Sequence[Path]) -> bool:
    """Whether a clearance is missed, except near an end: a hand or a base must come close to what it works on."""
    lines = [subdivided(path.points, SPACING) for path in paths]
    way = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(np.vstack(lines), axis=0), axis=1))]
    rooms = np.split(OPENING * np.minimum(way, way[-1] - way), np.cumsum([len(line) for line in lines]))
    for path, line, room in zip(paths, lines, rooms, strict=False):
        base, arm = wanted_margins(context, path)
        checker = context.checker(path.mode, Clearance(arm, arm))
        if not checker.free(line[room > arm]).all():
            return True
        if context.base.drives and not replace(checker, base_padding=base - arm).free(line[room > base]).all():
            return True
    return False
