"""What stands around the robot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from tamp_planner.model.pose import Array, Pose, Vector, identity, inverse, rotation, slide
from tamp_planner.model.shapes import Part

Side: TypeAlias = Literal["top", "side", "bottom"]
APPROACHES: tuple[Side, ...] = ("top", "side", "bottom")


@dataclass(frozen=True, eq=False)
class Articulation:
    """The joint of a drawer or door. The unit `axis` and the `handle` are in the body's frame; 0 is closed."""

    kind: Literal["prismatic", "revolute"]
    axis: Vector
    open: float
    handle: Vector
    value: float = 0.0

    def motion(self, value: float | Array) -> Pose:
        return (slide if self.kind == "prismatic" else rotation)(self.axis, value)


@dataclass(frozen=True, eq=False)
class Body:
    """One object. `pose` is in the world; for a drawer or door it is the pose when closed."""

    name: str
    parts: tuple[Part, ...]
    pose: Pose = field(default_factory=identity)
    movable: bool | None = None  # None: only if the goal asks to move it
    approaches: tuple[Side, ...] = APPROACHES
    upright: bool = True
    max_tilt: float | None = None
    mass: float | None = None  # kg; None: by its volume
    color: tuple[float, float, float, float] | None = None
    joint: Articulation | None = None
    grasp_poses: tuple[Pose, ...] = ()  # body_from_grasp: between the pads, z approaches, y closes; none: work them out
    stable_poses: tuple[Pose, ...] = ()  # support_from_body at rest on z = 0, at any yaw; none: work them out
    seat: Vector | None = None  # the one point where the middle of another body's underside may rest on this one
    uncertainty: float | None = None  # metres by which its position may be wrong; None: the task's
    rides: bool = False  # whether it is not movable, but lies in a drawer and goes where that goes

    @property
    def can_move(self) -> bool:
        return bool(self.movable or self.joint or self.rides)

    center_of_mass: Vector | None = None  # in the body's frame; None: the middle of its volume
    friction: float = 0.5  # Coulomb's coefficient, against fingers and supports

    @property
    def present_pose(self) -> Pose:
        return self.pose @ self.joint.motion(self.joint.value) if self.joint else self.pose

    def joint_value_at(self, world_from_body: Pose) -> Array:
        """The value of a drawer's or door's joint that is nearest to a pose, or to each of a stack of poses."""
        assert self.joint
        joint, moved = self.joint, inverse(self.pose) @ world_from_body
        if joint.kind == "prismatic":
            return moved[..., :3, 3] @ joint.axis
        sine = (moved[..., [2, 0, 1], [1, 2, 0]] - moved[..., [1, 2, 0], [2, 0, 1]]) @ joint.axis
        angle = np.arctan2(sine, np.trace(moved[..., :3, :3], axis1=-2, axis2=-1) - 1)
        return (angle - joint.open / 2 + np.pi) % (2 * np.pi) + joint.open / 2 - np.pi

    @cached_property
    def grasp_centre(self) -> Array:
        """The best point to hold, in the body's frame: its handle, or else the middle of its box."""
        return np.array(self.joint.handle) if self.joint else (self.outline.min(axis=0) + self.outline.max(axis=0)) / 2

    @cached_property
    def outline(self) -> Array:
        """Points in the body's frame whose hull is the body's."""
        return np.vstack([part.outline() for part in self.parts])


@dataclass(frozen=True, eq=False)
class Region:
    """A rectangle to place on, centred on `pose` in its parent body's frame, facing that pose's z."""

    name: str
    parent: str
    pose: Pose
    size: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Scene:
    """Keys are names as the user spelt them, and every reference inside the model uses that spelling."""

    bodies: Mapping[str, Body] = field(default_factory=dict)
    regions: Mapping[str, Region] = field(default_factory=dict)
    poses: Mapping[str, Pose] = field(default_factory=dict)
    allowed_contacts: frozenset[frozenset[str]] = frozenset()  # pairs of link or body names that may touch
    link_padding: Mapping[str, float] = field(default_factory=dict)  # against bodies only, as in MoveIt
