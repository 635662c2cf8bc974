"""Faults to inject into the execution of a plan, at seeded random moments and places."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tamp_planner.execution.trajectories import Curve
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.geometry.support import bounds, foot
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Attach, Detach, Move, Plan
from tamp_planner.model.pose import Array, apply, inverse, rotation, to_values, translation
from tamp_planner.model.task import Task
from tamp_planner.sim.faults import Fault

OBSTACLE = "injected obstacle"
NOTICE = 0.6  # s for which the robot stays clear of a new obstacle even if it does not react
SAMPLE_PERIOD = 0.05
FINGER_ROOM = 0.04
HAND_LENGTH = 0.12
TRIES = 300


@dataclass(frozen=True)
class Handling:
    """The plan has a body in the hand between two times."""

    body: str
    link: str
    taken: float
    released: float


class Timeline:
    """A plan's moves end to end, on the clock by which faults are timed."""

    def __init__(self, task: Task, plan: Plan, rng: np.random.Generator):
        self.task, self.rng = task, rng
        self.handlings: list[Handling] = []
        times, rows, taken = [0.0], [[plan.start[joint] for joint in task.robot.driven]], (0.0, "")
        for segment in (segment for step in plan.steps for segment in step.segments):
            if isinstance(segment, Move):
                samples = np.linspace(0, segment.times[-1], 2 + int(segment.times[-1] / SAMPLE_PERIOD))[1:]
                columns = [task.robot.driven.index(joint) for joint in segment.joints]
                block = np.tile(rows[-1], (len(samples), 1))
                block[:, columns] = Curve(segment).position(samples)
                times, rows = times + (times[-1] + samples).tolist(), rows + block.tolist()
            elif isinstance(segment, Attach):
                taken = (times[-1], segment.link)
            elif isinstance(segment, Detach):
                self.handlings.append(Handling(segment.body, taken[1], taken[0], times[-1]))
        self._times, self._rows = np.array(times), np.array(rows)
        self.loose = [each for each in self.handlings if not task.scene.bodies[each.body].joint]

    def any_time(self) -> float:
        return self.rng.uniform(0.02, 0.85) * self._times[-1]

    def any_carrying(self) -> Handling:
        return self.loose[self.rng.integers(len(self.loose))]

    def posture(self, time: float) -> dict[str, float]:
        row = self._rows[min(int(np.searchsorted(self._times, time)), len(self._rows) - 1)]
        return dict(zip(self.task.robot.driven, row.tolist(), strict=True))

    def clearance(self, point: Array, times: Array) -> float:
        """The least distance from a point to the boxes round the robot's parts, at these times."""
        robot, rows = self.task.robot, self._rows[np.minimum(np.searchsorted(self._times, times), len(self._rows) - 1)]
        poses, least = robot.link_poses(dict(zip(robot.driven, rows.T, strict=True))), math.inf
        for link, parts in robot.links.items():
            for outline in (part.outline() for part in parts):
                local = (inverse(poses[link]) @ (*point, 1.0))[..., :3]
                outside = local - np.clip(local, outline.min(axis=0), outline.max(axis=0))
                least = min(least, float(np.linalg.norm(outside, axis=-1).min()))
        return least

    def gives_notice(self, point: Array, radius: float, time: float) -> bool:
        return self.clearance(point, np.arange(time, time + NOTICE, SAMPLE_PERIOD)) > radius + FINGER_ROOM


def _slip(timeline: Timeline) -> Fault:
    """Just after lifting, so that the object falls back on to its support."""
    carrying = timeline.any_carrying()

    def hand_height(time: float) -> float:
        return timeline.task.robot.link_poses(timeline.posture(time))[carrying.link][2, 3]

    times = np.arange(carrying.taken, carrying.released, SAMPLE_PERIOD)
    return Fault(
        kind="drop", after=next((t for t in times if hand_height(t) > hand_height(times[0]) + 0.005), times[0])
    )


def _drop(timeline: Timeline) -> Fault:
    carrying = timeline.any_carrying()
    return Fault(
        kind="drop", after=np.interp(timeline.rng.uniform(0, 0.7), (0, 1), (carrying.taken, carrying.released))
    )


def _moved_target(timeline: Timeline) -> Fault | None:
    """The first object to be picked slides and turns on its support, while the hand is on its way."""
    rng, first, scene = timeline.rng, timeline.loose[0], timeline.task.scene
    body, arrangement = scene.bodies[first.body], Arrangement(scene)
    supports = arrangement.supports(body.name)
    others = [bounds(other) for other in scene.bodies.values() if other.movable and other is not body]
    for _ in range(TRIES):
        after, heading = rng.uniform(0, max(0.0, first.taken - NOTICE)), rng.uniform(0, math.tau)
        shift = rng.uniform(0.03, 0.1) * np.array([math.cos(heading), math.sin(heading), 0])
        pose = translation(shift) @ body.pose @ rotation((0, 0, 1), rng.uniform(-1, 1))
        box = bounds(body, pose) + FINGER_ROOM * np.array([[-1, -1, 0], [1, 1, 0]])
        corners = [(x, y, box[0, 2]) for x in box[:, 0] for y in box[:, 1]]
        borne = all(set(supports) & set(arrangement.bodies_under(np.array(corner))) for corner in corners)
        crowded = any(((box[0] < other[1]) & (other[0] < box[1])).all() for other in others)
        free = borne and not crowded and not _inside_a_support(box, arrangement, supports)
        if free and timeline.gives_notice(pose[:3, 3], float(np.linalg.norm(body.outline, axis=1).max()), after):
            return Fault(kind="move_object", object=body.name, pose=tuple(to_values(pose)), after=after)
    return None


def _inside_a_support(box: Array, arrangement: Arrangement, supports: list[str]) -> bool:
    """A table may have a wall or a step of its own."""
    points = np.array([(x, y, foot(box)[2] + 0.02) for x in box[:, 0] for y in box[:, 1]])
    for name in supports:
        for part in arrangement.scene.bodies[name].parts:
            local, outline = apply(inverse(arrangement.pose(name) @ part.pose), points), part.shape.outline()
            if ((local > outline.min(axis=0)) & (local < outline.max(axis=0))).all(axis=1).any():
                return True
    return False


def _obstacle(timeline: Timeline) -> Fault | None:
    """A box appears where the base, or a fixed robot's hand, is about to be, but clear of where things are handled."""
    rng, robot = timeline.rng, timeline.task.robot
    size = (0.25, 0.25, 0.4) if robot.mobile else (0.04, 0.04, 0.04)
    radius = math.hypot(*size) / 2
    stations = np.array([(each.taken, each.released) for each in timeline.handlings]).ravel()
    for _ in range(TRIES):
        after = timeline.any_time()
        ahead = timeline.posture(after + NOTICE + rng.uniform(0, 8 if robot.mobile else 1))
        if robot.mobile:
            centre = np.array([ahead["odom_x"], ahead["odom_y"], size[2] / 2])
        else:
            gripper = robot.arms[0].gripper
            centre = apply(
                robot.link_poses(ahead)[gripper.link], rng.uniform(0, HAND_LENGTH) * np.array(gripper.approach)
            )
        if timeline.clearance(centre, stations) > radius + FINGER_ROOM and timeline.gives_notice(centre, radius, after):
            return Fault(kind="obstacle", object=OBSTACLE, box=size, pose=centre.tolist(), after=after)
    return None


def _at_any_time(kind: str, **options: object) -> Callable[[Timeline], Fault]:
    return lambda timeline: Fault.model_validate({"kind": kind, "after": timeline.any_time(), **options})


def _missed_grasp(timeline: Timeline, times: int = 1) -> Fault:
    handling = timeline.handlings[timeline.rng.integers(len(timeline.handlings))]
    return Fault(kind="missed_grasp", after=max(0.0, handling.taken - 0.5), times=times)


# name: how to make the fault (None if this plan has no room for it), and the status with which the goal should end.
# A status of None depends on where the object lands.
SCENARIOS: dict[str, tuple[Callable[[Timeline], Fault | None], Status | None]] = {
    "missed grasp": (_missed_grasp, Status.SUCCESS),
    "slip on lifting": (_slip, None),
    "drop while carrying": (_drop, None),
    "target moved": (_moved_target, Status.SUCCESS),
    "new obstacle": (_obstacle, Status.SUCCESS),
    "controller rejects": (_at_any_time("reject"), Status.EXECUTION_FAILED),
    "controller aborts": (_at_any_time("abort"), Status.EXECUTION_FAILED),
    "controller hangs": (_at_any_time("hang"), Status.EXECUTION_FAILED),
    "joint states silent for 2 s": (_at_any_time("silence"), Status.SUCCESS),
    "joint states lost": (_at_any_time("silence", duration=math.inf), Status.SCENE_UNAVAILABLE),
    "every grasp misses": (lambda timeline: _missed_grasp(timeline, 1000), Status.EXECUTION_FAILED),
}
