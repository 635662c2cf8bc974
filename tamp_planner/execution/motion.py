"""Sending one motion to the controllers, seeing it through, and stopping it."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from tamp_planner.execution.base_tracking import BaseTracker
from tamp_planner.execution.faults import FellShort, LateStart, TakenOver
from tamp_planner.execution.perception.belief import Belief
from tamp_planner.execution.ports import (
    Clock,
    Command,
    Deadline,
    Drives,
    ForceGrasping,
    Reading,
    Suction,
    Supervisor,
)
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.tracking import Tracking
from tamp_planner.execution.trajectories import (
    controller_of,
    end_of,
    is_still,
    nearest_turn,
    prepared,
    split,
    straight,
    with_carriers,
    with_dwell,
)
from tamp_planner.model.errors import Cancelled, ExecutionFailed, SceneUnavailable
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import BASE_JOINTS, Controller, ParallelGripper, Robot, SuctionCup

FROZEN_CLOCK = 10.0  # s of wall time after which a clock that stands still counts as lost
LONGEST_STOP = 2.0  # s to wait for controllers to confirm a stop
AT_REST = 0.15  # s without movement
FINGER_NOISE = 0.005  # of the fingers' travel
LONGEST_DWELL = 5.0  # s; at the HSR's gain of 1/s, its base then has under 1 % of its error left


class Stroke(NamedTuple):
    """Where the fingers came to rest, and whether their controller reported success."""

    position: float
    succeeded: bool


class Motions:
    """Owns the commands in flight. Whoever catches an error from it must call `stop`."""

    def __init__(
        self,
        robot: Robot,
        world: Belief,
        drives: Drives,
        clock: Clock,
        settings: Settings,
        cancelled: Callable[[], bool],
        since: float,
    ):
        self.phase = 0.0  # how far the last move came, in its planned time
        self.controllers = drives.controllers
        self.needed: set[Controller] = set()  # by the plan; others, such as the head's, are free for anyone to use
        self._robot, self._world, self._drives, self._clock = robot, world, drives, clock
        self._settings, self._cancelled, self._since = settings, cancelled, since
        self._supervisor = drives if isinstance(drives, Supervisor) else None
        self._commands: list[Command] = []
        self._glance: list[Command] = []  # the head's, whose failure stops nothing
        self._owners: dict[str, Controller] = {}  # of the joints that the last move commanded
        self._left_at: dict[str, float] = {}  # where we last left each joint
        self._start_delay = settings.start_delay

    def ticks(self) -> Iterator[None]:
        """Yields once each control period, until the goal is cancelled, someone takes over or the clock is lost."""
        time, changed = self._clock.now(), self._clock.wall()
        while True:
            self._heed_others()
            if self._clock.now() != time:
                time, changed = self._clock.now(), self._clock.wall()
            elif self._clock.wall() - changed > FROZEN_CLOCK:
                raise SceneUnavailable(f"/clock has stood still for {FROZEN_CLOCK:g} s")
            yield
            self._clock.pause()

    def _heed_others(self) -> None:
        if self._cancelled():
            raise Cancelled("cancelled")
        if takeover := self.takeover():
            raise TakenOver(takeover)

    def takeover(self) -> str | None:
        """How someone else has stopped or commanded the robot during this run."""
        if self._supervisor and (heard := self._supervisor.takeover(self.needed, self._since)):
            return heard
        ousted = next((command.name for command in self._commands if command.preempted), None)
        return ousted and f"{ousted} was stopped or taken over by someone else"

    def hindered(self) -> bool:
        """Whether a controller of the last move reports that its joints were held back."""
        supervisor, tolerance = self._supervisor, self._settings.start_tolerance
        return supervisor is not None and any(supervisor.hindered(each, tolerance) for each in self._owners.values())

    def _require_unmoved(self, joints: Iterable[str]) -> None:
        """A limb that is not where we left it has been guided by hand or by a joystick."""
        self._left_at = self._left_at or self.positions()
        limbs = {*BASE_JOINTS, *(joint for arm in self._robot.arms for joint in arm.joints)}
        for joint, offset in self.offsets({j: self._left_at[j] for j in joints if j in limbs}).items():
            if offset > self._settings.tolerance(self._robot.joints[joint], as_base=True):
                raise TakenOver(f"{joint} was moved by {offset:.3f}, by someone else")

    def _note_rest(self) -> None:
        present = self.positions()
        self._left_at.update({joint: present[joint] for joint in self._owners})

    def positions(self) -> dict[str, float]:
        return {joint: reading.position for joint, reading in self._world.readings().items()}

    def offsets(self, wanted: Mapping[str, float]) -> dict[str, float]:
        """How far each joint is from its wanted value."""
        present = self.positions()
        return {j: abs(nearest_turn(self._robot, j, present[j], value) - value) for j, value in wanted.items()}

    def may_use(self, joints: Collection[str]) -> bool:
        """Whether these joints have a trajectory controller that neither the plan nor anyone else uses."""
        free = [each for each in self.controllers if {*each.joints} == {*joints} and each not in self.needed]
        taken = self._supervisor and self._supervisor.takeover(free, self._since)
        failed = any(command.error and not command.accepted for command in self._glance)
        return any(each.kind == "FollowJointTrajectory" for each in free) and not (taken or failed)

    def allow_for_drift(self) -> None:
        """At rest, take the odometry's drift out of the base's readings. That is nobody's doing."""
        before = self.positions()
        self._world.allow_for_drift()
        after = self.positions()
        self._left_at = {joint: value + after[joint] - before[joint] for joint, value in self._left_at.items()}

    def follow(self, planned: Move, watch: Callable[[Mapping[str, Reading]], None], glance: Move | None = None) -> None:
        """Run a move to its end, calling `watch` all the while. `glance` is the head's motion in the same times."""
        self.phase = 0.0
        present = self.positions()
        move = prepared(planned, self._robot, present, self._settings.speed)
        watched = with_carriers(move, self._robot, present)
        self._require_unmoved(watched.joints)
        parts = split(move, self.controllers, present)
        self._owners = {joint: controller for controller, part in parts.items() for joint in part.joints}
        tracking = Tracking(watched, self._robot, self._settings, self._owners)
        # A base corrects its error only while its trajectory runs, so that goes on until the base has arrived.
        dwells = any(each.kind != "Twist" and BASE_JOINTS[0] in each.joints for each in parts)
        dwell = LONGEST_DWELL if dwells else 0.0
        start, doubt = self._begin({each: with_dwell(part, dwell) for each, part in parts.items()} if dwells else parts)
        if glance and not is_still(glance):
            turn = split(prepared(glance, self._robot, present, self._settings.speed), self.controllers, present)
            self._glance = self._drives.follow(turn, start if len(parts) > 1 else None)
        end, overdue = start + move.times[-1], None
        for _ in self.ticks():
            self._raise_errors()
            readings = self._world.readings()
            tracking.check(readings, start, doubt)
            self.phase = tracking.phase * self._settings.speed
            watch(readings)
            for command in self._commands:
                if isinstance(command, BaseTracker):
                    command.update(readings)
            running = [command.name for command in self._commands if not command.done]
            if not running:
                break
            if dwells and self._clock.now() > end + doubt and self._has_arrived(move):
                if unconfirmed := self.stop():
                    raise ExecutionFailed(f"{', '.join(unconfirmed)} did not confirm the stop")
                break
            if overdue is None and self._clock.now() > end + doubt + dwell:
                overdue = Deadline(self._clock, self._settings.timeout)
            if overdue and overdue.passed:
                raise FellShort(f"{running[0]} gave no result within {self._settings.timeout:g} s of the end")
        self._raise_errors()
        self._arrive(end_of(move))
        self._note_rest()

    def _has_arrived(self, move: Move) -> bool:
        return max(self.offsets(end_of(move)).values()) <= self._settings.start_tolerance / 5

    def _robot_time(self) -> tuple[float, float]:
        """Bounds on what the robot's clock reads, which may differ from ours by as much as its state may be old."""
        stamps = [reading.stamp for reading in self._world.readings().values()]
        return max(stamps), max(self._clock.now(), *stamps)

    def _begin(self, parts: Mapping[Controller, Move]) -> tuple[float, float]:
        """Start every controller. Returns the earliest time at which they began, and how much later it may be."""
        self._heed_others()
        earliest, latest = self._robot_time()
        together = len(parts) > 1
        followed = {each: self._world.to_odometry(part) for each, part in parts.items() if each.kind != "Twist"}
        start = latest + self._start_delay if together else earliest if followed else latest
        self._commands = self._drives.follow(followed, start if together else None) if followed else []
        self._await_acceptance()
        doubt = max(0.0, self._robot_time()[1] - start)
        if together and doubt > 0:
            self._start_delay = min(self._settings.timeout, 2 * (self._start_delay + doubt))
            raise LateStart(f"a controller answered {doubt:.2f} s after the common start; raise execution.start_delay")
        self._commands += [
            BaseTracker(controller, part, start, self._robot, self._drives, self._clock)
            for controller, part in parts.items()
            if controller.kind == "Twist"
        ]
        return start, doubt

    def _await_acceptance(self) -> None:
        def silent() -> list[str]:
            self._raise_errors()
            return [command.name for command in self._commands if not command.accepted]

        if not self.wait(self._settings.timeout, lambda: not silent()) and (names := silent()):
            raise ExecutionFailed(f"{names[0]} did not answer within {self._settings.timeout:g} s")

    def _raise_errors(self) -> None:
        for command in self._commands:
            if command.error:
                raise (FellShort if command.accepted else ExecutionFailed)(f"{command.name} {command.error}")

    def _arrive(self, end: Mapping[str, float]) -> None:
        """Wait for the joints themselves: many controllers report success as soon as the time is up."""
        tolerance, nearest = self._settings.start_tolerance, math.inf
        for _ in self.ticks():
            joint, offset = max(self.offsets(end).items(), key=lambda item: item[1])
            if offset <= tolerance / 2:
                return
            if offset < nearest - tolerance / 10:  # it is still closing in
                nearest, deadline = offset, Deadline(self._clock, self._settings.max_lag)
            if deadline.passed:
                if offset <= tolerance:
                    return
                name = self._owners[joint].name if joint in self._owners else "the robot"
                raise FellShort(f"{name} left {joint} {offset:.3f} from its goal")

    def grip(self, gripper: ParallelGripper, position: float) -> Stroke:
        """Send the fingers to a position. An abort is no fault: that is how many controllers stall on an object."""
        controller = self._ready_to_grip(gripper)
        move = straight(self._robot, self.positions(), {gripper.joint: position})
        if controller.kind == "FollowJointTrajectory":
            return self._await_fingers(gripper, self._drives.follow({controller: move}, None)[0], move)
        return self._await_fingers(gripper, self._drives.grip(controller, position), move)

    def grasp_by_force(self, gripper: ParallelGripper) -> Stroke | None:
        """Close the fingers until they press with their controller's effort. None if it cannot do that."""
        controller = self._ready_to_grip(gripper)
        move = straight(self._robot, self.positions(), {gripper.joint: gripper.closed})
        command = self._drives.grasp(controller) if isinstance(self._drives, ForceGrasping) else None
        return None if command is None else self._await_fingers(gripper, command, move)

    def switch_vacuum(self, cup: SuctionCup, controller: Controller, on: bool) -> None:
        if not isinstance(self._drives, Suction):
            raise ExecutionFailed(f"these drives cannot switch {controller.name}")
        self._require_unmoved(self._robot.movers[cup.link])
        self._heed_others()
        self._commands = [command := self._drives.switch(controller, on)]
        if not self.wait(self._settings.timeout, lambda: command.done):
            raise ExecutionFailed(f"{command.name} timed out: no result within {self._settings.timeout:g} s")
        if command.error and not (command.accepted and controller.seal):  # else the seal says what happened
            raise ExecutionFailed(f"{command.name} {command.error}")

    def sealed(self, controller: Controller) -> bool | None:
        return self._drives.sealed(controller) if isinstance(self._drives, Suction) else None

    def now(self) -> float:
        return self._clock.now()

    def wait(self, seconds: float, until: Callable[[], bool]) -> bool:
        """Whether the condition came true in time."""
        deadline = Deadline(self._clock, seconds)
        return next(met for _ in self.ticks() if (met := until()) or deadline.passed)

    def _ready_to_grip(self, gripper: ParallelGripper) -> Controller:
        self._require_unmoved(self._robot.movers[gripper.link])
        self._heed_others()
        return controller_of(gripper.joint, self.controllers)

    def _await_fingers(self, gripper: ParallelGripper, command: Command, move: Move) -> Stroke:
        self._commands = [command]
        deadline = Deadline(self._clock, self._settings.timeout + move.times[-1])
        noise = FINGER_NOISE * abs(gripper.open - gripper.closed)
        resting: Reading | None = None
        for _ in self.ticks():
            done, reading = command.done, self._world.readings()[gripper.joint]
            if done and not command.accepted:
                self._raise_errors()
            if done:
                if resting is None or abs(reading.position - resting.position) > noise:
                    resting = Reading(reading.position, max(reading.stamp, self._clock.now()))
                if abs(reading.position - move.positions[-1, 0]) <= noise or reading.stamp - resting.stamp >= AT_REST:
                    break
            if deadline.passed:
                raise ExecutionFailed(f"{command.name} timed out: no result within {self._settings.timeout:g} s")
        return Stroke(reading.position, command.error is None)

    def await_rest(self) -> None:
        """Wait for fresh readings in which the robot stands still."""
        deadline, since = Deadline(self._clock, self._settings.timeout), self._clock.now()
        resting: dict[str, float] = {}
        for _ in self.ticks():
            try:
                stamp = min(reading.stamp for reading in self._world.readings().values())
                if not resting or max(self.offsets(resting).values()) > self._settings.start_tolerance / 4:
                    resting, since = self.positions(), max(since, stamp)
            except SceneUnavailable:
                if deadline.passed:
                    raise
                continue
            if stamp - since >= AT_REST:
                return self._note_rest()
            if deadline.passed and stamp > since:
                raise ExecutionFailed("the robot is still moving after the stop")

    def await_scene(self) -> None:
        """Give perception time to catch up, and a little longer if things are still moving."""
        deadline, version = Deadline(self._clock, self._settings.timeout), None
        for _ in self.ticks():
            if version != self._world.scene_version:
                version, quiet = self._world.scene_version, Deadline(self._clock, self._settings.settle_time)
            if quiet.passed or deadline.passed:
                return

    def stop(self) -> list[str]:
        """Stop every controller that is still at work. Returns the names of those that did not confirm it."""
        running = [command for command in self._commands if not command.done]
        self._commands = [command for command in self._commands if command.preempted]
        for command in self._glance:
            command.cancel()
        end = self._clock.wall() + LONGEST_STOP
        while running and self._clock.wall() < end:
            for command in running:
                command.cancel()
            self._clock.pause()
            running = [command for command in running if not command.done]
        return [command.name for command in running]
