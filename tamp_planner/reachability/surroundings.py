"""The obstacles of the reachability graph: a scene without the bodies that will be moved."""

from __future__ import annotations

from collections.abc import Iterable

from tamp_planner.geometry.collision import Checker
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
        self.context = context
        self._mode = context.start_mode.empty_handed()
        self._absent = {context.index[name] for name in ignored if name in context.index}
        self._absent |= {attachment.body for attachment in context.start_mode.attachments}
        self._names = {i: body_fingerprint(body) for i, body in enumerate(context.bodies) if i not in self._absent}
        self.bodies = {name: index for index, name in self._names.items()}
        self.robot, self.rules = robot_fingerprint(context.robot), rules_fingerprint(context.scene)
        self.scene = digest([self.rules, *sorted(self.bodies)])

    def checker(self, without: Iterable[int] = ()) -> Checker:
        return self.context.checker(self._mode, WIDE, self._absent.union(without))

    def name_of(self, fault: int) -> str:
        """The fingerprint of what a check hit."""
        return self._names.get(fault, self.rules)

    def has(self, fingerprint: str) -> bool:
        return fingerprint in self.bodies or fingerprint == self.rules

    def allows(self, configurations: Array) -> Array:
        """Which rows are within the limits and free."""
        space = self.context.space
        within = ((configurations >= space.lower) & (configurations <= space.upper)).all(axis=1)
        return within & (self.checker().free(configurations))

    def is_free(self, path: Array) -> bool:
        return bool(self.allows(path).all()) and self.checker().passes(path)

    def bodies_across(self, line: Array) -> set[str]:
        """The fingerprints of the first few bodies that a straight motion goes through."""
        hit: list[int] = []
        while len(hit) < MOST_BLAMED and (fault := self.checker(hit).path_fault(line)) >= 0:
            hit.append(fault)
        return set(map(self.name_of, hit))
