"""The mirror's few queries find whatever a query of every pair at every small step finds."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from close_calls import ROBOTS, SHAPES, SOLID_SHAPES, PlainWorld, close_call, random_posture, robot_named
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tamp_planner.checking.allowances import SELF_TOUCH, TOUCH
from tamp_planner.checking.collisions import SLACK
from tamp_planner.checking.motions import first_fault
from tamp_planner.geometry import mirror_pieces
from tamp_planner.model.plan import GripperMove, Move, Step
from tamp_planner.model.pose import from_values, translation
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Mesh, Part, Voxels
from tamp_planner.model.task import Task


def slow_move(robot, *states):
    positions = np.array(states, float)
    move = Move(robot.driven, 1000.0 * np.arange(len(states)), positions, np.zeros_like(positions))
    return [Step("move", (), (move,))]


def compare(name, kind, load, seed):
    """Whether the mirror found a fault, having checked that it was right; None for a case that says nothing."""
    robot, rng = robot_named(name), np.random.default_rng(seed)
    start = random_posture(robot, rng, 0.4)
    end = start + 0.3 * (random_posture(robot, rng, 0.5) - start)
    fingers = [robot.driven.index(arm.gripper.joint) for arm in robot.arms]
    end[fingers] = start[fingers]
    task = close_call(robot, start, start + rng.uniform(0.3, 1) * (end - start), kind, load, rng)
    fault = first_fault(task, slow_move(robot, start, end))
    with PlainWorld(task) as world:
        if any(world.depths(start)) or (fault and "floor" in fault.message):
            return None
        outer, inner = np.max([world.depths(state) for state in np.linspace(start, end, 40)], axis=0)
    if fault is None:
        assert outer <= TOUCH + SLACK and inner <= SELF_TOUCH + SLACK
    elif "obstacle" in fault.bodies and kind == "box":
        assert outer > 0, fault
    return bool(fault)


@pytest.mark.parametrize("name", ROBOTS)
@settings(max_examples=12)
@given(st.sampled_from(SHAPES), st.sampled_from((None, *SOLID_SHAPES)), st.integers(0, 10**6))
def test_no_collision_is_missed_or_invented(name, kind, load, seed):
    assume(compare(name, kind, load, seed) is not None)


def swing(*bodies, **scene):
    """The Panda turns about its base from -1 to 1 rad in one interval, its fingertips 0.31 m out and 0.48 m up."""
    robot = robot_named("panda")
    states = [{**robot.home, "panda_joint1": turn} for turn in (-1.0, 1.0)]
    task = Task(robot, Scene({body.name: body for body in bodies}, **scene), states[0], None)
    return first_fault(task, slow_move(robot, *([state[joint] for joint in robot.driven] for state in states)))


def sheet(top, thickness=0.0005):
    return Body("sheet", (Part(Box((0.2, thickness, 0.2))),), translation((0.31, 0.013, top - 0.1)))


def test_a_thin_sheet_between_two_distant_points_is_found():
    fault = swing(sheet(0.52, 0.004))
    assert (fault.step, fault.segment, fault.bodies) == (0, 0, ("sheet",))
    assert swing(sheet(0.47)) is None


def test_allowed_contacts_and_padding():
    fingers = ("panda_leftfinger", "panda_rightfinger")
    assert swing(sheet(0.5, 0.05), allowed_contacts=frozenset(frozenset((link, "sheet")) for link in fingers)) is None
    assert "inside its padding" in swing(sheet(0.47), link_padding=dict.fromkeys(fingers, 0.02)).message


@pytest.mark.parametrize("name", ["panda_link1", "panda_link8", "panda_leftfinger"])
def test_a_body_named_like_a_link_is_still_a_body(name):
    def faults(name):
        padding = dict.fromkeys(("panda_leftfinger", "panda_rightfinger"), 0.02)
        tops = [(0.47, padding), (0.4805, {}), (0.5, {})]
        return [swing(replace(sheet(top, 0.05), name=name), link_padding=pad) for top, pad in tops]

    for plain, named in zip(faults("sheet"), faults(name), strict=True):
        assert named == replace(plain, message=plain.message.replace("sheet", name), bodies=(name,))


def test_the_inside_of_a_concave_mesh_is_free():
    box = trimesh.creation.box((1.2, 1.2, 0.5)).subdivide_to_size(0.04)
    assert len(box.faces) > 2 * mirror_pieces.MOST_TRIANGLES_A_PIECE
    walls = Mesh(np.array(box.vertices), np.array(box.faces[np.abs(box.face_normals[:, 2]) < 0.5]))
    assert swing(Body("tote", (Part(walls),), translation((0, 0, 0.4)))) is None
    assert swing(Body("tote", (Part(walls),), translation((0, 0.6, 0.4)))).bodies == ("tote",)


def test_one_cell_of_a_large_map_is_found():
    ground = np.mgrid[-1:1:0.01, -1:1:0.01, -0.06:-0.01:0.01].reshape(3, -1).T

    def cloud(centres):
        return Body("map", (Part(Voxels(centres, np.full(len(centres), 0.01))),))

    assert len(ground) >= 200_000 and swing(cloud(ground)) is None
    assert swing(cloud(np.vstack([ground, (0.307, 0, 0.56)]))).bodies == ("map",)


def test_a_contact_at_the_start_may_be_left_but_not_deepened():
    robot = robot_named("panda")
    tips = robot.link_poses(robot.home)["panda_hand"][:3, 3] - (0, 0, 0.112)
    slab = Body("slab", (Part(Box((0.2, 0.2, 0.1))),), translation(tips - (0, 0, 0.045)))
    task, home = Task(robot, Scene({"slab": slab}), robot.home, None), [robot.home[j] for j in robot.driven]
    up, down = (home + turn * np.eye(len(home))[3] for turn in (0.1, -0.01))
    assert first_fault(task, slow_move(robot, home, up, home)) is None
    assert first_fault(task, slow_move(robot, home, down)).bodies == ("slab",)


def test_opening_fingers_and_the_floor_and_the_robot_itself_are_checked():
    panda, hsr = robot_named("panda"), robot_named("hsr")
    post = Body("post", (Part(Box((0.02, 0.02, 0.04))),), panda.link_poses(panda.home)["panda_hand"])
    post = replace(post, pose=post.pose @ from_values((0, 0.045, 0.1)))
    closed = Task(panda, Scene({"post": post}), {**panda.home, "panda_finger_joint1": 0.0}, None)
    opening = Step("move", (), (GripperMove(("panda_finger_joint1",), (0.04,)),))
    assert first_fault(closed, [opening]).bodies == ("post",)
    for robot, bent, message in [
        (
            hsr,
            {"arm_lift_joint": 0, "arm_flex_joint": -2.6, "wrist_flex_joint": -0.5, "arm_roll_joint": 0},
            "the floor",
        ),
        (panda, {"panda_joint2": 0.6, "panda_joint4": -3.05, "panda_joint6": 0.3}, "hits panda_"),
    ]:
        states = ([values[joint] for joint in robot.driven] for values in (robot.home, {**robot.home, **bent}))
        assert message in first_fault(Task(robot, Scene(), robot.home, None), slow_move(robot, *states)).message


def test_the_curve_that_a_controller_would_follow_is_checked_too():
    robot = robot_named("panda")
    task = Task(robot, Scene({"sheet": sheet(0.46, 0.3)}), robot.home, None)
    positions = np.array([(turn, robot.home["panda_joint4"]) for turn in (0.0, 0.1, 0.2)])

    def fault(sideways):
        velocities = np.array([(0, 0), (0.02, sideways), (0, 0)])
        move = Move(("panda_joint1", "panda_joint4"), np.array([0.0, 5, 10]), positions, velocities)
        return first_fault(task, [Step("move", (), (move,))])

    assert fault(0.0) is None and fault(0.3).bodies == ("sheet",)


def test_checks_go_on_after_pybullet_is_reset_to_free_its_shapes(monkeypatch):
    monkeypatch.setattr(mirror_pieces, "SHAPE_BUDGET", 300)
    for thickness in np.linspace(0.01, 0.02, 6):
        assert swing(sheet(0.52, thickness)).bodies == ("sheet",)
    assert mirror_pieces._client()._spent < 1000


def test_new_meshes_leave_no_objects_behind(monkeypatch):
    monkeypatch.setattr(mirror_pieces, "SHAPE_BUDGET", 5000)
    ball = trimesh.creation.icosphere(3)

    def blocks_after(scales):
        for scale in scales:
            piece = mirror_pieces.Piece(Mesh(np.array(ball.vertices) * scale, np.array(ball.faces)), np.eye(4), True)
            assert mirror_pieces.contact(cube, translation((scale + 0.51, 0, 0)), piece, np.eye(4), 0.02).gap < 0.01
        return sys.getallocatedblocks()

    cube = mirror_pieces.Piece(Box((1, 1, 1)), np.eye(4))
    before = blocks_after([1.0])
    assert blocks_after(np.linspace(1.1, 2, 20)) - before < len(ball.vertices)
