"""Fingers that grasp by being sent past the object's surface, and that are judged by where they stop."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tamp_planner.execution.faults import MissedGrasp, ObstructedGrasp
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.ports import Reading
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import Gripper

# All as fractions of the fingers' whole travel.
UNHINDERED = 0.02  # fingers this near their command have met nothing
THINNEST = 0.03  # anything thinner cannot be told from nothing
ARRIVED = 0.05  # fingers that only travel may end this far from their command
ASTRAY = 0.2  # fingers this far from where the plan has them are on something else
SLIPPED = 0.6  # of the squeeze: fingers that have closed this much further may have lost their load


@dataclass(frozen=True)
class Grasp:
    body: str
    hand: Fingers
    position: float  # of the fingers on the body

    def holds(self, readings: Mapping[str, Reading]) -> bool:
        """False if the fingers have closed markedly since they took the body."""
        hand = self.hand
        lost = hand.wider(self.position, readings[hand.gripper.joint].position)
        return lost <= max(UNHINDERED, SLIPPED * hand.wider(self.position, hand.squeezed(self.position)))


class Fingers:
    """`squeeze` is a fraction of the travel. With none, the fingers stop at the surface and every grasp is believed."""

    def __init__(self, gripper: Gripper, motions: Motions, squeeze: float):
        self.gripper, self._motions, self._squeeze = gripper, motions, squeeze

    @property
    def position(self) -> float:
        return self._motions.positions()[self.gripper.joint]

    def wider(self, one: float, other: float) -> float:
        """By what fraction of their travel the fingers are wider at one position than at the other."""
        return (one - other) / (self.gripper.open - self.gripper.closed)

    def squeezed(self, position: float) -> float:
        """The command that presses on a body which the fingers touch at `position`."""
        travel = self.gripper.open - self.gripper.closed
        return position - min(self._squeeze, self.wider(position, self.gripper.closed)) * travel

    def move(self, position: float) -> None:
        """Open or narrow fingers that are to touch nothing."""
        if abs(self.wider(self.position, position)) < UNHINDERED / 4:
            return
        reached = self._travel(position)
        if abs(self.wider(reached, position)) > ARRIVED:
            raise ExecutionFailed(f"{self.gripper.joint} stopped at {reached:.3f} on its way to {position:.3f}")

    def grasp(self, body: str, planned: float) -> Grasp:
        """Close on a body that the plan has the fingers touch at `planned`."""
        reached, empty = self._close(planned)
        if self.wider(planned, empty) > THINNEST and self.wider(reached, empty) < UNHINDERED:
            raise MissedGrasp(f"the fingers closed on nothing and missed {body}")
        if abs(self.wider(reached, planned)) > ASTRAY:
            raise ObstructedGrasp(f"the fingers stopped at {reached:.3f}, but {body} is at {planned:.3f}")
        return Grasp(body, self, reached)

    def holding(self, body: str) -> Grasp:
        """The grasp of a body that is in the fingers already."""
        return Grasp(body, self, self.position)

    def is_empty(self) -> bool:
        """Whether the fingers can close all the way. Whatever they do hold stays held."""
        return self.wider(self._tighten(), self.gripper.closed) < UNHINDERED

    def _travel(self, position: float) -> float:
        return self._motions.grip(self.gripper, position).position

    def _close(self, planned: float) -> tuple[float, float]:
        """Where the fingers stopped, and where they would have with nothing between them."""
        command = self.squeezed(planned)
        return self._travel(command), command

    def _tighten(self) -> float:
        return self._travel(self.gripper.closed)
