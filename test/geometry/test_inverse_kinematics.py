import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import translation
from tamp_planner.motion.straight import along_lines

ROBOTS = st.sampled_from(["panda", "hsr", "pr2"])
SEEDS = st.integers(0, 2**32)


def drawn(name, seed, count):
    robot = load_robot(name)
    space = JointSpace(robot, (-3, -3, 3, 3))
    solver, rng = ArmSolver(space, robot.arms[seed % len(robot.arms)]), np.random.default_rng(seed)
    return space, solver, space.sample(rng, count, space.array(robot.home), solver.joints), rng


@given(ROBOTS, SEEDS)
def test_compiled_kinematics_agree_with_the_model(name, seed):
    space, solver, configurations, _ = drawn(name, seed, 11)
    expected = space.robot.link_poses(dict(zip(space.names, configurations.T, strict=True)))[solver.arm.gripper.link]
    assert solver.hand_poses(configurations) == pytest.approx(expected, abs=2e-5)


@given(ROBOTS, SEEDS)
def test_what_is_called_solved_reaches_the_target_within_the_limits(name, seed):
    space, solver, configurations, rng = drawn(name, seed, 40)
    targets, seeds = solver.hand_poses(configurations), configurations.copy()
    seeds[:, solver.joints] += rng.normal(0, 0.1, (40, len(solver.joints)))
    seeds[:, solver.slow] = configurations[:, solver.slow]
    found, solved = solver.solve(targets, np.clip(seeds, space.lower, space.upper))
    assert solved.mean() > 0.6
    assert solver.hand_poses(found[solved]) == pytest.approx(targets[solved], abs=5e-4)
    assert ((found[solved] >= space.lower) & (found[solved] <= space.upper)).all()


@given(SEEDS)
def test_the_closed_form_gives_back_the_configuration_that_it_is_seeded_with(seed):
    _, solver, configurations, _ = drawn("hsr", seed, 20)
    found, solved = solver.solve(solver.hand_poses(configurations), configurations)
    clear = solved & (np.abs(configurations[:, 6]) > 0.2) & (configurations[:, 4] < -0.2)
    assert clear.any()
    assert found[clear][:, :2] == pytest.approx(configurations[clear][:, :2], abs=0.02)


@pytest.mark.parametrize("name", ["panda", "hsr", "pr2"])
def test_a_target_out_of_reach_is_not_called_solved(name):
    _, solver, configurations, _ = drawn(name, 0, 16)
    assert not solver.solve(translation((0, 0, 4)) @ solver.hand_poses(configurations), configurations)[1].any()


def test_following_a_line_ends_where_the_arm_does():
    space, solver, _, _ = drawn("panda", 0, 1)
    home = space.array(space.robot.home)
    line = along_lines(solver.hand_pose(home), np.array([2.0, 0, 0]))
    path = solver.follow(home, line)
    assert 10 < len(path) < 30
    assert solver.hand_poses(path[1:]) == pytest.approx(line[: len(path) - 1], abs=5e-4)
