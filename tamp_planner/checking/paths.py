"""The states that a segment takes the robot through."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.mirror_robot import MirrorRobot
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array

LONGEST_TURN = 0.4  # rad summed over the joints, in one interval
LONGEST_SLIDE = 0.25  # m
SPLINE_STRAY = 0.002  # m: a controller's curve that strays further from the straight line is checked as well
MOST_STATES = 1_000_000


def straight_path(state: Array, columns: list[int], positions: Array) -> Array:
    """The present state, then each of the positions with the other joints where they are."""
    path = np.repeat(state[None], len(positions) + 1, axis=0)
    path[1:, columns] = positions
    return path[1:] if (path[0] == path[1]).all() and len(path) > 2 else path


def spline_detours(move: Move, state: Array, columns: list[int], robot: MirrorRobot) -> list[Array]:
    """Paths along the cubics by which a controller joins the move's points, where they leave the straight lines."""
    durations = (move.times[1:] - move.times[:-1])[:, None]
    chords = move.positions[1:] - move.positions[:-1]
    lengths = np.maximum((chords**2).sum(axis=1, keepdims=True), 1e-18)
    leaving, arriving = move.velocities[:-1] * durations, move.velocities[1:] * durations
    # A tangent along the chord, up to three times as long, only changes when the robot is where.
    astray = sum(
        np.abs(tangent - chords * np.clip((tangent * chords).sum(axis=1, keepdims=True) / lengths, 0, 3))
        for tangent in (leaving, arriving)
    )
    chosen = np.flatnonzero(astray @ robot.longest_reach[columns] * 4 / 27 > SPLINE_STRAY)
    if not len(chosen):
        return []
    t = np.linspace(0, 1, 5)[1:, None, None]
    curves = t * t * (3 - 2 * t) * chords + t * (1 - t) * ((1 - t) * leaving - t * arriving) + move.positions[:-1]
    paths = []
    for run in np.split(chosen, np.flatnonzero(np.diff(chosen) > 1) + 1):
        points = np.vstack([move.positions[run[0]], curves[:, run].swapaxes(0, 1).reshape(-1, len(columns))])
        paths.append(straight_path(state, columns, points)[-len(points) :])
    return paths


def spline_extremes(move: Move) -> Array:
    """Two positions on each joint's cubic in each interval. Wherever the joint turns back is one of them."""
    durations = (move.times[1:] - move.times[:-1])[:, None]
    chords = move.positions[1:] - move.positions[:-1]
    leaving, arriving = move.velocities[:-1] * durations, move.velocities[1:] * durations
    square, cube = 3 * chords - 2 * leaving - arriving, leaving + arriving - 2 * chords
    # The roots of the derivative, in the form that holds when the curve is a parabola too.
    pivot = -square - np.copysign(np.sqrt(np.maximum(square * square - 3 * cube * leaving, 0)), square)
    with np.errstate(all="ignore"):
        t = np.fmin(np.fmax([pivot / (3 * cube), leaving / pivot], 0), 1)
    return move.positions[:-1] + t * (leaving + t * (square + t * cube))


def joined(paths: list[tuple[int, Array]], robot: MirrorRobot) -> tuple[Array, Array]:
    """Labelled paths as the states and labels of one sweep, with long intervals divided."""
    states = np.concatenate([path for _, path in paths])
    labels = np.repeat([label for label, _ in paths], [len(path) for _, path in paths])
    labels[np.cumsum([len(path) for _, path in paths]) - 1] = -1
    changes = np.diff(states, axis=0, append=states[-1:])
    weights = robot.gearing @ np.where(robot.turning, 1 / LONGEST_TURN, 1 / LONGEST_SLIDE)
    counts = np.where(labels < 0, 1, np.maximum(1, np.ceil(np.abs(changes) @ weights)))
    if counts.sum() > MOST_STATES:
        raise OverflowError
    origins = np.repeat(np.arange(len(states)), counts.astype(int))
    shares = (np.arange(len(origins)) - (np.cumsum(counts) - counts)[origins]) / counts[origins]
    return states[origins] + shares[:, None] * changes[origins], labels[origins][:-1]
