"""Names for robots and bodies that stay the same from run to run, and change when anything that matters does."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import astuple, fields
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Part

_parts: WeakKeyDictionary[Part, str] = WeakKeyDictionary()


def digest(items: Iterable[object]) -> str:
    return hashlib.sha256(repr(list(items)).encode()).hexdigest()[:16]


@lru_cache(maxsize=8)
def robot_fingerprint(robot: Robot) -> str:
    joints = [
        (j.name, j.kind, j.parent, j.child, _rounded([*j.origin.flat, *j.axis, j.lower, j.upper]), j.mimic)
        for j in robot.joints.values()
    ]
    links = sorted((link, [_part_fingerprint(part) for part in parts]) for link, parts in robot.links.items())
    arms = [(arm.joints, astuple(arm.gripper), sorted(arm.carry.items())) for arm in robot.arms]
    return digest([robot.driven, joints, links, arms, sorted(map(sorted, robot.disabled_pairs))])


def body_fingerprint(body: Body) -> str:
    return digest([body.name, _rounded(body.present_pose), *map(_part_fingerprint, body.parts)])


def rules_fingerprint(scene: Scene) -> str:
    return digest([sorted(map(sorted, scene.allowed_contacts)), sorted(scene.link_padding.items())])


def _part_fingerprint(part: Part) -> str:
    if part not in _parts:
        measures = [_rounded(getattr(part.shape, field.name)) for field in fields(part.shape)]
        _parts[part] = digest([type(part.shape).__name__, _rounded(part.pose), *measures])
    return _parts[part]


def _rounded(values: ArrayLike) -> str:
    """To the millimetre, and with no minus zero."""
    return hashlib.sha256((np.round(np.asarray(values, float), 3) + 0.0).tobytes()).hexdigest()
