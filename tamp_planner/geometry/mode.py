"""A mode: the poses of the movable bodies, and which of them are attached to the robot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm


@dataclass(frozen=True, eq=False)
class Attachment:
    """A body held by an arm's hand, with the bodies that ride on it. A body is its index among the obstacles."""

    arm: Arm
    body: int
    hand_from_body: Pose
    fingers: Array  # a value for each of the gripper's joints
    riders: Mapping[int, Pose] = field(default_factory=dict)  # body_from_rider
    constrained: bool = True  # whether the body's own path constraints apply
    max_tilt: float | None = None  # rad: a limit that the planner sets itself, in place of the body's

    @property
    def hand_from_bodies(self) -> dict[int, Pose]:
        return {self.body: self.hand_from_body} | {
            rider: self.hand_from_body @ body_from_rider for rider, body_from_rider in self.riders.items()
        }


@dataclass(frozen=True, eq=False)
class Mode:
    """`poses` is (loose bodies, 4, 4), in the world. That of an attached body is where it was taken from."""

    poses: Pose
    joint_values: Mapping[int, float] = field(default_factory=dict)  # of drawers and doors
    attachments: tuple[Attachment, ...] = ()

    def held_by(self, arm: Arm) -> Attachment | None:
        return next((one for one in self.attachments if one.arm is arm), None)

    def attachment_of(self, body: int) -> Attachment:
        """The attachment of a body that is held."""
        return {one.body: one for one in self.attachments}[body]

    def attached(self, attachment: Attachment) -> Mode:
        """The mode with this attachment in place of any other of the same body."""
        others = (one for one in self.attachments if one.body != attachment.body)
        return replace(self, attachments=(*others, attachment))

    def empty_handed(self) -> Mode:
        return replace(self, attachments=())

    def moved(self, poses: Mapping[int, Pose], joint_values: Mapping[int, float] | None = None) -> Mode:
        """The mode with these bodies at rest in these world poses."""
        moved = self.poses.copy()
        for body, pose in poses.items():
            moved[body] = pose
        attachments = tuple(one for one in self.attachments if one.body not in poses)
        return Mode(moved, {**self.joint_values, **(joint_values or {})}, attachments)
