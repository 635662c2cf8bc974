"""Which of a new robot's links always touch, and a home for it in which no others do."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias, cast

import numpy as np

from tamp_planner.geometry.bullet import pybullet, shape_arguments
from tamp_planner.model.pose import Array, apply, inverse, quaternion, translation
from tamp_planner.model.robot import Arm, Robot
from tamp_planner.model.shapes import Part, Sphere

Pair: TypeAlias = frozenset[str]

CLEARANCE = 0.008  # a little over the planner's own margin between links
LOAD_RADIUS = 0.09
HAND_HEIGHT = 0.4
_SAMPLES = 100
_SEARCH_STEPS = 1500


class Contacts:
    """Asks PyBullet which of the links that the planner would check are too near each other."""

    def __init__(self, robot: Robot, client: int):
        self.robot, self._client = robot, client
        self._parts = [(link, part) for link, parts in robot.links.items() for part in parts]
        self._shapes = [
            pybullet.createCollisionShape(**shape_arguments(cast(Any, part.shape)), physicsClientId=client)
            for _, part in self._parts
        ]
        outlines = [part.shape.outline() for _, part in self._parts]
        self._centres = np.array([(*(points.min(axis=0) + points.max(axis=0)) / 2, 1) for points in outlines])
        self._radii = np.array([np.linalg.norm(np.ptp(points, axis=0)) / 2 for points in outlines])
        pairs = itertools.combinations(enumerate(link for link, _ in self._parts), 2)
        checked = [(i, j) for (i, one), (j, other) in pairs if self._is_checked(one, other)]
        self._pairs = np.array(checked, int).reshape(-1, 2)

    def touching(self, values: Mapping[str, float]) -> set[Pair]:
        links = self.robot.link_poses(values)
        poses = np.array([links[link] @ part.pose for link, part in self._parts])
        centres, (ones, others) = np.einsum("nij,nj->ni", poses, self._centres), self._pairs.T
        apart = np.linalg.norm(centres[ones] - centres[others], axis=1) - self._radii[ones] - self._radii[others]
        near = self._pairs[apart < CLEARANCE].tolist()
        return {frozenset((self._parts[i][0], self._parts[j][0])) for i, j in near if self._meet(i, j, poses)}

    def _is_checked(self, one: str, other: str) -> bool:
        relative = self.robot.movers[one] ^ self.robot.movers[other]
        return bool(relative - self.robot.finger_joints) and frozenset((one, other)) not in self.robot.disabled_pairs

    def _meet(self, one: int, other: int, poses: Array) -> bool:
        placed = {}
        for letter, index in (("A", one), ("B", other)):
            placed[f"collisionShape{letter}"] = self._shapes[index]
            placed[f"collisionShapePosition{letter}"] = poses[index, :3, 3].tolist()
            placed[f"collisionShapeOrientation{letter}"] = quaternion(poses[index])
        return bool(pybullet.getClosestPoints(-1, -1, CLEARANCE, **placed, physicsClientId=self._client))


@contextmanager
def contacts_of(robot: Robot) -> Iterator[Contacts]:
    client = pybullet.connect(pybullet.DIRECT)
    try:
        yield Contacts(robot, client)
    finally:
        pybullet.disconnect(client)


def inseparable_pairs(robot: Robot) -> set[Pair]:
    """Neighbours, links that touch in nearly every posture, and those two joints apart that touch in most.

    One posture says little: with its joints at rest, the FR3's hand lies on its forearm.
    """
    rng = np.random.default_rng(0)
    joints, low, high = _ranges(robot)
    with contacts_of(robot) as contacts:
        samples = (dict(zip(joints, rng.uniform(low, high), strict=True)) for _ in range(_SAMPLES))
        counts = Counter(pair for values in (robot.home, *samples) for pair in contacts.touching(values))

    def joints_between(pair: Pair) -> int:
        one, other = (robot.movers[link] for link in pair)
        return len(one ^ other)

    always = {pair for pair, count in counts.items() if count >= 0.9 * _SAMPLES or joints_between(pair) == 1}
    return always | {pair for pair, count in counts.items() if count >= 0.5 * _SAMPLES and joints_between(pair) == 2}


def is_free(robot: Robot, values: Mapping[str, float]) -> bool:
    with contacts_of(robot) as contacts:
        return not contacts.touching(values)


def find_home(robot: Robot) -> dict[str, float] | None:
    """Arm joints that keep away from their limits and leave room for a load: held in, if the base drives."""
    joints, low, high = _ranges(robot)
    middle, span = (low + high) / 2, high - low
    rng = np.random.default_rng(0)
    loaded = _with_loads(robot)

    def awkwardness(point: Array) -> float:
        strain = float(np.mean(((point - middle) / span) ** 2))
        return strain + (_sprawl(loaded, dict(zip(joints, point, strict=True))) if robot.mobile else 0.0)

    with contacts_of(loaded) as contacts:
        best, best_score = middle, (np.inf, np.inf)
        for step in range(_SEARCH_STEPS):
            nudge = rng.normal(size=len(joints)) * span * rng.choice([0.03, 0.25]) * (rng.random(len(joints)) < 0.3)
            point = np.clip(best + nudge * (step > 0), low + 0.03 * span, high - 0.03 * span).round(2)
            cost = awkwardness(point)
            if best_score[0] or cost < best_score[1]:
                score = (len(contacts.touching(dict(zip(joints, point, strict=True)))), cost)
                best, best_score = (point, score) if score < best_score else (best, best_score)
    return None if best_score[0] else dict(zip(joints, best.tolist(), strict=True))


def _ranges(robot: Robot) -> tuple[list[str], Array, Array]:
    joints = list(dict.fromkeys(joint for arm in robot.arms for joint in arm.joints))
    low, high = np.array([(robot.joints[name].lower, robot.joints[name].upper) for name in joints]).T
    return joints, np.where(low < -7, -np.pi, low), np.where(high > 7, np.pi, high)


def _with_loads(robot: Robot) -> Robot:
    """The robot with a ball in each hand, as a part of one finger."""
    links, disabled = dict(robot.links), set(robot.disabled_pairs)
    for arm in robot.arms:
        links[arm.gripper.tips[0]] += (_load(robot, arm),)
        last = robot.movers[arm.gripper.link]
        disabled |= {frozenset((arm.gripper.tips[0], link)) for link in links if len(robot.movers[link] ^ last) <= 1}
    return replace(robot, links=links, disabled_pairs=frozenset(disabled))


def _load(robot: Robot, arm: Arm) -> Part:
    poses, tips = robot.link_poses({}), arm.gripper.tips
    middle = np.mean([apply(poses[tip], robot.links[tip][-1].outline()).mean(axis=0) for tip in tips], axis=0)
    return Part(Sphere(LOAD_RADIUS), translation(apply(inverse(poses[tips[0]]), middle)))


def _sprawl(robot: Robot, values: Mapping[str, float]) -> float:
    """How far the arms stand out from the base's axis, or hang towards the floor."""
    poses, total = robot.link_poses(values), 0.0
    for arm in robot.arms:
        links = (*(robot.joints[name].child for name in arm.joints), *arm.gripper.tips)
        points = np.array([poses[link][:3, 3] for link in links])
        total += np.hypot(*points[:, :2].T).max() + 5 * max(0.0, HAND_HEIGHT - points[-3:, 2].min())
    return total / len(robot.arms)
