"""Carries out single segments while watching the scene and the grasp. It detects faults; it does not handle them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tamp_planner.execution.expectation import Expectation
from tamp_planner.execution.faults import Drifted, Slipping
from tamp_planner.execution.hands import hand_at
from tamp_planner.execution.hands.hand import Hand
from tamp_planner.execution.lookout import Lookout
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.perception.belief import Belief
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.trajectories import end_of, is_still
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Step
from tamp_planner.model.pose import Vector, inverse
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Held, Task

FALLEN = 0.02  # m from its place in the hand at which a load that reads as lost is believed to be


class Grasp(NamedTuple):
    body: str
    hand: Hand


class Performer:
    def __init__(self, task: Task, world: Belief, motions: Motions, settings: Settings):
        self.posture = dict(task.start)  # where the plan has the joints before the next segment
        self.interrupted = False  # whether a move was begun and not finished
        self._robot, self._world, self._motions, self._settings = task.robot, world, motions, settings
        self._expected = Expectation(task, settings.scene_tolerance)
        self.lookout = Lookout(task, world, motions, settings)
        self._grasp: Grasp | None = None
        self._opening: tuple[Hand, Mapping[str, float]] | None = None  # a hand that has closed, as it was before
        self._up: Vector | None = None  # of the body in the hand, as it stood
        self._pulling_since: float | None = None  # if the hand is on a handle

    def expect(self, task: Task, version: int) -> None:
        """Go on from a state in which the rest of the plan has been checked."""
        self.posture = dict(task.start)
        self.lookout.reset(version)
        self._expected = Expectation(task, self._settings.scene_tolerance)
        if task.held and self._grasp is None:
            hand = self._hand(task.held.link)
            hand.adopt()
            self._grasp, self._opening = Grasp(task.held.body, hand), (hand, hand.gripper.postures[0])

    @property
    def expected(self) -> Mapping[str, Body]:
        """The bodies as the rest of the plan has them."""
        return self._expected.bodies

    def _hand(self, joint_or_link: str) -> Hand:
        return hand_at(self._robot, joint_or_link, self._motions, self._settings.squeeze)

    def perform(self, step: Step) -> int:
        """Carry out the step's first segment, and return how many that took care of."""
        match step.segments:
            case [Move() as move, *_]:
                self._move(step, move)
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
                self._expected.detach(self.posture)
                if self._grasp:
                    self._grasp.hand.release()
                    self._opening = self._opening if self._grasp.hand.gripper.joints else None
                self.release()
        return 1

    def _move(self, step: Step, move: Move) -> None:
        self._opening = self._opening if self._grasp else None
        begin = dict(zip(move.joints, move.positions[0].tolist(), strict=True))
        joint, offset = max(self._motions.offsets(begin).items(), key=lambda item: item[1])
        if offset > self._settings.start_tolerance:
            raise Drifted(f"{joint} is {offset:.3f} from where the next motion begins")
        if not is_still(move):
            glance = self.lookout.glance(step, move, lambda: self.with_grasp(self._world.observe()), self.posture)
            look = self.lookout.watch(step, move, self.posture, self._expected)

            def watch(readings: Mapping[str, Reading]) -> None:
                if self._grasp and not self._grasp.hand.holds(readings):
                    raise Slipping(f"{self._grasp.body} slipped from {self._grasp.hand.noun}")
                look()

            self.interrupted = True
            self._motions.follow(move, watch, glance)
            self.interrupted = False
        self.posture.update(end_of(move))

    def _close(self, closing: GripperMove, attach: Attach) -> None:
        hand = self._hand(attach.link)
        planned = {**self.posture, **dict(zip(closing.joints, closing.positions, strict=True))}
        self._opening = self._opening or (hand, {joint: self.posture[joint] for joint in hand.gripper.joints})
        hand.take(attach.body, planned)
        if self._expected.bodies[attach.body].joint:
            self._pulling_since = self._motions.now()
        else:
            self._world.attach(attach.body, attach.link)
        self._grasp, self.posture = Grasp(attach.body, hand), planned
        self._up = tuple(self._expected.bodies[attach.body].pose[2, :3].tolist())
        self._expected.attach(attach.body, attach.link, self.posture)

    @property
    def load(self) -> str | None:
        """The loose body in the hand, which would fall if it were let go."""
        return self._grasp.body if self._grasp and self._pulling_since is None else None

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
        self._grasp = self._pulling_since = self._up = None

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
        if self._pulling_since is not None:
            self._record(self._motions.positions())

    def _record(self, posture: Mapping[str, float]) -> None:
        """Believe a held drawer and its contents to have come along."""
        if self._pulling_since is not None:
            for body in self._expected.carried(posture):
                self._world.move_body(body, self._pulling_since)

    def with_grasp(self, task: Task) -> Task:
        """An observed task, with what only we know: which way up the load stood, or that the hand holds a handle."""
        if task.held and self._up:
            return replace(task, held=replace(task.held, up=self._up))
        if self._grasp is None or self._pulling_since is None or self._grasp.body not in task.scene.bodies:
            return task
        name, link = self._grasp.body, self._grasp.hand.gripper.link
        link_from_body = inverse(self._robot.link_poses(task.start)[link]) @ task.scene.bodies[name].present_pose
        return replace(task, held=Held(name, link, link_from_body))

    @property
    def releasing(self) -> bool:
        return self._grasp is None and self._opening is not None

    def has_drifted(self) -> bool:
        """Whether the odometry needs correcting. A hand on a handle cannot be shifted."""
        return self._pulling_since is None and self._world.drift() > self._settings.scene_tolerance

    def surprised(self) -> bool:
        """Whether the scene or the robot's posture is other than the one on which the plan was last checked."""
        free = {*self._robot.finger_joints, *self.lookout.head_joints}
        offsets = self._motions.offsets({j: self.posture[j] for j in self._robot.driven if j not in free})
        return (
            max(offsets.values()) > self._settings.start_tolerance
            or self.has_drifted()
            or bool(self.lookout.changes(self._expected))
        )
