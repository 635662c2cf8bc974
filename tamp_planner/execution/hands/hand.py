"""What execution needs of a hand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from tamp_planner.execution.ports import Reading
from tamp_planner.model.robot import Gripper


class Hand(ABC):
    """Drives one end effector through one grasp. A `posture` has at least the values of its joints, if it has any."""

    noun: ClassVar[str]  # for messages: "it slipped from ..."
    gripper: Gripper

    @abstractmethod
    def move(self, posture: Mapping[str, float]) -> None:
        """Reshape a hand that is to touch nothing."""

    @abstractmethod
    def take(self, body: str, posture: Mapping[str, float]) -> None:
        """Take hold of a body that the plan has the hand touch in this posture. Raises `MissedGrasp`."""

    @abstractmethod
    def adopt(self) -> None:
        """Go on with a load that is in the hand already."""

    @abstractmethod
    def holds(self, readings: Mapping[str, Reading]) -> bool:
        """False if the load seems to have gone. It is asked all through a motion, and commands nothing."""

    @abstractmethod
    def is_empty(self) -> bool:
        """A closer test, made at rest. Whatever the hand does hold stays held."""

    @abstractmethod
    def release(self) -> None:
        """Stop holding. Fingers do that only with their next `move`."""
