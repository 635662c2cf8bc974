"""Speed limits that fall towards the ends of a joint's range, as on Franka's FR3."""

from __future__ import annotations

from dataclasses import replace

from tamp_planner.model.robot import Joint

LARGEST_SHARE = 0.5  # of the deceleration, that plans may use; a larger one would cost much of the range
SPARE = 1.15  # on the acceleration, since a checked plan may exceed its limit by a tenth
SPEED_TOLERANCE = 0.001  # that Franka's controller takes off every speed limit


def within_braking(joint: Joint, deceleration: float, offset: float) -> Joint:
    """Constant limits under which the speed stays below sqrt(2 deceleration x) - offset, at x from an end of the range.

    A motion that stops within the range, at accelerations up to a, has at most the speed sqrt(2 a x). That is low
    enough at every x once the range is narrowed by offset² / (2 (deceleration - a)). So every planner, and every
    slowed or retimed plan, keeps the limit without knowing of it.
    """
    acceleration = min(joint.acceleration, LARGEST_SHARE * deceleration)
    margin = (offset + SPEED_TOLERANCE) ** 2 / (2 * (deceleration - SPARE * acceleration))
    return replace(
        joint,
        lower=joint.lower + margin,
        upper=joint.upper - margin,
        velocity=joint.velocity - SPEED_TOLERANCE,
        acceleration=acceleration,
    )
