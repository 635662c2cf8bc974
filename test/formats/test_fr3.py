"""The shipped FR3, against the rules of Franka's arm and the layout of Franka's files."""

import numpy as np
import pytest
from execution.simulated_run import Run
from formats.link_geometry import checked_pairs
from formats.samples import write
from hypothesis import given
from hypothesis import strategies as st
from small_tasks import CUBE, at_table, solved

from tamp_planner.authoring.robot_draft import Sources, draft_robot
from tamp_planner.execution.trajectories import Curve
from tamp_planner.formats.braking import within_braking
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.moveit_config import load_controllers, read_controllers
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import Joint
from tamp_planner.motion.timing import timed

FR3 = load_robot("fr3")
ARM = FR3.arms[0].joints
# From libfranka, for each joint: the ends of its range, its top speed, and the deceleration and offset near the ends.
FRANKA = {
    "fr3_joint1": (-2.7501, 2.7501, 2.62, 6.0, 0.30),
    "fr3_joint2": (-1.7918, 1.7918, 2.62, 2.585, 0.20),
    "fr3_joint3": (-2.9065, 2.9065, 2.62, 3.5, 0.20),
    "fr3_joint4": (-3.0481, -0.1458, 2.62, 4.0, 0.30),
    "fr3_joint5": (-2.8101, 2.8101, 5.26, 17.0, 0.35),
    "fr3_joint6": (0.54092, 4.5205, 4.18, 5.5, 0.35),
    "fr3_joint7": (-3.0196, 3.0196, 5.26, 17.0, 0.35),
}
MOVEIT_LIST = f"""
controller_names: [fr3_arm_controller, fr3_gripper]
fr3_arm_controller: {{type: FollowJointTrajectory, action_ns: follow_joint_trajectory, joints: [{", ".join(ARM)}]}}
fr3_gripper: {{type: GripperCommand, action_ns: gripper_action, joints: [fr3_finger_joint1, fr3_finger_joint2]}}
"""
MANAGER = "{ros__parameters: {update_rate: 1000, mover: {type: joint_trajectory_controller/JointTrajectoryController}}}"
MOVER = f"{{ros__parameters: {{joints: [{', '.join(ARM)}]}}}}"
PARAMETER_FILES = {
    "plain": f"controller_manager: {MANAGER}\nmover: {MOVER}",
    "the wildcard twice": f"/**: \n  controller_manager: {MANAGER}\n\n/**: \n  mover: {MOVER}",
    "quoted": f"'/**':\n  controller_manager: {MANAGER}\n\"/**\":\n  mover: {MOVER}",
    "the wildcard in each name": f"/**/controller_manager: {MANAGER}\n/**/mover: {MOVER}",
    "a namespace": f"/cell/controller_manager: {MANAGER}\ncell: {{mover: {MOVER}}}\n"
    "/other/mover: {ros__parameters: {joints: [wheel]}}",
    "a node in two parts": f"/**:\n  controller_manager: {MANAGER}\n  mover: {MOVER}\n"
    "/**:\n  mover: {ros__parameters: {open_loop_control: true}}\n  controller_manager: {ros__parameters: {a: 1}}",
}


def excess_speed(move):
    """By how much the move breaks Franka's limits at worst, on the spline that a controller follows."""
    worst, curve, times = -np.inf, Curve(move), np.arange(0, move.times[-1], 0.001)
    for name, positions, speeds in zip(move.joints, curve.position(times).T, curve.velocity(times).T, strict=True):
        lower, upper, top, deceleration, offset = FRANKA[name]
        room = np.where(speeds > 0, upper - positions, positions - lower)
        allowed = np.clip(np.sqrt(2 * deceleration * room) - offset, 0, top) - 0.001
        worst = max(worst, (np.abs(speeds) - allowed).max())
    return worst


def fastest_sweeps(robot):
    """Each joint from one end of its range to the other, and back."""
    space = JointSpace(robot)
    for name in ARM:
        joint = robot.joints[name]
        ends = np.array([space.array({**robot.home, name: end}) for end in (joint.lower, joint.upper)])
        yield from (timed(space, ends), timed(space, ends[::-1]))


def drafted(tmp_path, urdf=FR3.description, controllers=None):
    listed = write(tmp_path, "controllers.yaml", controllers) if controllers else None
    draft = draft_robot(Sources(write(tmp_path, "fr3.urdf", urdf), controllers=listed), tmp_path / "robot.yaml")
    draft.save()
    return load_robot(draft.path), "\n".join(draft.notes)


def test_the_fastest_motions_keep_frankas_limits_and_would_not_without_braking(tmp_path):
    assert max(map(excess_speed, fastest_sweeps(FR3))) < 0
    lines = (shipped_folder() / "config/fr3.yaml").read_text().replace("../", f"{shipped_folder()}/").splitlines()
    plain = "\n".join(line.partition(", braking")[0] + "}" * (", braking" in line) for line in lines)
    assert max(map(excess_speed, fastest_sweeps(load_robot(write(tmp_path, "plain.yaml", plain))))) > 0.01


@given(st.floats(0.1, 30), st.floats(1, 30), st.floats(0, 0.7))
def test_whatever_can_stop_within_the_narrowed_range_is_slow_enough(acceleration, deceleration, offset):
    joint = Joint("j", "revolute", "a", "b", np.eye(4), lower=-2, upper=2, velocity=9, acceleration=acceleration)
    joint = within_braking(joint, deceleration, offset)
    positions = np.linspace(joint.lower, joint.upper, 5000)
    fastest = np.sqrt(2 * 1.1 * joint.acceleration * (joint.upper - positions))
    assert (fastest <= np.sqrt(2 * deceleration * (2 - positions)) - offset).all() and joint.lower == -joint.upper


@pytest.mark.parametrize(
    ("braking", "words"),
    [("deceleration: 0.001", "no room"), ("deceleration: -6", "deceleration"), ("decel: 6", "decel")],
)
def test_impossible_braking_is_refused(tmp_path, braking, words):
    text = (shipped_folder() / "config/fr3.yaml").read_text().replace("../", f"{shipped_folder()}/")
    with pytest.raises(InvalidRequest, match=words):
        load_robot(write(tmp_path, "robot.yaml", text.replace("deceleration: 6", braking)))


def test_a_pick_and_place_keeps_frankas_limits_and_succeeds_in_physics():
    task = at_table(robot="fr3", objects={"cube": {**CUBE, "movable": True}})
    plan = solved(task)
    moves = [segment for step in plan.steps for segment in step.segments if isinstance(segment, Move)]
    assert max(map(excess_speed, moves)) < 0
    assert Run(task, plan).reached


def test_a_running_fr3_is_recognised_and_held_to_the_safe_range():
    mount = '<link name="base"/><joint name="m" type="fixed"><parent link="base"/><child link="fr3_link0"/></joint>'
    text = FR3.description.replace("2.7437", "2.9007").replace("example-robot-data", "franka_description")
    live = robot_from_description(text.replace("</robot>", f"{mount}</robot>"))
    assert (live.name, live.root, live.joints["fr3_joint1"].upper) == ("fr3", "base", FR3.joints["fr3_joint1"].upper)
    assert live.disabled_pairs == FR3.disabled_pairs


@pytest.mark.parametrize("layout", PARAMETER_FILES)
def test_a_ros_parameter_file_is_read_in_every_layout(tmp_path, layout):
    (found,) = read_controllers(write(tmp_path, "controllers.yaml", PARAMETER_FILES[layout]))
    assert (found.endpoint, found.joints) == ("mover/follow_joint_trajectory", ARM)


def test_frankas_moveit_list_keeps_the_grippers_node_force_and_driver(tmp_path):
    _, hand = load_controllers(write(tmp_path, "controllers.yaml", MOVEIT_LIST), FR3)
    assert (hand.endpoint, hand.max_effort, hand.driver) == ("franka_gripper/gripper_action", 40, "franka_gripper")


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("action_ns: gripper_action", ("mine/gripper_action", 40, "franka_gripper")),
        ("action_ns: gripper_action, max_effort: 15", ("mine/gripper_action", 15, "franka_gripper")),
        ("action_ns: gripper_cmd", ("mine/gripper_cmd", 40, "")),
    ],
)
def test_a_controllers_file_changes_only_what_it_states(tmp_path, entry, expected):
    text = f"controller_names: [mine]\nmine: {{type: GripperCommand, joints: [fr3_finger_joint2], {entry}}}"
    hand, _ = load_controllers(write(tmp_path, "controllers.yaml", text), FR3)
    assert (hand.endpoint, hand.max_effort, hand.driver) == expected


@pytest.mark.parametrize("controllers", [None, MOVEIT_LIST, PARAMETER_FILES["the wildcard twice"]], ids=range(3))
def test_robot_init_finds_frankas_gripper_and_checks_the_hand_against_the_forearm(tmp_path, controllers):
    robot, notes = drafted(tmp_path, controllers=controllers)
    (hand,) = (each for each in robot.controllers if each.joints == ("fr3_finger_joint1",))
    assert (hand.endpoint, hand.max_effort, hand.driver) == ("franka_gripper/gripper_action", 40, "franka_gripper")
    assert ("fr3_link5", "fr3_hand") in checked_pairs(robot) and "franka_gripper" in notes
    assert max(map(excess_speed, fastest_sweeps(robot))) < 0


def test_robot_init_takes_braking_from_a_urdf_that_states_it(tmp_path):
    tag = '<position_based_velocity_limits deceleration_limit="1.5" velocity_offset="0.6"/>'
    urdf = FR3.description.replace('<child link="fr3_link1"/>', f'<child link="fr3_link1"/>{tag}')
    joint = drafted(tmp_path, urdf.replace("fr3_", "cell_"))[0].joints["cell_joint1"]
    assert joint.acceleration == 0.75 and joint.upper < 2.7437 - 0.6**2 / 1.5
