"""Placement sampling: collision-free resting poses that leave room for later steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.geometry.relations import is_round
from tamp_planner.geometry.surfaces import Face, upward_faces
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation, translation
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.choice import FEATURE_LEVER, Cause, Choice, Refusal, refusal
from tamp_planner.sampling.footprints import Footprint, footprints_of
from tamp_planner.sampling.layouts import DROP, Layouts, until_picked
from tamp_planner.sampling.packing import EDGE
from tamp_planner.symbolic.task import SkillCall

DRAWN, KEPT = 96, 20
ELBOW_ROOM, WORKING_ROOM = 0.07, 0.16  # m wanted around any body, and around what a later step handles
EDGE_ROOM = 0.025  # m wanted from the edge of a surface
# A body that is seen a little off is set down as far off. These are the penalties for less room than so many metres.
WALL_PENALTIES = {0.025: 0.7, 0.016: 1.5, 0.009: 2.0}
SMALL_SURFACE = 0.3  # m: a later place on so small a surface is as good as a known spot
REGION_HEIGHT = 0.2  # m above a region, within which a body's origin counts as in it
CROWDING_PENALTY, DISTANCE_PENALTY, OVERHANG_PENALTY = 12.0, 0.8, 100.0  # for a metre
LAYOUT_PENALTY, TURNED_OVER_PENALTY, TRESPASS_PENALTY = 3.0, 0.5, 4.0
RANKING_NOISE = 0.4  # a random penalty, so that tries differ
MOST_FACES = 8  # of one surface, the largest
# The body is checked this far above its place, so that it can keep a margin to all but its support.
_HOVER, _BESIDE = translation((0, 0, 0.003)), Clearance(load=0.002)
_MAY_TOUCH = Clearance(load=-0.002)


@dataclass(frozen=True, eq=False)
class Placement(Choice):
    """`carrier` is the body that the pose is relative to, or None for a named pose, which is fixed in the world."""

    body: int
    destination: Destination
    carrier: int | None
    carrier_from_body: Pose


class Placements:
    def __init__(self, context: PlanningContext):
        self._context = context
        self._footprints = cache(lambda body: footprints_of(context.bodies[body], context.obstacles.ups[body]))
        outlines = (context.bodies[body].outline for body in context.movables)
        self._radii = np.array([np.linalg.norm(outline[:, :2], axis=1).max() for outline in outlines])
        self._layouts = Layouts(context, lambda body: self._footprints(body)[0], self._radii)
        self._body_faces = cache(lambda body: upward_faces(context.bodies[body], context.bodies[body].pose))

    def draw(self, mode: Mode, body: int, destination: Destination, later: Sequence[SkillCall]) -> tuple[Pose, Array]:
        """(n, 4, 4) world poses in which the body alone is free, and a penalty for each."""
        context = self._context
        context.checkpoint()
        if destination.pose:
            return self._free(mode, body, *self._at_named_pose(body, destination.pose), _MAY_TOUCH)
        faces = self.faces(mode, destination)
        if not faces:
            raise Refusal(Cause.NO_ROOM)
        support = context.pose_of(mode, self.carrier(destination))
        poses, penalties = self._scattered(body, faces, destination)
        poses = support @ poses
        penalties += self._crowding(mode, body, poses, later) + self._trespass(mode, destination, poses)
        laid_out, ranks = self._layouts.poses(mode, body, destination.surface, faces[0], support, later)
        if len(laid_out):
            poses = np.concatenate([laid_out, poses])
            penalties = np.r_[LAYOUT_PENALTY * ranks, penalties + 2 * LAYOUT_PENALTY]
        try:
            return self._free(mode, body, poses, penalties, _BESIDE)
        except Refusal:
            return self._free(mode, body, poses, penalties, Clearance())

    def choice(self, body: int, destination: Destination, mode: Mode, world_from_body: Pose, hint: Array) -> Placement:
        carrier = None if destination.pose else self.carrier(destination)
        pose = world_from_body if carrier is None else inverse(self._context.pose_of(mode, carrier)) @ world_from_body
        return Placement(np.r_[pose[:3, 3], FEATURE_LEVER * pose[:3, 0]], hint, body, destination, carrier, pose)

    def world_pose(self, mode: Mode, choice: Placement) -> Pose:
        if choice.carrier is None:
            return choice.carrier_from_body
        return self._context.pose_of(mode, choice.carrier) @ choice.carrier_from_body

    def stands_clear(self, mode: Mode, body: int, poses: Pose, margin: float) -> Array:
        """A mask of the resting poses in which the body keeps `margin` metres to all but what it rests on."""
        checker = self._context.body_checker(body, mode, Clearance(load=margin))
        hovering = translation((0, 0, margin + 0.001)) @ poses
        return checker.free(np.zeros((len(poses), len(self._context.start))), hovering)

    def carrier(self, destination: Destination) -> int:
        """The body in whose frame the destination's faces are given."""
        region = self._context.scene.regions.get(destination.surface)
        return self._context.index[region.parent if region else destination.surface]

    def faces(self, mode: Mode, destination: Destination) -> list[Face]:
        context = self._context
        if region := context.scene.regions.get(destination.surface):
            return [Face(region.pose, region.size)]
        index = context.index[destination.surface]
        body = context.bodies[index]
        return self._body_faces(index) if body.upright else upward_faces(body, context.pose_of(mode, index))

    def _free(self, mode: Mode, body: int, poses: Pose, penalties: Array, clearance: Clearance) -> tuple[Pose, Array]:
        context = self._context
        checker = context.body_checker(body, mode, clearance)
        faults = checker.faults(np.zeros((len(poses), len(context.start))), _HOVER @ poses)
        free = np.flatnonzero(faults == FREE)
        if not len(free):
            raise refusal(checker, Cause.NO_ROOM, faults)
        penalties = penalties.copy()
        penalties[free] += self._cramping(mode, body, poses[free])
        # A few by chance, in case all the best are out of reach.
        ranked = free[np.argsort(penalties[free] + RANKING_NOISE * context.rng.random(len(free)))]
        kept = np.r_[ranked[: KEPT // 2], context.rng.permutation(ranked[KEPT // 2 :])[: KEPT // 2]]
        return poses[kept], penalties[kept]

    def _cramping(self, mode: Mode, body: int, poses: Pose) -> Array:
        """A penalty for standing near a wall or a neighbour."""
        penalties, scale = np.zeros(len(poses)), max(self._context.task.clearance.arm / max(WALL_PENALTIES), 1.0)
        for room, penalty in WALL_PENALTIES.items():
            penalties += penalty * ~self.stands_clear(mode, body, poses, scale * room)
        return penalties

    def _at_named_pose(self, body: int, name: str) -> tuple[Pose, Array]:
        yaws = (np.arange(12) + self._context.rng.random()) * np.pi / 6
        turns = rotation((0, 0, 1), yaws if is_round(self._context.bodies[body]) else np.zeros(1))
        return translation((0, 0, DROP)) @ self._context.scene.poses[name] @ turns, np.zeros(len(turns))

    def _scattered(self, body: int, faces: list[Face], destination: Destination) -> tuple[Pose, Array]:
        """Poses in the carrier's frame, spread over the faces and the body's ways to rest."""
        footprints = self._footprints(body)
        areas = np.sqrt([face.area + 1e-6 for face in faces[:MOST_FACES]])  # a seat has none
        groups = [
            (_on_face(self._context.rng, footprint, face, int(DRAWN * share / len(footprints)) + 4), stance)
            for face, share in zip(faces, areas / areas.sum(), strict=False)
            for stance, footprint in enumerate(footprints)
        ]
        poses = np.concatenate([poses for (poses, _), _ in groups])
        overhang = np.concatenate([overhang for (_, overhang), _ in groups])
        penalties = np.concatenate(
            [np.full(len(poses), TURNED_OVER_PENALTY * bool(stance)) for (poses, _), stance in groups]
        )
        inside = overhang <= 0
        if inside.any() or destination.surface in self._context.scene.regions:
            return poses[inside], penalties[inside]
        return poses, penalties + OVERHANG_PENALTY * overhang

    def _crowding(self, mode: Mode, body: int, poses: Pose, later: Sequence[SkillCall]) -> Array:
        """A penalty for going far, for standing near other bodies, and most for standing where later steps work."""
        context, points = self._context, poses[:, :3, 3]
        handled = {context.index.get(call.args[0]) for call in later if call.args}
        others = np.array(context.movables)
        wanted = np.array([WORKING_ROOM if other in handled else ELBOW_ROOM for other in context.movables])
        centres, reaches = mode.poses[others, :3, 3][others != body], (self._radii + wanted)[others != body]
        for centre, radius in self._later_places(mode, body, later):
            centres, reaches = np.vstack([centres, centre]), np.r_[reaches, radius + WORKING_ROOM]
        radius = self._footprints(body)[0].radius
        intrusion = np.maximum(reaches + radius - np.linalg.norm(points[:, None] - centres, axis=2), 0)
        distances = np.linalg.norm(points - mode.poses[body, :3, 3], axis=1)
        return CROWDING_PENALTY * intrusion.max(axis=1, initial=0) + DISTANCE_PENALTY * distances

    def _later_places(self, mode: Mode, body: int, later: Sequence[SkillCall]) -> Iterator[tuple[Array, float]]:
        context = self._context
        for call in until_picked(context.bodies[body].name, later):
            if call.destination and call.destination.pose:
                radius = self._footprints(context.index[call.args[0]])[0].radius
                yield context.scene.poses[call.destination.pose][:3, 3], radius
            elif (
                call.destination
                and (faces := self.faces(mode, call.destination))
                and max(faces[0].size) < SMALL_SURFACE
            ):
                centre = context.pose_of(mode, self.carrier(call.destination)) @ faces[0].pose[:, 3]
                yield centre[:3], max(faces[0].size) / 2

    def _trespass(self, mode: Mode, destination: Destination, poses: Pose) -> Array:
        """A penalty for standing in a region that the action does not name, which could undo a `not` of the goal."""
        context, named = self._context, {atom[2] for atom in destination.atoms}
        penalties = np.zeros(len(poses))
        for region in context.scene.regions.values():
            if region.parent == destination.support and region.name not in named:
                frame = context.pose_of(mode, context.index[region.parent]) @ region.pose
                local = np.abs(apply(inverse(frame), poses[:, :3, 3]))
                inside = (local < (region.size[0] / 2, region.size[1] / 2, REGION_HEIGHT)).all(axis=1)
                penalties += TRESPASS_PENALTY * inside
        return penalties


def _on_face(rng: np.random.Generator, footprint: Footprint, face: Face, count: int) -> tuple[Pose, Array]:
    """Poses in the face's carrier, and how far the body hangs over the edge in each; it is then centred."""
    yaws = np.where(rng.random(count) < 0.5, rng.uniform(0, 4, count), np.arange(count) % 4) * np.pi / 2
    poses = rotation((0, 0, 1), yaws)
    turned = poses[:, :2, :2] @ footprint.outline.T
    low, high = turned.min(axis=2), turned.max(axis=2)
    room = np.array(face.size) - (high - low)
    if face.round:
        room = np.full((count, 2), (face.size[0] - 2 * footprint.radius) * np.sqrt(0.5))
    play = np.maximum(room / 2 - np.clip(0.4 * room, EDGE, EDGE_ROOM), 0)
    poses[:, :2, 3] = play * rng.uniform(-1, 1, (count, 2)) - (low + high) / 2 * (not face.round)
    poses[:, 2, 3] = DROP
    return face.pose @ poses @ footprint.plane_from_body, -room.min(axis=1) - 1e-6
