"""What execution needs from a robot. `ros` provides it over topics and actions, `sim.direct` in one process."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple, Protocol, runtime_checkable

from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Vector
from tamp_planner.model.robot import Controller
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task


class Reading(NamedTuple):
    """A joint's measured position, and the time on the robot's clock at which it was measured."""

    position: float
    stamp: float


class World(Protocol):
    """What is known of the robot and its surroundings."""

    @property
    def scene_version(self) -> int:
        """A number that rises whenever an object changes."""

    def readings(self) -> Mapping[str, Reading]:
        """Every driven joint, base included. Raises SceneUnavailable when they are stale."""

    def observe(self) -> Task:
        """The goal's task, with the present scene, start and held body."""

    def attach(self, body: str, link: str) -> None: ...

    def detach(self, body: str) -> None: ...

    def move_body(self, body: Body) -> None:
        """Record a body's new pose or joint value."""


class Clock(Protocol):
    def now(self) -> float:
        """Seconds on the robot's clock, which in simulation may run fast or slow."""

    def wall(self) -> float:
        """Seconds on a clock that never stops."""

    def pause(self) -> None:
        """Let about one control period pass."""


class Command(Protocol):
    """A goal on its way to, or running on, a controller."""

    @property
    def name(self) -> str: ...

    @property
    def accepted(self) -> bool: ...

    @property
    def done(self) -> bool: ...

    @property
    def error(self) -> str | None:
        """What went wrong, as words that follow the name: "rejected the goal"."""

    @property
    def preempted(self) -> bool:
        """Whether someone else stopped the controller or took it over."""

    def cancel(self) -> None:
        """Ask for a stop, without waiting, and as often as one likes. It holds for a goal that is accepted later."""


class Drives(Protocol):
    """The ways to move the robot."""

    @property
    def controllers(self) -> tuple[Controller, ...]: ...

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        """Send trajectories with the same times, to begin at `start` on the robot's clock, or else at once."""

    def grip(self, controller: Controller, position: float) -> Command:
        """Send a gripper action its finger joint's position."""

    def drive(self, controller: Controller, twist: Vector) -> None:
        """Send a base its forward, leftward and turning speeds."""


@runtime_checkable
class ForceGrasping(Protocol):
    """Drives that can close a gripper by force, not position."""

    def grasp(self, controller: Controller) -> Command | None:
        """Close with the controller's `effort`. None if this controller offers no such command."""


@runtime_checkable
class Suction(Protocol):
    """Drives that can switch a vacuum."""

    def switch(self, controller: Controller, on: bool) -> Command: ...

    def sealed(self, controller: Controller) -> bool | None:
        """What the controller's `seal` topic last said. None if it has none, or has said nothing."""


@runtime_checkable
class Supervisor(Protocol):
    """Drives that also hear what others tell the controllers, and what the controllers report.

    Without one, a jam cannot be told from a take-over, so the robot stops and does not back off.
    """

    def takeover(self, controllers: Collection[Controller], since: float) -> str | None:
        """What someone else has done to stop or command these controllers, since a time of `Clock.wall`."""

    def hindered(self, controller: Controller, tolerance: float) -> bool:
        """Whether, by its own account, a joint was held further than `tolerance` from its last goal's reference."""


class Deadline:
    """Passes once both clocks agree, so that neither a fast simulation nor a slow one times out early."""

    def __init__(self, clock: Clock, seconds: float):
        self._clock = clock
        self._robot_time, self._wall_time = clock.now() + seconds, clock.wall() + seconds

    @property
    def passed(self) -> bool:
        return self._clock.now() >= self._robot_time and self._clock.wall() >= self._wall_time
