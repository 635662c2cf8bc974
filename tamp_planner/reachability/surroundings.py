"""The part of a scene that the graph goes round."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import WIDE
from tamp_planner.reachability.fingerprints import body_fingerprint, digest, robot_fingerprint, rules_fingerprint

MOST_BLAMED = 8


class Surroundings:
    """A context without the `ignored` bodies, which the caller is going to move, and with an empty hand.

    `bodies` maps each remaining body's fingerprint to its index. `rules` stands for padding and allowed contacts.
    """

    def __init__(self, context: PlanningContext, ignored: Iterable[str] = ()):
        self.context, grip = context, context.start_mode.grip
        self._mode = context.start_mode.holding(None)
        self._absent = {context.index[name] for name in ignored if name in context.index}
        self._absent |= {grip.body} if grip else set()
        self._names = {i: body_fingerprint(body) for i, body in enumerate(context.bodies) if i not in self._absent}
        self.bodies = {name: index for index, name in self._names.items()}
        self.robot, self.rules = robot_fingerprint(context.robot), rules_fingerprint(context.scene)
        self.scene = digest([self.rules, *sorted(self.bodies)])

    def checker(self, without: Iterable[int] = ()) -> Checker:
        return self.context.checker.stage(self._mode, WIDE, self._absent.union(without))

    def name_of(self, fault: int) -> str:
        """The fingerprint of what a check hit."""
        return self._names.get(fault, self.rules)

    def has(self, fingerprint: str) -> bool:
        return fingerprint in self.bodies or fingerprint == self.rules

    def allows(self, configurations: Array) -> Array:
        """Which rows are within the limits and free."""
        space = self.context.space
        within = ((configurations >= space.lower) & (configurations <= space.upper)).all(axis=1)
        return within & (self.checker().faults(configurations) == FREE)

    def is_free(self, path: Array) -> bool:
        return bool(self.allows(path).all()) and self.context.checker.path_fault(path) == FREE

    def bodies_across(self, line: Array) -> set[str]:
        """The fingerprints of the first few bodies that a straight motion goes through."""
        hit: list[int] = []
        while len(hit) < MOST_BLAMED and (fault := self.checker(hit).path_fault(line)) >= 0:
            hit.append(fault)
        return set(map(self.name_of, hit))

    def unwound(self, configurations: Array) -> Array:
        """The rows as a path on which each continuous joint turns the short way."""
        turns = self.context.space.turns(configurations[1:], configurations[:-1])
        return np.vstack([configurations[:1], configurations[1:] + np.cumsum(turns, axis=0)])
