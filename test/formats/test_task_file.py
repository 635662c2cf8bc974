import json

import jsonschema
import numpy as np
import pytest
import yaml
from formats.samples import OLD_SCENE, REPOSITORY, TASK, obj_text, plain, tote, write

from tamp_planner.formats import task_schema
from tamp_planner.formats.task_file import load_task, task_from_dict, task_from_text
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import apply
from tamp_planner.model.shapes import Cylinder
from tamp_planner.model.task import JointGoal

BENCHMARKS = sorted((REPOSITORY / "benchmarks/tasks").glob("*.yaml"))


def test_every_part_of_a_task_is_read(tmp_path):
    task = load_task(write(tmp_path, "task.yaml", TASK))
    cup, drawer = task.scene.bodies["Café"], task.scene.bodies["drawer"]
    assert task.start == {**task.robot.home, "odom_x": 0.5, "odom_t": 0.1, "arm_lift_joint": 0.1}
    assert task.bounds == (-4, -4, 4, 4)
    assert (cup.parts[0].shape, cup.movable, cup.approaches) == (Cylinder(0.03, 0.1), True, ("side", "top"))
    assert (cup.max_tilt, cup.color, cup.upright) == (0.2, (1, 0, 0, 1), True)
    assert task.scene.bodies["table"].movable is None
    assert drawer.present_pose[:3, 3] == pytest.approx([0, 1.4, 0.5])
    assert (task.scene.regions["inside"].parent, list(task.scene.poses)) == ("drawer", ["coaster"])
    assert (task.goal.origin, task.goal.line) == (str(tmp_path / "task.yaml"), 26)


def test_json_and_a_dict_give_the_same_task():
    data = yaml.safe_load(TASK)
    expected = plain(task_from_text(TASK).scene)
    assert plain(task_from_text(json.dumps(data, indent="\t")).scene) == expected
    data["poses"]["coaster"] = np.array(data["poses"]["coaster"])
    assert plain(task_from_dict(data).scene) == expected


def test_keys_and_references_match_in_any_letter_case():
    shouted = TASK.replace("robot: hsr", "ROBOT: HSR").replace("parent: drawer", "Parent: DRAWER")
    shouted = shouted.replace("arm_lift", "ARM_LIFT").replace("[side, top]", "[Side, TOP]").replace("true", "Yes")
    assert plain(task_from_text(shouted)) == plain(task_from_text(TASK))


@pytest.mark.parametrize("name", ["on", "no", "010", "1", "1e3", "null", "12:30", "red cup", "Cup_1", "杯子"])
def test_yaml_does_not_change_a_name(name):
    task = task_from_text(f"robot: panda\nobjects:\n  {name}: {{sphere: 1e-2}}\ngoal: (and)")
    assert list(task.scene.bodies) == [name]


def test_a_tab_among_spaces_is_as_wide_as_fits():
    assert task_from_text(TASK.replace("        movable", "\tmovable")).scene.bodies["Café"].movable


def test_anchors_and_merges_are_followed():
    text = "robot: panda\nobjects:\n  a: &cube {box: [.1, .1, .1], movable: true}\n  b: {<<: *cube, movable: false}\n"
    one, other = task_from_text(text).scene.bodies.values()
    assert (one.parts[0].shape, one.movable, other.movable) == (other.parts[0].shape, True, False)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("movable", "moveable", r"task:11: unknown key 'moveable' \(did you mean 'movable'\?\)"),
        ("max_tilt: 0.2", "pose: [0, 0, 0]", "task:13: 'pose' is repeated: it is already on line 10"),
        ("    drawer:", "    TABLE:", "task:15: 'TABLE' is repeated: .* line 7 as 'table'"),
        ("coaster", "Inside", "task:25: the name 'Inside' is taken"),
        ("robot: hsr", "robot: hrs", "task:1: unknown robot 'hrs' .*hsr.*panda, pr2"),
        ("robot: hsr", "robot: panda", "task:3: base: panda has a fixed base"),
        ("robot: hsr", "", "`robot` is missing"),
        ("arm_lift_joint", "arm_lift", "task:4: unknown joint 'arm_lift' .*'arm_lift_joint'"),
        ("arm_lift_joint", "torso_lift_joint", "task:4: .* follows arm_lift_joint"),
        ("parent: drawer", "parent: drawr", "task:23: unknown object 'drawr'"),
        ("max_tilt: 0.2", "max_tilt: 0,2", "task:13: .*point, not a comma"),
        ("radius: 0.03", "radius: 0,03", "task:9: .*point, not a comma"),
        ("[1.4, 0.2, 0.65]", "[1,4, 0,2, 0,65]", "task:10: .*point, not a comma"),
        ("[0.6, 1.0, 0.04]", "[0,6, 1, 0,04]", "task:7: .*point, not a comma"),
        ("[0.6, 1.0, 0.04]", "[600, 1000, 40]", "task:7: .*millimetres"),
        ("[1.5, 0, 0.58]", "[1500, 0, 580]", "task:7: .*millimetres"),
        ("[1.5, 0, 0.58]", "[1.5, 0, 0.58, 0, 0, 90]", "task:7: .*degrees"),
        ("[1.5, 0, 0.58]", "[1.5, .nan, 0.58]", "task:7: pose: expected a finite number"),
        ("[1.5, 0, 0.58]", "[1.5, 1e999, 0.58]", "task:7: .*too large"),
        ("[1.5, 0, 0.58]", "[1.5, 0]", "task:7: pose: expected 3 or 6 or 7 numbers, not 2"),
        ("height: 0.1", "height: -0.1", "task:9: height: must be above 0"),
        ("box: [0.6, 1.0, 0.04], ", "", "task:7: table: give a shape"),
        ("box: [0.6, 1.0, 0.04]", "box: [1, 1, 1], sphere: 1", "not box and sphere"),
        ("box: [0.6, 1.0, 0.04]", "mesh: gone.stl", "task:7: mesh: cannot find the file 'gone.stl'"),
        ("[0, -2, 0]", "[0, 0, 0]", "task:20: axis: a direction cannot be zero"),
        ("value: 0.1", "value: 0.5", "task:20: value: 0.5 is not between 0 and 0.3"),
        ("handle: [0, -0.26, 0.06]", "", "needs both `joint` and `handle`"),
        ("[-4, -4, 4, 4]", "[-4, 4, -4, 3]", "task:5: bounds: the order"),
        ("0.58]}", "0.58}", "task:7: not valid YAML"),
        ("goal: (and", "skills: {a: b}\ngoal: (and", "needs a `domain`"),
        ("true", "!!python/object/apply:os.getcwd []", "task:11: movable: expected true or false"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, message):
    with pytest.raises(InvalidRequest, match=message):
        task_from_text(TASK.replace(old, new, 1))


@pytest.mark.parametrize("pose", ["[1,0,1]", "[1,0,1,0,0,1]", "[1,0,1, 0,0,0,1]", "[1,0, 1]", "[1,0.0,1]"])
def test_numbers_without_spaces_are_not_taken_for_decimal_commas(pose):
    task = task_from_text(f"robot: panda\nposes: {{spot: {pose}}}")
    assert task.scene.poses["spot"][:3, 3].tolist() == [1, 0, 1]


def test_objects_add_to_a_scene_file_and_annotate_it(tmp_path):
    write(tmp_path, "Scenes/Lab.scene", OLD_SCENE)
    text = "robot: panda\nscene: scenes\\lab.scene\nobjects:\n  WEDGE: {movable: true}\n  ball: {sphere: 0.02}\n"
    bodies = task_from_text(text, tmp_path).scene.bodies
    assert list(bodies) == ["Étagère", "wedge", "ball"]
    assert bodies["wedge"].movable and bodies["wedge"].pose[1, 3] == 1
    with pytest.raises(InvalidRequest, match=r"task:4: unknown object 'wedg' .*'wedge'"):
        task_from_text(text.replace("WEDGE", "wedg"), tmp_path)


def test_only_a_mesh_that_moves_is_split_into_convex_parts(tmp_path):
    write(tmp_path, "tote.obj", obj_text(tote()))
    text = "robot: panda\nobjects: {a: {mesh: tote.obj}, b: {mesh: tote.obj, scale: 0.5, movable: true}}"
    fixed, movable = task_from_text(text, tmp_path).scene.bodies.values()
    assert [part.shape.convex for part in fixed.parts] == [False]
    assert [part.shape.convex for part in movable.parts] == [True] * 5
    assert np.ptp(movable.outline, axis=0) == pytest.approx([0.15, 0.1, 0.05])
    with pytest.raises(InvalidRequest, match=r"scale: 0\.001"):
        task_from_text(text.replace("0.5", "1000"), tmp_path)


def test_given_grasps_and_stable_poses():
    notes = "grasp_poses: [[0, 0, 0.04, 3.14, 0, 0]], stable_poses: [[9, 9, 9, 1.5708, 0, 0]], seat: [0, 0, 0.05]"
    [body] = task_from_text(
        f"robot: panda\nobjects: {{bar: {{box: [0.02, 0.04, 0.1], {notes}}}}}"
    ).scene.bodies.values()
    heights = apply(body.stable_poses[0], body.outline)[:, 2]
    assert (heights.min(), heights.max()) == pytest.approx((0, 0.04), abs=1e-5)
    assert (body.grasp_poses[0][2, 3], body.seat, body.upright) == (0.04, (0, 0, 0.05), False)


def test_a_load_at_the_start_is_in_the_nearest_hand():
    task = task_from_text("robot: pr2\nstart: {holding: CAN}\nobjects: {can: {sphere: 0.03, pose: [0.4, 0.19, 1]}}")
    hand = task.robot.link_poses(task.start)["l_gripper_palm_link"]
    assert (task.held.body, task.held.link) == ("can", "l_gripper_palm_link")
    assert hand @ task.held.link_from_body == pytest.approx(task.scene.bodies["can"].pose)


def test_locked_joints_have_no_range():
    joints = task_from_text("robot: pr2\nstart: {base: [1, 2, 3]}\nlocked: [base, torso_lift_joint]").robot.joints
    ranges = [(joints[name].lower, joints[name].upper) for name in ("odom_x", "odom_y", "odom_t", "torso_lift_joint")]
    assert ranges == [(1, 1), (2, 2), (3, 3), (0.2, 0.2)]


def test_a_joint_goal_allowed_contacts_and_padding():
    text = (
        "robot: panda\nobjects: {t: {sphere: 1}}\nallowed_contacts: [[T, panda_link0]]\npadding: {panda_hand: 0.01}\n"
    )
    task = task_from_text(text + "goal: {joints: {panda_joint1: 0.5}}")
    assert task.goal == JointGoal({"panda_joint1": 0.5})
    assert (task.scene.allowed_contacts, task.scene.link_padding) == (
        {frozenset(("t", "panda_link0"))},
        {"panda_hand": 0.01},
    )


def test_every_benchmark_task_loads():
    assert len(BENCHMARKS) > 80
    assert all(task.scene.bodies and task.goal for task in map(load_task, BENCHMARKS))


def test_the_published_schema_accepts_tasks_and_refuses_mistakes():
    schema = json.loads((REPOSITORY / "docs/task.schema.json").read_text())
    assert schema == task_schema.TASK, "run: tamp schema > docs/task.schema.json"
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for text in [TASK, *(path.read_text() for path in BENCHMARKS if path.stem.endswith("_1"))]:
        validator.validate(yaml.safe_load(text))
    for old, new in (("movable", "moveable"), ("[1.5, 0, 0.58]", "[1.5, 0]"), ("0.03", "-0.03"), ("side", "left")):
        assert not validator.is_valid(yaml.safe_load(TASK.replace(old, new)))
