"""Inverse kinematics by damped least squares, for eight targets at once."""

from __future__ import annotations

from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.kinematics import pose_frames
from tamp_planner.geometry.kernels.lanes import ALL_LANES, WIDTH, Lanes, least, load, most, root, select, splat, store
from tamp_planner.geometry.kernels.records import Buffer, Chain
from tamp_planner.geometry.kernels.rigid import (
    Rigid,
    Triple,
    compose,
    cross,
    dot,
    fill_lane,
    load_pose,
    minus,
    plus,
    read_pose,
    spread,
    times,
)

TOLERANCE = 5e-5  # metres
METRES_PER_RADIAN = 0.3
LEAST_DAMPING = 2e-5
ROWS = 6  # of the Jacobian; row 6 of a column is its weight, and row 6 of the system is its right-hand side


@inlined
def _store_twist(buffer: Buffer, first: int, linear: Triple, angular: Triple) -> None:
    for axis in range(3):
        store(buffer, first + axis, linear[axis])
        store(buffer, first + 3 + axis, angular[axis] * METRES_PER_RADIAN)


@inlined
def _turn_between(hand: Rigid, target: Rigid) -> Triple:
    """The axis of the turn times twice the sine of half its angle, which does not vanish short of a half turn."""
    axis = plus(plus(cross(hand[0], target[0]), cross(hand[1], target[1])), cross(hand[2], target[2]))
    trace = dot(hand[0], target[0]) + dot(hand[1], target[1]) + dot(hand[2], target[2])
    return times(axis, 1.0 / root(most(trace + 1.0, 1e-4)))


@inlined
def _along_column(chain: Chain, index: int) -> Lanes:
    total = splat(0.0)
    for row in range(ROWS):
        total = total + load(chain.columns, 7 * index + row) * load(chain.system, ROWS * ROWS + row)
    return total


@inlined
def _fill_jacobian(chain: Chain, hand: Rigid) -> None:
    for index in range(len(chain.frames)):
        frame = chain.frames[index]
        _, _, axis, origin = load_pose(chain.poses, index + 1)
        axis = times(axis, splat(frame.multiplier))
        if frame.slides:
            _store_twist(chain.columns, 7 * index, axis, spread((0.0, 0.0, 0.0)))
        else:
            _store_twist(chain.columns, 7 * index, cross(axis, minus(hand[3], origin)), axis)
        value, pull = load(chain.joints, frame.joint), _along_column(chain, index)
        # A joint pressed against its limit leaves the work to the others.
        stuck = ((value <= chain.lower[frame.joint]) & (pull < 0.0)) | (
            (value >= chain.upper[frame.joint]) & (pull > 0.0)
        )
        store(chain.columns, 7 * index + ROWS, select(stuck, splat(0.0), splat(chain.mobility[frame.joint])))


@inlined
def _solve_normal_equations(chain: Chain, damping: Lanes) -> None:
    """Turn the right-hand side into the solution of (J W J' + damping) x = error, by elimination."""
    system, columns, side = chain.system, chain.columns, ROWS * ROWS
    for row in range(ROWS):
        for other in range(row, ROWS):
            total = damping if other == row else splat(0.0)
            for first in range(0, 7 * len(chain.frames), 7):
                total = total + load(columns, first + row) * load(columns, first + other) * load(columns, first + ROWS)
            store(system, ROWS * row + other, total)
    for pivot in range(ROWS):
        inverse = 1.0 / load(system, ROWS * pivot + pivot)
        store(system, ROWS * pivot + pivot, inverse)
        for row in range(pivot + 1, ROWS):
            factor = load(system, ROWS * pivot + row) * inverse
            for other in range(row, ROWS):
                cell = ROWS * row + other
                store(system, cell, load(system, cell) - factor * load(system, ROWS * pivot + other))
            store(system, side + row, load(system, side + row) - factor * load(system, side + pivot))
    for row in range(ROWS - 1, -1, -1):
        total = load(system, side + row)
        for other in range(row + 1, ROWS):
            total = total - load(system, ROWS * row + other) * load(system, side + other)
        store(system, side + row, total * load(system, ROWS * row + row))


@subroutine
def _converge(chain: Chain, iterations: int) -> int:
    """Move `chain.joints` towards the targets, and return the lanes that arrived."""
    last, arrived = len(chain.frames), 0
    target = load_pose(chain.poses, last + 1)
    for _ in range(iterations):
        pose_frames(chain.frames, chain.joints, chain.poses)
        hand = compose(load_pose(chain.poses, last), read_pose(chain.tool))
        shift, turn = minus(target[3], hand[3]), _turn_between(hand, target)
        error = dot(shift, shift) + dot(turn, turn) * METRES_PER_RADIAN**2
        arrived = (error < TOLERANCE**2) & (dot(hand[0], target[0]) + dot(hand[1], target[1]) > 1.0)
        if arrived == ALL_LANES:
            break
        _store_twist(chain.system, ROWS * ROWS, shift, turn)
        _fill_jacobian(chain, hand)
        _solve_normal_equations(chain, error * 0.1 + LEAST_DAMPING)
        for index in range(last):
            joint = chain.frames[index].joint
            value = load(chain.joints, joint)
            moved = value + _along_column(chain, index) * load(chain.columns, 7 * index + ROWS)
            store(
                chain.joints, joint, select(arrived, value, least(most(moved, chain.lower[joint]), chain.upper[joint]))
            )
    return arrived


@kernel
def solve(chain: Chain, targets: Buffer, configurations: Buffer, solved: Buffer, iterations: int, follow: bool) -> None:
    """Move each configuration to put the hand at its target. To `follow`, a batch starts from the last solution."""
    for first in range(0, len(targets), WIDTH):
        count = min(WIDTH, len(targets) - first)
        for which in range(WIDTH):
            row = first + min(which, count - 1)
            fill_lane(chain.poses, len(chain.frames) + 1, which, targets[row])
            for joint in range(configurations.shape[1]):
                chain.joints[joint, which] = configurations[max(first - 1, 0) if follow else row, joint]
        arrived = _converge(chain, iterations)
        for which in range(count):
            solved[first + which] = arrived >> which & 1
            for index in range(len(chain.frames)):
                joint = chain.frames[index].joint
                if chain.mobility[joint] > 0:
                    configurations[first + which, joint] = chain.joints[joint, which]
