"""A task and its plan as coloured things on tracks, with what there is to say about them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from tamp_planner.checking.validation import as_the_task_spells, judged
from tamp_planner.geometry.support import bounds
from tamp_planner.model.errors import TampError
from tamp_planner.model.names import fold
from tamp_planner.model.plan import Plan
from tamp_planner.model.pose import Array, translation
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Source, Task
from tamp_planner.settling import settle
from tamp_planner.viewer.recording import Recording, Track
from tamp_planner.viewer.triangles import Triangles, boxes, ribbon, triangles_of

Colour: TypeAlias = tuple[float, ...]

MARKED = (0.95, 0.1, 0.1)
ROBOT, HAND, FIXED, JOINTED = (0.93, 0.93, 0.95), (0.3, 0.33, 0.38), (0.74, 0.7, 0.64), (0.72, 0.52, 0.32)
REGION, BASE_PATH, FLOOR_TILES = (0.55, 0.82, 0.6), (0.25, 0.5, 0.9), ((0.86, 0.88, 0.9), (0.82, 0.84, 0.87))
MOVABLE = ((0.16, 0.47, 0.85), (0.98, 0.68, 0.1), (0.1, 0.62, 0.45), (0.58, 0.38, 0.8), (0.2, 0.76, 0.86))
MOST_TILES_A_SIDE = 60
_STILL = Track(np.zeros(1), np.array([[0, 0, 0, 0, 0, 0, 1.0]]))


@dataclass(frozen=True, eq=False)
class Thing:
    name: str
    kind: Literal["robot", "fixed", "movable", "region", "ground"]
    triangles: Triangles
    colour: Colour
    track: Track


class Exhibit:
    """`problem` is why there is no plan or why the plan is invalid, and `marked` are the names that it concerns."""

    def __init__(self, task: Task, plan: Plan | None = None):
        self.task, self.plan = task, plan
        self.problem = ""
        self.marked: list[str] = []
        try:
            self._judge()
        except TampError as error:  # a scene is worth a look even if its goal cannot be read
            self.problem = f"{error.status.label}: {error}"
        self.recording = Recording(self.task, as_the_task_spells(plan.steps if plan else (), task))
        things = itertools.chain(self._links(), self._bodies(), self._regions(), self._ground())
        self.things = [thing for thing in things if len(thing.triangles.faces)]

    @property
    def goal(self) -> str:
        goal = self.task.goal
        return goal.text if isinstance(goal, Source) else f"joints {dict(goal.joints)}" if goal else ""

    def extent(self) -> Array:
        """The low and the high corner of where things happen: around the robot and what it can move."""
        tracks, bodies = self.recording, self.task.scene.bodies.values()
        points = [track.values[:, :3] for track in tracks.frames[len(BASE_JOINTS) * self.task.robot.mobile :]]
        points += [bounds(body) for body in bodies if body.movable or body.joint or body.name in self.marked]
        points += [(tracks.bodies[r.parent].pose(0) @ r.pose)[None, :3, 3] for r in self.task.scene.regions.values()]
        everywhere = np.concatenate(points)
        return np.array([everywhere.min(axis=0) - 0.1, everywhere.max(axis=0) + 0.1])

    def _judge(self) -> None:
        if self.plan and self.plan.succeeded:
            self.task, verdict = judged(self.task, self.plan)
            if verdict.fault:
                self.problem, self.marked = f"invalid plan: {verdict.message}", list(verdict.fault.bodies)
            return
        self.task = settle(self.task).task
        if self.plan:
            self.problem, named = f"{self.plan.status.label}: {self.plan.message}", set(map(fold, self.plan.objects))
            self.marked = [name for name in (*self.task.scene.bodies, *self.task.scene.regions) if fold(name) in named]

    def _links(self) -> Iterator[Thing]:
        robot = self.task.robot
        hands = {link for arm in robot.arms for link in robot.hand_links(arm.gripper)}
        for link, parts in robot.links.items():
            frame, mount = self.recording.mounts[link]
            triangles = triangles_of(Part(part.shape, mount @ part.pose) for part in parts)
            yield Thing(link, "robot", triangles, HAND if link in hands else ROBOT, self.recording.frames[frame])

    def _bodies(self) -> Iterator[Thing]:
        palette = itertools.cycle(MOVABLE)
        for name, body in self.task.scene.bodies.items():
            colour = body.color or (JOINTED if body.joint else next(palette) if body.movable else FIXED)
            kind: Literal["movable", "fixed"] = "movable" if body.movable or body.joint else "fixed"
            yield Thing(
                name, kind, triangles_of(body.parts), self._or_marked(name, colour), self.recording.bodies[name]
            )

    def _regions(self) -> Iterator[Thing]:
        for name, region in self.task.scene.regions.items():
            sheet = triangles_of([Part(Box((*region.size, 0.001)), region.pose @ translation((0, 0, 0.001)))])
            yield Thing(name, "region", sheet, self._or_marked(name, REGION), self.recording.bodies[region.parent])

    def _or_marked(self, name: str, colour: Colour) -> Colour:
        return MARKED if name in self.marked else tuple(colour[:3])

    def _ground(self) -> Iterator[Thing]:
        if not self.task.robot.mobile:
            return
        low, high = self.extent()[:, :2] + [[-2], [2]]
        side = max(0.5, float((high - low).max()) / MOST_TILES_A_SIDE)
        cells = np.mgrid[low[0] // side : high[0] // side + 1, low[1] // side : high[1] // side + 1].reshape(2, -1).T
        for shade, colour in enumerate(FLOOR_TILES):
            tiles = cells[cells.sum(axis=1) % 2 == shade]
            centres = np.c_[(tiles + 0.5) * side, np.full(len(tiles), -0.002)]
            yield Thing("floor", "ground", boxes(centres, np.array([[side, side, 0.0]])), colour, _STILL)
        route = self.recording.frames[len(BASE_JOINTS)].values[:, :3]
        yield Thing("base path", "ground", ribbon(route + np.array([0, 0, 0.002]), 0.02), BASE_PATH, _STILL)
