"""The constrained optimiser, its collision constraints, and paths optimised with them."""

import math

import numpy as np
import pytest

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment
from tamp_planner.model.plan import path_length
from tamp_planner.model.pose import inverse, translation
from tamp_planner.motion.constraints import ToolAtPose, gaps_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.optimisation import ChainCost, Rows, optimise
from tamp_planner.motion.path import DRIVING, WIDE, Path
from tamp_planner.motion.path_optimisation import optimised


def context_of(robot, **objects):
    task = task_from_dict({"robot": robot, "objects": objects, "goal": "(hand-empty)"}, ".")
    return PlanningContext(task, np.random.default_rng(0))


def between_fixed_ends(points):
    lower, upper = np.full_like(points, -np.inf), np.full_like(points, np.inf)
    lower[[0, -1]] = upper[[0, -1]] = points[[0, -1]]
    return lower, upper


def test_it_finds_the_shortest_way_round_a_disc():
    def outside(points):
        radii = np.linalg.norm(points, axis=1, keepdims=True)
        return Rows(np.arange(len(points)), radii, (points / radii)[:, None], 1.0)

    seed = np.linspace((-2, 0), (2, 0), 61) + np.outer(np.sin(np.linspace(0, np.pi, 61)), (0, 0.5))
    objective = ChainCost(np.ones(2), intervals=np.full(60, 0.07))
    optimum = optimise(seed, *between_fixed_ends(seed), objective, [outside])
    assert optimum.violation < 0.002
    assert path_length(optimum.points) == pytest.approx(2 * math.sqrt(3) + math.pi / 3, abs=0.01)


def test_it_minimises_length_itself_within_bounds():
    """Light off a mirror: the squares' minimum would be at x = 1.5."""
    seed = np.array([(0.0, 1.0), (1.6, 0.0), (3.0, 2.0)])
    lower, upper = between_fixed_ends(seed)
    upper[1, 1] = 0.0
    assert optimise(seed, lower, upper, ChainCost(np.ones(2)), []).points[1] == pytest.approx((1, 0), abs=0.01)


def test_smoothness_spreads_a_bend():
    seed = np.vstack([np.linspace((0, 0), (1, 1), 11), np.linspace((1, 1), (2, 0), 11)[1:]])
    lower, upper = between_fixed_ends(seed)
    lower[10] = upper[10] = seed[10]
    rough, smooth = (
        optimise(seed, lower, upper, ChainCost(np.ones(2), weight, np.full(20, 0.14)), []).points for weight in (0, 0.1)
    )
    assert np.abs(np.diff(smooth, 2, axis=0)).max() < 0.4 * np.abs(np.diff(rough, 2, axis=0)).max()


@pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
def test_gaps_agree_with_the_checker_and_with_finite_differences(robot):
    context = context_of(
        robot,
        slab={"box": [0.4, 0.9, 0.1], "pose": [0.75, 0, 0.6, 0.1, 0, 0.3]},
        post={"cylinder": {"radius": 0.1, "height": 1.2}, "pose": [0, 0.7, 0.6]},
        ball={"sphere": 0.2, "pose": [0.3, -0.7, 0.7]},
    )
    rng, checker = context.rng, context.checker(context.start_mode, Clearance(0.02))
    rows = context.space.sample(rng, 600, context.start, context.space.of_arm(context.robot.arms[0]))
    rows[:, context.space.base[:2]] *= 0.15
    gaps, faults, pieces = gaps_of(checker, rows, 0.02), checker.faults(rows), len(checker.geometry.pieces)
    to_world, to_itself = gaps.values[:, :pieces].min(axis=1), gaps.values[:, pieces:].min(axis=1)
    assert (faults >= 0).sum() > 30 and (faults == FREE).sum() > 30
    assert to_world[faults >= 0].max() < 0.0201 and to_itself[faults == FREE].min() > -1e-4
    assert (gaps.values[faults == FREE, :pieces] > 0).all()

    nudge = 1e-3 * rng.normal(size=rows.shape)
    measured = (gaps_of(checker, rows + nudge, 0.02).values - gaps_of(checker, rows - nudge, 0.02).values) / 2
    near = gaps.gradients.any(axis=2) & (gaps.values > 0.002)
    near[:, pieces:] = False
    errors = np.abs(measured - (gaps.gradients @ nudge[:, :, None])[:, :, 0])[near]
    assert near.sum() > 100 and np.percentile(errors, 80) < 0.1 * np.median(np.abs(measured[near]))


def test_a_tool_slides_and_turns_only_as_allowed():
    context = context_of("panda")
    solver = context.solvers[context.robot.arms[0]]
    target = translation((0.2, 0.25, -0.1)) @ solver.hand_pose(context.start)
    key, solved = solver.solve(target[None], context.start[None])
    seed = np.vstack([context.start, key])
    lower, upper = np.array([[context.start, context.space.lower], [context.start, context.space.upper]])
    play = np.array([[0.0, 0.1, 1.0]])
    tool = ToolAtPose(solver, np.array([1]), np.eye(4)[None], target[None], np.eye(3)[None], -play, play)
    points = optimise(seed, lower, upper, ChainCost(np.ones(len(context.start))), [tool]).points
    hand = solver.hand_pose(points[1])
    assert solved.all() and path_length(points) < path_length(seed) - 0.05
    assert (hand - target)[:3, 3] == pytest.approx((0, -0.1, 0), abs=0.002)
    assert hand[2, :3] == pytest.approx(target[2, :3], abs=0.005)
    assert tool.nearest_hand_poses(points)[0] == pytest.approx(hand, abs=0.005)


def drive_to(context, *places):
    points = np.tile(context.start, (1 + len(places), 1))
    points[1:, :2] = places
    return Path(points, context.start_mode, DRIVING)


@pytest.mark.parametrize("robot", ["hsr", "pr2"])
def test_a_drive_is_freed_or_pulled_taut_with_the_arm_held_in(robot):
    context = context_of(robot, crate={"box": [0.6, 0.6, 0.5], "pose": [2, -0.4, 0.25, 0, 0, 0.4]})
    grazing, roundabout = drive_to(context, (4, 0)), drive_to(context, (1.5, 1.2), (2.5, 1.2), (4, 0))
    assert not context.is_free(grazing)
    for seed in (grazing, roundabout):
        (path,) = optimised(context, [seed])
        assert context.is_free(path)
        assert (
            np.array_equal(path.points[[0, -1]], seed.points[[0, -1]]) and not np.ptp(path.points[:, 3:], axis=0).any()
        )
        assert 4 < path_length(path.points[:, :2]) < 4.15


def test_a_seed_through_a_wall_is_refused():
    context = context_of("hsr", wall={"box": [0.2, 30, 2], "pose": [2, 0, 1]})
    assert optimised(context, [drive_to(context, (4, 0))]) is None


def test_a_load_is_kept_level():
    cup = {"cylinder": {"radius": 0.02, "height": 0.06}, "pose": [0.307, 0, 0.46], "movable": True, "max_tilt": 0.1}
    context = context_of("panda", cup=cup)
    arm = context.robot.arms[0]
    hand = context.solvers[arm].hand_pose(context.start)
    mode = context.start_mode.attached(
        Attachment(arm, 0, inverse(hand) @ translation(hand[:3, 3] - (0, 0, 0.11)), 0.02)
    )
    bent = context.space.changed(context.start, {"panda_joint1": 0.5, "panda_joint5": 0.6})
    seed = Path(np.array([context.start, bent, context.space.changed(context.start, {"panda_joint1": 1})]), mode, WIDE)
    assert not context.is_free(seed)
    (path,) = optimised(context, [seed])
    assert (context.solvers[arm].hand_poses(path.points)[:, 2, :3] @ hand[2, :3]).min() > math.cos(0.1)
