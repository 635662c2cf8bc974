"""Flat things, rings, rims, handles and scans are planned for, and then moved in physics."""

import numpy as np
import pytest
import trimesh
from execution.simulated_run import Run
from small_tasks import TABLE, context_of, solved

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.collision import Clearance
from tamp_planner.model.plan import Attach, Move
from tamp_planner.model.pose import apply, from_values, inverse, rotation
from tamp_planner.sampling.samplers import Samplers

HAMMER = [{"box": [0.28, 0.028, 0.03]}, {"box": [0.04, 0.12, 0.03], "pose": [0.16, 0, 0]}]


def moving(thing, robot="panda", height=0.0, folder=".", **others):
    """The task of moving a thing, whose origin is `height` above a table, to a mat on that table."""
    top, x = (0.0, 0.5) if robot == "panda" else (0.6, 0.9)
    table = TABLE if robot == "panda" else {"box": [0.6, 1.2, 0.04], "pose": [1.0, 0, top - 0.02]}
    objects = {"table": table, "thing": {**thing, "pose": [x, -0.25, top + height], "movable": True}, **others}
    mat = {"parent": "table", "pose": [-0.05, 0.28, 0.02], "size": [0.4, 0.4]}
    task = {"robot": robot, "objects": objects, "regions": {"mat": mat}, "goal": "(on thing mat)"}
    return task_from_dict(task, folder)


def moving_mesh(mesh, folder, robot="panda"):
    mesh.export(folder / "thing.stl")
    return moving({"mesh": "thing.stl"}, robot, -mesh.bounds[0, 2], folder)


def assert_is_moved(task):
    run = Run(task, solved(task))
    assert run.reached, run.message
    assert not run.faults


def joints_around_grasp(task, plan):
    """The joint values at the end of the first approach, and once the fingers have closed."""
    values = dict(task.start)
    for segment in plan.steps[0].segments:
        if isinstance(segment, Attach):
            break
        approached = dict(values)
        last = segment.positions[-1] if isinstance(segment, Move) else segment.positions
        values.update(zip(segment.joints, last, strict=True))
    return approached, values


def held_point(task, seed):
    """Where the fingers take the thing, in its frame."""
    arm, (_, closed) = task.robot.arms[0], joints_around_grasp(task, solved(task, seed=seed))
    hand = task.robot.link_poses(closed)[arm.gripper.link]
    return apply(inverse(task.scene.bodies["thing"].pose) @ hand, context_of(task).end_effectors[arm].centre)


def ring():
    return trimesh.creation.torus(0.06, 0.015, major_sections=40, minor_sections=16)


def bowl():
    angles = np.linspace(0.45, 1.4, 7)
    outer, inner = ([(r * np.sin(a), 0.077 - r * np.cos(a)) for a in angles] for r in (0.085, 0.081))
    return trimesh.creation.revolve([(0, outer[0][1]), *outer, *inner[::-1], (0, inner[0][1])], sections=32)


def jar_with_a_handle():
    """The jar is too wide for the hand, and has no rim."""
    handle = trimesh.creation.torus(0.035, 0.007, transform=from_values([0.07, 0, 0, np.pi / 2, 0, 0]))
    return trimesh.creation.cylinder(0.05, 0.1) + handle


def spoon():
    scoop = trimesh.creation.icosphere(2).apply_scale([0.03, 0.02, 0.005]).apply_translation([0.07, 0, 0.001])
    return scoop + trimesh.creation.box([0.12, 0.012, 0.008])


def scanned(mesh, noise=0.0005):
    mesh = mesh.subdivide_to_size(0.012)
    mesh.vertices += np.random.default_rng(0).normal(0, noise, mesh.vertices.shape)
    return mesh


def scanned_cube():
    return scanned(trimesh.creation.box([0.057] * 3))


def banana():
    mesh = trimesh.creation.icosphere(3).apply_scale([0.09, 0.018, 0.017])
    mesh.vertices[:, 1] += 6 * mesh.vertices[:, 0] ** 2
    return mesh


@pytest.mark.parametrize(
    ("robot", "thing", "thickness"),
    [
        ("panda", {"box": [0.1, 0.025, 0.008]}, 0.008),
        ("panda", {"box": [0.1, 0.025, 0.018]}, 0.018),
        ("panda", {"cylinder": {"radius": 0.02, "height": 0.008}}, 0.008),
        (
            "panda",
            {"shapes": [{"cylinder": {"radius": 0.004, "height": 0.15}, "pose": [0, 0, 0, 1.5708, 0, 0]}]},
            0.008,
        ),
        ("hsr", {"box": [0.1, 0.025, 0.014]}, 0.014),
        ("hsr", {"cylinder": {"radius": 0.045, "height": 0.014}}, 0.014),
        ("pr2", {"box": [0.1, 0.025, 0.014]}, 0.014),
    ],
)
def test_a_flat_thing_is_taken_off_a_table(robot, thing, thickness):
    assert_is_moved(moving(thing, robot, thickness / 2))


@pytest.mark.parametrize(
    ("robot", "shape"),
    [
        *(("panda", shape) for shape in (ring, bowl, jar_with_a_handle, spoon, scanned_cube)),
        *(("hsr", shape) for shape in (ring, bowl)),
    ],
)
def test_a_mesh_is_taken_by_whatever_fits_the_hand(robot, shape, tmp_path):
    assert_is_moved(moving_mesh(shape(), tmp_path, robot))


@pytest.mark.parametrize("shape", [scanned_cube, banana, ring])
def test_convex_parts_do_not_stand_out_below_their_mesh(shape, tmp_path):
    mesh = shape()
    outline = moving_mesh(mesh, tmp_path).scene.bodies["thing"].outline
    assert np.array([outline.min(axis=0), outline.max(axis=0)]) == pytest.approx(mesh.bounds, abs=2e-5)


def test_the_parts_of_a_bowl_follow_its_wall(tmp_path):
    parts = moving_mesh(bowl(), tmp_path).scene.bodies["thing"].parts
    assert sum(trimesh.convex.convex_hull(part.outline()).volume for part in parts) < 1.8 * abs(bowl().volume)


@pytest.mark.parametrize("seed", range(6))
def test_a_curved_mesh_that_rests_any_way_up_is_not_taken_for_sunk(seed, tmp_path):
    turn = from_values([0, 0, 0, *np.random.default_rng(seed).uniform(-0.3, 0.3, 3)])
    context = context_of(moving_mesh(banana().apply_transform(turn), tmp_path))
    checker = context.body_checker(0, context.start_mode, Clearance(load=-0.0005))
    poses = context.bodies[0].pose @ rotation((0, 0, 1), np.arange(4.0))
    assert checker.free(np.zeros((4, len(context.start))), poses).all()


@pytest.mark.parametrize(("notes", "centre"), [({}, 0.061), ({"center_of_mass": [-0.08, 0, 0]}, -0.08)])
def test_a_hammer_is_held_at_its_centre_of_mass(notes, centre):
    task = moving({"shapes": HAMMER, "mass": 0.6, **notes}, height=0.015)
    assert [held_point(task, seed)[0] for seed in range(4)] == pytest.approx([centre] * 4, abs=0.015)


def test_the_heavier_and_the_more_slippery_the_more_an_end_grasp_costs():
    def spread(**notes):
        context = context_of(moving({"box": [0.3, 0.03, 0.03], **notes}, height=0.015))
        grasps = Samplers(context).grasps.of(0, context.robot.arms[0])
        return np.median(grasps.penalty[np.abs(grasps.body_from_hand[:, 0, 3]) > 0.12]) - grasps.penalty.min()

    assert spread(mass=0.02) + 1 < spread(mass=0.5, friction=1.0) < spread(mass=0.5, friction=0.3) - 1


def test_only_the_pads_touch():
    """The PR2's knuckles are nearer each other than its pads."""
    task = moving({"box": [0.16, 0.064, 0.21]}, "pr2", 0.105)
    context, arm = context_of(task), task.robot.arms[0]
    grasps = Samplers(context).grasps.of(0, arm)
    assert len(grasps.penalty) > 50
    for body_from_hand, fingers in zip(grasps.body_from_hand, grasps.holding, strict=True):
        links = task.robot.link_poses({arm.gripper.joint: fingers[0]})
        for link in set(task.robot.hand_links(arm.gripper)) - set(arm.gripper.tips):
            pose = body_from_hand @ inverse(links[arm.gripper.link]) @ links[link]
            for part in task.robot.links[link]:
                assert (np.abs(apply(pose, part.outline())) - (0.08, 0.032, 0.105)).max(axis=1).min() > 0.001


@pytest.mark.parametrize(("gap", "least", "most"), [(0.15, 0.019, 0.021), (0.036, 0.004, 0.013)])
def test_the_fingers_open_as_wide_as_there_is_room(gap, least, most):
    walls = {
        name: {"box": [0.2, 0.01, 0.025], "pose": [0.5, -0.25 + side * (0.02 + gap), 0.0125]}
        for name, side in (("left", 1), ("right", -1))
    }
    task = moving({"box": [0.1, 0.03, 0.025]}, height=0.0125, **walls)
    approached, closed = joints_around_grasp(task, solved(task))
    assert least <= approached["panda_finger_joint1"] - closed["panda_finger_joint1"] <= most


@pytest.mark.parametrize("seed", range(3))
def test_a_can_that_nearly_fills_the_hand_is_not_taken_from_above(seed):
    task = moving({"cylinder": {"radius": 0.034, "height": 0.12}}, height=0.06)
    _, closed = joints_around_grasp(task, solved(task, seed=seed))
    assert task.robot.link_poses(closed)["panda_hand"][2, 2] > -0.7
