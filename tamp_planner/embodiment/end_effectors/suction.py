"""A suction cup. It holds a body that is no heavier than its payload, by a flat face on which its whole lip lies."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import EndEffector, Grasps
from tamp_planner.embodiment.end_effectors.pinches import AT_HANDLE
from tamp_planner.geometry.extents import mass_of, planes_of, sides
from tamp_planner.geometry.mirror import Mirror
from tamp_planner.model.errors import NoGrasp
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation, translation, with_z_along
from tamp_planner.model.robot import Robot, SuctionCup
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere

GRASPS_DRAWN = 240
STANDOFF = 0.002  # m between the lip and the face, which a real cup's bellows close
SEAL_GAP = 0.005  # m: the widest gap at any point of a lip that seals
EDGE = 0.002  # m that the lip stays inside a face
SKIN = 0.0005  # m: a face has solid this far behind it, and none this far before it
CENTRED_SHARE = 0.5  # of the grasps, which are aimed at the body's middle
OFFSET_PENALTY = 15.0  # for a metre between the cup's axis and the body's middle, whose weight would peel the lip off
SHEAR_PENALTY = 1.0  # for a grasp from the side, in which the body hangs by friction
_LIP = np.vstack([np.zeros(3), rotation((0, 0, 1), np.arange(16) * np.pi / 8)[:, :3, 0]])  # with its middle first


class Suction(EndEffector):
    place_of_load = "on the cup"

    def __init__(self, robot: Robot, cup: SuctionCup):
        super().__init__(cup)
        self._cup, self.hand_from_tool, self.shut = cup, cup.link_from_lip, np.zeros(0)
        self.centre, self.radius = self.hand_from_tool[:3, 3], cup.radius + SEAL_GAP

    def propose(self, body: Body, rng: np.random.Generator) -> Grasps:
        frames = rng.choice(np.array(body.grasp_poses), GRASPS_DRAWN) if body.grasp_poses else _on_faces(body, rng)
        frames = frames @ rotation((0, 0, 1), rng.uniform(-np.pi, np.pi, len(frames)))
        points, axes = frames[:, :3, 3], frames[:, :3, 2]
        lip = points[:, None] + (self._cup.radius + EDGE) * _LIP @ frames[:, :3, :3].swapaxes(1, 2)
        on_face = _inside(body, lip + SKIN * axes[:, None]) & ~_inside(body, lip - SKIN * axes[:, None])
        usable = np.asarray(on_face.all(axis=1))
        if body.joint:
            usable &= np.linalg.norm(points - body.grasp_centre, axis=1) < AT_HANDLE
        offsets = np.linalg.norm(np.cross(body.grasp_centre - points, axes), axis=1)
        penalty = OFFSET_PENALTY * offsets + SHEAR_PENALTY * (1 - np.abs(axes @ body.pose[2, :3]))
        hands = frames @ translation((0, 0, -STANDOFF)) @ inverse(self.hand_from_tool)
        fingers = np.zeros((len(frames), 0))
        return Grasps(hands, fingers, fingers, penalty).rows(usable)

    def hold(self, mirror: Mirror, body: Body) -> Array:
        if overload := self._overload(body):
            raise NoGrasp(overload)
        lip = apply(mirror.link_pose(self._link) @ self.hand_from_tool, self._cup.radius * _LIP)
        if not all(mirror.is_near(point, body.name, SEAL_GAP) for point in lip):
            raise NoGrasp(f"the cup's whole lip does not lie on {body.name}")
        return lip[0]

    def objection(self, body: Body, lying_on: Callable[[], str | None]) -> str | None:
        extents, width = sides(body.parts[0]) if len(body.parts) == 1 else None, 2 * self._cup.radius
        if extents and (isinstance(body.parts[0].shape, Sphere) or sorted(extents)[1] < width):
            return f"{body.name} has no flat face {1000 * width:.0f} mm across for the cup"
        return self._overload(body)

    def _overload(self, body: Body) -> str | None:
        """A drawer or door is borne by its joint."""
        if body.joint or (mass := mass_of(body)) <= self._cup.payload:
            return None
        return f"{body.name} weighs {mass:.3g} kg; the cup holds at most {self._cup.payload:g} kg"


def _on_faces(body: Body, rng: np.random.Generator) -> Pose:
    """Frames on the body's flat faces with z inwards, in the body's frame. The larger a face, the more it gets."""
    faces = [(part, *face) for part in body.parts for face in zip(*_flat_faces(part), strict=True)]
    if not faces:
        return np.zeros((0, 4, 4))
    areas, frames, middle = np.array([area for _, _, area in faces]), [], body.grasp_centre
    for (part, normal, _), count in zip(faces, rng.multinomial(GRASPS_DRAWN, areas / areas.sum()), strict=True):
        if count:
            outline = part.outline()
            heights = outline @ normal
            corners = outline[heights > heights.max() - SKIN]
            points = rng.dirichlet(np.full(len(corners), 2 / len(corners)), count) @ corners
            points[rng.random(count) < CENTRED_SHARE] = middle + (heights.max() - middle @ normal) * normal
            frames.append(np.tile(with_z_along(-normal), (count, 1, 1)))
            frames[-1][:, :3, 3] = points
    return np.concatenate(frames)


def _flat_faces(part: Part) -> tuple[Array, Array]:
    """The outward normals in the body's frame, and the areas."""
    shape, axes = part.shape, part.pose[:3, :3].T
    if isinstance(shape, Box):
        return np.vstack([axes, -axes]), np.tile(math.prod(shape.size) / np.array(shape.size), 2)
    if isinstance(shape, Cylinder):
        return np.array([axes[2], -axes[2]]), np.full(2, math.pi * shape.radius**2)
    if isinstance(shape, Mesh):
        return planes_of(part)[0], planes_of(part)[2] / 2
    return np.zeros((0, 3)), np.zeros(0)


def _inside(body: Body, points: Array) -> Array:
    """A mask of the points, (..., 3) in the body's frame, that are within a part that has flat faces."""
    inside = np.zeros(points.shape[:-1], bool)
    for part in body.parts:
        shape, local = part.shape, np.abs(apply(inverse(part.pose), points))
        if isinstance(shape, Box):
            inside |= (local <= np.divide(shape.size, 2)).all(axis=-1)
        elif isinstance(shape, Cylinder):
            inside |= (local[..., 2] <= shape.height / 2) & (np.hypot(local[..., 0], local[..., 1]) <= shape.radius)
        elif isinstance(shape, Mesh):
            inside |= (points @ planes_of(part)[0].T <= planes_of(part)[1] + 1e-6).all(axis=-1)
    return inside
