"""The world as execution believes it: poses filtered, drop-outs bridged, and the odometry's drift taken out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from tamp_planner.execution.perception.odometry import Drift, base_in, move_in, yaw_of
from tamp_planner.execution.perception.track import STILL, Track
from tamp_planner.execution.ports import Clock, Reading, World
from tamp_planner.execution.settings import Settings
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Voxels
from tamp_planner.model.task import Held, Task
from tamp_planner.settling import settle


class Belief:
    """A `World` over another. Its frame is the plan's: the odometry frame as it was when the run began."""

    def __init__(self, task: Task, world: World, clock: Clock, settings: Settings):
        self.tracks = {name: Track(body) for name, body in task.scene.bodies.items()}
        self.lost: set[str] = set()  # bodies that have been missing for longer than they are remembered
        self._planned, self._world, self._clock, self._settings = task, world, clock, settings
        self._last = task  # as the world last reported it
        self._reported: dict[str, Body] = {}
        self._vacated: dict[str, Body] = {}  # a map keeps the cells of a body that we moved until it sees them free
        self._regions = dict(task.scene.regions)
        self._held: Held | None = None  # as we took it, where the world has it by one noisy report
        self._drift, self._plan_from_odom = Drift(), identity()  # the latter is in use, and lags the estimate
        self._version, self._world_version, self._believed = 0, -1, list[object]()

    @property
    def scene_version(self) -> int:
        self._update()
        return self._version

    def readings(self) -> Mapping[str, Reading]:
        readings = self._world.readings()
        if not self._planned.robot.mobile:
            return readings
        self._drift.travel(np.array([readings[joint].position for joint in BASE_JOINTS]))
        base = base_in(self._plan_from_odom, {joint: readings[joint].position for joint in BASE_JOINTS})
        return {**readings, **{joint: readings[joint]._replace(position=base[joint]) for joint in base}}

    def observe(self) -> Task:
        self._update(anew=True)
        task = self._last
        start = {**task.start, **base_in(self._plan_from_odom, task.start)} if task.robot.mobile else task.start
        bodies, held = {name: track.body for name, track in self.tracks.items()}, task.held
        if held:
            held = self._held if self._held and self._held.body == held.body else held
            pose = task.robot.link_poses(start)[held.link] @ held.link_from_body
            bodies[held.body] = replace(bodies.get(held.body) or task.scene.bodies[held.body], pose=pose)
        regions = {name: region for name, region in self._regions.items() if region.parent in bodies}
        scene = replace(task.scene, bodies=bodies, regions=regions)
        return settled(replace(task, start=start, held=held, scene=scene), self._vacated.values())

    def attach(self, body: str, link: str) -> None:
        now = self.observe()
        self._held = Held(body, link, inverse(now.robot.link_poses(now.start)[link]) @ now.scene.bodies[body].pose)
        self.tracks[body].missing = None
        self._vacated.setdefault(body, now.scene.bodies[body])
        if body not in self._last.scene.bodies:  # it is out of view behind the hand
            self._tell(now.scene.bodies[body])
        self._world.attach(body, link)

    def detach(self, body: str) -> None:
        if carried := self.observe().scene.bodies.get(body):
            self.tracks.setdefault(body, Track(carried)).place(carried, self._last.uncertainty_of(carried))
        self._world.detach(body)
        self._held, self._world_version = None, -1
        self._reported.pop(body, None)

    def move_body(self, body: Body, untouched_since: float = math.inf) -> None:
        """Believe the body to be here. The world is told too, unless it has reported the body since that time."""
        if track := self.tracks.get(body.name):
            self._vacated.setdefault(body.name, track.body)
            track.place(body)
            if track.seen < untouched_since:
                self._tell(body)

    def is_missing(self, name: str) -> bool:
        """Whether a body has dropped out of the reports, and is still remembered."""
        self._update()
        return name in self.tracks and self.tracks[name].missing is not None

    def to_odometry(self, move: Move) -> Move:
        """The move as a base's controller must be sent it."""
        return move_in(inverse(self._plan_from_odom), move)

    def drift(self) -> float:
        """By how many metres the hand may be off, for drift that has been noticed and not yet allowed for."""
        if not self._planned.robot.mobile:
            return 0.0
        here, there = (base_in(frame, self._last.start) for frame in (self._plan_from_odom, self._drift.plan_from_odom))
        turn = yaw_of(self._drift.plan_from_odom @ inverse(self._plan_from_odom))
        return math.dist(*([each[joint] for joint in BASE_JOINTS[:2]] for each in (here, there))) + abs(turn) / 2

    def allow_for_drift(self) -> None:
        """The base's readings jump, so the robot must be standing."""
        self._plan_from_odom = self._drift.plan_from_odom

    def _tell(self, body: Body) -> None:
        self._reported[body.name] = told = replace(body, pose=inverse(self._plan_from_odom) @ body.pose)
        self._world.move_body(told)

    def _update(self, anew: bool = False) -> None:
        now, version = self._clock.now(), self._world.scene_version
        if anew or version != self._world_version:
            self._last = self._world.observe()
        if version != self._world_version:
            self._world_version = version
            self._take_in(self._last, now)
        for name, track in list(self.tracks.items()):
            track.review(now, self._settings.scene_tolerance)
            if track.missing is not None and now > track.missing + self._settings.object_memory:
                self.lost.add(name)
                del self.tracks[name]
        believed: list[object] = [
            self._last.held and self._last.held.body,
            *(track.body for track in self.tracks.values()),
        ]
        if believed != self._believed:
            self._believed, self._version = believed, self._version + 1

    def _take_in(self, task: Task, now: float) -> None:
        bodies = task.scene.bodies
        self._regions.update(task.scene.regions)
        fresh = [body for name, body in bodies.items() if _differs(body, self._reported.get(name))]
        fresh = [body for body in fresh if not (task.held and task.held.body == body.name)]
        self._reported.update({body.name: body for body in fresh})
        if task.robot.mobile:
            self._sight_furniture(fresh)
        for reported in fresh:
            body = _taken_through(self._drift.plan_from_odom, reported)
            track = self.tracks.setdefault(body.name, Track(body))
            if _is_map(body):
                track.place(body)
            else:
                track.body = _with_notes_of(body, track.body)
                track.report(body, now)
        self.lost -= bodies.keys()
        for name, track in list(self.tracks.items()):
            if name in bodies:
                track.missing = None
            elif _is_map(track.body):
                del self.tracks[name]
            elif track.missing is None:
                track.missing = now

    def _sight_furniture(self, fresh: list[Body]) -> None:
        """Several at once, or one that is reported all the time. Else it may be a table that someone pushed."""
        known = [(body, self.tracks[body.name]) for body in fresh if body.name in self.tracks and not _is_map(body)]
        fixed = [(body, track) for body, track in known if not (body.can_move or track.body.can_move or body.joint)]
        for body, track in fixed:
            if len(fixed) > 1 or track.jitters:
                self._drift.sight(track.body.pose, body.pose)


def settled(task: Task, vacated: Iterable[Body] = ()) -> Task:
    """The task with its bodies at rest on their supports, as it is read for planning."""
    try:
        return settle(task, vacated).task
    except InvalidRequest:  # a body of the goal has gone, which is for the check of the plan to say
        return task


def _differs(body: Body, last: Body | None) -> bool:
    if last is None or body is last:
        return last is None
    moved = np.abs(body.present_pose - last.present_pose).max() > STILL / 100
    return moved or (body.parts is not last.parts and (_is_map(body) or not np.array_equal(body.outline, last.outline)))


def _is_map(body: Body) -> bool:
    return any(isinstance(part.shape, Voxels) for part in body.parts)


def _taken_through(frame: Pose, body: Body) -> Body:
    return body if np.array_equal(frame, identity()) else replace(body, pose=frame @ body.pose)


def _with_notes_of(reported: Body, believed: Body) -> Body:
    """A body may have become movable since the plan was made."""
    return believed if reported.movable in (None, believed.movable) else replace(believed, movable=reported.movable)
