"""What a gripper can hold, measured on its collision shapes."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Array, identity, inverse
from tamp_planner.model.robot import Gripper, Robot

PAD_THICKNESS = 0.003  # the points of a finger tip this near to its innermost are its pad
ROOMY, SNUG = 0.012, 0.004  # between each open finger and the body
LEAST_PLAY = 0.002


class Hand:
    """Measured in the grasp frame's axes: z is the approach and y the closing direction."""

    def __init__(self, robot: Robot, gripper: Gripper):
        self.axes = identity()
        self.axes[:3, :3] = np.transpose(
            [np.cross(gripper.closing, gripper.approach), gripper.closing, gripper.approach]
        )
        self._values = np.linspace(gripper.closed, gripper.open, 17)
        poses = robot.link_poses({gripper.joint: self._values})
        axes_from_world = inverse(poses[gripper.link] @ self.axes)

        def outline(link: str) -> Array:
            if not robot.links[link]:
                raise InvalidRequest(f"the finger tip {link} of {robot.name} has no collision shape")
            points = np.vstack([part.outline() for part in robot.links[link]])
            pose = np.broadcast_to(axes_from_world @ poses[link], (len(self._values), 4, 4))
            return points @ pose[:, :3, :3].swapaxes(1, 2) + pose[:, None, :3, 3]

        low, high = sorted(map(outline, gripper.tips), key=lambda points: points[-1, :, 1].mean())
        inner_low, inner_high = low[:, :, 1].max(axis=1), high[:, :, 1].min(axis=1)
        pad = np.where((high[:, :, 1] <= inner_high[:, None] + PAD_THICKNESS)[..., None], high, np.nan)
        self._gaps = np.maximum.accumulate(inner_high - inner_low)
        self._ends = np.nanmax(pad[:, :, 2], axis=1)
        self._middle = (np.nanmin(pad[-1, :, 0]) + np.nanmax(pad[-1, :, 0])) / 2, (inner_low + inner_high)[-1] / 2
        palm = [
            outline(link)[-1, :, 2].max()
            for link in robot.hand_links(gripper)
            if robot.links[link] and gripper.joint not in robot.movers[link]
        ]
        self._palm = max(palm, default=0.0)
        self.widest = float(self._gaps[-1]) - 2 * LEAST_PLAY
        self.narrowest = float(self._gaps[0])

    def fingers(self, gap: ArrayLike) -> Array:
        """The finger joint's value for a gap between the pads, or the nearest that there is."""
        return np.interp(np.asarray(gap), self._gaps, self._values)

    def gap(self, fingers: float) -> float:
        order = np.argsort(self._values)
        return float(np.interp(fingers, self._values[order], self._gaps[order]))

    def depth(self, gap: Array) -> Array:
        """How far the pads' ends stand out from the palm."""
        return np.interp(gap, self._gaps, self._ends) - self._palm

    def pad_end(self, gap: Array) -> Array:
        """The point midway between the pads' ends."""
        return np.column_stack(np.broadcast_arrays(*self._middle, np.interp(gap, self._gaps, self._ends)))


@lru_cache(maxsize=32)
def hand_of(robot: Robot, gripper: Gripper) -> Hand:
    return Hand(robot, gripper)
