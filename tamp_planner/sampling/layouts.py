"""Placements on a crowded surface, from a packing of all the bodies that will stand there."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.geometry.surfaces import Face
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation, translation
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.footprints import Footprint, rectangles_of
from tamp_planner.sampling.packing import EVEN_GAPS, GAPS, lay_out
from tamp_planner.symbolic.task import SkillCall

DROP = 0.0003  # m above the surface, so that setting down does not press
FINGER_ROOM = 0.04  # m
CROWDED = 0.33  # of a surface, finger room included: beyond this, bodies are laid out together
MOST_LAID_OUT = 16
STANDING = 0.01  # m from a face, within which a body stands on it


class Layouts:
    def __init__(self, context: PlanningContext, footprint_of: Callable[[int], Footprint], radii: Array):
        self._context, self._footprint_of, self._radii = context, footprint_of, radii
        self._gaps: dict[tuple[str, int, int, bool], int] = {}  # the widest that did, by surface and company

    def poses(
        self, mode: Mode, body: int, surface: str, face: Face, world_from_carrier: Pose, later: Sequence[SkillCall]
    ) -> tuple[Pose, Array]:
        """World poses, unless the surface stays roomy. Those of rank 0 leave room for what comes later."""
        context, world_from_face = self._context, world_from_carrier @ face.pose
        size = np.array(face.size) * (np.sqrt(0.5) if face.round else 1.0)
        calls = list(until_picked(context.bodies[body].name, later))
        group = [body, *(context.index[name] for name in _company(surface, calls))][:MOST_LAID_OUT]
        occupants = self._occupants(mode, body, inverse(world_from_face), size)
        leaving = {context.index[call.args[0]] for call in calls if call.takes}
        staying = [rectangles for other, rectangles in occupants.items() if other not in leaving]
        foreseeing = self._slots(surface, size, group, staying) if len(group) > 1 else []
        fitting = []
        if occupants and (not foreseeing or len(staying) < len(occupants)):
            fitting = self._slots(surface, size, [body], list(occupants.values()))
        ranks = np.repeat([0, bool(foreseeing)], [len(foreseeing), len(fitting)])
        return world_from_face @ np.reshape(foreseeing + fitting, (-1, 4, 4)), ranks

    def _slots(self, surface: str, size: Array, group: list[int], occupants: list[Array]) -> list[Pose]:
        """Poses on the face for the first of the group: its own slot, and that of any body with the same footprint."""
        footprints = [self._footprint_of(member) for member in group]
        shapes, taken = [footprint.rectangles for footprint in footprints], np.vstack([np.zeros((0, 4)), *occupants])
        sizes = np.vstack([*(footprint.size for footprint in footprints), taken[:, 2:] - taken[:, :2]])
        poses: list[Pose] = []
        knobs = all(footprint.has_knob for footprint in footprints)
        key, table = (surface, len(group), len(occupants), knobs), EVEN_GAPS if knobs else GAPS
        for _ in range(2 if (sizes + FINGER_ROOM).prod(axis=1).sum() > CROWDED * size.prod() else 0):
            layout = lay_out(size, shapes, taken, self._context.rng, max(self._gaps.get(key, 0) - 1, 0), table)
            if layout is None:
                break
            spots, self._gaps[key] = layout
            for (x, y, yaw), shape in zip(spots, shapes, strict=True):
                if np.array_equal(shape, shapes[0]):
                    turns = rotation((0, 0, 1), yaw + _symmetries(footprints[0]))
                    poses += list(translation((x, y, DROP)) @ turns @ footprints[0].plane_from_body)
        return poses

    def _occupants(self, mode: Mode, body: int, face_from_world: Pose, size: Array) -> dict[int, Array]:
        """The rectangles of each other movable body that stands on a face."""
        context, occupants = self._context, {}
        centres = apply(face_from_world, mode.poses[context.movables, :3, 3])
        near = (np.abs(centres[:, :2]) < size / 2 + self._radii[:, None]).all(axis=1) & (centres[:, 2] > -STANDING)
        for other in np.array(context.movables)[near].tolist():
            pose = face_from_world @ mode.poses[other]
            if other != body and abs(apply(pose, context.bodies[other].outline)[:, 2].min()) < STANDING:
                occupants[other] = rectangles_of(context.bodies[other], pose)
        return occupants


def until_picked(name: str, calls: Sequence[SkillCall]) -> Iterator[SkillCall]:
    for call in calls:
        if call.takes == name:
            return
        yield call


def _company(surface: str, calls: Sequence[SkillCall]) -> list[str]:
    """The most bodies that the calls put on a surface at one time."""
    present: list[str] = []
    most: list[str] = []
    for call in calls:
        if call.destination and not call.destination.pose and call.destination.surface == surface:
            present.append(call.args[0])
            most = max(most, present.copy(), key=len)
        elif call.takes in present:
            present.remove(call.args[0])
    return most


def _symmetries(footprint: Footprint) -> Array:
    if len(footprint.rectangles) > 1:
        return np.zeros(1)
    return np.arange(0, 4, 1 if np.ptp(footprint.size) < 1e-3 else 2) * np.pi / 2
