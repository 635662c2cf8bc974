"""A robot's head: the driven joints of no arm and no base. It looks along the x of its last link."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import BASE_JOINTS, Robot

MOST_JOINTS = 3


@dataclass(frozen=True, eq=False)
class Head:
    robot: Robot
    joints: tuple[str, ...]
    link: str
    camera: str  # a link on it

    def gaze(self, values: Mapping[str, ArrayLike]) -> tuple[Array, Array]:
        """The camera's position and the unit direction of view, in the world. Arrays of values give rows."""
        poses = self.robot.link_poses(values)
        return poses[self.camera][..., :3, 3], poses[self.link][..., :3, 0]


@lru_cache(maxsize=8)
def head_of(robot: Robot) -> Head | None:
    others = {*BASE_JOINTS, *robot.finger_joints, *(joint for arm in robot.arms for joint in arm.joints)}
    joints = tuple(name for name in robot.joints if name in robot.driven and name not in others)
    if not 1 <= len(joints) <= MOST_JOINTS:
        return None
    link = robot.joints[joints[-1]].child
    on_head = [each for each, movers in robot.movers.items() if joints[-1] in movers]
    return Head(robot, joints, link, next((n for n in on_head if re.search("camera|rgbd|kinect|stereo", n)), link))


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)
