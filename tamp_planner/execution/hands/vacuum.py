"""A suction cup's vacuum. Without a topic that confirms the seal, every grasp is believed."""

from __future__ import annotations

from collections.abc import Mapping

from tamp_planner.execution.faults import MissedGrasp
from tamp_planner.execution.hands.hand import Hand
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.trajectories import vacuum_of
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import SuctionCup

BLIND_WAIT = 0.5  # s for a vacuum to build or fade, where nothing reports it
LONGEST_WAIT = 2.0  # s, where something does


class Vacuum(Hand):
    noun = "the cup"
    gripper: SuctionCup

    def __init__(self, gripper: SuctionCup, motions: Motions, squeeze: float):
        self.gripper, self._motions = gripper, motions
        self._controller = vacuum_of(gripper, motions.controllers)

    def move(self, posture: Mapping[str, float]) -> None:
        """A cup has no joints."""

    def adopt(self) -> None:
        """The vacuum is on already."""

    def take(self, body: str, posture: Mapping[str, float]) -> None:
        if not self._switch(True):
            raise MissedGrasp(f"the cup did not seal on {body}")

    def release(self) -> None:
        if not self._switch(False):
            raise ExecutionFailed(f"{self._controller.seal} still reports a seal, with the vacuum off")

    def holds(self, readings: Mapping[str, Reading]) -> bool:
        return not self.is_empty()

    def is_empty(self) -> bool:
        sealed = self._motions.sealed(self._controller)
        return sealed is not None and not sealed

    def _switch(self, on: bool) -> bool:
        """Whether the seal followed."""
        self._motions.switch_vacuum(self.gripper, self._controller, on)
        if self._controller.seal:
            return self._motions.wait(LONGEST_WAIT, lambda: bool(self._motions.sealed(self._controller)) == on)
        self._motions.wait(BLIND_WAIT, lambda: False)
        return True
