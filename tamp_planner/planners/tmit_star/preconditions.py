"""Geometric preconditions as distances (section IV-A of the paper).

Each is a set of poses of a hand. A configuration's distance from it is that of its hand from the nearest of them, and
is zero exactly where the precondition holds.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.kernels.inverse import METRES_PER_RADIAN
from tamp_planner.geometry.mode import Mode
from tamp_planner.geometry.surfaces import Face
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.path import CLOSE
from tamp_planner.sampling.choice import Choice
from tamp_planner.sampling.grasps import Grasp
from tamp_planner.sampling.placements import Placement
from tamp_planner.sampling.samplers import Samplers

# With its axes scaled so, the Euclidean distance between two poses is about hypot(shift, METRES_PER_RADIAN * turn).
_SCALES = np.array([METRES_PER_RADIAN / np.sqrt(2)] * 3 + [1.0])
FROM_EDGE, FROM_OTHERS = 0.015, 0.01  # m: what a body keeps when it slides over a surface
GRASP_PENALTY = 0.3  # how much worse than the median grasp of a body a cheaper one may be
ON_FACE = 0.003  # m


def pose_distance(one: Pose, other: Pose) -> Array:
    return np.sqrt((((one - other)[..., :3, :] * _SCALES) ** 2).sum(axis=(-2, -1)))


class Precondition(ABC):
    arm: Arm

    @abstractmethod
    def nearest(self, hands: Pose) -> Pose:
        """For each pose of the hand, the nearest that satisfies the precondition."""

    @abstractmethod
    def choice(self, key: Array, hand: Pose) -> Choice:
        """The skill's parameters that a satisfying state stands for."""

    def allows(self, hands: Pose) -> Array:
        """Which satisfying poses are also valid, as far as the robot's own collisions do not tell."""
        return np.ones(len(hands), bool)

    def distance(self, hands: Pose) -> Array:
        return pose_distance(hands, self.nearest(hands))


class AtPose(Precondition):
    """The hand is where one choice of any skill wants it."""

    def __init__(self, arm: Arm, target: Pose, choice: Choice):
        self.arm, self._target, self._choice = arm, target, choice

    def nearest(self, hands: Pose) -> Pose:
        return np.repeat(self._target[None], len(hands), axis=0)

    def choice(self, key: Array, hand: Pose) -> Choice:
        return self._choice


class AtGrasp(Precondition):
    """The hand is at a grasp of a body. A disjunction's distance is the least of its parts'."""

    def __init__(self, samplers: Samplers, mode: Mode, like: Grasp):
        self.arm, self._body, self._sampler = like.attachment.arm, like.attachment.body, samplers.grasps
        context, grasps = samplers.context, samplers.grasps.of(self._body, self.arm)
        targets = mode.poses[self._body] @ grasps.body_from_hand
        checker = context.hand_checker(self.arm, mode, CLOSE, absent=[self._body])
        usable = checker.free(context.space.with_fingers(self.arm, grasps.passing), targets)
        if usable.any():
            usable &= grasps.penalty <= np.median(grasps.penalty[usable]) + GRASP_PENALTY
        self._grasps, self._like = grasps.rows(usable), like
        self._targets = np.concatenate([targets[usable], [like.hand_pose(mode)]])
        self._flat = (self._targets[:, :3] * _SCALES).reshape(-1, 12)

    def nearest(self, hands: Pose) -> Pose:
        return self._targets[self._rows(hands)]

    def choice(self, key: Array, hand: Pose) -> Choice:
        row = int(self._rows(hand[None])[0])
        drawn = row < len(self._grasps.holding)
        return self._sampler.choice(self._grasps, row, self.arm, self._body, key) if drawn else self._like

    def _rows(self, hands: Pose) -> Array:
        """The nearest target to each hand: the squared distance, less the term that all targets share."""
        flat = (hands[:, :3] * _SCALES).reshape(-1, 12)
        return ((self._flat**2).sum(axis=1) - 2 * flat @ self._flat.T).argmin(axis=1)


class OnSurface(Precondition):
    """The held body rests on a face, the same side down as in `like`, anywhere on it and turned any way."""

    def __init__(self, samplers: Samplers, mode: Mode, like: Placement, face: Face):
        assert like.carrier is not None
        self._samplers, self._mode, self._like, self._held = samplers, mode, like, mode.attachment_of(like.body)
        self.arm, self._world_from_carrier = self._held.arm, samplers.context.pose_of(mode, like.carrier)
        self._world_from_face = self._world_from_carrier @ face.pose
        self._resting = inverse(face.pose) @ like.carrier_from_body
        self._outline = samplers.context.bodies[like.body].outline @ self._resting[:3, :3].T
        spare = np.array(face.size) - np.ptp(self._outline[:, :2], axis=0)
        self._room = np.array(face.size) / 2 - np.minimum(FROM_EDGE, spare / 3)

    @classmethod
    def around(cls, samplers: Samplers, mode: Mode, like: Placement) -> OnSurface | None:
        """None if the placement cannot slide: it is a named pose, or its face is round or smaller than the body."""
        outline = apply(like.carrier_from_body, samplers.context.bodies[like.body].outline)
        for face in samplers.placements.faces(mode, like.destination) if like.carrier is not None else ():
            local = apply(inverse(face.pose), outline)
            on_it = abs(local[:, 2].min()) < ON_FACE and (np.abs(local[:, :2]) <= np.array(face.size) / 2).all()
            if on_it and not face.round:
                return cls(samplers, mode, like, face)
        return None

    def nearest(self, hands: Pose) -> Pose:
        bodies = inverse(self._world_from_face) @ hands @ self._held.hand_from_body
        turn = bodies[:, :3, :3] @ self._resting[:3, :3].T
        poses = rotation((0, 0, 1), np.arctan2(turn[:, 1, 0] - turn[:, 0, 1], turn[:, 0, 0] + turn[:, 1, 1]))
        spread, room = poses[:, :2, :3] @ self._outline.T, self._room
        poses = poses @ self._resting
        poses[:, :2, 3] = np.clip(bodies[:, :2, 3], -room - spread.min(axis=2), room - spread.max(axis=2))
        return self._world_from_face @ poses @ inverse(self._held.hand_from_body)

    def allows(self, hands: Pose) -> Array:
        context, bodies = self._samplers.context, hands @ self._held.hand_from_body
        outlines = (inverse(self._world_from_face) @ bodies)[:, :2]
        spread = outlines[:, :, :3] @ context.bodies[self._held.body].outline.T + outlines[:, :, 3:]
        inside = (np.abs(spread).max(axis=2) <= self._room + 1e-6).all(axis=1)
        return inside & self._samplers.placements.stands_clear(self._mode, self._held.body, bodies, FROM_OTHERS)

    def choice(self, key: Array, hand: Pose) -> Choice:
        pose = inverse(self._world_from_carrier) @ hand @ self._held.hand_from_body
        return replace(self._like, carrier_from_body=pose, hint=key)
