"""The compiled kernels never call free what PyBullet finds in collision."""

import numpy as np
import pytest
from close_calls import ROBOTS, SHAPES, SOLID_SHAPES, PlainWorld, close_call, random_posture, robot_named
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tamp_planner.geometry.bullet import MESH_MARGIN
from tamp_planner.geometry.collision import Checker, Clearance, CollisionModel, whole_linkage
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.obstacles import Obstacles

# PyBullet grows each of two meshes by its margin, where the kernels take them as they are.
MARGINS = 2 * MESH_MARGIN + 0.0003
CASES = (st.sampled_from(SHAPES), st.sampled_from((None, *SOLID_SHAPES)), st.integers(0, 10**6))


def kernels_for(task):
    obstacles, arm = Obstacles(task), task.robot.arms[0]
    mode, fingers = Mode(obstacles.start_poses[: obstacles.loose]), np.array([task.start[arm.gripper.joint]])
    if task.held:
        mode = mode.attached(Attachment(arm, obstacles.index["load"], task.held.link_from_body, fingers))
    return Checker(CollisionModel(whole_linkage(task.robot), obstacles, task.scene), mode, Clearance())


def check_states(name, kind, load, seed):
    robot, rng = robot_named(name), np.random.default_rng(seed)
    middle = random_posture(robot, rng, 0.5)
    task = close_call(robot, middle, middle, kind, load, rng)
    states = np.array(
        [middle + share * (random_posture(robot, rng, 1) - middle) for share in np.geomspace(1e-3, 1, 16)]
    )
    free = states[kernels_for(task).free(states)]
    with PlainWorld(task) as world:
        for state in free:
            assert max(world.depths(state)) <= MARGINS
    return len(free), len(states)


def check_edge(name, kind, load, seed):
    """The longest edge towards the obstacle that the kernels call free. False if they refuse its start."""
    robot, rng = robot_named(name), np.random.default_rng(seed)
    start = random_posture(robot, rng, 0.3)
    change = 0.5 * (random_posture(robot, rng, 0.5) - start)
    task = close_call(robot, start, start + 0.6 * change, kind, load, rng)
    kernels = kernels_for(task)
    edges = (np.array([start, start + share * change]) for share in np.linspace(1, 0.01, 200))
    if (edge := next(filter(kernels.is_free, edges), None)) is not None:
        with PlainWorld(task) as world:
            assert max(max(world.depths(state)) for state in np.linspace(*edge, 16)) <= MARGINS
    return edge is not None


@pytest.mark.parametrize("name", ROBOTS)
@settings(max_examples=30)
@given(*CASES)
def test_a_free_state_is_free_in_pybullet(name, kind, load, seed):
    check_states(name, kind, load, seed)


@pytest.mark.parametrize("name", ROBOTS)
@settings(max_examples=15)
@given(*CASES)
def test_a_free_edge_is_free_all_along_in_pybullet(name, kind, load, seed):
    assume(check_edge(name, kind, load, seed))


@pytest.mark.parametrize("kind", SHAPES)
def test_the_close_calls_fall_on_both_sides(kind):
    free, total = np.sum([check_states("panda", kind, None, seed) for seed in range(6)], axis=0)
    assert 0.2 * total < free < 0.95 * total
