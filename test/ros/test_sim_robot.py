"""sim_robot, as any ROS client sees it."""

import json
import signal

import pytest
from control_msgs.action import FollowJointTrajectory
from moveit_msgs.action import ExecuteTrajectory
from moveit_msgs.msg import AttachedCollisionObject, CollisionObject, PlanningScene
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from moveit_standin import eventually
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from rig import SimulatedGraph, answer
from scripted import box, move, pick_and_place, shifted
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import Trigger

from tamp_planner.bench.stopping import Movement, interrupt
from tamp_planner.execution.trajectories import split
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.ros import sim_robot
from tamp_planner.ros.clients.private_server import private_server
from tamp_planner.ros.clients.stack import PLANNER, parameter_arguments, simulation_arguments
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.conversions.trajectories import to_trajectory
from tamp_planner.ros.runtime.qos import LATCHED

TASK = pick_and_place("hsr")[0]


@pytest.fixture
def graph():
    with SimulatedGraph(TASK) as running:
        yield running


def listen(graph, kind, topic, qos=10):
    heard = []
    graph.node.create_subscription(kind, topic, heard.append, qos)
    return heard


def call(graph, kind, name, **fields):
    client = graph.node.create_client(kind, name)
    eventually(client.service_is_ready)
    return answer(client.call_async(kind.Request(**fields)))


def send(graph, kind, name, goal):
    client = ActionClient(graph.node, kind, name)
    eventually(client.server_is_ready)
    return on_executor(graph, lambda: client.send_goal_async(goal))


def on_executor(graph, request):
    return answer(answer(graph.node.executor.create_task(request)))


def trajectory(change):
    (part,) = split(
        move(TASK.robot, TASK.start, shifted(TASK.start, change)), TASK.robot.controllers, TASK.start
    ).values()
    return to_trajectory(part)


def test_the_base_is_in_odometry_and_not_in_joint_states(graph):
    joints, odometry = (
        listen(graph, JointState, "joint_states"),
        listen(graph, Odometry, "omni_base_controller/wheel_odom"),
    )
    latched = listen(graph, String, "robot_description", LATCHED)
    eventually(lambda: joints and odometry and latched)
    assert "arm_lift_joint" in joints[0].name and not any(name.startswith("odom") for name in joints[0].name)
    assert (odometry[0].header.frame_id, odometry[0].child_frame_id) == ("odom", "base_footprint")
    assert "hand_palm_link" in latched[0].data


def test_a_trajectory_that_does_not_end_at_rest_is_rejected(graph):
    goal = FollowJointTrajectory.Goal(trajectory=trajectory({"arm_lift_joint": 0.1}))
    goal.trajectory.points[-1].velocities[0] = 1e-3
    assert not send(graph, FollowJointTrajectory, "arm_trajectory_controller/follow_joint_trajectory", goal).accepted


def test_cancelling_execute_trajectory_does_not_stop_the_robot_and_contacts_are_logged(graph):
    goal = ExecuteTrajectory.Goal()
    goal.trajectory.joint_trajectory = trajectory({"arm_lift_joint": -0.17})
    handle = send(graph, ExecuteTrajectory, "execute_trajectory", goal)
    on_executor(graph, handle.cancel_goal_async)
    assert on_executor(graph, handle.get_result_async).result.error_code.val == 1
    assert graph.simulator.positions()["arm_lift_joint"] == pytest.approx(0.23, abs=0.01)
    assert "cube" in {each["body"] for each in json.loads(call(graph, Trigger, "sim_robot/get_contacts").message)}


def test_attaching_changes_the_belief_and_not_the_truth(graph):
    diffs = listen(graph, PlanningScene, "monitored_planning_scene")
    eventually(lambda: graph.sim.count_subscribers("monitored_planning_scene"))
    change = PlanningScene(is_diff=True)
    change.robot_state.is_diff = True
    attachment = AttachedCollisionObject(link_name="hand_palm_link", object=CollisionObject(id="cube"))
    change.robot_state.attached_collision_objects = [attachment]
    change.world.collision_objects = [body_to_msg(box("crate", (0.1, 0.1, 0.1), (2, 0, 0.05)), "odom")]
    assert call(graph, ApplyPlanningScene, "apply_planning_scene", scene=change).success
    believed, true = (
        call(graph, GetPlanningScene, name).scene for name in ("get_planning_scene", "sim_robot/get_true_scene")
    )
    assert {each.id for each in believed.world.collision_objects} == {"table", "crate"}
    assert {each.id for each in true.world.collision_objects} == {"table", "crate", "cube"}
    diff = eventually(lambda: next((each for each in diffs if each.robot_state.attached_collision_objects), None))
    assert diff.is_diff and diff.robot_state.attached_collision_objects[0].object.primitives
    assert [each.id for each in diff.world.collision_objects] == ["crate"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "needs a task file"),
        (["nowhere.yaml"], "nowhere.yaml"),
        (["x", "--ros-args", "-p", "faults:=[melt]"], "melt"),
        (["x", "--ros-args", "--params-file", __file__], "Couldn't parse params file"),
    ],
)
def test_bad_arguments_are_explained(arguments, cause, capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    assert sim_robot.main(arguments) == 2
    assert cause in capsys.readouterr().err


def test_sigterm_stops_the_robot_before_the_planner_exits():
    task = shipped_folder() / "benchmarks/tasks/hsr_clearing_1_1.yaml"
    with private_server([*simulation_arguments(task), *parameter_arguments({"parallel_goals": 1})], task) as server:
        server.wait_until_ready()
        movement, planner = Movement(server.client.node), server.stack.processes[PLANNER]
        interrupt(server, movement, 0.0, lambda _: planner.terminate())
        assert planner.wait(60) == 0
        stopped, states = movement.last, []
        server.client.node.create_subscription(JointState, "joint_states", states.append, 10)
        eventually(lambda: len(states) > 10)
        assert movement.last == stopped
