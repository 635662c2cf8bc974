"""Carries out single segments while watching the scene and the grasp. It detects faults; it does not handle them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from tamp_planner.execution.expectation import Expectation
from tamp_planner.execution.faults import Drifted, SceneChanged, Slipping
from tamp_planner.execution.hands import hand_at
from tamp_planner.execution.hands.hand import Hand
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.settled_world import SettledWorld
from tamp_planner.execution.threats import Sweep
from tamp_planner.execution.trajectories import end_of, is_still
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Segment
from tamp_planner.model.pose import Vector, inverse
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Held, Task

FALLEN = 0.02  # m from its place in the hand at which a load that reads as lost is believed to be


class Grasp(NamedTuple):
    body: str
    hand: Hand


class Performer:
    def __init__(self, task: Task, world: SettledWorld, motions: Motions, settings: Settings):
        self.posture = dict(task.start)  # where the plan has the joints before the next segment
        self.interrupted = False  # whether a move was begun and not finished
        self._robot, self._world, self._motions, self._settings = task.robot, world, motions, settings
        self._expected = Expectation(task, settings.scene_tolerance)
        self._version: int | None = None  # of the scene in which nothing unexpected was last seen
        self._grasp: Grasp | None = None
        self._opening: tuple[Hand, Mapping[str, float]] | None = None  # a hand that has closed, as it was before
        self._up: Vector | None = None  # of the body in the hand, as it stood
        self._recorded: Body | None = None  # the drawer in the hand, as the world last had it

    def expect(self, task: Task, version: int) -> None:
        """Go on from a state in which the rest of the plan has been checked."""
        self.posture, self._version = dict(task.start), version
        self._expected = Expectation(task, self._settings.scene_tolerance)
        if task.held and self._grasp is None:
            hand = self._hand(task.held.link)
            hand.adopt()
            self._grasp, self._opening = Grasp(task.held.body, hand), (hand, hand.gripper.postures[0])

    def _hand(self, joint_or_link: str) -> Hand:
        return hand_at(self._robot, joint_or_link, self._motions, self._settings.squeeze)

    def perform(self, segments: Sequence[Segment]) -> int:
        """Carry out the first segment, and return how many that took care of."""
        match segments:
            case [Move() as move, *_]:
                self._move(move)
            case [GripperMove() as closing, Attach() as attach, *_]:
                self._close(closing, attach)
                return 2
            case [GripperMove() as fingers, *_]:
                for joint, position in zip(fingers.joints, fingers.positions, strict=True):
                    self._hand(joint).move({joint: position})
                    self.posture[joint], self._opening = position, None
            case [Attach() as attach, *_]:
                self._close(GripperMove((), ()), attach)
            case [Detach(), *_]:
                self._record(self.posture)
                self._world.note_set_down(self._expected.carried(self.posture))
                self._expected.detach(self.posture)
                if self._grasp:
                    self._grasp.hand.release()
                    self._opening = self._opening if self._grasp.hand.gripper.joints else None
                self.release()
        return 1

    def _move(self, move: Move) -> None:
        self._opening = self._opening if self._grasp else None
        begin = dict(zip(move.joints, move.positions[0].tolist(), strict=True))
        joint, offset = max(self._motions.offsets(begin).items(), key=lambda item: item[1])
        if offset > self._settings.start_tolerance:
            raise Drifted(f"{joint} is {offset:.3f} from where the next motion begins")
        if not is_still(move):
            self.interrupted = True
            self._motions.follow(move, self._watch(move))
            self.interrupted = False
        self.posture.update(end_of(move))

    def _watch(self, move: Move) -> Callable[[Mapping[str, Reading]], None]:
        """Looks at the grasp all through a move, and at the scene whenever that changes."""
        seen = self._version  # None if a change is known, so that it is looked at at once

        @cache
        def sweep() -> Sweep:
            hand = self._expected.held.link if self._expected.held else None
            return Sweep(self._robot, self.posture, move, self._expected.carried(self.posture), hand)

        def watch(readings: Mapping[str, Reading]) -> None:
            nonlocal seen
            if self._grasp and not self._grasp.hand.holds(readings):
                raise Slipping(f"{self._grasp.body} slipped from {self._grasp.hand.noun}")
            if seen != self._world.scene_version:
                seen = self._world.scene_version
                if (changes := self._changes()) and (near := sweep().first_near(changes, self._motions.phase)):
                    raise SceneChanged(f"{near.name} changed near the robot's path")

        return watch

    def _close(self, closing: GripperMove, attach: Attach) -> None:
        hand = self._hand(attach.link)
        planned = {**self.posture, **dict(zip(closing.joints, closing.positions, strict=True))}
        self._opening = self._opening or (hand, {joint: self.posture[joint] for joint in hand.gripper.joints})
        hand.take(attach.body, planned)
        if self._expected.bodies[attach.body].joint:
            self._recorded = self._world.observe().scene.bodies.get(attach.body)
        else:
            self._world.attach(attach.body, attach.link)
        self._grasp, self.posture = Grasp(attach.body, hand), planned
        self._up = tuple(self._expected.bodies[attach.body].pose[2, :3].tolist())
        self._expected.attach(attach.body, attach.link, self.posture)
        self._world.note_taken(self._expected.held, self._expected.carried(self.posture))

    @property
    def load(self) -> str | None:
        """The loose body in the hand, which would fall if it were let go."""
        return self._grasp.body if self._grasp and self._recorded is None else None

    def settle_slip(self) -> None:
        """At rest, find out whether a suspected slip was one, and open the hand if so. Raises if that stays unclear.

        A load counts as lost only if the fingers close on nothing and it is also seen to have left them.
        """
        grasp = self._grasp
        if grasp is None or grasp.hand.holds(self._world.readings()):
            return
        if self.load is None:
            raise ExecutionFailed(f"{grasp.hand.noun} slipped off {grasp.body}, which may be stuck or locked")
        if not grasp.hand.is_empty():
            raise ExecutionFailed(f"{grasp.body} has shifted in {grasp.hand.noun}, and is still held")
        self._world.detach(grasp.body)
        gone = False
        try:
            self._motions.await_scene()
            gone = self._is_seen_to_have_left(grasp.body)
        finally:
            if not gone:
                self._world.attach(grasp.body, grasp.hand.gripper.link)
        if not gone:
            raise ExecutionFailed(
                f"the hand reads as empty, but {grasp.body} is not seen elsewhere, so it is not let go. "
                "If it has fallen, detach it in the planning scene"
            )
        self.let_go()

    def _is_seen_to_have_left(self, name: str) -> bool:
        now = self._world.observe()
        if name not in now.scene.bodies:
            return True
        shift = now.scene.bodies[name].pose[:3, 3] - self._expected.carried(now.start)[0].pose[:3, 3]
        return bool(math.hypot(*shift) > FALLEN or Arrangement(now.scene).supports(name))

    def release(self) -> None:
        """Note that the hand holds nothing. The fingers stay as they are."""
        if self.load:
            self._world.detach(self.load)
        self._grasp = self._recorded = self._version = self._up = None

    def let_go(self) -> None:
        """Give up the grasp, and open the fingers as they were before it."""
        self.release()
        self._expected.detach(self.posture)
        if self._opening:
            hand, posture = self._opening
            hand.release()
            hand.move(posture)
            self.posture, self._opening = {**self.posture, **posture}, None

    def record_drawer(self) -> None:
        """After a stop, tell the world how far a drawer in the hand has come."""
        if self._recorded:
            self._record(self._motions.positions())

    def _record(self, posture: Mapping[str, float]) -> None:
        """Write a held drawer and its contents back, unless something else is seen to keep them up to date."""
        if self._recorded is None or self._recorded.joint is None:
            return
        seen = self._world.observe().scene.bodies.get(self._recorded.name)
        if seen and seen.joint and abs(seen.joint.value - self._recorded.joint.value) < 1e-6:
            moved = self._expected.carried(posture)
            for body in moved:
                self._world.move_body(body)
            self._recorded = moved[0]

    def with_grasp(self, task: Task) -> Task:
        """An observed task, with what only we know: which way up the load stood, or that the hand holds a handle."""
        if task.held and self._up:
            return replace(task, held=replace(task.held, up=self._up))
        if self._grasp is None or self._recorded is None or self._grasp.body not in task.scene.bodies:
            return task
        name, link = self._grasp.body, self._grasp.hand.gripper.link
        link_from_body = inverse(self._robot.link_poses(task.start)[link]) @ task.scene.bodies[name].present_pose
        return replace(task, held=Held(name, link, link_from_body))

    def _changes(self) -> list[Body]:
        version = self._world.scene_version
        if version == self._version:
            return []
        changes = self._expected.changes(self._world.observe().scene)
        self._version = None if changes else version
        return changes

    @property
    def releasing(self) -> bool:
        return self._grasp is None and self._opening is not None

    def surprised(self) -> bool:
        """Whether the scene or the robot's posture is other than the one on which the plan was last checked."""
        fingers = self._robot.finger_joints
        offsets = self._motions.offsets({j: self.posture[j] for j in self._robot.driven if j not in fingers})
        return max(offsets.values()) > self._settings.start_tolerance or bool(self._changes())
