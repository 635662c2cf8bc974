"""The level faces of a body on which something could stand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tamp_planner.geometry.mesh_patches import level_rectangles
from tamp_planner.model.pose import Array, Pose, apply, inverse, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part

LEVEL = 0.998  # cosine of the steepest slope that counts as level: 3.6 degrees
HEADROOM = 0.002  # m
MOST_PARTS_COMPARED = 64
_CORNERS = np.array([(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)])


@dataclass(frozen=True, eq=False)
class Face:
    """A rectangle, or the disc inside it if `round`. `pose` is its centre in the body's frame, with z out of it."""

    pose: Pose
    size: tuple[float, float]
    round: bool = False

    @property
    def area(self) -> float:
        return self.size[0] * self.size[1] * (np.pi / 4 if self.round else 1.0)

    def corners(self, height: float = 0.0) -> Array:
        """The rectangle's corners in the body's frame, `height` above the face."""
        return apply(self.pose, np.c_[_CORNERS * self.size, np.full(4, height)])


def upward_faces(body: Body, world_from_body: Pose) -> list[Face]:
    """The body's level faces in this pose, largest first, without those that another of its boxes wholly covers.

    A body with a seat has one face of no size, there.
    """
    if body.seat is not None:
        level = translation(body.seat)
        level[:3, :3] = world_from_body[:3, :3].T
        return [Face(level, (0.0, 0.0))]
    up = world_from_body[2, :3]
    faces = [face for part in body.parts for face in _faces_of(part, up)]
    if 1 < len(body.parts) <= MOST_PARTS_COMPARED:
        faces = [face for face in faces if not _covered(face, body)]
    return sorted(faces, key=lambda face: -face.area)


def _faces_of(part: Part, up_in_body: Array) -> Iterator[Face]:
    shape, up = part.shape, up_in_body @ part.pose[:3, :3]
    axis = int(np.abs(up).argmax())
    level = abs(up[axis]) >= LEVEL
    if isinstance(shape, Box) and level:
        size = (shape.size[(axis + 1) % 3], shape.size[(axis + 2) % 3])
        yield Face(part.pose @ _side(axis, np.sign(up[axis]), shape.size[axis]), size)
    elif isinstance(shape, Cylinder) and level and axis == 2:
        yield Face(part.pose @ _side(2, np.sign(up[2]), shape.height), (2 * shape.radius, 2 * shape.radius), True)
    elif isinstance(shape, Mesh):
        for pose, size, is_round in level_rectangles(shape, tuple(up.round(4)), LEVEL):
            yield Face(part.pose @ pose, size, is_round)


def _side(axis: int, sign: float, thickness: float) -> Pose:
    """The frame of the side of a centred shape that faces along `sign * axis`."""
    frame = np.diag([0.0, 0.0, 0.0, 1.0])
    frame[(axis + 1) % 3, 0], frame[(axis + 2) % 3, 1], frame[axis, 2] = 1.0, sign, sign
    return frame @ translation((0, 0, thickness / 2))


def _covered(face: Face, body: Body) -> bool:
    above = face.corners(HEADROOM)
    return any(
        (np.abs(apply(inverse(part.pose), above)) <= np.divide(part.shape.size, 2) + 1e-6).all()
        for part in body.parts
        if isinstance(part.shape, Box)
    )
