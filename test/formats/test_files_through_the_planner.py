"""What a task file says is what the plan does."""

import numpy as np
import pytest
from formats.samples import REPOSITORY, obj_text, stl_bytes, tote, write
from small_tasks import solved

from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import load_task, task_from_text
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move
from tamp_planner.model.pose import inverse

TABLE = "robot: panda\nobjects:\n  table: {box: [0.6, 1.0, 0.04], pose: [0.55, 0, -0.02]}\n"
PAD = "  pad: {box: [0.2, 0.2, 0.02], pose: [0.5, 0.25, 0.01]}\n"


def last_handling(task, plan):
    """The hand in the object's frame when the one object was last taken, and where the object was left."""
    values, pose = dict(task.start), None
    for segment in (segment for step in plan.steps for segment in step.segments):
        if isinstance(segment, Move | GripperMove):
            values.update(zip(segment.joints, np.atleast_2d(segment.positions)[-1], strict=True))
        hand = task.robot.link_poses(values)["panda_hand"]
        if isinstance(segment, Attach):
            grasp = inverse(task.scene.bodies[segment.body].pose if pose is None else pose) @ hand
        if isinstance(segment, Detach):
            pose = hand @ inverse(grasp)
    return grasp, pose


def test_the_first_example_takes_the_lid_off_first():
    plan = solved(load_task(REPOSITORY / "examples/first_task.yaml"))
    assert [str(plan.steps[index]) for index in (0, -1)] == ["pick lid", "place cup mat"]


@pytest.mark.parametrize(("name", "in_goal"), [("Cup_1", "cup_1"), ("1", "1"), ("on", "ON"), ("red cup", '"Red Cup"')])
def test_an_untidy_file_gives_the_tidy_ones_plan_and_keeps_its_names(tmp_path, name, in_goal):
    text = TABLE + PAD + "  NAME: {box: [0.04, 0.04, 0.04], pose: [0.5, -0.2, 0.02]}\ngoal: |\n  GOAL\n"
    tidy = solved(task_from_text(text.replace("NAME", "cup").replace("GOAL", "(on cup pad)")))
    untidy = (
        text.replace("NAME", name).replace("GOAL", f"(AND ; not yet ))\n  (ON {in_goal} PAD))").replace("0.04,", ".04,")
    )
    plan = solved(load_task(write(tmp_path, "task.yaml", untidy.replace("\n", "\r\n").encode("utf-8-sig"))))
    assert [step.args for step in plan.steps] == [(name,), (name, "pad")]
    moves = [
        [s for step in plan_to_dict(each)["steps"] for s in step["segments"] if "joints" in s] for each in (tidy, plan)
    ]
    assert moves[0] == moves[1]


def test_a_cube_goes_into_an_open_mesh_tote(tmp_path):
    write(tmp_path, "tote.stl", stl_bytes(1000 * tote()))
    text = TABLE + "  tote: {mesh: tote.stl, scale: 0.001, pose: [0.5, 0.2, 0]}\n"
    text += "  cube: {box: [0.04, 0.04, 0.04], pose: [0.5, -0.2, 0.02]}\n"
    text += "regions: {inside: {parent: tote, pose: [0, 0, 0.01], size: [0.28, 0.18]}}\ngoal: (on cube inside)"
    task = task_from_text(text, tmp_path)
    assert last_handling(task, solved(task))[1][2, 3] == pytest.approx(0.03, abs=0.002)


def test_a_concave_mesh_too_wide_for_the_hand_is_carried_by_its_wall(tmp_path):
    write(tmp_path, "tote.obj", obj_text(tote()))
    task = task_from_text(
        TABLE + PAD + "  bowl: {mesh: tote.obj, scale: 0.6, pose: [0.5, -0.2, 0]}\ngoal: (on bowl pad)",
        tmp_path,
    )
    assert last_handling(task, solved(task))[1][2, 3] == pytest.approx(0.02, abs=0.002)


def test_only_a_given_grasp_is_used():
    bar = "  bar: {box: [0.16, 0.03, 0.04], pose: [0.5, -0.2, 0.02], grasp_poses: [[0.05, 0, 0.005, 3.1416, 0, 0]]}\n"
    task = task_from_text(TABLE + PAD + bar + "goal: (on bar pad)")
    grasp, _ = last_handling(task, solved(task))
    assert grasp[:3, 2] == pytest.approx([0, 0, -1], abs=0.01)
    assert grasp[:2, 3] == pytest.approx([0.05, 0], abs=0.003)


def test_only_a_given_stable_pose_is_used():
    box = "  box: {box: [0.04, 0.05, 0.12], pose: [0.5, -0.2, 0.06], stable_poses: [[0, 0, 0, 0, 1.5708, 0]]}\n"
    task = task_from_text(TABLE + PAD + box + "goal: (on box pad)")
    assert last_handling(task, solved(task))[1][2, :3] == pytest.approx([-1, 0, 0], abs=0.01)


def test_a_task_that_starts_with_a_load_only_places_it():
    text = TABLE + PAD + "  cube: {box: [0.04, 0.04, 0.04], pose: [0.307, 0, 0.482]}\ngoal: (on cube pad)\n"
    plan = solved(task_from_text(text + "start: {holding: cube, joints: {panda_finger_joint1: 0.02}}"))
    assert list(map(str, plan.steps)) == ["place cube pad"]
