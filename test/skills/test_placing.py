import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_tasks import CUBE, at_table, shipped, solved

from tamp_planner.model.plan import Attach, Detach, Move
from tamp_planner.model.pose import rotation
from tamp_planner.sampling.packing import lay_out

NOTHING = np.zeros((0, 4))
ELL = np.array([[-0.075, -0.025, 0.075, 0.025], [-0.075, 0.025, -0.025, 0.075]])


def placed(shape, spot):
    corners = shape.reshape(-1, 2, 2) @ rotation((0, 0, 1), spot[2])[:2, :2].T + spot[:2]
    return np.hstack([corners.min(axis=1), corners.max(axis=1)])


def assert_apart_and_inside(size, groups):
    assert (np.abs(np.vstack(groups)) <= np.tile(size, 2) / 2 + 1e-6).all()
    for one, other in itertools.combinations(groups, 2):
        for a, b in itertools.product(one, other):
            assert max(*(a[:2] - b[2:]), *(b[:2] - a[2:])) > 0.003


@given(st.lists(st.tuples(st.floats(0.01, 0.04), st.floats(0.01, 0.04)), min_size=1, max_size=4), st.integers(0, 999))
def test_a_layout_keeps_bodies_apart_inside_and_off_what_is_there(halves, seed):
    size, taken = np.array([0.3, 0.4]), np.array([[-0.1, -0.15, -0.03, -0.05]])
    shapes = [np.array([[-x, -y, x, y]]) for x, y in halves]
    spots, _ = lay_out(size, shapes, taken, np.random.default_rng(seed))
    assert_apart_and_inside(size, [taken, *map(placed, shapes, spots)])


def test_shapes_interlock_where_their_boxes_would_not_fit():
    size = np.array([0.125, 0.23])
    spots, _ = lay_out(size, [ELL, ELL], NOTHING, np.random.default_rng(0))
    assert_apart_and_inside(size, [placed(ELL, spot) for spot in spots])
    assert lay_out(size, [np.array([[-0.075, -0.025, 0.075, 0.075]])] * 2, NOTHING, np.random.default_rng(0)) is None


def test_a_body_that_need_not_stay_upright_is_laid_down_to_fit_under_a_lid():
    lid = {"box": [0.1, 0.3, 0.01], "pose": [0.72, 0.3, 0.1]}
    stick = {"box": [0.03, 0.03, 0.16], "pose": [0.5, -0.1, 0.08], "upright": False}
    under = {"parent": "table", "pose": [0.14, 0.3, 0.02], "size": [0.2, 0.04]}
    standing = {"box": [0.12, 0.3, 0.01], "pose": [0.61, 0.3, 0.158]}
    solved(at_table("(on cube under)", {"cube": stick, "lid": lid, "roof": standing}, regions={"under": under}))


def test_a_body_is_not_left_in_a_region_that_the_goal_forbids():
    on_mat = {**CUBE, "pose": [0.52, 0.3, 0.025]}
    solved(at_table("(and (on cube table) (not (on cube mat)))", {"cube": on_mat}))


def test_a_body_sunk_into_its_support_is_lifted_out():
    solved(at_table(objects={"cube": {**CUBE, "pose": [0.5, -0.2, 0.022]}}))


def test_a_full_cup_stays_level_all_the_way():
    task = shipped("cupboard_2_1")
    values, up_in_hand, tilts = dict(task.start), None, []
    for segment in (segment for step in solved(task).steps for segment in step.segments):
        if isinstance(segment, Move):
            values |= dict(zip(segment.joints, segment.positions.T, strict=True))
            hands = task.robot.link_poses(values)["hand_palm_link"]
            values |= dict(zip(segment.joints, segment.positions[-1], strict=True))
            tilts += [] if up_in_hand is None else list(np.arccos(np.minimum(hands[:, 2, :3] @ up_in_hand, 1)))
        elif isinstance(segment, Attach | Detach):
            up_in_hand = hands[-1, 2, :3] if isinstance(segment, Attach) and segment.body == "cup" else None
    assert max(tilts) == pytest.approx(0.1, abs=0.1)
