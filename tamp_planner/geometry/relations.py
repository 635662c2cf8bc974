"""The built-in predicates, read from where the bodies are."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Set
from functools import cached_property

import numpy as np

from tamp_planner.geometry.support import RESTING_GAP, bears, bounds, foot, world_outline
from tamp_planner.model.pose import Array, Pose, angle_between, apply
from tamp_planner.model.scene import Body, Region, Scene
from tamp_planner.model.shapes import Cylinder, Sphere
from tamp_planner.model.task import Atom

REGION_SLACK = 0.001  # m
AT_DISTANCE = 0.01  # m
AT_ANGLE = 0.1  # rad
OPEN_BEYOND = 0.9  # share of a joint's travel
CLOSED_WITHIN = 0.02  # likewise


def rests_on(body: Body, world_from_body: Pose, support: Body, world_from_support: Pose) -> bool:
    """`(on body support)`: a face of the support is within 5 mm of the middle of the bottom of the body's box."""
    return bears(support, world_from_support, foot(bounds(body, world_from_body)))


def in_region(body: Body, world_from_body: Pose, region: Region, world_from_parent: Pose) -> bool:
    """`(on body region)`: the body is within 5 mm of the rectangle, and its whole footprint is inside."""
    frame = world_from_parent @ region.pose
    local = (world_outline(body, world_from_body) - frame[:3, 3]) @ frame[:3, :3]
    inside = (np.abs(local[:, :2]) <= np.divide(region.size, 2) + REGION_SLACK).all()
    return bool(inside and abs(local[:, 2].min()) <= RESTING_GAP + 1e-9)


def is_at(body: Body, world_from_body: Pose, target: Pose) -> bool:
    """`(at body target)`: within 1 cm and 0.1 rad, but for the turn of a round body about its own axis."""
    if np.linalg.norm(world_from_body[:3, 3] - target[:3, 3]) > AT_DISTANCE:
        return False
    if is_round(body):
        return bool(world_from_body[:3, 2] @ target[:3, 2] >= math.cos(AT_ANGLE))
    return angle_between(world_from_body, target) <= AT_ANGLE


def is_round(body: Body) -> bool:
    """Whether the body is one cylinder or sphere on its own z axis."""
    if len(body.parts) != 1:
        return False
    shape, pose = body.parts[0].shape, body.parts[0].pose
    return isinstance(shape, Cylinder | Sphere) and bool(np.abs(pose[:2, 2:]).max() < 1e-9)


class Arrangement:
    """The scene's bodies at one moment. Whatever is not given is as the scene has it.

    `poses` are in the world. A drawer or door is placed by its entry in `joint_values`; what rides on it is not moved
    with it, so give its pose too. `held` are the bodies in the hands.
    """

    def __init__(
        self,
        scene: Scene,
        poses: Mapping[str, Pose] | None = None,
        joint_values: Mapping[str, float] | None = None,
        held: Set[str] = frozenset(),
    ):
        self.scene, self.held = scene, held
        self._joint_values = dict(joint_values or {})
        self._poses = dict(poses or {})
        for name, value in self._joint_values.items():
            if joint := scene.bodies[name].joint:
                self._poses[name] = scene.bodies[name].pose @ joint.motion(value)

    def pose(self, name: str) -> Pose:
        return self._poses[name] if name in self._poses else self.scene.bodies[name].present_pose

    def bounds(self, name: str) -> Array:
        return bounds(self.scene.bodies[name], self._poses.get(name))

    def holds(self, atom: Atom) -> bool:
        """Whether a ground atom of a built-in predicate is true. Names are spelt as in the scene."""
        bodies, regions = self.scene.bodies, self.scene.regions
        match atom:
            case ("hand-empty",):
                return not self.held
            case ("holding", name):
                return name in self.held
            case ("open" | "closed" as state, name) if name in bodies and (joint := bodies[name].joint):
                part = self._joint_values.get(name, joint.value) / joint.open
                return part >= OPEN_BEYOND if state == "open" else abs(part) <= CLOSED_WITHIN
            case ("on" | "at", name, place) if name in self.held or name not in bodies or name == place:
                return False
            case ("on", name, place) if place in regions:
                return in_region(bodies[name], self.pose(name), regions[place], self.pose(regions[place].parent))
            case ("on", name, place) if place in bodies:
                return bears(bodies[place], self.pose(place), foot(self.bounds(name)))
            case ("at", name, place) if place in self.scene.poses:
                return is_at(bodies[name], self.pose(name), self.scene.poses[place])
        return False

    def atoms(self) -> frozenset[Atom]:
        """Every true atom about the hand and the bodies that can move."""
        atoms: set[Atom] = {("holding", name) for name in self.held} or {("hand-empty",)}
        for name, body in self.scene.bodies.items():
            if body.joint:
                atoms.update(filter(self.holds, [("open", name), ("closed", name)]))
            elif body.movable and name not in self.held:
                atoms |= self.atoms_at(name, self.pose(name))
        return frozenset(atoms)

    def atoms_at(self, name: str, world_from_body: Pose) -> frozenset[Atom]:
        """The `on` and `at` atoms of one body, were it set down in this pose."""
        body, scene = self.scene.bodies[name], self.scene
        point = foot(bounds(body, world_from_body))
        atoms: set[Atom] = {("on", name, other) for other in self.bodies_under(point) if other != name}
        for region in self._regions_near(point):
            if region.parent != name and in_region(body, world_from_body, region, self.pose(region.parent)):
                atoms.add(("on", name, region.name))
        places, positions = self._named_positions
        for index in np.flatnonzero(np.linalg.norm(positions - world_from_body[:3, 3], axis=1) <= AT_DISTANCE):
            if is_at(body, world_from_body, scene.poses[places[index]]):
                atoms.add(("at", name, places[index]))
        return frozenset(atoms)

    def supports(self, name: str) -> list[str]:
        """The bodies on which this one rests."""
        return [other for other in self.bodies_under(foot(self.bounds(name))) if other != name]

    def resting_on(self, name: str, gap: float = RESTING_GAP) -> list[str]:
        """The movable bodies, and the contents of drawers, that rest directly on this one."""
        (names, boxes), bodies = self._boxes, self.scene.bodies
        low, high = self._with_seat(name, self.bounds(name))
        touching = np.flatnonzero(((boxes[:, 0] <= high + gap) & (boxes[:, 1] >= low - gap)).all(axis=1))
        others = (index for index in touching if names[index] not in {name, *self.held})
        loose = (index for index in others if bodies[names[index]].movable or bodies[names[index]].rides)
        return [names[index] for index in loose if bears(bodies[name], self.pose(name), foot(boxes[index]), gap)]

    def riders(self, name: str) -> list[str]:
        """The movable bodies that this one carries, directly or in a stack."""
        found = [name]
        for carrier in found:
            found.extend(rider for rider in self.resting_on(carrier) if rider not in found)
        return found[1:]

    def bodies_under(self, point: Array, gap: float = RESTING_GAP) -> list[str]:
        """The bodies, other than held ones, with an upward face within `gap` of a point in the world."""
        names, boxes = self._boxes
        reach = gap + 1e-6
        near = ((boxes[:, 0] - reach <= point) & (point <= boxes[:, 1] + reach)).all(axis=1)
        near |= self._seated
        candidates = (names[index] for index in np.flatnonzero(near) if names[index] not in self.held)
        return [name for name in candidates if bears(self.scene.bodies[name], self.pose(name), point, gap)]

    def _regions_near(self, point: Array) -> Iterator[Region]:
        regions, centres, radii = self._region_discs
        return (regions[index] for index in np.flatnonzero(np.linalg.norm(centres - point, axis=1) <= radii))

    def _with_seat(self, name: str, box: Array) -> Array:
        seat = self.scene.bodies[name].seat
        return box if seat is None else np.array([apply(self.pose(name), seat)] * 2)

    @cached_property
    def _seated(self) -> Array:
        """A seat need not be inside its body's bounding box."""
        return np.array([body.seat is not None for body in self.scene.bodies.values()], bool)

    @cached_property
    def _boxes(self) -> tuple[list[str], Array]:
        names = list(self.scene.bodies)
        return names, np.array([self.bounds(name) for name in names]).reshape(-1, 2, 3)

    @cached_property
    def _region_discs(self) -> tuple[list[Region], Array, Array]:
        regions = list(self.scene.regions.values())
        centres = np.array([(self.pose(region.parent) @ region.pose)[:3, 3] for region in regions]).reshape(-1, 3)
        return regions, centres, np.array([math.hypot(*region.size) + RESTING_GAP for region in regions])

    @cached_property
    def _named_positions(self) -> tuple[list[str], Array]:
        return list(self.scene.poses), np.array([pose[:3, 3] for pose in self.scene.poses.values()]).reshape(-1, 3)
