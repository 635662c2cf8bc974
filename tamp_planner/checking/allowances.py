"""How deep two things may overlap, as PyBullet reads it, and still count as touching."""

from __future__ import annotations

import math
from functools import cached_property

from tamp_planner.geometry.mirror import FLOOR, Mirror, Party
from tamp_planner.geometry.mirror_robot import mirror_robot
from tamp_planner.model.task import Task

TOUCH = 0.0025  # m; a millimetre of this is the margin that PyBullet adds to a mesh
SELF_TOUCH = 0.004  # m, of two links: two such margins
SETTLING = 0.001  # m: how much deeper than at the start a contact may get


class Allowances:
    """Depths in metres for pairs of a moving link or body, and any other. A negative depth is a clearance."""

    def __init__(self, task: Task):
        self._task, self._robot = task, mirror_robot(task.robot)
        self._at_start: dict[tuple[Party, Party], float] = {}

    def usual(self, mover: Party, other: Party) -> float:
        """Infinite for a pair that is never checked."""
        scene = self._task.scene
        if frozenset((mover.name, other.name)) in scene.allowed_contacts:
            return math.inf
        if mover.kind == "body":
            return TOUCH
        if other.kind == "link":
            return SELF_TOUCH
        if other.name == FLOOR:
            return math.inf if mover.name in self._robot.rolling else TOUCH
        return TOUCH - scene.link_padding.get(mover.name, 0.0)

    def tolerated(self, mover: Party, other: Party) -> float:
        """What the pair's contact at the start allows it. It costs queries, so ask only when `usual` is exceeded."""
        if (mover, other) not in self._at_start:
            within = max(0.0, -self.usual(mover, other)) + SETTLING
            gaps = [contact.gap for contact in self._start.contacts(mover, other, within)]
            self._at_start[mover, other] = SETTLING - min(gaps, default=math.inf)
        return self._at_start[mover, other]

    @cached_property
    def widest_clearance(self) -> float:
        return max(self._task.scene.link_padding.values(), default=0.0)

    @cached_property
    def _start(self) -> Mirror:
        return Mirror(self._task)
