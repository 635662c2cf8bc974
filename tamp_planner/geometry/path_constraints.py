"""Path constraints: conditions on the pose of an attached body, which the body or a skill brings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task

HANDLE_SLIP = 0.008  # m between where the hand has a handle and where its joint has it
HANDLE_TWIST = 0.15  # rad, likewise
JOINT_OVERRUN = 0.02  # share of a joint's travel
TILT_TOLERANCE = 0.002  # rad

PoseOf: TypeAlias = Callable[[str], Pose]  # a body's world pose, by its name


@dataclass(frozen=True, eq=False)
class PathConstraint(ABC):
    """It must hold in every state in which `body` is attached; or, unless `throughout`, in some state of the step."""

    body: Body
    throughout: ClassVar[bool] = True

    @abstractmethod
    def errors(self, poses: Pose, pose_of: PoseOf) -> Array:
        """For (n, 4, 4) world poses of the body as the hand has it, how far each is off. 1 is the most allowed."""

    @abstractmethod
    def complaint(self, error: float) -> str:
        """What is wrong, given the largest error."""


@dataclass(frozen=True, eq=False)
class KeepUpright(PathConstraint):
    """The unit direction `up` of the body's frame stays within `max_tilt` radians of the vertical."""

    up: Array
    max_tilt: float

    def errors(self, poses: Pose, pose_of: PoseOf) -> Array:
        return tilts_of(poses, self.up) / self._limit

    def complaint(self, error: float) -> str:
        return f"{self.body.name} tilts by {error * self._limit:.2f} rad, over its limit of {self.max_tilt:.2f}"

    @property
    def _limit(self) -> float:
        """A body that starts beyond its limit may stay so."""
        return max(self.max_tilt, float(tilts_of(self.body.pose, self.up))) + TILT_TOLERANCE


class FollowJoint(PathConstraint):
    """The hand takes a drawer or door only where its joint lets it go."""

    def errors(self, poses: Pose, pose_of: PoseOf) -> Array:
        assert self.body.joint
        joint, values = self.body.joint, self.body.joint_value_at(poses)
        guided = self.body.pose @ joint.motion(values)
        slip = np.linalg.norm((guided - poses) @ (*joint.handle, 1.0), axis=-1) / HANDLE_SLIP
        cosine = ((guided * poses)[..., :3, :3].sum(axis=(-2, -1)) - 1) / 2
        overrun = (np.abs(values / joint.open - 0.5) - 0.5) / JOINT_OVERRUN
        return np.max([slip, np.arccos(np.clip(cosine, -1, 1)) / HANDLE_TWIST, overrun], axis=0)

    def complaint(self, error: float) -> str:
        return f"the hand pulls {self.body.name} off its joint"


def constraints_of(body: Body, task: Task) -> list[PathConstraint]:
    """The constraints that a body brings to every motion that it is attached in."""
    if body.joint:
        return [FollowJoint(body)]
    return [] if body.max_tilt is None else [KeepUpright(body, task.up_in(body), body.max_tilt)]


def tilts_of(poses: Pose, up: Array) -> Array:
    """The angles between the vertical and a unit direction of a body's frame, in these world poses."""
    return np.arccos(np.clip(poses[..., 2, :3] @ up, -1, 1))
