"""Where everything but the robot is: what stays the same while the robot moves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tamp_planner.model.pose import Pose
from tamp_planner.model.robot import Arm


@dataclass(frozen=True, eq=False)
class Attachment:
    """A body in a hand, with the bodies that ride on it. Bodies are known by their index among the obstacles."""

    arm: Arm
    body: int
    hand_from_body: Pose
    fingers: float  # the finger joint's value
    riders: Mapping[int, Pose] = field(default_factory=dict)  # body_from_rider

    @property
    def hand_from_bodies(self) -> dict[int, Pose]:
        return {self.body: self.hand_from_body} | {
            rider: self.hand_from_body @ body_from_rider for rider, body_from_rider in self.riders.items()
        }


@dataclass(frozen=True, eq=False)
class Mode:
    """`poses` has a world pose for each loose body; a held one's is where it was taken from."""

    poses: Pose
    joint_values: Mapping[int, float] = field(default_factory=dict)  # of drawers and doors
    grip: Attachment | None = None

    def holding(self, grip: Attachment | None) -> Mode:
        return replace(self, grip=grip)

    def released(self, moved: Mapping[int, Pose], joint_values: Mapping[int, float] | None = None) -> Mode:
        """The mode with an empty hand and these bodies moved."""
        poses = self.poses.copy()
        for body, pose in moved.items():
            poses[body] = pose
        return Mode(poses, {**self.joint_values, **(joint_values or {})})
