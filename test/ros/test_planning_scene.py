"""MoveIt's rules for PlanningScene messages."""

import math

import numpy as np
import pytest
import trimesh
from geometry_msgs.msg import Point32, TransformStamped
from hypothesis import given
from hypothesis import strategies as st
from moveit_msgs.msg import LinkPadding, LinkScale
from scene_messages import (
    ADD,
    APPEND,
    MOVE,
    REMOVE,
    ROOT,
    attached,
    box,
    change,
    diff,
    matrix,
    pose,
    primitive,
    scene,
    unturned,
    with_octomap,
)
from scipy.spatial import ConvexHull
from shape_msgs.msg import Plane, SolidPrimitive

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.pose import from_values, identity
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Cylinder, Mesh, Part, Sphere
from tamp_planner.ros.conversions.poses import pose_from_msg, pose_to_msg, transform_to_msg
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.scene.planning_scene import OCTOMAP, PlanningScene
from tamp_planner.ros.scene.snapshot import snapshot

PANDA = load_robot("panda")
LINKS = PANDA.link_poses({})


def mirrored(*messages, frames=None):
    frames = {} if frames is None else frames
    state = PlanningScene(ROOT, lambda frame: LINKS.get(frame, frames.get(frame)))
    for message in messages:
        state.apply(message)
    return state


def task_of(state, robot=PANDA, tools=()):
    return snapshot(state, robot, robot.home, identity(), tools)


def centres(state, name):
    body = task_of(state).scene.bodies[name]
    return np.array([(body.pose @ part.pose)[:3, 3] for part in body.parts])


def only_shape(message):
    (part,) = task_of(mirrored(scene(message))).scene.bodies[message.id].parts
    return part.shape


@given(st.lists(st.floats(-3, 3), min_size=6, max_size=6))
def test_a_pose_survives_its_message(values):
    assert np.allclose(pose_from_msg(pose_to_msg(from_values(values))), from_values(values), atol=1e-7)


@pytest.mark.parametrize(
    "message",
    [
        box("b", (1, 2, 3)),
        box("b", primitive_poses=[pose(1, 2, 3)]),
        box("b", (1, 0, 0, 0, 0, math.pi / 2), primitive_poses=[pose(2, 0, 3, 0, 0, -math.pi / 2)]),
        box("b", pose=unturned(1.0, 0.0, 0.0), primitive_poses=[unturned(0.0, 2.0, 3.0)]),
        box("b", (2, 0, 2, 0, 0, -math.pi / 2), frame="/camera"),
        box("b", (0, 2, 2), frame="anchor/tip"),
        box("b", (0, 2, 3), frame="fixed"),
    ],
    ids=["object pose", "shape pose", "both", "zero quaternions", "TF frame", "subframe", "fixed frame"],
)
def test_every_way_to_pose_a_box_gives_the_same_world_pose(message):
    anchor = box("anchor", (1, 0, 0), subframe_names=["tip"], subframe_poses=[pose(0, 0, 1)])
    fixed = TransformStamped(child_frame_id=ROOT, transform=transform_to_msg(from_values((1, 0, 0))))
    fixed.header.frame_id = "fixed"
    camera = from_values((1, 0, 1, 0, 0, math.pi / 2))
    state = mirrored(scene(anchor, message, fixed_frame_transforms=[fixed]), frames={"camera": camera})
    body = task_of(state).scene.bodies["b"]
    assert np.allclose(body.pose @ body.parts[0].pose, from_values((1, 2, 3)))


def test_an_object_in_an_unknown_frame_is_an_error_until_the_frame_is_known():
    frames = {}
    state = mirrored(scene(box("b", frame="camera")), frames=frames)
    with pytest.raises(SceneUnavailable, match=r"'b'.*'camera' is unknown"):
        task_of(state)
    frames["camera"] = from_values((0, 0, 2))
    assert np.allclose(centres(state, "b"), [(0, 0, 2)])
    frames["camera"] = from_values((0, 0, 5))
    assert np.allclose(centres(state, "b"), [(0, 0, 2)])


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (box("b", size=(1, 1)), "dimensions"),
        (box("b", size=(1, 1, math.nan)), "dimensions"),
        (box("b", size=(1, 1, -1)), "dimensions"),
        (box("b", pose=unturned(math.inf, 0.0, 0.0)), "not finite"),
        (box("b", primitive_poses=[pose(), pose()]), "2 primitive poses for 1"),
        (primitive("b", 9, (1,)), "no type"),
        (primitive("b", SolidPrimitive.PRISM, (1,)), "polygon"),
        (change("b", ADD, planes=[Plane(coef=[0.0, 0.0, 0.0, 1.0])]), "normal"),
    ],
)
def test_a_malformed_object_stops_planning_until_it_is_removed(message, cause):
    state = mirrored()
    assert not state.apply(scene(message, box("fine")))
    with pytest.raises(SceneUnavailable, match=cause):
        task_of(state)
    state.apply(diff(change("b", REMOVE)))
    assert list(task_of(state).scene.bodies) == ["fine"]


def test_a_full_scene_replaces_and_a_diff_adds():
    state = mirrored(scene(box("old"), attached(box("held", frame="panda_hand"))), diff(box("added")))
    assert ({*state.world}, {*state.attached}) == ({"old", "added"}, {"held"})
    state.apply(scene(box("new")))
    assert ({*state.world}, state.attached) == ({"new"}, {})


def test_move_append_and_remove():
    state = mirrored(scene(box("b", primitive_poses=[pose(1, 0, 0)]), box("other")))
    state.apply(diff(change("b", MOVE, (0, 1, 0))))
    assert np.allclose(centres(state, "b"), [(0, 1, 0)]), "a lone shape's pose had become the object's"
    state.apply(diff(box("b", (9, 9, 9), operation=APPEND, primitive_poses=[pose(0, 0, 1)])))
    assert np.allclose(centres(state, "b"), [(0, 1, 0), (0, 1, 1)])
    state.apply(diff(change("b", MOVE, (1, 0, 0), primitive_poses=[pose(0, 0, 2), pose(0, 0, 3)])))
    assert np.allclose(centres(state, "b"), [(1, 0, 2), (1, 0, 3)])
    assert not state.apply(diff(change("nothing", MOVE)))
    assert not state.apply(diff(change("nothing", REMOVE)))
    assert state.apply(diff(change("b", REMOVE)))
    assert list(task_of(state).scene.bodies) == ["other"]


def test_removing_no_id_clears_the_world_but_not_the_hand_or_the_octomap():
    whole = with_octomap(scene(box("a"), attached(box("held", frame="panda_hand"))), {(9, 9, 9, 0): True})
    assert set(task_of(mirrored(whole, diff(change("", REMOVE)))).scene.bodies) == {"held", OCTOMAP}


def test_moving_one_object_keeps_every_shape_and_repeating_a_scene_changes_nothing():
    state = mirrored(scene(box("a", (1, 0, 0)), box("b", (2, 0, 0))))
    before, version = task_of(state).scene.bodies, state.version
    state.apply(scene(box("a", (1, 0, 0)), box("b", (2, 0, 0))))
    assert state.version == version
    state.apply(diff(box("a", (3, 0, 0))))
    assert state.version > version
    assert all(body.parts is before[name].parts for name, body in task_of(state).scene.bodies.items())


def test_primitives_have_moveits_dimensions():
    assert only_shape(primitive("s", SolidPrimitive.SPHERE, (0.2,))) == Sphere(0.2)
    assert only_shape(primitive("c", SolidPrimitive.CYLINDER, (0.5, 0.1))) == Cylinder(radius=0.1, height=0.5)
    cone = only_shape(primitive("c", SolidPrimitive.CONE, (0.4, 0.1))).vertices
    assert np.allclose(cone[cone[:, 2].argmax()], (0, 0, 0.2))
    assert ConvexHull(cone).volume == pytest.approx(math.pi * 0.1**2 * 0.4 / 3, rel=0.01)


@pytest.mark.parametrize("direction", [1, -1])
def test_a_concave_prism_keeps_its_notch(direction):
    message = primitive("ell", SolidPrimitive.PRISM, (0.5,))
    corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)][::direction]
    message.primitives[0].polygon.points = [Point32(x=float(x), y=float(y)) for x, y in corners]
    parts = task_of(mirrored(scene(message))).scene.bodies["ell"].parts
    assert sum(ConvexHull(part.outline()).volume for part in parts) == pytest.approx(3 * 0.5)


def test_an_open_mesh_stays_hollow_and_a_closed_convex_one_is_solid():
    cube = trimesh.creation.box((0.2, 0.2, 0.2))
    for faces, convex in ((cube.faces, True), (cube.faces[cube.face_normals[:, 2] < 0.5], False)):
        body = Body("tote", (Part(Mesh(np.array(cube.vertices), np.array(faces))),))
        assert only_shape(body_to_msg(body, ROOT)).convex is convex


def test_a_plane_is_an_obstacle_but_a_mobile_robots_floor_is_not():
    wall = change("wall", ADD, planes=[Plane(coef=[-2.0, 0.0, 0.0, 3.0])])
    state = mirrored(scene(wall, change("floor", ADD, planes=[Plane(coef=[0.0, 0.0, 1.0, 0.0])])))
    assert task_of(state).scene.bodies["wall"].outline[:, 0].min() == pytest.approx(1.5)
    assert set(task_of(state).scene.bodies) == {"wall", "floor"}
    assert set(task_of(state, load_robot("hsr")).scene.bodies) == {"wall"}


def test_attaching_and_detaching_keep_the_pose():
    state = mirrored(scene(box("cup", (0.3, 0, 0.5))), diff(attached(change("cup", ADD))))
    assert (task_of(state).held.body, state.world) == ("cup", {})
    assert np.allclose(centres(state, "cup"), [(0.3, 0, 0.5)])
    state.apply(diff(attached(change("cup", REMOVE), link="panda_link3")))
    assert "cup" in state.attached
    state.apply(diff(attached(change("", REMOVE), link="")))
    assert task_of(state).held is None
    assert np.allclose(centres(state, "cup"), [(0.3, 0, 0.5)])


def test_a_held_object_that_perception_publishes_again_has_one_copy():
    state = mirrored(
        scene(attached(box("cup", (0, 0, 0.1), frame="panda_link8"), "panda_link8")), diff(box("cup", (5, 5, 5)))
    )
    task = task_of(state)
    assert (list(task.scene.bodies), task.held.link) == (["cup"], "panda_hand")
    assert np.allclose(task.scene.bodies["cup"].pose, LINKS["panda_link8"] @ from_values((0, 0, 0.1)))


def test_tools_and_objects_on_other_links_become_part_of_the_robot():
    camera = attached(box("camera", (0.1, 0, 0), frame="panda_hand"), touch_links=["panda_link7"])
    state = mirrored(scene(camera, attached(box("cable", frame="panda_link4"), "panda_link4")))
    task = task_of(state, tools=["Camera"])
    assert (task.held, task.scene.bodies) == (None, {})
    assert np.allclose(task.robot.link_poses({})["camera"], LINKS["panda_hand"] @ from_values((0.1, 0, 0)))
    assert {frozenset(("camera", "panda_link7")), frozenset(("cable", "panda_link4"))} <= task.robot.disabled_pairs
    assert task_of(state, tools=["camera"]).robot is task.robot


def test_the_collision_matrix_is_replaced_whole_and_its_entries_beat_its_defaults():
    def allowed():
        return {"".join(sorted(pair)) for pair in task_of(state).scene.allowed_contacts if pair <= set("abcd")}

    entries = matrix(["a", "b", "c"], {("b", "c"), ("b", "a")}, {"a": True})
    state = mirrored(scene(*map(box, "abcd"), allowed_collision_matrix=entries), diff())
    assert allowed() == {"bc", "ad"}
    state.apply(diff(change("c", REMOVE), box("c")))
    assert allowed() == {"ad", "ac"}
    state.apply(diff(allowed_collision_matrix=matrix(["b", "d"], {("b", "d")}, {"a": True, "c": False})))
    assert allowed() == {"bd", "ab", "ad"}


def test_padding_is_merged_by_link_and_scale_becomes_padding():
    state = mirrored(
        scene(link_padding=[LinkPadding(link_name="panda_hand", padding=0.02)]),
        diff(link_scale=[LinkScale(link_name="panda_link3", scale=1.1), LinkScale(link_name="panda_link4", scale=0.5)]),
    )
    padding = task_of(state).scene.link_padding
    assert set(padding) == {"panda_hand", "panda_link3"}
    assert padding["panda_hand"] == 0.02
    assert 0.005 < padding["panda_link3"] < 0.03


CELLS = st.tuples(*[st.integers(-300, 300)] * 3, st.just(0))


@given(st.dictionaries(CELLS, st.booleans(), max_size=30), st.booleans())
def test_both_octomap_encodings_give_the_occupied_leaves(leaves, binary):
    state = mirrored(with_octomap(scene(), {**leaves, (1000, 0, -4, 2): True}, binary, resolution=0.1))
    voxels = task_of(state).scene.bodies[OCTOMAP].parts[0].shape
    found = {tuple(np.round([*centre, side], 6)) for centre, side in zip(voxels.centres, voxels.sides, strict=True)}
    cells = {(*np.round((np.array(cell[:3]) + 0.5) / 10, 6), 0.1) for cell, occupied in leaves.items() if occupied}
    assert found == cells | {(100.2, 0.2, -0.2, 0.4)}


def test_an_octomap_lasts_until_it_is_cleared_and_a_cut_one_is_an_error():
    state = mirrored(with_octomap(scene(), {(1, 2, 3, 0): True}), diff(box("b")))
    assert OCTOMAP in task_of(state).scene.bodies
    cut = with_octomap(diff(), {(1, 2, 3, 0): True})
    del cut.world.octomap.octomap.data[-10:]
    state.apply(cut)
    with pytest.raises(SceneUnavailable, match=r"octomap.*cut short"):
        task_of(state)
    cleared = diff()
    cleared.world.octomap.octomap.id = "cleared"
    state.apply(cleared)
    assert OCTOMAP not in task_of(state).scene.bodies
