"""One object of a MoveIt planning scene, and what the operations on a CollisionObject make of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from moveit_msgs.msg import CollisionObject

from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.model.shapes import Part
from tamp_planner.ros.conversions.poses import pose_from_msg
from tamp_planner.ros.conversions.shapes import Piece, fingerprint, pieces_from_msg, shape_poses

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Geometry:
    """Shapes posed in their object's frame. It outlives moves, so that nothing made from `parts` is made again."""

    pieces: tuple[Piece, ...]
    poses: tuple[Pose, ...]
    fingerprint: bytes = b""
    parts: tuple[Part, ...] = field(init=False)

    def __post_init__(self) -> None:
        posed = zip(self.pieces, self.poses, strict=True)
        parts = tuple(Part(part.shape, pose @ part.pose) for piece, pose in posed for part in piece)
        object.__setattr__(self, "parts", parts)

    def reposed(self, poses: Sequence[Pose]) -> Geometry:
        if len(poses) != len(self.poses):
            raise ValueError(f"it has {len(self.poses)} shapes, not {len(poses)}")
        return self if all(map(same_pose, poses, self.poses)) else Geometry(self.pieces, tuple(poses), self.fingerprint)


@dataclass(frozen=True, eq=False)
class SceneObject:
    """`pose` is in the planning frame or, if the object is attached, in the frame of `link`."""

    geometry: Geometry
    pose: Pose
    subframes: Mapping[str, Pose] = field(default_factory=dict)
    link: str = ""
    touch_links: frozenset[str] = frozenset()

    def same_as(self, other: SceneObject | None) -> bool:
        return (
            other is not None
            and (self.geometry, self.link, self.touch_links) == (other.geometry, other.link, other.touch_links)
            and same_pose(self.pose, other.pose)
        )


def same_pose(one: Pose, other: Pose) -> bool:
    return bool(np.abs(one - other).max() < ROUNDING)


def has_shapes(message: CollisionObject) -> bool:
    return bool(message.primitives or message.meshes or message.planes)


def added(message: CollisionObject, header_pose: Pose, earlier: SceneObject | None) -> SceneObject:
    """The object that an ADD describes. It shares the geometry of an `earlier` one that has the same shapes."""
    if not has_shapes(message):
        raise ValueError("it has no shapes")
    pose, poses = pose_from_msg(message.pose), shape_poses(message)
    if len(poses) == 1 and same_pose(pose, identity()):
        pose, poses = poses[0], [identity()]
    shapes = fingerprint(message)
    if earlier and earlier.geometry.fingerprint == shapes:
        geometry = earlier.geometry.reposed(poses)
    else:
        geometry = Geometry(tuple(pieces_from_msg(message)), tuple(poses), shapes)
    subframes = dict(zip(message.subframe_names, map(pose_from_msg, message.subframe_poses), strict=False))
    return SceneObject(geometry, header_pose @ pose, subframes)


def appended(message: CollisionObject, header_pose: Pose, earlier: SceneObject | None) -> SceneObject:
    """An existing world object keeps its pose and ignores the message's; an attached one takes it into account."""
    new = added(message, header_pose, None)
    if earlier is None:
        return new
    shift = inverse(earlier.pose) @ new.pose if earlier.link else identity()
    poses = (*earlier.geometry.poses, *(shift @ pose for pose in new.geometry.poses))
    return replace(
        earlier, geometry=Geometry(earlier.geometry.pieces + new.geometry.pieces, poses), subframes=new.subframes
    )


def moved(message: CollisionObject, header_pose: Pose, earlier: SceneObject) -> SceneObject:
    poses = [*map(pose_from_msg, (*message.primitive_poses, *message.mesh_poses, *message.plane_poses))]
    geometry = earlier.geometry.reposed(poses) if poses else earlier.geometry
    return replace(earlier, geometry=geometry, pose=header_pose @ pose_from_msg(message.pose))
