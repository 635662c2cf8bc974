"""Watching the scene during motions: where the head looks, and which changes are worth a stop."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from tamp_planner.embodiment.head import head_of
from tamp_planner.execution.correction import target_of
from tamp_planner.execution.expectation import Expectation
from tamp_planner.execution.faults import Looking, SceneChanged, SeenOff
from tamp_planner.execution.gaze import glances
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.perception.belief import Belief
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.threats import Sweep
from tamp_planner.execution.trajectories import straight
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.plan import Attach, Detach, Move, Plan, Step
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.scene import Body
from tamp_planner.model.task import JointGoal, Task

APPROACH = 0.15  # m of the hand's way to its target, before which the target's pose must be known
LAST_WORD = 0.02  # m of it, within which nothing slight is corrected any more
HORIZON = 0.5  # s of the plan within which a slight change is near
FRESH = 1.0  # s for which a pose is fresh
LARGEST_DRIFT = 0.03  # m that is put up with until the approach or the end of a move


class Lookout:
    def __init__(self, task: Task, world: Belief, motions: Motions, settings: Settings):
        self.awaited: str | None = None  # the target for which the robot last stopped to look
        self._robot, self._world, self._motions, self._settings = task.robot, world, motions, settings
        self._head = head_of(task.robot) if settings.look_time and not isinstance(task.goal, JointGoal) else None
        self._rest: Mapping[str, float] = {}  # the head's posture in the plan, once we have turned it
        self._glances: dict[Move, Move] = {}
        self._version: int | None = None  # of the scene in which nothing unexpected was last seen
        self._looked_for: set[str] = set()  # since the last grasp or release

    @property
    def head_joints(self) -> tuple[str, ...]:
        return tuple(self._rest)

    def adopt(self, plan: Plan) -> None:
        """The head is left to a plan that moves it."""
        if self._head and any({*self._head.joints} & {*move.joints} for step in plan.steps for move in step.moves):
            self._turn_back()
            self._head, self._rest = None, {}

    def with_head_at_rest(self, task: Task) -> Task:
        """Plans are checked and made so. Each step is checked with the turned head as it comes."""
        return replace(task, start={**task.start, **self._rest})

    def reset(self, version: int) -> None:
        self._version, self._glances = version, {}

    def glance(self, step: Step, move: Move, observe: Callable[[], Task], posture: Mapping[str, float]) -> Move | None:
        """The head's motion during a move, which is the first segment of what is left of the step."""
        if self._head is None or not self._motions.may_use(self._head.joints):
            self._rest = {}
            return None
        if move not in self._glances:
            task, joints = observe(), self._head.joints
            self._rest = self._rest or {joint: posture[joint] for joint in joints}
            task = replace(task, start={**posture, **{joint: task.start[joint] for joint in joints}})
            self._glances = glances(task, step, self._head, self._rest) or {}
            if not self._glances:
                self._turn_back()
        return self._glances.get(move)

    def finish(self) -> None:
        """Leave the head as it was found. The goal does not depend on that."""
        if self._rest and self._motions.may_use(self._rest):
            with suppress(ExecutionFailed):
                self._turn_back()

    def _turn_back(self) -> None:
        if self._rest and max(self._motions.offsets(self._rest).values()) > self._settings.start_tolerance:
            self._motions.follow(straight(self._robot, self._motions.positions(), self._rest), lambda readings: None)

    def changes(self, expected: Expectation) -> list[Body]:
        version = self._world.scene_version
        if version == self._version:
            return []
        changes = expected.changes(self._world.observe().scene)
        self._version = None if changes else version
        return changes

    def watch(self, step: Step, move: Move, posture: Mapping[str, float], expected: Expectation) -> Callable[[], None]:
        """A function to call all through a move. It raises if the robot should stop and see."""
        world, motions, began = self._world, self._motions, self._motions.now()
        scene = world.observe().scene
        event = next((each for each in step.segments[1:] if isinstance(each, Move | Attach | Detach)), None)
        target = target_of(scene, step, event) if event else None
        link = event.link if isinstance(event, Attach) else expected.held.link if expected.held else None
        approach, last_word = self._times_left(move, posture, link if isinstance(event, Attach | Detach) else None)
        pulling = expected.held is not None and expected.bodies[expected.held.body].joint is not None
        drives = self._head is not None and BASE_JOINTS[0] in move.joints and approach > 0
        seen, slight = self._version, list[Body]()
        self._looked_for &= {target}

        @cache
        def sweep() -> Sweep:
            hand = expected.held.link if expected.held else None
            return Sweep(self._robot, posture, move, expected.carried(posture), hand)

        def look() -> None:
            nonlocal seen, slight
            if seen != world.scene_version:
                seen, changes = world.scene_version, self.changes(expected)
                now = world.observe().scene if changes else scene
                slight = [body for body in changes if expected.is_slight(body, now)]
                others = [body for body in changes if body not in slight]
                if others and (near := sweep().first_near(others, motions.phase)):
                    raise SceneChanged(f"{near.name} changed near the robot's path")
            if motions.phase > last_word or pulling:
                return
            if slight and (near := sweep().first_near(slight, motions.phase, motions.phase + HORIZON)):
                raise SeenOff(f"{near.name} is seen a little off")
            arriving = motions.phase >= approach
            if world.drift() > (self._settings.scene_tolerance * 1.5 if arriving else LARGEST_DRIFT):
                raise SeenOff(f"the odometry has drifted by {world.drift():.3f} m")
            if arriving and target and target not in self._looked_for:
                self._looked_for.add(target)
                if self._is_stale(target, isinstance(event, Attach), began if drives else -math.inf):
                    self.awaited = target
                    raise Looking(f"waiting to see {target}")

        return look

    def _times_left(self, move: Move, posture: Mapping[str, float], link: str | None) -> tuple[float, float]:
        """When the hand's approach begins, and when it is too late to correct it. Never, if it approaches nothing."""
        if link is None:
            return math.inf, math.inf
        hands = self._robot.link_poses({**posture, **dict(zip(move.joints, move.positions.T, strict=True))})[link]
        points = np.broadcast_to(hands[..., :3, 3], (len(move.times), 3))
        along = np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        approach, last_word = np.interp(along[-1] - np.array([APPROACH, LAST_WORD]), along, move.times)
        return float(approach), float(last_word)

    def _is_stale(self, target: str, to_take: bool, since: float) -> bool:
        """It has dropped out, or a camera that reports other things has not reported it during this drive."""
        track = self._world.tracks.get(target)
        if track is None or track.missing is not None:
            return track is not None
        streaming = any(other.jitters and other.seen > since for other in self._world.tracks.values())
        return streaming and (to_take or track.jitters) and track.seen < since

    def await_target(self) -> None:
        """Wait briefly for a fresh pose, and go on without. A target that has dropped out is waited for until lost."""
        name, self.awaited, since = self.awaited, None, self._motions.now()
        if name is not None:
            self._motions.wait(self._settings.object_memory + FRESH, lambda: not self._world.is_missing(name))
            tracks = self._world.tracks
            self._motions.wait(
                self._settings.look_time,
                lambda: (
                    self._world.is_missing(name)
                    or name not in tracks
                    or (tracks[name].seen > since - FRESH and not tracks[name].doubtful)
                ),
            )
