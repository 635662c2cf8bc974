"""The record of one thing that settling has changed."""

from __future__ import annotations

import math
from dataclasses import dataclass

from tamp_planner.model.pose import Array, Pose, angle_between, apply

LEAST_SHIFT = 0.00005  # m, and
LEAST_TURN = 0.001  # rad that are worth a word


@dataclass(frozen=True)
class Adjustment:
    name: str  # of the body, region or named pose
    change: str
    size: float  # metres that its middle has moved; infinite for a change that must always be listed

    def __str__(self) -> str:
        return f"{self.name} {self.change}"


def movement(name: str, before: Pose, after: Pose, middle: Array, onto: str = "", clear_of: str = "") -> Adjustment:
    """The change from one world pose to another, of something whose `middle` is given in its own frame."""
    shift, turn = apply(after, middle) - apply(before, middle), angle_between(before, after)
    aside, changes = math.hypot(*shift[:2]), []
    if abs(shift[2]) > LEAST_SHIFT:
        way = "raised" if shift[2] > 0 else "lowered"
        changes.append(f"{way} {1000 * abs(shift[2]):.1f} mm" + f" onto {onto}" * bool(onto))
    if aside > LEAST_SHIFT:
        changes.append(f"shifted {1000 * aside:.1f} mm" + f" clear of {clear_of}" * bool(clear_of))
    if turn > LEAST_TURN or not changes:
        changes.append(f"straightened by {math.degrees(turn):.1f} degrees")
    return Adjustment(name, ", ".join(changes), math.hypot(*shift))
