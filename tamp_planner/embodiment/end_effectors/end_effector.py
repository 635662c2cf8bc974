"""What the planner and the plan check need of a hand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from tamp_planner.geometry.mirror import Mirror
from tamp_planner.model.plan import Attach, Detach, GripperMove
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Gripper, SuctionCup
from tamp_planner.model.scene import Body

ROOMY, SNUG = 0.012, 0.004  # m between each open finger and the body: where there is room, and at least
GRIP = 0.007  # m by which a hand may overlap what it handles; also the widest gap at a finger that holds


class Grasps(NamedTuple):
    """Rows of grasps of one body. Values of the gripper's joints are (grasps, joints)."""

    body_from_hand: Pose
    holding: Array
    passing: Array  # open just enough to come in and go out
    penalty: Array  # about 0 for a good grasp, and 3 for a poor one

    def rows(self, which: Array) -> Grasps:
        return Grasps(*(column[which] for column in self))


class EndEffector(ABC):
    """One hand of one robot. It is shared between planning calls, so it keeps no state.

    `fingers` are values of the gripper's joints, of which there may be none. Lengths are in metres.
    """

    place_of_load: ClassVar[str]  # for messages: "the cup is not ..."
    hand_from_tool: Pose  # at the tip of the shut hand, with z along the approach
    shut: Array  # the fingers with which an empty hand pokes
    centre: Array  # the tool centre point, in the hand's frame
    radius: float  # around `centre`, within which the hand touches whatever it holds
    idle_links: frozenset[str] = frozenset()  # those of the hand that are not to touch what it holds

    def __init__(self, gripper: Gripper | SuctionCup):
        self._link, self._joints = gripper.link, gripper.joints

    @abstractmethod
    def propose(self, body: Body, rng: np.random.Generator) -> Grasps:
        """Some hundred random grasps. The caller drops those that collide, or that come from a forbidden side."""

    @abstractmethod
    def hold(self, mirror: Mirror, body: Body) -> Array:
        """The world point at which the hand holds the body in the mirror. Raises `NoGrasp` if it does not."""

    @abstractmethod
    def objection(self, body: Body, lying_on: Callable[[], str | None]) -> str | None:
        """Why the hand can certainly never take the body. `lying_on` names a support that covers its underside."""

    def opened(self, fingers: Array, room: float) -> Array:
        """The fingers with so much room on each side of what they hold at `fingers`."""
        return fingers

    def grasp_commands(self, body: str, fingers: Array) -> list[GripperMove | Attach]:
        return [*self.finger_commands(fingers), Attach(body, self._link)]

    def release_commands(self, body: str, fingers: Array) -> list[GripperMove | Detach]:
        return [Detach(body), *self.finger_commands(fingers)]

    def finger_commands(self, fingers: Array) -> list[GripperMove]:
        return [GripperMove(self._joints, tuple(fingers.tolist()))] if self._joints else []
