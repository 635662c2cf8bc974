"""A plan: timed motions, grouped into the steps of the task."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from tamp_planner.model.errors import Status, TampError
from tamp_planner.model.pose import Array


@dataclass(frozen=True, eq=False)
class Move:
    """A trajectory from rest to rest: one row of `positions` and `velocities` for each of `times`, which start at 0."""

    joints: tuple[str, ...]
    times: Array
    positions: Array
    velocities: Array


@dataclass(frozen=True)
class GripperMove:
    """The fingers travel to these positions."""

    joints: tuple[str, ...]
    positions: tuple[float, ...]


@dataclass(frozen=True)
class Attach:
    body: str
    link: str


@dataclass(frozen=True)
class Detach:
    body: str


Segment: TypeAlias = Move | GripperMove | Attach | Detach


@dataclass(frozen=True, eq=False)
class Step:
    action: str
    args: tuple[str, ...] = ()
    segments: tuple[Segment, ...] = ()

    def __str__(self) -> str:
        return " ".join((self.action, *self.args))

    @property
    def moves(self) -> list[Move]:
        return [segment for segment in self.segments if isinstance(segment, Move)]


@dataclass(frozen=True)
class Margin:
    """In step number `step`, counted from 1, a link or a load comes within `distance` metres of `obstacle`."""

    distance: float
    step: int
    part: str
    obstacle: str

    def __str__(self) -> str:
        return f"{1000 * self.distance:.0f} mm, between {self.part} and {self.obstacle} in step {self.step}"


@dataclass(frozen=True, eq=False)
class Plan:
    """The answer to a request. Unless `status` is success it has no steps, and `message` says why."""

    status: Status
    message: str = ""
    robot: str = ""
    algorithm: str = ""
    seed: int = 0
    planning_time: float = 0.0
    cost: float = 0.0
    start: Mapping[str, float] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    objects: tuple[str, ...] = ()  # the bodies that a failure concerns
    margin: Margin | None = None  # the smallest; None if nothing comes near, or it was not measured

    @classmethod
    def failure(cls, error: TampError) -> Plan:
        return cls(error.status, str(error), objects=error.objects)

    @property
    def succeeded(self) -> bool:
        return self.status is Status.SUCCESS

    @property
    def duration(self) -> float:
        """Seconds that the moves take at full speed."""
        return sum(float(move.times[-1]) for step in self.steps for move in step.moves)


def path_length(positions: Array) -> float:
    return float(np.linalg.norm(np.diff(positions, axis=0), axis=1).sum())


def cost_of(steps: Iterable[Step]) -> float:
    """The summed joint-space length of the moves, base included."""
    return sum((path_length(move.positions) for step in steps for move in step.moves), 0.0)
