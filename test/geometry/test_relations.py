import math

import numpy as np
import pytest
import trimesh

from tamp_planner.geometry.layout import layout_of
from tamp_planner.geometry.relations import Arrangement, is_at, rests_on
from tamp_planner.geometry.surfaces import upward_faces
from tamp_planner.model.pose import from_values as pose
from tamp_planner.model.scene import Articulation, Body, Region, Scene
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere, Voxels
from tamp_planner.model.task import Held, Source, Task
from tamp_planner.skills.domain import lift_task
from tamp_planner.symbolic.mentions import Mentions


def box(name, size, at, **options):
    return Body(name, (Part(Box(size)),), pose(at), **options)


def cube(name, at):
    return box(name, (0.04, 0.04, 0.04), at, movable=True)


def meshed(*meshes):
    whole = trimesh.util.concatenate(meshes)
    return Body("mesh", (Part(Mesh(np.array(whole.vertices), np.array(whole.faces))),))


def scene_of(*bodies, regions=(), poses=None):
    return Scene({b.name: b for b in bodies}, {r.name: r for r in regions}, poses or {})


TABLE = box("table", (1, 1, 0.1), [0, 0, -0.05])
PAD = Region("pad", "table", pose([0.2, 0, 0.05]), (0.1, 0.1))


@pytest.mark.parametrize("turn", [(0, 0, 0.3), (math.pi / 2, 0, 1), (0, -math.pi / 2, 0), (math.pi, 0, 2)])
def test_a_box_has_one_upward_face_whichever_side_is_up(turn):
    body = box("b", (0.1, 0.2, 0.3), [0, 0, 0, *turn])
    (face,) = upward_faces(body, body.pose)
    corners = face.corners() @ body.pose[:3, :3].T
    outline = body.outline @ body.pose[:3, :3].T
    assert np.allclose((body.pose @ face.pose)[:3, 2], (0, 0, 1)) and np.linalg.det(face.pose) == pytest.approx(1)
    assert np.allclose(corners.max(axis=0), outline.max(axis=0))


def test_slopes_spheres_and_covered_faces_offer_no_face():
    assert upward_faces(TABLE, pose([0, 0, 0, 0.2, 0, 0])) == []
    assert upward_faces(Body("ball", (Part(Sphere(0.1)),)), np.eye(4)) == []
    pedestal = Body("t", (Part(Box((0.2, 0.2, 0.5))), Part(Cylinder(0.1, 0.1), pose([1, 0, 0])), *TABLE.parts))
    topped = Body("t", (*pedestal.parts[:2], Part(Box((0.6, 0.6, 0.04)), pose([0, 0, 0.27]))))
    assert [(face.size, face.round) for face in upward_faces(topped, np.eye(4))] == [
        ((0.6, 0.6), False),
        ((0.2, 0.2), True),
    ]


def test_mesh_faces_lie_inside_their_patches():
    long, short = trimesh.creation.box((1, 0.2, 0.1)), trimesh.creation.box((0.2, 0.4, 0.1))
    ell = meshed(long, short.apply_translation((0.4, 0.3, 0)))
    faces = upward_faces(ell, np.eye(4))
    assert sum(face.area for face in faces) == pytest.approx(0.28, rel=0.1)
    for face in faces:
        for corner in 0.9 * face.corners() + 0.1 * face.pose[:3, 3]:
            assert rests_on(cube("c", [0, 0, 0]), pose(corner + np.array([0, 0, 0.02])), ell, np.eye(4))
    (disc,) = upward_faces(meshed(trimesh.creation.cylinder(0.1, 0.2)), np.eye(4))
    assert disc.round and disc.pose[2, 3] == pytest.approx(0.1)


@pytest.mark.parametrize(
    "shape",
    [
        Box((0.2, 0.2, 0.2)),
        Cylinder(0.1, 0.2),
        Sphere(0.1),
        meshed(trimesh.creation.box((0.2, 0.2, 0.2))).parts[0].shape,
        Voxels(np.zeros((1, 3)), np.array([0.2])),
    ],
)
@pytest.mark.parametrize(
    ("x", "gap", "rests"), [(0, 0, True), (0, 0.004, True), (0, -0.002, True), (0, 0.006, False), (0.11, 0, False)]
)
def test_resting_needs_a_face_within_five_millimetres_of_the_middle(shape, x, gap, rests):
    assert rests_on(cube("c", [0, 0, 0]), pose([x, 0, 0.12 + gap]), Body("s", (Part(shape),)), np.eye(4)) is rests


def test_a_region_needs_the_whole_footprint():
    scene = scene_of(TABLE, cube("c", [0.22, 0, 0.02]), regions=[PAD])
    assert Arrangement(scene).atoms() == {("on", "c", "pad"), ("on", "c", "table"), ("hand-empty",)}
    assert not Arrangement(scene, {"c": pose([0.24, 0, 0.02])}).holds(("on", "c", "pad"))
    assert Arrangement(scene, held={"c"}).atoms() == {("holding", "c")}


def test_only_a_round_body_may_turn_at_a_pose():
    can, turned = Body("can", (Part(Cylinder(0.03, 0.1)),)), pose([0.005, 0, 0, 0, 0, 1])
    assert is_at(can, turned, np.eye(4))
    assert not is_at(cube("c", [0, 0, 0]), turned, np.eye(4))
    assert not is_at(can, pose([0.02, 0, 0]), np.eye(4))
    assert not is_at(can, pose([0, 0, 0, 0.2, 0, 0]), np.eye(4))


def test_a_drawer_is_open_closed_or_neither_and_carries_a_stack():
    drawer = box("drawer", (0.4, 0.4, 0.02), [0, 0, -0.01], joint=Articulation("prismatic", (1, 0, 0), -0.3, (0, 0, 0)))
    scene = scene_of(drawer, cube("low", [0, 0, 0.02]), cube("high", [0, 0, 0.06]), cube("away", [1, 0, 0.02]))
    states = [Arrangement(scene, joint_values={"drawer": value}) for value in (0, -0.1, -0.28)]
    assert [(s.holds(("closed", "drawer")), s.holds(("open", "drawer"))) for s in states] == [
        (True, False),
        (False, False),
        (False, True),
    ]
    assert states[0].riders("drawer") == ["low", "high"]
    assert states[0].supports("high") == ["low"]


def test_layout_lists_what_is_asked_for_and_spare_places():
    poses = {"spot": pose([0.2, 0, 0.02]), "sky": pose([0, 0, 1])}
    scene = scene_of(TABLE, cube("A", [0, 0, 0.02]), cube("b", [0, 0.2, 0.02]), regions=[PAD], poses=poses)
    goal = Source("(and (ON a B) (at b spot) (at b sky))")
    task = Task(None, scene, {}, goal, held=Held("A", "hand", np.eye(4)))
    layout = layout_of(task, Mentions(lift_task(task)))
    assert layout.atoms == {("holding", "A"), ("on", "b", "table"), ("unmoved", "b")}
    assert [d.surface for d in layout.destinations["A"]] == ["b", "pad", "table"]
    assert {(d.surface, d.support, d.pose, len(d.atoms)) for d in layout.destinations["b"]} == {
        ("pad", "table", None, 2),
        ("table", "table", None, 1),
        ("pad", "table", "spot", 3),
    }


def test_destinations_do_not_grow_with_the_scene():
    shelves = [box(f"shelf{i}", (0.5, 0.5, 0.02), [i, 0, -0.01]) for i in range(300)]
    scene = scene_of(*shelves, *(cube(f"c{i}", [i, 0, 0.02]) for i in range(50)))
    task = Task(None, scene, {}, Source("(on c0 shelf299)"))
    destinations = layout_of(task, Mentions(lift_task(task))).destinations
    assert max(map(len, destinations.values())) <= 9
    assert {"shelf0", "shelf299"} <= {d.surface for d in destinations["c0"]}
    task = Task(None, scene, {}, Source("(exists (?s) (on c0 ?s))"))
    anywhere = layout_of(task, Mentions(lift_task(task))).destinations
    assert len(anywhere["c0"]) == 349
