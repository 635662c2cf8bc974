"""A task as a perception system would report it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from tamp_planner.model.pose import rotation, translation
from tamp_planner.model.task import Task
from tamp_planner.settling.survey import middle_of

LEVER = 0.15  # m from its middle, beyond which a body turns less in proportion: a table is fitted better than a cup


def measured(task: Task, metres: float, degrees: float, seed: int) -> Task:
    """Every body is off by an even draw along and about each axis. Regions follow their parents; named poses stay."""
    rng, bodies = np.random.default_rng(seed), {}
    for name, body in task.scene.bodies.items():
        shift, tilt, _ = rng.uniform(-1, 1, (3, 3))
        turn = tilt * math.radians(degrees) * LEVER / max(np.ptp(body.outline, axis=0).max() / 2, LEVER)
        angle, middle = math.hypot(*turn), (body.pose @ np.append(middle_of(body), 1))[:3]
        error = translation(middle + metres * shift) @ rotation(turn / (angle or 1), angle) @ translation(-middle)
        bodies[name] = replace(body, pose=error @ body.pose)
    return replace(task, scene=replace(task.scene, bodies=bodies))
