"""The shipped robots, and how they compare with their makers' models."""

import itertools
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from formats.link_geometry import checked_pairs, gaps, outside_by, random_values, surface_points
from formats.samples import OUTSIDE, REPOSITORY

from tamp_planner.formats.folders import Folder
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.robot_file import SHIPPED_ROBOTS, load_robot
from tamp_planner.formats.srdf import parse_srdf
from tamp_planner.model.pose import apply, from_values, translation
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.shapes import Cylinder, Mesh, Part

MAKERS = OUTSIDE / "robots"
WHEEL = "package://example-robot-data/robots"
# Lift, flex, roll and wrist flex: neutral, driving, upright, forward, down on a table, the floor, and at full lift.
HSR_REACHES = [
    (0, 0, 0, -1.57),
    (0, 0, -1.57, -1.57),
    (0, 0, 0, 0),
    (0.3, -1.57, 0, 0),
    (0.3, -1.57, 0, -1.57),
    (0, -1.9, 0, -1.24),
    (0.69, -0.3, 0, -1.27),
]


@pytest.mark.parametrize("name", SHIPPED_ROBOTS)
def test_every_driven_joint_has_one_controller_finite_speeds_and_a_home_in_range(name):
    robot = load_robot(name)
    assert sorted(joint for controller in robot.controllers for joint in controller.joints) == sorted(robot.driven)
    for joint in map(robot.joints.get, robot.driven):
        assert joint.lower <= robot.home[joint.name] <= joint.upper
        assert 0 < joint.velocity < math.inf and 0 < joint.acceleration < math.inf
    assert robot.mobile == (name in ("hsr", "pr2")) == (robot.driven[:3] == BASE_JOINTS)
    assert load_robot(name.upper()) is robot


@pytest.mark.parametrize("name", SHIPPED_ROBOTS)
def test_home_is_clear_of_self_collision_with_the_hand_open_or_closed(name):
    robot = load_robot(name)
    hands = [{arm.gripper.joint: getattr(arm.gripper, end) for arm in robot.arms} for end in ("open", "closed")]
    least = gaps(robot, hands, checked_pairs(robot))
    assert min(least.values()) > 0.005, min(least, key=least.get)


def test_the_hsrs_ordinary_reaches_are_clear_of_self_collision():
    robot = load_robot("hsr")
    reaches = [dict(zip(robot.arms[0].joints, reach, strict=False), hand_motor_joint=1.2) for reach in HSR_REACHES]
    least = gaps(robot, reaches, checked_pairs(robot))
    assert min(least.values()) > 0.005, min(least, key=least.get)


@pytest.mark.parametrize(("name", "depth", "footprint"), [("hsr", 0.08, 0.25), ("pr2", 0.18, 0.47)])
def test_a_carried_can_clears_the_robot_and_stays_over_its_base(name, depth, footprint):
    robot = load_robot(name)
    for arm in robot.arms:
        gripper = arm.gripper
        across = from_values([0, 0, 0, 0, math.pi / 2 * gripper.approach[2], 0])
        can = Part(Cylinder(0.03, 0.2), translation(np.multiply(gripper.approach, depth)) @ across)
        loaded = replace(robot, links={**robot.links, gripper.link: (can,)})
        others = [link for link, parts in robot.links.items() if parts and link not in robot.hand_links(gripper)]
        assert min(gaps(loaded, [arm.carry], [(gripper.link, link) for link in others]).values()) > 0.01
        assert np.hypot(*(robot.link_poses(arm.carry)[gripper.link] @ can.pose)[:2, 3]) < footprint


def test_the_hsrs_palm_is_where_toyotas_model_puts_it():
    robot = load_robot("hsr")
    values = dict(zip(robot.arms[0].joints, (0.4, -1, 0.5, -0.7, 1.2), strict=True))
    expected = from_values([0.56367, 0.1328, 0.91396, -0.57991, 0.44153, -0.38965, 0.56297])
    poses = robot.link_poses(values)
    assert poses["hand_palm_link"] == pytest.approx(expected, abs=1e-4)
    assert poses["torso_lift_link"][2, 3] == pytest.approx(0.752 + 0.2)


def test_the_hsrs_finger_springs_are_named_and_planned_as_relaxed():
    robot = load_robot("hsr")
    assert [robot.joints[name].kind for name in robot.arms[0].gripper.springs] == ["fixed", "fixed"]


def test_the_pr2_plans_within_soft_limits_and_its_passive_joints_are_fixed():
    joints = load_robot("pr2").joints
    assert (joints["r_elbow_flex_joint"].lower, joints["r_elbow_flex_joint"].upper) == pytest.approx((-2.1213, -0.15))
    assert joints["r_wrist_roll_joint"].kind == "continuous"
    assert joints["laser_tilt_mount_joint"].kind == "fixed"
    assert joints["r_gripper_r_finger_tip_joint"].mimic.leader == "r_gripper_l_finger_joint"


@pytest.mark.parametrize("link", ["link0", "link3", "link5", "link7", "hand"])
def test_a_links_hull_encloses_its_mesh_within_two_millimetres(link):
    mesh = load_mesh(Folder().find(f"{WHEEL}/panda_description/meshes/collision/{link}.stl", "test"))
    [part] = load_robot("panda").links[f"panda_{link}"]
    assert outside_by([part], mesh.vertices).max() < 1e-6
    directions = np.random.default_rng(0).normal(size=(3, 500))
    directions /= np.linalg.norm(directions, axis=0)
    assert ((part.outline() @ directions).max(axis=0) - (mesh.vertices @ directions).max(axis=0)).max() < 0.002


def test_a_warm_load_imports_no_slow_library():
    tasks = [
        str(REPOSITORY / f"benchmarks/tasks/{name}_1.yaml") for name in ("kitchen_3", "hsr_sorting_2", "pr2_shelf_2")
    ]
    code = "import sys, tamp_planner; [*map(tamp_planner.load_task, sys.argv[1:])]; print(*sys.modules)"
    for _ in ("cold", "warm"):
        run = subprocess.run(
            [sys.executable, "-c", code, *tasks], cwd=REPOSITORY, capture_output=True, text=True, check=True
        )
    assert not {"scipy", "trimesh", "xacro", "collada"} & set(run.stdout.split())


@pytest.fixture(scope="module")
def toyota():
    folder = MAKERS / "hsr"
    text = (folder / "hsrb4s.collision.urdf").read_text().replace('filename="', f'filename="{folder}/')
    return robot_from_description(text)


@pytest.mark.outside
def test_the_hsrs_kinematics_and_limits_equal_toyotas(toyota):
    ours, rng = load_robot("hsr"), np.random.default_rng(0)
    for values in (random_values(ours, rng) for _ in range(50)):
        theirs = toyota.link_poses(values)
        for link, pose in ours.link_poses(values).items():
            assert pose == pytest.approx(theirs[link], abs=1e-6), link
    for name in ours.driven:
        one, other = ours.joints[name], toyota.joints[name]
        assert (one.lower, one.upper, one.velocity) == (other.lower, other.upper, other.velocity)


@pytest.mark.outside
def test_the_hsrs_primitives_closely_enclose_toyotas_hulls(toyota):
    ours = load_robot("hsr")
    poses, their_poses = ours.link_poses({}), toyota.link_poses({})
    for link, parts in toyota.links.items():
        bearer = link if ours.links.get(link) else "base_link"  # the wheels are inside the skirt
        for part in parts:
            solid = isinstance(part.shape, Mesh)
            points = surface_points(part.outline()[part.shape.faces], 30_000) if solid else part.outline()
            points = apply(np.linalg.inv(poses[bearer]) @ their_poses[link], points)
            assert outside_by(ours.links[bearer], points).max() < 0.0005, link
        if ours.links.get(link) and "bumper" not in link:
            corners = np.vstack([part.outline() for part in ours.links[link]])
            assert outside_by(parts, corners).max() < (0.05 if link.startswith(("base", "head", "arm_lift")) else 0.03)


@pytest.mark.outside
@pytest.mark.parametrize(("name", "srdf"), [("hsr", "hsr/hsrb.srdf"), ("panda", "panda/panda.srdf")])
def test_every_pair_that_the_makers_srdf_checks_is_checked(name, srdf):
    robot = load_robot(name)
    theirs = parse_srdf((MAKERS / srdf).read_text(), srdf).disabled_pairs
    solid = [link for link, parts in robot.links.items() if parts]
    assert {frozenset(pair) for pair in itertools.combinations(solid, 2)} & robot.disabled_pairs <= theirs


@pytest.mark.outside
def test_toyotas_own_description_is_clear_at_home(toyota):
    assert min(gaps(toyota, [{}], checked_pairs(toyota)).values()) > 0.005
