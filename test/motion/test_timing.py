import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_tasks import at_table, context_of

from tamp_planner.checking.limits import Limits
from tamp_planner.motion.path import WIDE, Path
from tamp_planner.motion.shortening import rounded
from tamp_planner.motion.timing import timed

TASK = at_table()


def timed_through(offsets):
    context = context_of(TASK)
    points = context.start + np.pad(np.vstack([np.zeros(7), offsets]), ((0, 0), (0, 1)))
    return context, timed(context.space, rounded(context, [Path(points, context.start_mode, WIDE)]))


@given(st.integers(0, 2**32), st.integers(1, 8), st.sampled_from([1e-4, 0.01, 0.3]))
def test_any_path_is_timed_within_the_limits(seed, corners, size):
    offsets = np.random.default_rng(seed).uniform(-size, size, (corners, 7))
    context, move = timed_through(offsets)
    Limits(TASK).check_move(move, context.start)
    assert move.positions[-1] == pytest.approx(context.start[:7] + offsets[-1])
    assert (np.abs(np.diff(move.velocities, axis=0)).T / np.diff(move.times)).T.max() > 0
    assert (
        context.space.acceleration[:7] >= (np.abs(np.diff(move.velocities, axis=0)).T / np.diff(move.times)).T
    ).all()


def test_a_straight_move_takes_little_more_than_the_least_time():
    _, move = timed_through([[2.5, 0, 0, 0, 0, 0, 0]])
    least = 2.5 / 2.175 + 2.175 / 3.75
    assert least <= move.times[-1] <= 1.05 * least


def test_the_robot_does_not_stop_at_a_corner():
    _, move = timed_through([[0.8, 0, 0, 0, 0, 0, 0], [0.8, 0, 0.8, 0, 0, 0, 0]])
    speeds = np.linalg.norm(move.velocities, axis=1)
    assert speeds[1:-1].min() > 0.3 * speeds.max()


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize("way", [1, -1], ids=["arriving", "leaving"])
def test_a_joint_does_not_overshoot_its_limit_while_the_others_go_on(side, way):
    space = context_of(TASK).space
    points = np.tile(space.array(TASK.start), (3, 1))
    limit = getattr(space, side)[2]
    points[:, 0], points[:, 2] = (0, 0.5, 1), (0.96 * limit, limit, limit)
    move = timed(space, points[::way])
    Limits(TASK).check_move(move, points[::way][0])
    assert np.linalg.norm(move.velocities[1:-1], axis=1).min() > 0


def test_a_stroke_there_and_back_reaches_its_end():
    context, move = timed_through([[0.5, 0, 0, 0, 0, 0, 0], np.zeros(7)])
    turning = move.positions[:, 0].argmax()
    assert move.positions[turning, 0] == pytest.approx(context.start[0] + 0.5)
    assert not move.velocities[turning].any()
