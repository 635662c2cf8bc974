import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from small_tasks import CUBE, TASKS, at_table, context_of, solved

from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.plan import GripperMove
from tamp_planner.sampling.samplers import Samplers


def grasps(spec, robot="panda", seed=0):
    thing = {"pose": [2, 0, 1], "movable": True, **spec}
    task = task_from_dict({"robot": robot, "objects": {"thing": thing}, "goal": "(holding thing)"}, TASKS)
    arm = task.robot.arms[0]
    return Samplers(context_of(task, seed)).grasps.of(0, arm), arm.gripper, end_effector_of(task.robot, arm)


@pytest.mark.parametrize(("robot", "widest"), [("panda", 0.08), ("hsr", 0.135), ("pr2", 0.09)])
def test_the_widest_gap_is_the_makers(robot, widest):
    robot = load_robot(robot)
    arm = robot.arms[0]
    assert end_effector_of(robot, arm).gap([arm.gripper.open]) == pytest.approx(widest, abs=0.004)


@settings(max_examples=25)
@given(st.sampled_from(["panda", "hsr", "pr2"]), st.tuples(st.floats(0.02, 0.07), *[st.floats(0.03, 0.3)] * 2))
def test_the_fingers_close_squarely_on_two_faces_of_a_box(robot, size):
    found, gripper, hand = grasps({"box": list(size)}, robot)
    closing = np.abs(found.body_from_hand[:, :3, :3] @ gripper.closing)
    assert len(closing)
    assert closing.max(axis=1) == pytest.approx(1)
    assert [hand.gap(value) for value in found.holding] == pytest.approx(
        np.array(size)[closing.argmax(axis=1)], abs=1e-3
    )


@pytest.mark.parametrize(("side", "low", "high"), [("top", -1.01, -0.7), ("side", -0.7, 0.7), ("bottom", 0.7, 1.01)])
@pytest.mark.parametrize(
    "shape", [{"box": [0.05] * 3}, {"cylinder": {"radius": 0.03, "height": 0.1}}, {"sphere": 0.03}]
)
def test_only_the_allowed_side_is_approached(shape, side, low, high):
    found, gripper, _ = grasps({**shape, "grasps": [side]})
    rise = found.body_from_hand[:, 2, :3] @ gripper.approach
    assert len(rise)
    assert low < rise.min() <= rise.max() < high


def test_a_body_too_wide_has_grasps_only_by_its_knob():
    slab = {"box": [0.2, 0.2, 0.1]}
    assert not len(grasps(slab)[0].holding)
    found, _, hand = grasps({"shapes": [slab, {"box": [0.02, 0.02, 0.04], "pose": [0, 0, 0.07]}]})
    assert {round(hand.gap(value), 3) for value in found.holding} == {0.02}


def test_a_mesh_is_picked_and_placed(tmp_path):
    trimesh.creation.cylinder(radius=0.025, height=0.08, sections=6).export(tmp_path / "nut.stl")
    solved(at_table(objects={"cube": {"mesh": str(tmp_path / "nut.stl"), "pose": [0.5, -0.2, 0.04]}}))


def test_only_the_users_own_grasp_is_used():
    slab = {**CUBE, "box": [0.03, 0.06, 0.05], "grasp_poses": [[0, 0, 0.01, np.pi, 0, 0]]}
    pick = solved(at_table(objects={"cube": slab})).steps[0]
    assert [s for s in pick.segments if isinstance(s, GripperMove)][-1].positions[0] == pytest.approx(0.03, abs=1e-3)
