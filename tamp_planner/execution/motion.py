"""Sending one motion to the controllers, seeing it through, and stopping it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from tamp_planner.execution.base_tracking import BaseTracker
from tamp_planner.execution.ports import Clock, Command, Deadline, Drives, Reading, World
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.tracking import Tracking
from tamp_planner.execution.trajectories import (
    controller_of,
    end_of,
    nearest_turn,
    prepared,
    split,
    straight,
    with_carriers,
)
from tamp_planner.model.errors import Cancelled, ExecutionFailed, SceneUnavailable
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import Gripper, Robot

FROZEN_CLOCK = 10.0  # s of wall time after which a clock that stands still counts as lost
LONGEST_STOP = 2.0  # s to wait for controllers to confirm a stop
AT_REST = 0.15  # s without movement
FINGER_NOISE = 0.005  # of the fingers' travel


class LateStart(ExecutionFailed):
    """A controller took up its goal after the common start."""


class Preempted(ExecutionFailed):
    """Someone stopped the robot on purpose, so it must not start again by itself."""


class Motions:
    """Owns the commands in flight. Whoever catches an error from it must call `stop`."""

    def __init__(
        self,
        robot: Robot,
        world: World,
        drives: Drives,
        clock: Clock,
        settings: Settings,
        cancelled: Callable[[], bool],
    ):
        self.phase = 0.0  # how far the last move came, in its planned time
        self._robot, self._world, self._drives, self._clock = robot, world, drives, clock
        self._settings, self._cancelled = settings, cancelled
        self._commands: list[Command] = []
        self._start_delay = settings.start_delay

    def ticks(self) -> Iterator[None]:
        """Yields once each control period, until the goal is cancelled or the clock is lost."""
        time, changed = self._clock.now(), self._clock.wall()
        while True:
            self._heed_cancel()
            if self._clock.now() != time:
                time, changed = self._clock.now(), self._clock.wall()
            elif self._clock.wall() - changed > FROZEN_CLOCK:
                raise SceneUnavailable(f"/clock has stood still for {FROZEN_CLOCK:g} s")
            yield
            self._clock.pause()

    def _heed_cancel(self) -> None:
        if self._cancelled():
            raise Cancelled("cancelled")

    def positions(self) -> dict[str, float]:
        return {joint: reading.position for joint, reading in self._world.readings().items()}

    def offsets(self, wanted: Mapping[str, float]) -> dict[str, float]:
        """How far each joint is from its wanted value."""
        present = self.positions()
        return {j: abs(nearest_turn(self._robot, j, present[j], value) - value) for j, value in wanted.items()}

    def follow(self, planned: Move, watch: Callable[[Mapping[str, Reading]], None]) -> None:
        """Run a move to its end, calling `watch` all the while."""
        self.phase = 0.0
        present = self.positions()
        move = prepared(planned, self._robot, present, self._settings.speed)
        owners = {joint: each.name for each in reversed(self._drives.controllers) for joint in each.joints}
        tracking = Tracking(with_carriers(move, self._robot, present), self._robot, self._settings, owners)
        start, doubt = self._begin(move, present)
        overdue = None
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
            if overdue is None and self._clock.now() > start + doubt + move.times[-1]:
                overdue = Deadline(self._clock, self._settings.timeout)
            if overdue and overdue.passed:
                raise ExecutionFailed(f"{running[0]} gave no result within {self._settings.timeout:g} s of the end")
        self._raise_errors()
        self._arrive(end_of(move), owners)

    def _begin(self, move: Move, present: Mapping[str, float]) -> tuple[float, float]:
        """Start every controller. Returns the earliest time at which they began, and how much later it may be."""
        parts = split(move, self._drives.controllers, present)
        self._heed_cancel()
        together = len(parts) > 1
        start = self._clock.now() + (self._start_delay if together else 0.0)
        followed = {controller: part for controller, part in parts.items() if controller.kind != "Twist"}
        self._commands = self._drives.follow(followed, start if together else None) if followed else []
        self._await_acceptance()
        doubt = max(0.0, self._clock.now() - start)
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
        deadline = Deadline(self._clock, self._settings.timeout)
        for _ in self.ticks():
            self._raise_errors()
            silent = [command.name for command in self._commands if not command.accepted]
            if not silent:
                return
            if deadline.passed:
                raise ExecutionFailed(f"{silent[0]} did not answer within {self._settings.timeout:g} s")

    def _raise_errors(self) -> None:
        for command in self._commands:
            if command.preempted:
                raise Preempted(f"{command.name} was stopped or taken over by someone else")
            if command.error:
                raise ExecutionFailed(f"{command.name} {command.error}")

    def _arrive(self, end: Mapping[str, float], owners: Mapping[str, str]) -> None:
        """Wait for the joints themselves: many controllers report success as soon as the time is up."""
        deadline = Deadline(self._clock, self._settings.timeout)
        for _ in self.ticks():
            joint, offset = max(self.offsets(end).items(), key=lambda item: item[1])
            if offset <= self._settings.start_tolerance / 2:
                return
            if deadline.passed:
                if offset <= self._settings.start_tolerance:
                    return
                raise ExecutionFailed(f"{owners.get(joint, 'the robot')} left {joint} {offset:.3f} from its goal")

    def grip(self, gripper: Gripper, position: float) -> float:
        """Send the fingers to a position and return where they came to rest.

        The controller's verdict is ignored: stalling on an object is an abort, and closing on nothing a success.
        """
        controller = controller_of(gripper.joint, self._drives.controllers)
        move = straight(self._robot, self.positions(), {gripper.joint: position})
        self._heed_cancel()
        if controller.kind == "FollowJointTrajectory":
            self._commands = self._drives.follow({controller: move}, None)
        else:
            self._commands = [self._drives.grip(controller, position)]
        command, deadline = self._commands[0], Deadline(self._clock, self._settings.timeout + move.times[-1])
        noise = FINGER_NOISE * abs(gripper.open - gripper.closed)
        resting: Reading | None = None
        for _ in self.ticks():
            reading = self._world.readings()[gripper.joint]
            if command.preempted or (command.done and not command.accepted):
                self._raise_errors()
            if command.done:
                if resting is None or abs(reading.position - resting.position) > noise:
                    resting = Reading(reading.position, max(reading.stamp, self._clock.now()))
                if abs(reading.position - position) <= noise or reading.stamp - resting.stamp >= AT_REST:
                    break
            if deadline.passed:
                raise ExecutionFailed(f"{command.name} timed out: no result within {self._settings.timeout:g} s")
        return reading.position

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
                return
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
        self._commands = []
        end = self._clock.wall() + LONGEST_STOP
        while running and self._clock.wall() < end:
            for command in running:
                command.cancel()
            self._clock.pause()
            running = [command for command in running if not command.done]
        return [command.name for command in running]
