import numpy as np
import pytest
from small_tasks import TASKS, at_table, context_of, shipped, solved

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.plan import path_length
from tamp_planner.motion.path import TOUCHING, WIDE
from tamp_planner.motion.shortening import shortened
from tamp_planner.motion.travel import travel

POST = {"post": {"box": [0.3, 0.04, 0.9], "pose": [0.35, 0.25, 0.45]}}


def in_room(objects, goal, robot="hsr"):
    task = {"robot": robot, "bounds": [-2, -3, 4, 3], "objects": objects, "goal": {"joints": goal}}
    return task_from_dict(task, TASKS)


@pytest.mark.parametrize("seed", range(4))
def test_a_blocked_motion_goes_round_and_is_then_shortened(seed):
    context = context_of(at_table(objects=POST), seed)
    goal = context.space.changed(context.start, {"panda_joint1": 1.9})
    checker = context.checker(context.start_mode, WIDE)
    assert checker.path_fault(np.array([context.start, goal])) == context.index["post"]
    (found,) = travel(context, context.start_mode, context.start, goal, rounds=20)
    short = shortened(context, found)
    assert short.points[[0, -1]] == pytest.approx(np.array([context.start, goal]))
    assert path_length(short.points) < path_length(found.points)
    assert context.checker(context.start_mode, TOUCHING).passes(short.points)


def test_a_sheet_of_a_millimetre_is_not_stepped_over():
    context = context_of(at_table(objects={"sheet": {"box": [1, 0.001, 1], "pose": [0.7, 0.2, 0.5]}}))
    goal = context.space.changed(context.start, {"panda_joint1": 2.5})
    checker = context.checker(context.start_mode, WIDE)
    assert checker.path_fault(np.array([context.start, goal])) == context.index["sheet"]


@pytest.mark.parametrize("name", ["hsr_sorting_2_1", "pr2_pickplace_3_1"])
def test_a_base_goes_far_only_with_the_arm_drawn_in(name):
    task = shipped(name)
    arm = task.robot.arms[0]
    flex = next(joint for joint in arm.carry if "arm_flex" in joint or "shoulder_lift" in joint)
    far = 0
    for step in solved(task).steps:
        for move in (move for move in step.moves if {"odom_x", flex} <= set(move.joints)):
            base = move.positions[:, :2]
            away = np.minimum(np.linalg.norm(base - base[0], axis=1), np.linalg.norm(base - base[-1], axis=1)) > 1.3
            far += away.sum()
            angles = move.positions[:, move.joints.index(flex)]
            if step.action == "pick":
                assert angles[away] == pytest.approx(arm.carry[flex], abs=0.05)
            else:  # as nearly folded as keeps the load level
                values = {**task.start, **dict(zip(move.joints, move.positions.T, strict=True))}
                hands = task.robot.link_poses(values)[arm.gripper.link][:, :2, 3]
                assert (np.linalg.norm(hands - base, axis=1)[away] < 0.55).all()
    assert far


def test_a_wall_with_no_gap_is_mapped_after_the_first_failure():
    context = context_of(in_room({"wall": {"box": [0.05, 9, 0.3], "pose": [1, 0, 0.15]}}, {"odom_x": 2}))
    beyond, before = (context.space.changed(context.start, {"odom_x": x}) for x in (1.3, 0.7))
    blame = np.zeros(1, np.int64)
    assert travel(context, context.start_mode, context.start, beyond, blame=blame) is None
    assert blame[0] > 0
    assert context.floor.cut_off(np.array([beyond, before])).tolist() == [True, False]


def test_wheels_may_touch_a_floor_that_the_scene_has():
    solved(in_room({"floor": {"box": [9, 9, 0.1], "pose": [0, 0, -0.05]}}, {"odom_x": 2}))


def test_a_goal_for_a_continuous_joint_is_reached_with_its_whole_turns():
    (move,) = solved(in_room({}, {"odom_t": 7.0})).steps[0].moves
    assert move.positions[-1, move.joints.index("odom_t")] == pytest.approx(7.0)
