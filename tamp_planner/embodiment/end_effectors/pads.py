"""The pads of two opposed fingers, and how deep they may reach past a body that lies on a support."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.scene import Body

PAD_MIDDLE = 0.009  # m from a pad's end
SHALLOWEST_BITE = 0.016  # m of the body between the pads, unless it is flatter than that
DEEP_SHARE = 0.6  # of the grasps; a shallow bite keeps the hand above what stands round about
# The finger tips stay above the support by a share of the body's height, within these bounds in metres.
TIP_SHARE, LEAST_TIP_ROOM, MOST_TIP_ROOM = 0.25, 0.0022, 0.006
DOWNWARD = 0.5  # the least cosine between down and an approach that the support can stop
_AXES = np.vstack([np.eye(3), -np.eye(3)])


class Pads(NamedTuple):
    """In metres, in the grasp frame's axes: z is the approach and y the closing direction."""

    half_width: float  # along x
    length: float  # along z
    overhang: float  # of a finger, beyond its pad's end
    widest: float  # of a body between them
    gaps: Array
    deepest: Array  # bite at each of the gaps, with room left before the palm

    def bites(self, widths: Array, rng: np.random.Generator) -> Array:
        """A random depth for each width, from where the hand meets the body to the pads' ends."""
        deepest = np.interp(widths, self.gaps, self.deepest)
        deep = rng.random(len(widths)) < DEEP_SHARE
        return np.where(deep, deepest, rng.uniform(SHALLOWEST_BITE, deepest.clip(SHALLOWEST_BITE)))

    def room_ahead(self, body: Body, frames: Array) -> Array:
        """How far the pads' ends may go past each frame's origin, before the tips are too near the body's support."""
        downs = np.vstack([-body.pose[2, :3], *(() if body.upright else _AXES)])
        levels = body.outline @ downs.T
        floors = levels.max(axis=0) - np.clip(TIP_SHARE * np.ptp(levels, axis=0), LEAST_TIP_ROOM, MOST_TIP_ROOM)
        nearest = (frames[:, :3, 2] @ downs.T).argmax(axis=1)
        along_x, _, along_z, level = np.einsum("ni,nij->jn", downs[nearest], frames[:, :3])
        room = (floors[nearest] - level - np.abs(along_x) * self.half_width) / np.maximum(along_z, DOWNWARD)
        return np.where((along_z > DOWNWARD) & (body.joint is None), room - self.overhang, np.inf)
