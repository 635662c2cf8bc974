"""`tamp import`, on small files in the two foreign formats, and on the published ones."""

import json
import tarfile

import numpy as np
import pytest
import yaml
from authoring.foreign_files import DOMAIN, PROBLEM, REQUEST, SCENE, lagriffoul_files, tamp
from formats.samples import OUTSIDE, write
from small_tasks import solved, steps_of

from tamp_planner.authoring.lagriffoul import import_lagriffoul
from tamp_planner.authoring.moveit_problem import import_moveit
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.shapes import Cylinder
from tamp_planner.skills.domain import ground_task
from tamp_planner.symbolic.search import Planner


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


def test_json_names_every_file_written_and_the_corrections(tmp_path, capsys):
    assert tamp("import", *lagriffoul_files(tmp_path), "--out", tmp_path / "new/task.yaml", "--json") == 0
    result = json.loads(capsys.readouterr().out)
    assert {result["out"], *result["companions"]} == set(map(str, (tmp_path / "new").iterdir()))
    assert any("10 mm down" in note for note in result["notes"])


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
    plan = solved(task, "auto")
    assert steps_of(plan) == ["take rb1 spot1", "put rb1 spot2"]
    for move in (move for step in plan.steps for move in step.moves if "odom_x" in move.joints):
        assert not move.positions[:, :3].any()


def test_a_domains_constants_count_as_declared(tmp_path):
    scene, domain, problem = lagriffoul_files(tmp_path)
    domain.write_text(DOMAIN.replace("(:predicates", "(:constants rb1) (:predicates"))
    problem.write_text(PROBLEM.replace("RB1 ", ""))
    draft = import_lagriffoul(scene, domain, problem, tmp_path / "task.yaml")
    assert draft.data["names"] == {"rb1": "block_red1"}
    assert "(upon rb1 spot1)" in draft.companions[tmp_path / "task_problem.pddl"]


def test_a_block_sunk_into_its_support_is_said_to_move_up(tmp_path):
    scene, domain, problem = lagriffoul_files(tmp_path)
    scene.write_text(scene.read_text().replace("-0.29", "-0.31"))
    notes = import_lagriffoul(scene, domain, problem, tmp_path / "task.yaml").notes
    assert "block_red1 is moved 10 mm up, to rest on spot1." in notes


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
            symbolic = ground_task(task)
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
