"""Judging a grasp by where the fingers are."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tamp_planner.execution.motion import Motions
from tamp_planner.execution.ports import Reading
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import Gripper, Robot

# All as fractions of the fingers' whole travel.
UNHINDERED = 0.02  # fingers this near their command have met nothing
ASTRAY = 0.2  # fingers this far from where the plan has them are on something else


class LostGrip(ExecutionFailed):
    """The fingers closed on nothing, or what they held is gone."""


@dataclass(frozen=True)
class Grasp:
    body: str
    gripper: Gripper
    position: float  # of the fingers on the body
    command: float

    def check(self, readings: Mapping[str, Reading]) -> None:
        """Raise if the fingers have closed most of the way to their command."""
        squeeze = _wider(self.gripper, self.position, self.command)
        lost = _wider(self.gripper, self.position, readings[self.gripper.joint].position)
        if lost > max(UNHINDERED, 0.6 * squeeze):
            raise LostGrip(f"{self.body} slipped from the fingers")


def gripper_at(robot: Robot, joint_or_link: str) -> Gripper:
    for arm in robot.arms:
        if joint_or_link == arm.gripper.joint or joint_or_link in robot.hand_links(arm.gripper):
            return arm.gripper
    raise ExecutionFailed(f"{joint_or_link} is not part of a gripper of {robot.name}")


def _wider(gripper: Gripper, one: float, other: float) -> float:
    return (one - other) / (gripper.open - gripper.closed)


def squeezed(gripper: Gripper, position: float, squeeze: float) -> float:
    """The command that presses on a body which the fingers touch at `position`."""
    return position - min(squeeze, _wider(gripper, position, gripper.closed)) * (gripper.open - gripper.closed)


def grasp(motions: Motions, gripper: Gripper, body: str, planned: float, squeeze: float) -> Grasp:
    """Close on a body that the plan has the fingers touch at `planned`."""
    command = squeezed(gripper, planned, squeeze)
    reached = motions.grip(gripper, command)
    # A sheet is too thin for the fingers to tell it from nothing.
    measurable = _wider(gripper, planned, command) > 1.5 * UNHINDERED
    if measurable and _wider(gripper, reached, command) < UNHINDERED:
        raise LostGrip(f"the fingers closed on nothing and missed {body}")
    if _wider(gripper, reached, planned) > ASTRAY:
        raise LostGrip(f"the fingers stopped at {reached:.3f}, but {body} is at {planned:.3f}")
    return Grasp(body, gripper, reached, command)


def move_fingers(motions: Motions, gripper: Gripper, position: float) -> None:
    if abs(_wider(gripper, motions.positions()[gripper.joint], position)) < UNHINDERED / 4:
        return
    reached = motions.grip(gripper, position)
    if abs(_wider(gripper, reached, position)) > ASTRAY / 4:
        raise ExecutionFailed(f"{gripper.joint} stopped at {reached:.3f} on its way to {position:.3f}")
