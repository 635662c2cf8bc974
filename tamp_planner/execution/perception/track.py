"""One body's believed pose, which stays put under jitter and follows a real move at once."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

import numpy as np

from tamp_planner.execution.perception.odometry import yaw_of
from tamp_planner.geometry.relations import is_round
from tamp_planner.model.pose import Array, Pose, angle_between, apply, inverse, rotation
from tamp_planner.model.scene import Body

WINDOW = 20  # reports that are averaged
FEWEST = 6  # of a jittering body, before their mean is believed
REVERSALS = 2  # changes of direction between reports, from which on a body counts as jittering
STILL = 2e-4  # m between two reports that are the same but for rounding
SURE = 2.5  # standard errors by which a mean must differ, beyond the tolerance
QUIET, LONGEST_DOUBT = 0.3, 1.0  # s after which a small move is believed: without a further report, and at most
LEAP, LEAP_ANGLE = 0.025, 0.25  # m and rad from the mean at which one report is a real move


class Track:
    """`body` is what is believed. `seen` is when it was last reported, and `missing` since when it has not existed."""

    def __init__(self, body: Body):
        self.body, self.seen = body, -math.inf
        self.missing: float | None = None
        self._reports: deque[Body] = deque(maxlen=WINDOW)
        self._centres: deque[Array] = deque(maxlen=WINDOW)
        self._reversals, self._uncertainty = 0, 0.0
        self._doubted: float | None = None  # since when a small move has been reported

    def place(self, body: Body, uncertainty: float = 0.0) -> None:
        """The body is here now. One report that is off by no more than `uncertainty` on any axis does not refute it."""
        self.body, self._doubted, self._uncertainty = body, None, uncertainty
        self._reports.clear()
        self._centres.clear()

    def report(self, body: Body, now: float) -> None:
        self.seen, self.missing = now, None
        usual, centre = self._reports[-1] if self._reports else self.body, _centre(body)
        middle = np.mean(self._centres, axis=0) if self._centres else _centre(self.body)
        turned = _tilt(usual, body) if is_round(body) else angle_between(usual.present_pose, body.present_pose)
        resized = 0.0 if body.parts is self.body.parts else np.abs(_box(body) - _box(self.body)).max()
        leapt = np.linalg.norm(centre - middle) > LEAP or turned > LEAP_ANGLE
        if leapt or resized > (LEAP / 2 if self.jitters else STILL) or len(body.parts) != len(self.body.parts):
            self.place(body)
        if len(self._reports) >= 2 and not self.jitters:
            before, last = self._centres[-2], self._centres[-1]
            self._reversals += bool(np.dot(last - before, centre - last) < -(STILL**2))
        self._reports.append(body)
        self._centres.append(centre)
        self._doubted = now if self._doubted is None else self._doubted

    def review(self, now: float, tolerance: float) -> None:
        """Believe the reports, if they are further than `tolerance` from the belief and there are enough."""
        if self._doubted is None:
            return
        if not self.jitters:
            if now < self.seen + QUIET and now < self._doubted + LONGEST_DOUBT:
                return
            offset = _centre(self._reports[-1]) - _centre(self.body)
            explained = np.abs(offset).max() < self._uncertainty
            estimate, error = self._reports[-1], explained * float(np.linalg.norm(offset)) / SURE
        elif len(self._reports) >= FEWEST and now >= self._doubted + QUIET:
            spread = np.std(self._centres, axis=0).max()
            estimate, error = _as_it_rests(self._mean(), self.body), spread / math.sqrt(len(self._reports))
        else:
            return
        self._doubted = None
        if shift(self.body, estimate) > tolerance + SURE * error:
            self.body = replace(self.body, pose=estimate.pose, joint=estimate.joint)

    @property
    def jitters(self) -> bool:
        return self._reversals >= REVERSALS

    @property
    def doubtful(self) -> bool:
        """Whether the reports are still too few, or too new, to judge."""
        return self._doubted is not None

    def _mean(self) -> Body:
        last = self._reports[-1]
        if last.joint:
            values = [each.joint.value for each in self._reports if each.joint]
            last = replace(last, joint=replace(last.joint, value=float(np.mean(values))))
        return replace(last, pose=_mean_pose(np.array([each.pose for each in self._reports])))


def shift(one: Body, other: Body) -> float:
    """How far any point of the body has moved; a round body may turn about its axis."""
    if not one.parts:
        return 0.0
    points = one.outline * (0, 0, 1) if is_round(one) else one.outline
    return float(np.linalg.norm(apply(one.present_pose, points) - apply(other.present_pose, points), axis=1).max())


def _as_it_rests(mean: Body, believed: Body) -> Body:
    """A body that has shifted a little has neither risen nor tipped."""
    if abs(_centre(mean)[2] - _centre(believed)[2]) > LEAP / 2:
        return mean
    pose = rotation((0, 0, 1), yaw_of(mean.pose @ inverse(believed.pose))) @ believed.pose
    pose[:3, 3] = (*mean.pose[:2, 3], believed.pose[2, 3])
    return replace(mean, pose=pose)


def _centre(body: Body) -> Array:
    return apply(body.present_pose, _box(body).mean(axis=0))


def _box(body: Body) -> Array:
    return np.array([body.outline.min(axis=0), body.outline.max(axis=0)]) if body.parts else np.zeros((2, 3))


def _tilt(one: Body, other: Body) -> float:
    return math.acos(min(1.0, float(one.present_pose[:3, 2] @ other.present_pose[:3, 2])))


def _mean_pose(poses: Pose) -> Pose:
    mean = poses.mean(axis=0)
    left, _, right = np.linalg.svd(mean[:3, :3])
    mean[:3, :3] = left @ np.diag([1.0, 1.0, np.linalg.det(left @ right)]) @ right
    return mean
