"""The geometry of a CollisionObject, to and from the model's parts."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import Point
from moveit_msgs.msg import CollisionObject
from shape_msgs.msg import Mesh as MeshMessage
from shape_msgs.msg import MeshTriangle, Plane, SolidPrimitive

from tamp_planner.formats.hulls import as_mesh, convex_hull
from tamp_planner.formats.mesh_file import as_shape
from tamp_planner.formats.solids import cone, plane_slab
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Array, Pose, apply, identity, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Shape, Sphere, Voxels
from tamp_planner.ros.conversions.poses import pose_from_msg, pose_to_msg

PRISM = 5  # Humble's first releases lack the constant
DIMENSIONS = {
    SolidPrimitive.BOX: 3,
    SolidPrimitive.SPHERE: 1,
    SolidPrimitive.CYLINDER: 2,
    SolidPrimitive.CONE: 2,
    PRISM: 1,
}
THINNEST = 1e-5  # a size of zero is allowed, and becomes this

Piece = tuple[Part, ...]
"""One shape of a message, in that shape's own frame. A concave prism takes several parts."""


def pieces_from_msg(message: CollisionObject) -> list[Piece]:
    """Primitives, then meshes, then planes. Raises ValueError, naming the cause, for a shape that makes no sense."""
    try:
        return [*map(_primitive, message.primitives), *map(_mesh, message.meshes), *map(_plane, message.planes)]
    except InvalidRequest as error:
        raise ValueError(str(error)) from None


def shape_poses(message: CollisionObject) -> list[Pose]:
    """A pose for each of `pieces_from_msg`; missing ones are the identity."""
    poses = []
    for kind, shapes, given in (
        ("primitive", message.primitives, message.primitive_poses),
        ("mesh", message.meshes, message.mesh_poses),
        ("plane", message.planes, message.plane_poses),
    ):
        if len(given) > len(shapes):
            raise ValueError(f"it has {len(given)} {kind} poses for {len(shapes)} shapes")
        poses += [*map(pose_from_msg, given), *(identity() for _ in range(len(shapes) - len(given)))]
    return poses


def fingerprint(message: CollisionObject) -> bytes:
    """Equal for messages with the same shapes, however they are posed."""
    digest = hashlib.blake2b(digest_size=16)
    for primitive in message.primitives:
        digest.update(repr((primitive.type, primitive.dimensions, primitive.polygon.points)).encode())
    for mesh in message.meshes:
        digest.update(b"mesh" + b"".join(array.tobytes() for array in _arrays(mesh)))
    for plane in message.planes:
        digest.update(b"plane" + np.asarray(plane.coef).tobytes())
    return digest.digest()


def body_to_msg(body: Body, frame: str, pose: Pose | None = None) -> CollisionObject:
    """An ADD of the body at `pose` in `frame`; by default at its present pose. Voxels become boxes."""
    message = CollisionObject(id=body.name, operation=CollisionObject.ADD)
    message.header.frame_id = frame
    message.pose = pose_to_msg(body.present_pose if pose is None else pose)
    for shape, shape_pose in _plain_shapes(body.parts):
        if isinstance(shape, Mesh):
            message.meshes.append(_mesh_to_msg(shape))
            message.mesh_poses.append(pose_to_msg(shape_pose))
        else:
            message.primitives.append(_primitive_to_msg(shape))
            message.primitive_poses.append(pose_to_msg(shape_pose))
    return message


def _primitive(message: SolidPrimitive) -> Piece:
    if message.type not in DIMENSIONS:
        raise ValueError(f"{message.type} is no type of primitive")
    sizes = list(message.dimensions)[: DIMENSIONS[message.type]]
    if len(sizes) < DIMENSIONS[message.type] or not all(0 <= size < math.inf for size in sizes):
        raise ValueError(f"a primitive of type {message.type} cannot have the dimensions {list(message.dimensions)}")
    first, *others = (max(size, THINNEST) for size in sizes)
    builders: dict[int, Callable[[], Sequence[Shape]]] = {
        SolidPrimitive.BOX: lambda: [Box((first, others[0], others[1]))],
        SolidPrimitive.SPHERE: lambda: [Sphere(first)],
        SolidPrimitive.CYLINDER: lambda: [Cylinder(radius=others[0], height=first)],
        SolidPrimitive.CONE: lambda: [cone(radius=others[0], height=first)],
        PRISM: lambda: _prism(np.array([(point.x, point.y) for point in message.polygon.points]), first),
    }
    return tuple(map(Part, builders[message.type]()))


def _prism(polygon: Array, height: float) -> list[Mesh]:
    if len(polygon) < 3 or not np.isfinite(polygon).all():
        raise ValueError("a prism needs a polygon of at least three finite points")
    polygon = polygon[(polygon != np.roll(polygon, 1, axis=0)).any(axis=1)]
    twice_the_area = _turns(np.zeros(2), polygon, np.roll(polygon, -1, axis=0)).sum()
    if not twice_the_area:
        raise ValueError("a prism's polygon has no area")
    polygon = polygon if twice_the_area > 0 else polygon[::-1]
    convex = (_turns(np.roll(polygon, 1, axis=0), polygon, np.roll(polygon, -1, axis=0)) >= 0).all()
    outlines = [polygon] if convex else _ears(polygon)
    solids = (np.vstack([np.c_[ring, np.full(len(ring), z * height)] for z in (-0.5, 0.5)]) for ring in outlines)
    return [as_mesh(convex_hull(corners)) for corners in solids]


def _turns(a: Array, b: Array, c: Array) -> Array:
    """Positive where a, b, c run anticlockwise."""
    one, other = b - a, c - a
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _ears(polygon: Array) -> Iterator[Array]:
    """The triangles of an anticlockwise polygon."""
    while len(polygon) >= 3:
        for _ in polygon:
            polygon = np.roll(polygon, 1, axis=0)
            (a, b, c), rest = polygon[:3], polygon[3:]
            inside = (_turns(a, b, rest) >= 0) & (_turns(b, c, rest) >= 0) & (_turns(c, a, rest) >= 0)
            if _turns(a, b, c) == 0 or (_turns(a, b, c) > 0 and not inside.any()):
                break
        else:
            raise ValueError("a prism's polygon crosses itself")
        if _turns(a, b, c) > 0:
            yield polygon[:3]
        polygon = np.delete(polygon, 1, axis=0)


def _arrays(message: MeshMessage) -> tuple[Array, Array]:
    vertices = np.array([(point.x, point.y, point.z) for point in message.vertices], float).reshape(-1, 3)
    return vertices, np.array([triangle.vertex_indices for triangle in message.triangles], np.int64).reshape(-1, 3)


def _mesh(message: MeshMessage) -> Piece:
    return (Part(as_shape(*_arrays(message), "mesh")),)


def _plane(message: Plane) -> Piece:
    if not np.isfinite(message.coef).all():
        raise ValueError(f"{message.coef.tolist()} is no plane")
    return (plane_slab(message.coef.tolist(), "plane"),)


def _plain_shapes(parts: Sequence[Part]) -> Iterator[tuple[Box | Cylinder | Sphere | Mesh, Pose]]:
    for part in parts:
        if isinstance(part.shape, Voxels):
            for centre, side in zip(part.shape.centres, part.shape.sides.tolist(), strict=True):
                yield Box((side, side, side)), part.pose @ translation(centre)
        elif len(parts) == 1 and isinstance(part.shape, Mesh):
            # MoveIt may take a lone shape's pose for the object's, so leave it none to take.
            yield Mesh(apply(part.pose, part.shape.vertices), part.shape.faces), identity()
        else:
            yield part.shape, part.pose


def _primitive_to_msg(shape: Box | Cylinder | Sphere) -> SolidPrimitive:
    sizes: Any
    if isinstance(shape, Box):
        kind, sizes = SolidPrimitive.BOX, shape.size
    elif isinstance(shape, Cylinder):
        kind, sizes = SolidPrimitive.CYLINDER, (shape.height, shape.radius)
    else:
        kind, sizes = SolidPrimitive.SPHERE, (shape.radius,)
    return SolidPrimitive(type=kind, dimensions=[float(size) for size in sizes])


def _mesh_to_msg(shape: Mesh) -> MeshMessage:
    return MeshMessage(
        vertices=[Point(x=x, y=y, z=z) for x, y, z in shape.vertices.astype(float).tolist()],
        triangles=[MeshTriangle(vertex_indices=face) for face in shape.faces.astype(np.uint32)],
    )
