"""`tamp robot init`, down to a pick and place with robots that do not ship with the package."""

import json

import pytest
from authoring.foreign_files import tamp
from formats.samples import CONTROLLERS, URDF, write
from small_tasks import solved

import tamp_planner
from tamp_planner.authoring.robot_draft import Sources, draft_robot
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import Mimic

BAXTER = """\
objects:
  table: {box: [0.6, 1.2, 0.04], pose: [0.75, 0, -0.2]}
  block: {box: [0.04, 0.04, 0.06], pose: [0.65, 0.3, -0.15]}
regions:
  mat: {parent: table, pose: [0, 0, 0.02], size: [0.15, 0.15]}
goal: (on block mat)
"""
TIAGO_PRO = """\
objects:
  table: {box: [0.6, 1.0, 0.7], pose: [1.5, 0, 0.35]}
  bench: {box: [1.0, 0.6, 0.6], pose: [0, 1.8, 0.3]}
  can: {cylinder: {radius: 0.025, height: 0.12}, pose: [1.35, 0.1, 0.76]}
goal: (on can bench)
"""


def example(path):
    return Folder().find(f"package://example-robot-data/robots/{path}", "test")


def drafted(folder, sources):
    draft = draft_robot(sources, folder / "robot.yaml")
    draft.save()
    return load_robot(draft.path), "\n".join(draft.notes)


@pytest.mark.parametrize(
    ("urdf", "scene", "mobile"),
    [
        ("baxter_description/urdf/baxter.urdf", BAXTER, False),
        ("tiago_pro_description/robots/tiago_pro.urdf", TIAGO_PRO, True),
    ],
    ids=["baxter", "tiago_pro"],
)
def test_a_new_robot_picks_and_places_with_no_edit(tmp_path, capsys, urdf, scene, mobile):
    assert tamp("robot", "init", example(urdf), "--out", tmp_path / "robot.yaml") == 0
    assert "Guessed a home" in capsys.readouterr().out
    assert tamp("robot", "init", example(urdf), "--out", tmp_path / "robot.yaml", "--force", "--json") == 0
    assert any("Guessed a home" in note for note in json.loads(capsys.readouterr().out)["notes"])
    task = tamp_planner.load_task(write(tmp_path, "task.yaml", "robot: robot.yaml\n" + scene))
    assert (task.robot.mobile, {arm.name for arm in task.robot.arms}) == (mobile, {"left_arm", "right_arm"})
    assert [step.action for step in solved(task, "auto").steps] == ["pick", "place"]


def test_the_pandas_file_is_found_again_from_its_urdf_and_moveit_files(tmp_path):
    limits = write(tmp_path, "limits.yaml", "joint_limits: {panda_joint2: {max_acceleration: 1.5, max_velocity: 1}}")
    files = example("panda_description/urdf/panda.urdf"), example("panda_description/srdf/panda.srdf")
    robot, notes = drafted(tmp_path, Sources(*files, limits, write(tmp_path, "c.yaml", CONTROLLERS)))
    found, known = robot.arms[0].gripper, load_robot("panda").arms[0].gripper
    assert robot.driven == load_robot("panda").driven
    assert {**vars(found), "closing": tuple(map(abs, found.closing))} == vars(known)
    assert (robot.joints["panda_joint2"].velocity, robot.joints["panda_joint2"].acceleration) == (1, 1.5)
    assert [controller.name for controller in robot.controllers] == ["mine", "hand"]
    assert "acceleration for panda_joint1, panda_joint3" in notes and "Guessed the controllers" not in notes


def test_two_fingers_with_a_motor_each_are_made_to_mirror(tmp_path):
    urdf = URDF.replace('<mimic joint="finger" multiplier="-1"/>', "")
    robot, notes = drafted(tmp_path, Sources(write(tmp_path, "a.urdf", urdf), grippers=["finger", "THUMB"]))
    assert robot.joints["thumb"].mimic == Mimic("finger", -1)
    assert (robot.arms[0].gripper.approach, robot.arms[0].gripper.open) == ((1, 0, 0), 0.04)
    assert "thumb mirrors finger" in notes and "stay at 0: mast" in notes


def test_an_arm_with_no_gripper_is_refused(tmp_path):
    with pytest.raises(InvalidRequest, match="no arm with a two-finger gripper"):
        draft_robot(Sources(example("ur_description/urdf/ur5_robot.urdf")), tmp_path / "robot.yaml")
