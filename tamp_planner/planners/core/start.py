"""The check of the start state: joint limits, collisions and tilt."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.records import FREE, TILT
from tamp_planner.model.errors import InvalidStart
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CONTACT

OVERSHOOT = 0.01  # rad or m: a real joint at its limit may read this far beyond


def check_start(context: PlanningContext) -> None:
    space = context.space
    for name, value, lower, upper in zip(space.names, context.start, space.lower, space.upper, strict=True):
        if not (math.isfinite(value) and lower - OVERSHOOT <= value <= upper + OVERSHOOT):
            raise InvalidStart(f"{name} starts at {value:.4g}, outside its range of {lower:.4g} to {upper:.4g}")
    checker = context.checker(context.start_mode, CONTACT)
    if (fault := checker.fault(context.start)) != FREE:
        one, other = checker.parties(context.start)
        trouble = (
            f"{one} starts beyond {other}" if fault == TILT else f"{one} is in collision with {other} at the start"
        )
        raise InvalidStart(trouble, [name for name in (one, other) if name in context.index])
