"""Replaying a plan's motions in the PyBullet mirror, as timed and as sent."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tamp_planner.checking import handling
from tamp_planner.checking.allowances import Allowances
from tamp_planner.checking.collisions import CollisionSearch
from tamp_planner.checking.fault import Broken, Fault
from tamp_planner.checking.limits import Limits
from tamp_planner.checking.paths import MOST_STATES, joined, spline_detours, straight_path
from tamp_planner.checking.sweep import Sweep
from tamp_planner.geometry.mirror import Mirror
from tamp_planner.geometry.mirror_pieces import contact
from tamp_planner.geometry.mirror_robot import mirror_robot
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Segment, Step
from tamp_planner.model.pose import Array, identity
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import Task

STATES_A_SWEEP = 600


def first_fault(
    task: Task,
    steps: Sequence[Step],
    on_step: Callable[[Mirror], None] | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Fault | None:
    """The first rule that the motions break, starting from the task's state, or None.

    The steps may be what is left of a plan, the first of them part-way done. Contacts that are there at the start are
    tolerated while they get no deeper. `on_step` is given the mirror after each step, and may raise `Broken`.
    `checkpoint` is called often, and may raise to end the check.
    """
    replay = _Replay(task, checkpoint)
    try:
        for number, step in enumerate(steps):
            replay.run(number, step)
            if on_step:
                replay.catch_up()
                on_step(replay.mirror)
        replay.catch_up()
    except _Found as found:
        return found.fault
    except Broken as broken:
        return broken.at(number, None)
    return None


def warm_up(robot: Robot) -> None:
    """Start PyBullet and give it the robot's shapes, so that the first check is as quick as any."""
    for piece in mirror_robot(robot).movers.pieces:
        contact(piece, identity(), piece, identity(), 0.0)


class _Found(Exception):
    def __init__(self, fault: Fault):
        self.fault = fault


class _Replay:
    """Segments are queued, and swept together when the load changes: a sweep costs little more for being long."""

    def __init__(self, task: Task, checkpoint: Callable[[], None]):
        self.mirror, self._task, self._checkpoint = Mirror(task), task, checkpoint
        self._limits, self._allowances = Limits(task), Allowances(task)
        self._state = self.mirror.state
        self._paths: list[tuple[int, Array]] = []
        self._places: list[tuple[int, int]] = []  # the step and segment of each label
        self._handled: list[frozenset[str]] = []
        self._pinched_at: float | None = self._finger_position()

    def run(self, number: int, step: Step) -> None:
        handled = {segment.body for segment in step.segments if isinstance(segment, Attach | Detach)}
        for index, segment in enumerate(step.segments):
            held = [self.mirror.load.body.name] if self.mirror.load else []
            try:
                self._take(segment, (number, index), frozenset([*handled, *held]))
                if index == len(step.segments) - 1:
                    self._check_still_held()
            except Broken as broken:
                self.catch_up()
                raise _Found(broken.at(number, index)) from None

    def catch_up(self) -> None:
        """Check the queued segments, and bring the mirror to their end."""
        paths, places, handled = self._paths, self._places, self._handled
        self._paths, self._places, self._handled = [], [], []
        if not paths:
            return
        try:
            states, labels = joined(paths, self.mirror.robot)
        except OverflowError:
            raise _Found(Fault(*places[0], f"the motion takes more than {MOST_STATES:,} states to check")) from None
        for first in range(0, len(labels), STATES_A_SWEEP):
            last = first + STATES_A_SWEEP
            sweep = Sweep(self.mirror, states[first : last + 1], labels[first:last])
            search = CollisionSearch(self._allowances, handled, self._checkpoint)
            faults = [self._carrying_fault(sweep), search.first(sweep)]
            if found := min(filter(None, faults), key=lambda fault: fault[0], default=None):
                raise _Found(found[1].at(*places[found[0]]))
        self.mirror.go(self._state, sweep.last_frames())

    def _take(self, segment: Segment, place: tuple[int, int], handled: frozenset[str]) -> None:
        if isinstance(segment, Move | GripperMove):
            self._check_still_held()
            label = len(self._places)
            self._paths += [(label, path) for path in self._paths_of(segment)]
            self._places.append(place)
            self._handled.append(handled)
            self._state = self._paths[-1][1][-1]
            return
        self.catch_up()
        if isinstance(segment, Attach):
            handling.check_attach(self.mirror, segment.body, segment.link)
            self.mirror.attach(segment.body, segment.link)
        else:
            handling.check_detach(self.mirror, self._task, segment.body)
            self.mirror.detach()
        self._pinched_at = self._finger_position()

    def _paths_of(self, segment: Move | GripperMove) -> list[Array]:
        """The last of them ends where the segment does."""
        columns = self._limits.columns(segment.joints)
        if isinstance(segment, GripperMove):
            self._limits.check_gripper(segment)
            return [straight_path(self._state, columns, np.array([segment.positions]))]
        self._limits.check_move(segment, self._state)
        self._check_fingers_still(segment)
        detours = spline_detours(segment, self._state, columns, self.mirror.robot)
        return [*detours, straight_path(self._state, columns, segment.positions)]

    def _finger_joint(self) -> str | None:
        return handling.gripper_of(self.mirror, self.mirror.load.link).joint if self.mirror.load else None

    def _finger_position(self) -> float | None:
        joint = self._finger_joint()
        return float(self._state[self._task.robot.driven.index(joint)]) if joint else None

    def _check_fingers_still(self, move: Move) -> None:
        load, joint = self.mirror.load, self._finger_joint()
        if load and joint in move.joints and np.ptp(move.positions[:, move.joints.index(joint)]) > 1e-6:
            raise Broken(f"the fingers move while they carry {load.body.name}", load.body.name)

    def _check_still_held(self) -> None:
        """A rigid grasp needs another look only when the fingers have moved."""
        if self._finger_position() != self._pinched_at:
            self.catch_up()
            handling.check_still_pinched(self.mirror)
            self._pinched_at = self._finger_position()

    def _carrying_fault(self, sweep: Sweep) -> tuple[int, Broken] | None:
        load = self.mirror.load
        if not load or not (load.body.joint or load.body.max_tilt is not None):
            return None
        hands = np.broadcast_to(self.mirror.robot.link_pose(sweep.frames, load.link), (len(sweep.states), 4, 4))
        errors, message = handling.carrying_errors(load, self._task, hands[1:])
        errors = np.where(sweep.labels < 0, 0, errors)
        if errors.max() > 1:
            return int(sweep.labels[(errors > 1).argmax()]), Broken(message, load.body.name)
        if load.body.joint and errors.max() > 0.1:
            worst = int(errors.argmax())
            self.mirror.go(sweep.states[worst + 1])
            try:
                handling.check_still_pinched(self.mirror)
            except Broken as broken:
                return int(sweep.labels[worst]), broken
        return None
