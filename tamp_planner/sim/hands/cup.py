"""A suction cup. With its vacuum on, it holds a body on which its whole lip lies, and no more than its payload."""

from __future__ import annotations

import numpy as np

from tamp_planner.embodiment.end_effectors.suction import SEAL_GAP
from tamp_planner.geometry.extents import mass_of
from tamp_planner.model.pose import Array, apply, rotation
from tamp_planner.model.robot import SuctionCup
from tamp_planner.sim.dynamic_models import GRAVITY
from tamp_planner.sim.hands.hand import GRIP_FORCE, Hand

_RING = rotation((0, 0, 1), np.arange(8) * np.pi / 4)[:, :3, 0]
_INSIDE = 1e-4  # m beyond the lip at which rays start, so that they miss the cup itself


class Cup(Hand[SuctionCup]):
    on = False

    @property
    def _strength(self) -> float:
        return max(GRIP_FORCE, 3 * GRAVITY * min(self.gripper.payload, 100.0))

    def hold(self, name: str, point: Array) -> None:
        self.on = True
        super().hold(name, point)

    def advance(self, period: float) -> None:
        if not self.on:
            self.release()
            self._missing = False
        elif self.grip is None and not self._missing and (name := self._sealed_on()) and self._objects.loosen(name):
            body = self._objects.by_name[name].body
            if body.joint or mass_of(body) <= self.gripper.payload:
                self.hold(name, self._lip()[:3, 3])

    def about_to_take(self) -> bool:
        return self.on and self.grip is None and not self._missing

    def _lip(self) -> Array:
        return self._link_pose() @ self.gripper.link_from_lip

    def _sealed_on(self) -> str | None:
        ends = (apply(self._lip(), self.gripper.radius * _RING + (0, 0, depth)) for depth in (_INSIDE, SEAL_GAP))
        met = {self._objects.names.get(hit[0]) for hit in self._client.rayTestBatch(*map(np.ndarray.tolist, ends))}
        name = met.pop() if len(met) == 1 else None
        return name if name in self._objects.by_name and name not in self._ghosts else None
