"""`tamp import`, on files written here in the two foreign formats, and on the published ones."""

import tarfile

import numpy as np
import pytest
import yaml
from formats.samples import OUTSIDE, obj_text, write

import tamp_planner
from tamp_planner.authoring.lagriffoul import import_lagriffoul
from tamp_planner.authoring.moveit_problem import import_moveit
from tamp_planner.cli import main
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.hulls import simple_hull
from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.geometry.layout import layout_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.shapes import Box, Cylinder
from tamp_planner.symbolic.grounding import ground
from tamp_planner.symbolic.search import Planner

SCENE = """\
robot_model_name: panda
robot_state:
  multi_dof_joint_state: {transforms: [{translation: [0, 0, 0.5], rotation: [0, 0, 0, 1]}]}
fixed_frame_transforms:
  - {header: {frame_id: bench}, child_frame_id: world, transform: {translation: {x: 1}, rotation: {w: 1}}}
allowed_collision_matrix:
  entry_names: [panda_link0, panda_link1, "010"]
  entry_values: [[false, true, true], {enabled: [true, false, false]}, [true, false, false]]
link_padding: [{link_name: panda_hand, padding: 0.01}, {link_name: panda_link1, padding: 0}]
world:
  collision_objects:
    - id: 010
      header: {frame_id: bench}
      pose: {position: {x: 0, y: 1, z: 0}, orientation: {x: 0, y: 0, z: 0, w: 0}}
      primitives: [{type: 3, dimensions: [0.14, 0.03]}]
      primitive_poses: [{position: [0, 0, 0.6], orientation: [0, 0, 0, 1]}]
    - id: funnel
      primitives: [{type: cone, dimensions: [0.2, 0.1]}, {type: BOX, dimensions: [1, 2, 3]}]
      primitive_poses: [{position: [2, 0, 0]}, {position: [3, 0, 0]}]
      meshes: [{vertices: [[0, 0, 0], {x: 1}, {y: 1}], triangles: [{vertex_indices: [0, 1, 2]}]}]
      mesh_poses: [{position: [0, 3, 0]}]
"""
REQUEST = """\
start_state:
  joint_state: {name: [panda_joint1, panda_finger_joint1, panda_finger_joint2], position: [0.3, 0.065, 0.065]}
goal_constraints:
  - joint_constraints: [{joint_name: panda_joint1, position: 1.5}]
"""

DOMAIN = """(define (domain blocks) (:predicates (clear ?x) (holding ?x) (upon ?x ?y))
  (:action take :parameters (?x ?y) :precondition (and (clear ?x) (upon ?x ?y))
    :effect (and (holding ?x) (clear ?y) (not (upon ?x ?y))))
  (:action put :parameters (?x ?y) :precondition (and (holding ?x) (clear ?y))
    :effect (and (upon ?x ?y) (not (clear ?y)) (not (holding ?x)))))"""
PROBLEM = """(define (problem one) (:domain blocks) ; a comment with ))
  (:objects RB1 spot1 spot2) (:init (upon rb1 spot2) (clear ghost)) (:goal (upon rb1 spot2))"""


def lagriffoul_files(folder):
    def item(name, mesh, x, y, z, movable, surface=""):
        pose = f"1 0 0 {x} 0 1 0 {y} 0 0 1 {z}"
        placed = f"<name>{name}</name><geom>{mesh}.obj</geom><pose>{pose}</pose>"
        return f"<obj>{placed}<moveable>{movable}</moveable>{surface}</obj>"

    for name, size in {"block": (0.04, 0.04, 0.1), "stand": (0.1, 0.1, 0.7)}.items():
        hull = simple_hull(Box(size).outline() + np.array([0, 0, size[2] / 2]))
        write(folder, f"one_meshes/{name}.obj", obj_text(hull.vertices[hull.faces]))
    ends = "".join(f"<{axis}{end}>{0.7 * (axis == 'z')}</{axis}{end}>" for axis in "xyz" for end in ("min", "max"))
    items = [item(f"spot{n}", "stand", 0.7, y, -1, "false", f"<sssp>{ends}</sssp>") for n, y in ((1, 0.1), (2, -0.1))]
    items.append(item("block_red1", "block", 0.7, 0.1, -0.29, "true", '<grasps><gc type="side"/></grasps>'))
    robot = "<name>pr2</name><basepose>1 0 0 0 0 1 0 0 0 0 1 -1</basepose><movebase>false</movebase><torso>0.2</torso>"
    robot += "<left_arm>0.9 0 0 -0.2 0 -0.2 0</left_arm><right_arm>-0.9 0 0 -0.2 0 -0.2 0</right_arm>"
    scene = f"<problem><objects>{''.join(items)}</objects><robots><robot>{robot}</robot></robots></problem>"
    return [
        write(folder, name, text) for name, text in (("xml/one.xml", scene), ("d.pddl", DOMAIN), ("p.pddl", PROBLEM))
    ]


def tamp(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code


def test_a_moveit_scene_and_request_become_a_task(tmp_path, capsys):
    files = write(tmp_path, "request.yaml", REQUEST), write(tmp_path, "scene.yaml", SCENE.encode("utf-16"))
    assert tamp("import", *files, "--out", tmp_path / "new/task.yaml") == 0
    assert "panda_finger_joint1 starts at its limit, 0.04" in capsys.readouterr().out
    task = load_task(tmp_path / "new/task.yaml")
    can, funnel = task.scene.bodies["010"], task.scene.bodies["funnel"]
    assert can.parts[0].shape == Cylinder(0.03, 0.14)
    assert can.pose[:3, 3] == pytest.approx([1, 1, 0.1])
    assert np.ptp(funnel.parts[0].outline(), axis=0) == pytest.approx([0.2, 0.2, 0.2], abs=0.003)
    assert funnel.parts[2].outline().max(axis=0) == pytest.approx([1, 4, 0])
    assert (task.start["panda_joint1"], task.goal.joints) == (0.3, {"panda_joint1": 1.5})
    assert task.scene.allowed_contacts == {frozenset(("010", "panda_link0"))}
    assert task.scene.link_padding == {"panda_hand": 0.01}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("frame_id: bench}\n", "frame_id: bnech}\n", "scene.yaml:13: unknown frame 'bnech'"),
        ("name: panda\n", "name: ur5\n", "give a robot file with --robot"),
        ("joint_constraints", "position_constraints", "only a goal of `joint_constraints`"),
        ("[{position: [0, 3, 0]}]", "[]", "1 `meshes` but 0 `mesh_poses`"),
        ("goal_constraints", "goals", "request.yaml: not a file that can be imported"),
    ],
)
def test_what_cannot_be_imported_is_refused_and_nothing_is_written(tmp_path, capsys, old, new, message):
    files = [
        write(tmp_path, f"{name}.yaml", text.replace(old, new))
        for name, text in (("scene", SCENE), ("request", REQUEST))
    ]
    assert tamp("import", *files, "--out", tmp_path / "task.yaml") == 2
    assert message in capsys.readouterr().err
    assert sorted(tmp_path.iterdir()) == sorted(files)


def test_an_existing_file_is_replaced_only_when_forced(tmp_path):
    scene, out = write(tmp_path, "scene.yaml", SCENE), write(tmp_path, "task.yaml", "mine")
    assert (tamp("import", scene, "--out", out), out.read_text()) == (2, "mine")
    assert tamp("import", scene, "--out", scene, "--force") == 2
    assert tamp("import", scene, "--out", out, "--force") == 0
    assert len(load_task(out).scene.bodies) == 2


def test_a_lagriffoul_benchmark_is_corrected_bound_and_solved(tmp_path, capsys):
    assert tamp("import", *lagriffoul_files(tmp_path)[::-1], "--out", tmp_path / "task.yaml") == 0
    notes = capsys.readouterr().out
    for correction in (
        "10 mm down",
        "1 closing bracket",
        "(clear ghost) is dropped",
        "it is on spot1",
        "omits (clear rb1)",
    ):
        assert correction in notes
    data = yaml.safe_load((tmp_path / "task.yaml").read_text())
    assert (data["skills"], data["names"]) == ({"take": "(pick ?x)", "put": "(place ?x ?y)"}, {"rb1": "block_red1"})
    task = load_task(tmp_path / "task.yaml")
    plan = tamp_planner.plan(task, time_limit=120)
    assert list(map(str, plan.steps)) == ["take rb1 spot1", "put rb1 spot2"], plan.message
    assert tamp_planner.validate(task, plan).valid
    for move in (move for step in plan.steps for move in step.moves if "odom_x" in move.joints):
        assert not move.positions[:, :3].any()


def test_a_broken_lagriffoul_scene_is_refused_with_its_line(tmp_path):
    scene, domain, problem = lagriffoul_files(tmp_path)
    scene.write_text(scene.read_text().replace("<pose>1 0 0", "\n<pose>1 0", 1))
    with pytest.raises(InvalidRequest, match=r"one\.xml:2: <pose> needs 12 numbers, not 11"):
        import_lagriffoul(scene, domain, problem, tmp_path / "task.yaml")


def published(pattern):
    return sorted((OUTSIDE / "lagriffoul").glob(pattern))


@pytest.mark.outside
def test_every_published_lagriffoul_instance_imports_and_has_a_symbolic_plan(tmp_path):
    count = 0
    for folder in (f"problem{number}" for number in range(1, 5)):
        [domain] = [path for path in published(f"{folder}/*.pddl") if "_pb" not in path.name]
        for scene, problem in zip(published(f"{folder}/**/*.xml"), published(f"{folder}/*_pb*.pddl"), strict=True):
            draft = import_lagriffoul(scene, domain, problem, tmp_path / "task.yaml")
            draft.save(overwrite=True)
            assert not [note for note in draft.notes if "by hand" in note]
            task = load_task(draft.path)
            symbolic = ground(task, layout_of(task))
            assert Planner(symbolic).plan(symbolic.initial), scene
            count += 1
    assert count == 14


@pytest.mark.outside
def test_every_motion_bench_maker_problem_imports(tmp_path):
    with tarfile.open(OUTSIDE / "mbm_panda/problems.tar.bz2") as archive:
        texts = {member.name: archive.extractfile(member).read().decode() for member in archive if member.isfile()}
    scenes = [name for name in texts if "/scene" in name]
    assert len(scenes) == 700
    for name in scenes:
        scene, request = (parse_document(texts[each], each) for each in (name, name.replace("/scene", "/request")))
        task = task_from_dict(import_moveit(scene, request, None, tmp_path / "task.yaml").data)
        assert task.scene.bodies and len(task.goal.joints) == 7
