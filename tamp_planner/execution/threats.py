"""A quick, cautious answer to whether a change in the scene is near the rest of a motion.

It runs while the robot moves, so it uses one sphere for each part of the robot. Anything near stops the robot, and
the exact check is made at a standstill.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from scipy.spatial import KDTree

from tamp_planner.execution.trajectories import Curve
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array, apply, inverse
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Part, Voxels

MARGIN = 0.05  # m, which also covers the tracking error
SAMPLES = 120


class Sweep:
    """The spheres that a robot and its load pass through during a move."""

    def __init__(
        self, robot: Robot, posture: Mapping[str, float], move: Move, load: Sequence[Body], hand: str | None = None
    ):
        curve = Curve(move)
        self._times = np.linspace(0.0, curve.duration, SAMPLES)
        poses = robot.link_poses({**posture, **dict(zip(move.joints, curve.position(self._times).T, strict=True))})
        outlines = [(link, part.outline()) for link, parts in robot.links.items() for part in parts]
        if hand:
            hand_from_world = inverse(robot.link_poses(posture)[hand])
            outlines += [(hand, apply(hand_from_world @ body.present_pose, body.outline)) for body in load]
        centres, radii = [], []
        for link, points in outlines:
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            path = np.broadcast_to((poses[link] @ (*middle, 1.0))[..., :3], (SAMPLES, 3))
            stride = np.linalg.norm(np.diff(path, axis=0), axis=1).max()
            centres.append(path)
            radii.append(np.linalg.norm(points - middle, axis=1).max() + stride / 2 + MARGIN)
        self._centres, self._radii = np.stack(centres, axis=1), np.array(radii)

    def first_near(self, bodies: Iterable[Body], since: float, until: float = np.inf) -> Body | None:
        """A body that the robot comes near between these times of the move."""
        first, last = np.searchsorted(self._times, (since, until))
        centres = self._centres[max(0, first - 1) : last + 1]
        for body in bodies:
            if any((_distances(part, body, centres) < self._radii).any() for part in body.parts):
                return body
        return None


def _distances(part: Part, body: Body, points: Array) -> Array:
    """From each point to the part, or less."""
    local = apply(inverse(body.present_pose @ part.pose), points)
    if isinstance(part.shape, Voxels):
        return KDTree(part.shape.centres).query(local)[0] - part.shape.sides.max() * np.sqrt(3) / 2
    outline = part.shape.outline()
    return np.linalg.norm(local - np.clip(local, outline.min(axis=0), outline.max(axis=0)), axis=-1)
