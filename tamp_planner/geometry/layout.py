"""The geometric atoms of a scene, and the destinations of its movable bodies."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from tamp_planner.geometry.relations import AT_DISTANCE, REGION_SLACK, Arrangement
from tamp_planner.geometry.support import RESTING_GAP, bears, bounds, foot
from tamp_planner.geometry.surfaces import Face, upward_faces
from tamp_planner.model.layout import Destination, Layout
from tamp_planner.model.pose import Array, apply, inverse, translation
from tamp_planner.model.scene import Body, Region
from tamp_planner.model.task import Atom, Task
from tamp_planner.symbolic.mentions import Mentions

SEATED = 0.002  # m under a named pose, within which a face is the one that it is meant for
_LIFTED = translation((0, 0, 0.0005))  # a body is let go a hair above its place, and what is said of it must hold there
SPARE_REGIONS = 12
SPARE_BODIES = 8
TRAY_AREA = 3.0  # a movable body is a spare place only if its face is this many times the footprint


def layout_of(task: Task, mentions: Mentions) -> Layout:
    """The atoms that hold, and each movable body's destinations.

    These are the regions, bodies and named poses that the task's PDDL can ask for, then the nearest spare places on
    which the body could be put aside. So their number does not grow with the scene.
    """
    arrangement = Arrangement(task.scene, held={task.held.body} if task.held else set())
    bodies = task.scene.bodies.values()
    unmoved = {("unmoved", b.name) for b in bodies if (b.movable or b.joint) and b.name not in arrangement.held}
    places = _Places(arrangement, mentions)
    destinations = {body.name: places.destinations(body) for body in bodies if body.movable and not body.joint}
    return Layout(arrangement.atoms() | unmoved, destinations)


class _Places:
    """The surfaces of one scene. What is worked out for one of them is kept for every body that may go there."""

    def __init__(self, arrangement: Arrangement, mentions: Mentions):
        self._arrangement, self._scene, self._mentions = arrangement, arrangement.scene, mentions
        self._bodies, self._regions = list(self._scene.bodies.values()), list(self._scene.regions.values())
        self._boxes = np.array([bounds(body) for body in self._bodies]).reshape(-1, 2, 3)
        self._movable = np.array([bool(body.movable) for body in self._bodies])
        self._centres = np.array([self._frame(region)[:3, 3] for region in self._regions]).reshape(-1, 3)
        self._faces: dict[str, list[Face]] = {}
        self._under_region: dict[str, tuple[str, list[str]]] = {}
        self._tiled: dict[str, bool] = {}

    def destinations(self, body: Body) -> tuple[Destination, ...]:
        scene = self._scene
        asked = [name for name in self._mentions.places_for(body.name) if name in scene.regions or name in scene.bodies]
        found: list[Destination | None] = []
        for name in dict.fromkeys([*asked, *self._spare_regions(body), *self._spare_bodies(body)]):
            if name in self._scene.regions:
                found.append(self._on_region(body, self._scene.regions[name]))
            elif name != body.name and self._faces_of(self._scene.bodies[name]):
                found.append(Destination(name, name, frozenset({("on", body.name, name)})))
        found.extend(self._at_pose(body, name) for name in self._named_poses(body))
        return tuple(filter(None, found))

    def _named_poses(self, body: Body) -> list[str]:
        return [name for name in self._mentions.places_for(body.name) if name in self._scene.poses]

    def _spare_regions(self, body: Body) -> list[str]:
        nearest = np.argsort(np.linalg.norm(self._centres - body.pose[:3, 3], axis=1), kind="stable")
        return [self._regions[index].name for index in sorted(nearest[:SPARE_REGIONS])]

    def _spare_bodies(self, body: Body) -> Iterator[str]:
        point, extent = foot(bounds(body)), np.ptp(body.outline, axis=0)
        width, length = np.sort(extent[:2]) if body.upright else np.sort(extent)[:2]
        area = np.where(self._movable, TRAY_AREA, 1.0) * width * length
        low, high = self._boxes[:, 0], self._boxes[:, 1]
        large = np.flatnonzero((high - low)[:, :2].prod(axis=1) >= area)
        distances = np.linalg.norm(point - np.clip(point, low[large], high[large]), axis=1)
        roomy = (
            other.name
            for index in large[np.argsort(distances, kind="stable")]
            if (other := self._bodies[index]) is not body
            and any(min(face.size) >= width and face.area >= area[index] for face in self._faces_of(other))
            and not self._is_tiled(other)
        )
        return itertools.islice(roomy, SPARE_BODIES)

    def _faces_of(self, body: Body) -> list[Face]:
        if body.name not in self._faces:
            self._faces[body.name] = upward_faces(body, body.present_pose)
        return self._faces[body.name]

    def _is_tiled(self, body: Body) -> bool:
        """Whether regions cover all the body's faces, so that it offers no place of its own."""
        if body.name not in self._tiled:
            regions = [region for region in self._regions if region.parent == body.name]
            self._tiled[body.name] = all(
                any(_contains(region, face.corners()) for region in regions) for face in self._faces_of(body)
            )
        return self._tiled[body.name]

    def _frame(self, region: Region) -> Array:
        return self._arrangement.pose(region.parent) @ region.pose

    def _on_region(self, body: Body, region: Region) -> Destination | None:
        if region.name not in self._under_region:
            self._under_region[region.name] = self._implied_by(region)
        support, surfaces = self._under_region[region.name]
        if body.name in (region.parent, support):
            return None
        return Destination(region.name, support, frozenset(("on", body.name, surface) for surface in surfaces))

    def _implied_by(self, region: Region) -> tuple[str, list[str]]:
        """The body under a region, and every surface that whatever stands in the region is on."""
        parent = self._scene.bodies[region.parent]
        corners = Face(region.pose, region.size).corners()
        siblings = (other for other in self._regions if other.parent == region.parent)
        surfaces = [other.name for other in siblings if _contains(other, corners)]
        under = self._arrangement.bodies_under(self._frame(region)[:3, 3])
        lasting = [name for name in under if name == parent.name or not self._scene.bodies[name].movable]
        support = parent.name if parent.name in lasting or not lasting else lasting[0]
        return support, surfaces + lasting

    def _at_pose(self, body: Body, name: str) -> Destination | None:
        target = self._scene.poses[name]
        point = foot(bounds(body, target))
        # Under a thin plate the table is near too, so the narrowest gap decides.
        nearby = (self._arrangement.bodies_under(point, gap) for gap in (SEATED, RESTING_GAP, AT_DISTANCE))
        under = next(filter(None, ([other for other in some if other != body.name] for some in nearby)), [])
        support = next(iter(sorted(under, key=self._is_movable)), None) or self._later_support(body, point)
        if support is None:
            return None
        atoms: set[Atom] = {("on", body.name, support), *self._arrangement.atoms_at(body.name, target)}
        atoms &= {("on", body.name, support), *self._arrangement.atoms_at(body.name, _LIFTED @ target)}
        # A movable body that happens to lie under the pose now may be gone by then.
        atoms = {atom for atom in atoms if atom[2] == support or not self._is_movable(atom[2])}
        regions = sorted(atom[2] for atom in atoms if atom[0] == "on" and atom[2] in self._scene.regions)
        return Destination(regions[0] if regions else support, support, frozenset(atoms), name)

    def _is_movable(self, name: str) -> bool:
        return name in self._scene.bodies and bool(self._scene.bodies[name].movable)

    def _later_support(self, body: Body, point: Array) -> str | None:
        """A body that would bear the point once opened, closed or put at one of its own named poses."""
        for other in self._bodies:
            if other is not body and any(bears(other, pose, point, AT_DISTANCE) for pose in self._later_poses(other)):
                return other.name
        return None

    def _later_poses(self, body: Body) -> Iterable[Array]:
        if body.joint:
            return [body.pose, body.pose @ body.joint.motion(body.joint.open)]
        return [self._scene.poses[name] for name in self._named_poses(body)] if body.movable else []


def _contains(region: Region, points_in_parent: Array) -> bool:
    local = np.abs(apply(inverse(region.pose), points_in_parent))
    return bool((local <= (region.size[0] / 2 + REGION_SLACK, region.size[1] / 2 + REGION_SLACK, RESTING_GAP)).all())
