"""Replaying a plan's motions in the PyBullet mirror, as timed and as sent."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.checking import handling
from tamp_planner.checking.allowances import Allowances
from tamp_planner.checking.collisions import CollisionSearch
from tamp_planner.checking.fault import Broken, Fault
from tamp_planner.checking.limits import Limits
from tamp_planner.checking.paths import MOST_STATES, joined, spline_detours, straight_path
from tamp_planner.checking.sweep import Sweep
from tamp_planner.geometry.mirror import Load, Mirror
from tamp_planner.geometry.mirror_pieces import contact
from tamp_planner.geometry.mirror_robot import mirror_robot
from tamp_planner.geometry.path_constraints import PathConstraint, constraints_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Segment, Step
from tamp_planner.model.pose import Array, identity
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import JointGoal, Task
from tamp_planner.skills.domain import lift_task
from tamp_planner.skills.skill import declaration_of
from tamp_planner.symbolic.task import SkillCall

STATES_A_SWEEP = 600
HANDLE_DOUBT = 0.1  # the share of the allowed slip at which a handle may have left the fingers


def first_fault(
    task: Task,
    steps: Sequence[Step],
    on_step: Callable[[Mirror, Sequence[SkillCall]], None] | None = None,
    checkpoint: Callable[[], None] = lambda: None,
    under_way: bool = False,
) -> Fault | None:
    """The first rule that the motions break, starting from the task's state, or None.

    The steps may be what is left of a plan, and with `under_way` the first of them has begun. Contacts that are there
    at the start are tolerated while they get no deeper. `on_step` is given the mirror and the step's calls after
    each step, and may raise `Broken`. `checkpoint` is called often, and may raise to end the check.
    """
    replay, lifted = _Replay(task, checkpoint), lift_task(replace(task, goal=JointGoal({})))
    try:
        for number, step in enumerate(steps):
            calls = lifted.calls_of(step)
            replay.run(number, step, calls, under_way and not number)
            if on_step:
                replay.catch_up()
                on_step(replay.mirror, calls)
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
        self._declared: list[PathConstraint] = []  # by the present step's skills; those to be met once, until they are
        self._fingers = [task.robot.driven.index(joint) for joint in task.robot.finger_joints]
        self._held_at = self._state[self._fingers]

    def run(self, number: int, step: Step, calls: Sequence[SkillCall], begun: bool) -> None:
        touched = {segment.body for segment in step.segments if isinstance(segment, Attach | Detach)}
        touched.update(call.args[index] for call in calls for index in declaration_of(call).touched)
        try:
            declared = [one for call in calls for one in declaration_of(call).constraints(call, self._task)]
        except InvalidRequest as error:  # the step names what the scene lacks
            raise Broken(str(error)) from None
        if declared:
            self.catch_up()
            self._declared = [one for one in declared if one.throughout or not begun]
        for index, segment in enumerate(step.segments):
            try:
                self._take(segment, (number, index), frozenset([*touched, *self.mirror.loads]))
                if index == len(step.segments) - 1:
                    self._check_still_held()
            except Broken as broken:
                self.catch_up()
                raise _Found(broken.at(number, index)) from None
        if declared:
            self.catch_up()
            if unmet := [one for one in self._declared if not one.throughout]:
                raise Broken(unmet[0].complaint(math.inf), unmet[0].body.name)
            self._declared = []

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
            faults = [*(self._carrying_fault(sweep, load) for load in self.mirror.loads.values()), search.first(sweep)]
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
            self.mirror.detach(segment.body)
        self._held_at = self._state[self._fingers]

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

    def _check_fingers_still(self, move: Move) -> None:
        for name, load in self.mirror.loads.items():
            fingers = np.isin(move.joints, handling.arm_of(self.mirror, load.link).gripper.joints)
            if np.ptp(move.positions[:, fingers], axis=0).max(initial=0.0) > 1e-6:
                raise Broken(f"the fingers move while they carry {name}", name)

    def _check_still_held(self) -> None:
        """A rigid grasp needs another look only when fingers have moved."""
        if self.mirror.loads and (self._state[self._fingers] != self._held_at).any():
            self.catch_up()
            for load in self.mirror.loads.values():
                handling.check_still_held(self.mirror, load)
            self._held_at = self._state[self._fingers]

    def _carrying_fault(self, sweep: Sweep, load: Load) -> tuple[int, Broken] | None:
        """The first segment in which a load breaks a path constraint: its own, or one that a skill declares."""
        declared = [one for one in self._declared if one.body is load.body]
        replaced = {kind for one in declared for kind in type(one).mro()}
        own = [one for one in constraints_of(load.body, self._task) if type(one) not in replaced]
        for constraint in (*own, *declared):
            hands = np.broadcast_to(self.mirror.robot.link_pose(sweep.frames, load.link), (len(sweep.states), 4, 4))
            errors = constraint.errors(hands[1:] @ load.link_from_body, self.mirror.pose)
            if not constraint.throughout:
                self._declared = [one for one in self._declared if one is not constraint or errors.min() > 1]
                continue
            errors = np.where(sweep.labels < 0, 0, errors)
            if errors.max() > 1:
                broken = Broken(constraint.complaint(errors.max()), load.body.name)
                return int(sweep.labels[(errors > 1).argmax()]), broken
            if load.body.joint and errors.max() > HANDLE_DOUBT:
                self.mirror.go(sweep.states[errors.argmax() + 1])
                try:
                    handling.check_still_held(self.mirror, load)
                except Broken as slipped:
                    return int(sweep.labels[errors.argmax()]), slipped
        return None
