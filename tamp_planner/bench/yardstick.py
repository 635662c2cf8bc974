"""The measure of a machine: PyBullet's collision checks a second, for a Panda at a table with ten boxes."""

from __future__ import annotations

import os
import platform
import re
import time
from pathlib import Path

import numpy as np
import pybullet_data

from tamp_planner.geometry.bullet import pybullet, shape_arguments, silenced
from tamp_planner.model.pose import Vector
from tamp_planner.model.shapes import Box

REFERENCE = 6000  # the yardstick for which target times are stated


def yardstick(seconds: float = 0.5) -> float:
    rng, client = np.random.default_rng(0), pybullet.connect(pybullet.DIRECT)
    try:
        robot = _build(client)
        ranges = np.array([pybullet.getJointInfo(robot, joint, client)[8:10] for joint in range(7)])
        began, checks = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - began) < seconds:
            for joint, value in enumerate(rng.uniform(*ranges.T)):
                pybullet.resetJointState(robot, joint, value, physicsClientId=client)
            pybullet.performCollisionDetection(client)
            pybullet.getContactPoints(robot, physicsClientId=client)
            checks += 1
        return checks / elapsed
    finally:
        pybullet.disconnect(client)


def machine() -> str:
    """The processor and the Python, in a few words."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def table_with_boxes() -> list[tuple[Vector, Vector]]:
    """The size and centre of the table, then of each box."""
    spots = np.random.default_rng(0).uniform((0.3, -0.6), (0.8, 0.6), (10, 2)).tolist()
    return [((0.8, 1.6, 0.04), (0.55, 0, -0.02)), *(((0.06, 0.06, 0.12), (x, y, 0.06)) for x, y in spots)]


def _build(client: int) -> int:
    for size, position in table_with_boxes():
        shape = pybullet.createCollisionShape(**shape_arguments(Box(size)), physicsClientId=client)
        pybullet.createMultiBody(0, shape, basePosition=position, physicsClientId=client)
    model, flags = f"{pybullet_data.getDataPath()}/franka_panda/panda.urdf", pybullet.URDF_IGNORE_VISUAL_SHAPES
    with silenced():
        return pybullet.loadURDF(
            model, useFixedBase=True, flags=flags | pybullet.URDF_USE_SELF_COLLISION, physicsClientId=client
        )
