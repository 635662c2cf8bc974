"""A planning request: a robot in a scene, and a goal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from tamp_planner.model.pose import Array, Pose, Vector
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body, Scene

UNCERTAINTY = 0.01
LARGEST_UNCERTAINTY = 0.1

Atom: TypeAlias = tuple[str, ...]
"""A lower-case predicate, then its arguments as the scene spells them: `("on", "Cup", "shelf")`."""


@dataclass(frozen=True)
class Source:
    """PDDL text, with the file and line at which it starts, for error messages."""

    text: str
    origin: str = "goal"
    line: int = 1


@dataclass(frozen=True)
class JointGoal:
    joints: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Held:
    """A body of the scene that is in the hand at the start. The body's own pose agrees with this one."""

    body: str
    link: str
    link_from_body: Pose
    up: Vector = (0.0, 0.0, 1.0)  # the direction in the body's frame that was up while it stood


@dataclass(frozen=True)
class Clearances:
    """Metres to keep from obstacles wherever the task allows it. A load counts as part of the arm."""

    base: float = 0.08
    arm: float = 0.02


@dataclass(frozen=True, eq=False)
class Task:
    robot: Robot
    scene: Scene
    start: Mapping[str, float]  # a value for every driven joint
    goal: Source | JointGoal | None  # None: the goal of `problem`
    bounds: tuple[float, float, float, float] | None = None  # of the base: low x, low y, high x, high y
    held: Held | None = None
    domain: Source | None = None
    problem: Source | None = None
    skills: Mapping[str, Source] = field(default_factory=dict)  # action of the domain: what it does in the world
    names: Mapping[str, str] = field(default_factory=dict)  # PDDL name: scene name
    facts: frozenset[Atom] | None = None  # the non-geometric atoms that hold, when replanning part-way through
    objective: Mapping[str, float] = field(default_factory=lambda: {"length": 1.0})  # cost term: weight
    clearance: Clearances = Clearances()
    uncertainty: float = UNCERTAINTY  # metres by which a given position may be wrong

    def uncertainty_of(self, body: Body) -> float:
        return self.uncertainty if body.uncertainty is None else body.uncertainty

    def up_in(self, body: Body) -> Array:
        """The unit direction in a body's frame that is up while it stands."""
        return np.array(self.held.up) if self.held and self.held.body == body.name else body.present_pose[2, :3]
