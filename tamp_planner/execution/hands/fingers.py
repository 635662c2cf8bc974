"""Fingers that grasp by being sent past the object's surface, and that are judged by where they stop."""

from __future__ import annotations

from collections.abc import Mapping

from tamp_planner.execution.faults import MissedGrasp, ObstructedGrasp
from tamp_planner.execution.hands.hand import Hand
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.ports import Reading
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import ParallelGripper

# All as fractions of the fingers' whole travel.
UNHINDERED = 0.02  # fingers this near their command have met nothing
THINNEST = 0.03  # anything thinner cannot be told from nothing
ARRIVED = 0.05  # fingers that only travel may end this far from their command
ASTRAY = 0.2  # fingers this far from where the plan has them are on something else
SLIPPED = 0.6  # of the squeeze: fingers that have closed this much further may have lost their load


class Fingers(Hand):
    """`squeeze` is a fraction of the travel. With none, the fingers stop at the surface and every grasp is believed."""

    noun = "the fingers"
    gripper: ParallelGripper

    def __init__(self, gripper: ParallelGripper, motions: Motions, squeeze: float):
        self.gripper, self._motions, self._squeeze = gripper, motions, squeeze
        self._on_body = gripper.closed  # where the fingers were when they took their load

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

    def move(self, posture: Mapping[str, float]) -> None:
        position = posture[self.gripper.joint]
        if abs(self.wider(self.position, position)) < UNHINDERED / 4:
            return
        reached = self._travel(position)
        if abs(self.wider(reached, position)) > ARRIVED:
            raise ExecutionFailed(f"{self.gripper.joint} stopped at {reached:.3f} on its way to {position:.3f}")

    def take(self, body: str, posture: Mapping[str, float]) -> None:
        planned = posture[self.gripper.joint]
        reached, empty = self._close(planned)
        if self.wider(planned, empty) > THINNEST and self.wider(reached, empty) < UNHINDERED:
            raise MissedGrasp(f"the fingers closed on nothing and missed {body}")
        if abs(self.wider(reached, planned)) > ASTRAY:
            raise ObstructedGrasp(f"the fingers stopped at {reached:.3f}, but {body} is at {planned:.3f}")
        self._on_body = reached

    def adopt(self) -> None:
        self._on_body = self.position

    def release(self) -> None:
        pass

    def holds(self, readings: Mapping[str, Reading]) -> bool:
        lost = self.wider(self._on_body, readings[self.gripper.joint].position)
        return lost <= max(UNHINDERED, SLIPPED * self.wider(self._on_body, self.squeezed(self._on_body)))

    def is_empty(self) -> bool:
        return self.wider(self._tighten(), self.gripper.closed) < UNHINDERED

    def _travel(self, position: float) -> float:
        return self._motions.grip(self.gripper, position).position

    def _close(self, planned: float) -> tuple[float, float]:
        """Where the fingers stopped, and where they would have with nothing between them."""
        command = self.squeezed(planned)
        return self._travel(command), command

    def _tighten(self) -> float:
        return self._travel(self.gripper.closed)
