"""The live scene and robot state, over real DDS."""

import math
import time
from dataclasses import replace

import numpy as np
import pytest
from geometry_msgs.msg import TransformStamped
from moveit_standin import MoveGroup, Robot, eventually, ros_graph
from rosgraph_msgs.msg import Clock
from scene_messages import ADD, MOVE, REMOVE, ROOT, box, diff, scene
from sensor_msgs.msg import JointState

from tamp_planner.formats.live_task import Annotations
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import Cancelled, SceneUnavailable
from tamp_planner.model.pose import from_values
from tamp_planner.ros.conversions.poses import pose_from_msg, time_to_msg
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.scene.live_world import LiveWorld
from tamp_planner.ros.scene.monitor import SceneMonitor

PANDA, HSR = load_robot("panda"), load_robot("hsr")
PATIENT = Parameters(state_timeout=30.0)


@pytest.fixture
def graph():
    with ros_graph() as graph:
        yield graph


def look(monitor, task="", parameters=PATIENT, timeout=60, cancelled=lambda: False):
    return LiveWorld.wait_for(monitor, Annotations(task), "", parameters, time.monotonic() + timeout, cancelled)


def refusal(monitor, words):
    """Wait until looking fails with these words."""

    def refused():
        try:
            look(monitor, timeout=0.3)
        except SceneUnavailable as error:
            return words in str(error) and str(error)

    return eventually(refused)


def planning_frame(name):
    transform = TransformStamped(child_frame_id=name)
    transform.header.frame_id = name
    return {"fixed_frame_transforms": [transform]}


def test_a_late_monitor_fetches_the_scene_then_follows_diffs(graph):
    robot, move_group = Robot(graph, PANDA), MoveGroup(graph, box("cup", (0.5, 0, 0)))
    robot.joints["panda_joint1"] = 0.25
    world, task = look(SceneMonitor(graph.node("monitor"), PATIENT))
    assert (task.robot.name, task.start["panda_joint1"], list(task.scene.bodies)) == ("panda", 0.25, ["cup"])
    version = world.scene_version
    move_group.publish(diff(box("cup", (0.6, 0, 0))))
    eventually(lambda: world.scene_version > version)
    assert world.observe().scene.bodies["cup"].pose[0, 3] == pytest.approx(0.6)


def test_each_goal_sees_a_change_that_the_topic_has_not_brought_yet(graph):
    _, move_group = Robot(graph, PANDA), MoveGroup(graph)
    monitor = SceneMonitor(graph.node("monitor"), PATIENT)
    assert not look(monitor)[1].scene.bodies
    move_group.scene = scene(box("new"))
    assert list(look(monitor)[1].scene.bodies) == ["new"]


def test_a_scene_in_the_map_frame_is_planned_in_odometry_and_follows_localisation(graph):
    robot, move_group = Robot(graph, HSR), MoveGroup(graph)
    move_group.scene = scene(box("cup", (3, 0, 1), frame="map"), **planning_frame("map"))
    robot.frames = {("map", "odom"): (1, 0, 0), ("odom", "base_footprint_wheel"): (0.5, 0.25, 0, 0, 0, 3)}
    robot.fix("base_footprint_wheel", "base_footprint", (0, 0, 0))
    world, task = look(SceneMonitor(graph.node("monitor"), PATIENT))
    assert [task.start[name] for name in ("odom_x", "odom_y", "odom_t")] == pytest.approx([0.5, 0.25, 3])
    assert task.scene.bodies["cup"].pose[:3, 3] == pytest.approx([2, 0, 1])
    version = world.scene_version
    robot.frames["map", "odom"] = (1, 0, 0, 0, 0, math.pi / 2)
    eventually(lambda: world.scene_version > version)
    assert world.observe().scene.bodies["cup"].pose[:3, 3] == pytest.approx([0, -2, 1])


def test_the_give_of_the_finger_springs_counts_as_opening(graph):
    robot, _ = Robot(graph, HSR), MoveGroup(graph)
    robot.joints |= {"hand_motor_joint": 0.1, "hand_l_spring_proximal_joint": 0.2, "hand_r_spring_proximal_joint": 0.4}
    robot.frames["odom", "base_footprint"] = (0, 0, 0)
    world, _ = look(SceneMonitor(graph.node("monitor"), PATIENT))
    eventually(lambda: world.readings()["hand_motor_joint"].position == pytest.approx(0.4))


def test_whatever_is_missing_is_named(graph):
    monitor = SceneMonitor(graph.node("monitor"), PATIENT)
    refusal(monitor, f"nothing has arrived on /{graph.namespace}/robot_description")
    robot = Robot(graph, HSR)
    gripper = robot.joints.pop("hand_motor_joint")
    refusal(monitor, f"no position of hand_motor_joint has arrived on /{graph.namespace}/joint_states")
    robot.joints = {"hand_motor_joint": gripper}
    refusal(monitor, "from 'odom' to 'base_footprint' on /tf")
    robot.frames["odom", "base_footprint"] = (0, 0, 0)
    refusal(monitor, f"nothing publishes /{graph.namespace}/monitored_planning_scene")
    move_group = MoveGroup(graph)
    move_group.scene = scene(**planning_frame("map"))
    refusal(monitor, "joins the scene's frame 'map' to 'odom'")
    robot.fix("map", "odom", (0, 0, 0))
    assert look(monitor)[1].robot.name == "hsr"
    graph.remove(move_group.node)
    refusal(monitor, "is move_group running?")


def test_silent_old_and_nan_joint_states_are_refused(graph):
    robot, _ = Robot(graph, PANDA), MoveGroup(graph)
    monitor = SceneMonitor(graph.node("monitor"), Parameters(state_timeout=0.3))
    look(monitor)
    joints, robot.joints = robot.joints, {}
    assert "joint_states is stale" in refusal(monitor, "the last came")
    robot.joints, robot.stamp = joints, time.time() - 3600
    refusal(monitor, "its stamp is 360")
    robot.stamp = time.time() + 3600
    refusal(monitor, "s ahead of our clock")
    robot.stamp, robot.joints["panda_joint4"] = None, math.nan
    assert "panda_joint4" in refusal(monitor, "is nan")


def test_a_base_whose_clock_is_ahead_is_refused(graph):
    _, base, _ = Robot(graph, HSR), Robot(graph, HSR, describe=False), MoveGroup(graph)
    base.joints, base.frames, base.stamp = {}, {("odom", "base_footprint"): (0, 0, 0)}, time.time() + 3600
    assert "on /tf" in refusal(SceneMonitor(graph.node("monitor"), PATIENT), "s ahead of our clock")


def test_state_stamped_by_the_wall_clock_is_refused_on_simulated_time(graph):
    robot, _ = Robot(graph, PANDA), MoveGroup(graph)
    clock = robot.node.create_publisher(Clock, "/clock", 1)
    robot.node.create_timer(0.05, lambda: clock.publish(Clock(clock=time_to_msg(5.0))))
    refusal(SceneMonitor(graph.node("monitor", use_sim_time=True), PATIENT), "set use_sim_time on every node")


def test_a_dead_source_behind_a_joint_state_publisher_is_stale(graph):
    """As in Franka's bring-up: arm and hand publish apart, and the merged topic is stamped anew."""
    MoveGroup(graph)
    relay = graph.node("joint_state_publisher")
    merged, sources = Robot(graph, PANDA, node=relay), {}
    for name, fingers in (("arm", False), ("hand", True)):
        sources[name] = source = Robot(graph, PANDA, describe=False, topic=f"{name}/joint_states")
        source.joints = {joint: value for joint, value in source.joints.items() if ("finger" in joint) == fingers}
        relay.create_subscription(JointState, f"{name}/joint_states", lambda message: None, 1)
    monitor = SceneMonitor(graph.node("monitor"), Parameters(state_timeout=2.0))
    eventually(lambda: len(monitor.state.topics) == 2)
    assert look(monitor)[1].start == pytest.approx(merged.joints)
    sources["hand"].joints = {}
    assert "panda_finger_joint1" in refusal(monitor, "hand/joint_states is stale")


def test_a_finger_that_is_pushed_aside_counts_for_half(graph):
    robot, _ = Robot(graph, PANDA), MoveGroup(graph)
    robot.joints |= {"panda_finger_joint1": 0.01, "panda_finger_joint2": 0.04}
    assert look(SceneMonitor(graph.node("monitor"), PATIENT))[1].start["panda_finger_joint1"] == pytest.approx(0.025)


def test_an_object_is_placed_where_its_frame_was_at_its_stamp(graph):
    robot, move_group = Robot(graph, PANDA), MoveGroup(graph)
    monitor = SceneMonitor(graph.node("monitor"), Parameters(state_timeout=1e10))
    world, _ = look(monitor)
    for stamp, pose in ((100.0, (0, 0, 1, 0, 0, 0)), (102.0, (1, 0, 1, 0, 0, math.pi / 2))):
        robot.frames = {}
        robot.stamp, robot.frames = stamp, {(ROOT, "camera"): pose}
        eventually(lambda: (found := monitor.transforms.lookup(ROOT, "camera")) and found.pose[0, 3] == pose[0])  # noqa: B023
    seen = {}
    for name, stamp in (("then", 100.0), ("between", 101.0), ("latest", 0.0)):
        seen[name] = box(name, (1, 0, 0))
        seen[name].header.frame_id, seen[name].header.stamp = "camera", time_to_msg(stamp)
    move_group.publish(diff(*seen.values()))
    bodies = eventually(lambda: world.observe().scene.bodies)
    half = math.sqrt(0.5)
    for name, position in (("then", (1, 0, 1)), ("between", (0.5 + half, half, 1)), ("latest", (1, 1, 1))):
        assert bodies[name].pose[:3, 3] == pytest.approx(position)


def test_a_fast_topic_does_not_crowd_out_a_slow_one(graph):
    robot, _ = Robot(graph, PANDA), MoveGroup(graph)
    monitor = SceneMonitor(graph.node("monitor"), PATIENT)
    look(monitor)
    robot.joints = {}
    time.sleep(0.2)
    states = robot.node.create_publisher(JointState, "joint_states", 400)
    eventually(states.get_subscription_count)

    def heard():
        states.publish(JointState(name=["panda_joint2"], position=[0.5]))
        return monitor.state.last_positions(PANDA)["panda_joint2"] == 0.5

    eventually(heard)
    states.publish(JointState(name=["panda_finger_joint1"], position=[0.01]))
    for _ in range(200):
        states.publish(JointState(name=["panda_joint1"], position=[0.1]))
    eventually(lambda: monitor.state.last_positions(PANDA)["panda_finger_joint1"] == 0.01)


def test_simulated_time_needs_a_clock_and_may_be_near_zero(graph):
    robot, _ = Robot(graph, PANDA), MoveGroup(graph)
    robot.stamp = 0.001
    monitor = SceneMonitor(graph.node("monitor", use_sim_time=True), Parameters(state_timeout=0.2))
    refusal(monitor, "nothing publishes /clock")
    robot.node.create_publisher(Clock, "/clock", 1).publish(Clock(clock=time_to_msg(0.002)))
    assert look(monitor)[1].start == pytest.approx(PANDA.home)
    robot.joints = {}
    refusal(monitor, "/clock has stood still")


def test_waiting_for_the_scene_can_be_cancelled(graph):
    with pytest.raises(Cancelled):
        look(SceneMonitor(graph.node("monitor"), PATIENT), cancelled=lambda: True)


def test_only_named_objects_become_movable(graph):
    _ = Robot(graph, PANDA), MoveGroup(graph, *map(box, ["Cup_1", "cup_glued", "plate", "vase"]))
    notes = "objects: {plate: {movable: true}, cup_glued: {movable: false}}"
    _, task = look(SceneMonitor(graph.node("monitor"), PATIENT), notes, replace(PATIENT, movable_objects=("cup_*",)))
    assert {name for name, body in task.scene.bodies.items() if body.movable} == {"Cup_1", "plate"}


def test_attach_and_detach_are_written_back(graph):
    robot, move_group = Robot(graph, PANDA), MoveGroup(graph, box("cup", (0.3, 0, 0.5)))
    monitor = SceneMonitor(graph.node("monitor"), PATIENT)
    world, _ = look(monitor)
    eventually(monitor.feed._apply.service_is_ready)
    world.attach("cup", "panda_hand")
    assert world.observe().held.body == "cup"
    robot.joints["panda_joint1"] = math.pi / 2
    eventually(lambda: world.readings()["panda_joint1"].position)
    version = world.scene_version
    move_group.publish(diff(box("cup", (0.3, 0, 0.5))))
    eventually(lambda: world.scene_version > version)
    world.detach("cup")
    assert world.observe().held is None
    assert world.observe().scene.bodies["cup"].pose[:3, 3] == pytest.approx([0, 0.3, 0.5])

    attaching, detaching = move_group.applied
    assert all(message.is_diff and message.robot_state.is_diff for message in move_group.applied)
    (taken,), (released,) = (message.robot_state.attached_collision_objects for message in move_group.applied)
    assert (taken.object.operation, taken.link_name, released.object.operation) == (ADD, "panda_hand", REMOVE)
    assert {"panda_hand", "panda_leftfinger", "panda_rightfinger"} <= set(taken.touch_links)
    (placed,) = detaching.world.collision_objects
    assert (placed.operation, placed.header.frame_id, attaching.world.collision_objects) == (MOVE, ROOT, [])
    assert np.allclose(pose_from_msg(placed.pose), from_values((0, 0.3, 0.5, 0, 0, math.pi / 2)))


def test_without_moveit_the_tasks_own_objects_can_be_carried(graph):
    robot = Robot(graph, PANDA, describe=False)
    monitor = SceneMonitor(graph.node("monitor"), replace(PATIENT, require_scene=False))
    world, _ = look(monitor, "{robot: panda, objects: {cup: {box: [0.04, 0.04, 0.04], pose: [0.3, 0, 0.5]}}}")
    world.attach("cup", "panda_hand")
    robot.joints["panda_joint1"] = math.pi / 2
    eventually(lambda: world.readings()["panda_joint1"].position)
    world.detach("cup")
    assert world.observe().scene.bodies["cup"].pose[:3, 3] == pytest.approx([0, 0.3, 0.5])
