"""Moving an arm's configurations, by as little as will do, to where its load is level."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.path_constraints import tilts_of
from tamp_planner.model.pose import Array
from tamp_planner.motion.constraints import jacobians_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import subdivided

ITERATIONS, LONGEST_TURN, DAMPING = 8, 0.6, 1e-3  # steps; rad of tilt that one undoes; rad²
SETTLED = 0.01  # rad
SPACING = 0.25  # rad between the points of a level line


def load_tilts(context: PlanningContext, held: Attachment, configurations: Array) -> Array:
    """In radians, for each row."""
    poses = context.solvers[held.arm].hand_poses(configurations) @ held.hand_from_body
    return tilts_of(poses, context.obstacles.ups[held.body])


def levelled(context: PlanningContext, held: Attachment, configurations: Array) -> Array:
    """The rows after Gauss-Newton steps on the load's tilt, by the arm's own joints. Some may not get there."""
    solver, rows = context.solvers[held.arm], configurations.copy()
    joints = np.setdiff1d(np.flatnonzero(solver.chain.mobility), context.space.base)
    lower, upper = solver.chain.lower[joints], solver.chain.upper[joints]
    up_in_hand = held.hand_from_body[:3, :3] @ context.obstacles.ups[held.body]
    for _ in range(ITERATIONS):
        ups = solver.hand_poses(rows)[:, :3, :3] @ up_in_hand
        sines = np.hypot(ups[:, 0], ups[:, 1]) + 1e-9
        tilts = np.arctan2(sines, ups[:, 2])
        if tilts.max(initial=0.0) < SETTLED:
            break
        righting = ups[:, [1, 0]] * (1, -1) * (np.minimum(tilts, LONGEST_TURN) / sines)[:, None]
        spins = jacobians_of(solver, rows, ups)[:, 3:5][:, :, joints]
        step, values = _least_step(spins, righting), rows[:, joints]
        if (stopped := ((values <= lower) & (step < 0)) | ((values >= upper) & (step > 0))).any():
            step = _least_step(spins * ~stopped[:, None], righting)
        rows[:, joints] = np.clip(values + step, lower, upper)
    return rows


def level_line(context: PlanningContext, mode: Mode, points: Array) -> Array | None:
    """The lines through `points`, bent between their ends to keep the mode's tilt limit; None if it has none."""
    if (held := context.obstacles.kept_upright(mode)) is None:
        return None
    line = subdivided(points, SPACING)
    line[1:-1] = levelled(context, held, line[1:-1])
    return line


def _least_step(jacobians: Array, errors: Array) -> Array:
    normal = jacobians @ jacobians.swapaxes(1, 2) + DAMPING * np.eye(2)
    return (jacobians.swapaxes(1, 2) @ np.linalg.solve(normal, errors[..., None]))[..., 0]
