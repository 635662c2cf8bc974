"""A UR10 with a suction cup: its grasps, its payload, and the check of its seal."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from small_tasks import TASKS, context_of, shipped, solved

from tamp_planner import Status, plan, validate
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.extents import mass_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, Detach, Move
from tamp_planner.model.pose import translation
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.viewer.exhibit import Exhibit

ROBOT = TASKS / "robots/ur10_suction.yaml"
RADIUS, LENGTH = 0.03, 0.12
CARTON = {"box": [0.2, 0.15, 0.1]}


def on_a_bench(shape=CARTON, goal="(on thing mat)"):
    objects = {
        "bench": {"box": [0.8, 1.4, 0.1], "pose": [0.8, 0, -0.15]},
        "thing": {"pose": [0.8, -0.3, -0.05], **shape},
    }
    regions = {"mat": {"parent": "bench", "pose": [0, 0.35, 0.05], "size": [0.4, 0.4]}}
    return task_from_dict({"robot": str(ROBOT), "objects": objects, "regions": regions, "goal": goal})


def lips(shape):
    """The middle of the cup's lip, and its direction, in the body's frame for each grasp."""
    context = context_of(on_a_bench({**shape, "pose": [2, 0, 1]}))
    hands = Samplers(context).grasps.of(context.index["thing"], context.robot.arms[0]).body_from_hand
    return hands[:, :3] @ (0, 0, LENGTH, 1), hands[:, :3, 2]


@pytest.mark.parametrize("algorithm", ["auto", "etamp", "rlgp", "tmit_star", "coopt"])
def test_every_algorithm_carries_a_carton_with_no_gripper_segment(algorithm):
    steps = solved(on_a_bench(), algorithm).steps
    assert [type(segment) for step in steps for segment in step.segments] == [Move, Attach, Move, Move, Detach, Move]


@pytest.mark.parametrize("name", ["ur10_pallet_1", "ur10_pallet_2"])
def test_a_pallet_is_stacked(name):
    assert len(solved(shipped(name), "auto").steps) == 16


@settings(max_examples=20)
@given(st.tuples(st.floats(0.01, 0.3), st.floats(0.07, 0.3), st.floats(0.07, 0.3)))
def test_the_whole_lip_lies_squarely_on_a_face(size):
    points, directions = lips({"box": list(size)})
    assert len(points) and np.abs(directions).max(axis=1) == pytest.approx(1)
    across, room = np.abs(directions) < 0.5, np.divide(size, 2) - np.abs(points)
    assert room[across].min() >= RADIUS and room[~across] == pytest.approx(-0.002)


def test_a_cylinder_is_taken_by_its_ends_and_a_ring_never_by_its_hole(tmp_path):
    assert np.abs(lips({"cylinder": {"radius": 0.05, "height": 0.2}})[1][:, 2]) == pytest.approx(1)
    trimesh.creation.annulus(0.03, 0.13, 0.02, sections=8).export(tmp_path / "ring.stl")
    points, _ = lips({"mesh": str(tmp_path / "ring.stl")})
    assert len(points) and np.linalg.norm(points[:, :2], axis=1).min() > 0.027 + RADIUS


def test_only_the_users_own_grasp_is_used():
    points, _ = lips({**CARTON, "grasp_poses": [[0.05, 0, 0.05, math.pi, 0, 0]]})
    assert len(points) and np.allclose(points, (0.05, 0, 0.052))


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ({**CARTON, "mass": 5.5}, "thing weighs 5.5 kg; the cup holds at most 5 kg"),
        ({"box": [0.3, 0.05, 0.05], "pose": [0.8, -0.3, -0.075]}, "no flat face 60 mm across"),
        ({"sphere": 0.05}, "no flat face 60 mm across"),
    ],
)
def test_what_the_cup_cannot_hold_is_named_at_once(shape, cause):
    result = plan(on_a_bench(shape, "(holding thing)"))
    assert (result.status, result.objects) == (Status.NO_GRASP, ("thing",)) and cause in result.message


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda body: replace(body, mass=6.0), "weighs 6 kg"),
        (lambda body: replace(body, pose=translation((0, 0, -0.01)) @ body.pose), "whole lip"),
        (lambda body: replace(body, pose=translation((0.085, 0, 0)) @ body.pose), "whole lip"),
    ],
)
def test_the_plan_check_refuses_an_overload_a_gap_and_an_edge(change, complaint):
    task = on_a_bench({**CARTON, "grasp_poses": [[0, 0, 0.05, math.pi, 0, 0]]})
    bodies = {**task.scene.bodies, "thing": change(task.scene.bodies["thing"])}
    exact = replace(task, scene=replace(task.scene, bodies=bodies), uncertainty=0.0)
    assert complaint in validate(exact, solved(task)).message


@pytest.mark.parametrize(
    ("shape", "mass"),
    [
        ({"box": [0.1, 0.1, 0.1]}, 0.5),
        (CARTON, 1.0),
        ({**CARTON, "mass": 3}, 3.0),
        ({"sphere": 0.05}, 500 * 4 / 3 * math.pi * 0.05**3),
        ({"cylinder": {"radius": 0.03, "height": 0.1}}, 500 * math.pi * 0.03**2 * 0.1),
        ({"mesh": "cube.stl"}, 0.5),
    ],
)
def test_a_mass_that_is_not_given_follows_the_volume(shape, mass, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trimesh.creation.box([0.1] * 3).export("cube.stl")
    assert mass_of(on_a_bench(shape).scene.bodies["thing"]) == pytest.approx(mass)


def test_the_cup_is_shown_on_its_link():
    [cup] = [thing for thing in Exhibit(on_a_bench()).things if thing.name == "tool0"]
    assert np.ptp(cup.triangles.vertices, axis=0).max() == pytest.approx(LENGTH)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("kind: suction", "kind: magnet", "valid choices: parallel, suction"),
        ("radius: 0.03", "radius: 30", "millimetres"),
        ("payload: 5", "payload: -1", "payload"),
        ("length: 0.12, ", "", "length"),
        ("payload: 5", "tips: [a, b]", "unknown key 'tips'"),
    ],
)
def test_a_faulty_cup_is_refused_with_its_line(tmp_path, old, new, cause):
    (tmp_path / "robot.yaml").write_text(ROBOT.read_text().replace(old, new))
    with pytest.raises(InvalidRequest, match=f"robot.yaml:7: .*{cause}"):
        load_robot(tmp_path / "robot.yaml")
