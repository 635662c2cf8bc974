"""The way of a result to its client: nothing is lost by the short cuts that make it quick."""

import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from moveit_standin import eventually, ros_graph
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import String
from tamp_planner.action import PlanTask
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.model.plan import Move
from tamp_planner.ros import TaskClient
from tamp_planner.ros.conversions.poses import duration_to_msg
from tamp_planner.ros.conversions.trajectories import to_trajectory
from tamp_planner.ros.nodes.goal_server import GoalServer, result_life


@pytest.fixture
def graph():
    with ros_graph() as graph:
        yield graph


def test_a_goal_is_active_until_its_result_has_been_sent(graph):
    """A closing node waits only for active goals."""
    goals, active_when_sent = [], []

    def work(goal):
        goals.append(goal)
        eventually(goal.cancelled)

    server = GoalServer(graph.node("server"), PlanTask, "plan_task", work)
    send = server._server._send_result_response
    server._server._send_result_response = lambda *given: (active_when_sent.append(server.active), send(*given))
    with TaskClient(graph.namespace, 60, ros_args=[]) as client:
        pending = client.plan_async()
        eventually(lambda: goals and any(each._callbacks for each in server._server._result_futures.values()))
        server.cancel_all()
        pending.result(60)
    eventually(lambda: not server.active)
    assert active_when_sent == [1]


def test_a_busy_node_still_hears_of_a_publisher_with_the_wrong_qos(graph):
    listener, events = graph.node("listener"), []
    listener.create_timer(0.01, lambda: None)
    callbacks = SubscriptionEventCallbacks(incompatible_qos=events.append)
    listener.create_subscription(String, "news", print, 1, event_callbacks=callbacks)
    graph.node("talker").create_publisher(String, "news", qos_profile_sensor_data)
    assert eventually(lambda: events)[0].total_count == 1


def test_a_moves_points_are_those_that_the_constructors_make():
    rng = np.random.default_rng(0)
    move = Move(("a", "b"), np.array([0, 0.9999999996, 2.25]), rng.random((2, 3)).T, rng.random((3, 2)))
    message = to_trajectory(move)
    assert message.points == [
        JointTrajectoryPoint(positions=positions, velocities=velocities, time_from_start=duration_to_msg(time))
        for time, positions, velocities in zip(move.times.tolist(), move.positions, move.velocities, strict=True)
    ]
    message.points[0].effort = message.points[0].positions
    assert deserialize_message(serialize_message(message), JointTrajectory) == message


def test_no_goal_or_cancel_of_a_burst_is_lost(graph):
    node = graph.node("server")
    server = GoalServer(node, PlanTask, "plan_task", lambda goal: eventually(goal.cancelled), most=40)
    with TaskClient(graph.namespace, 60, ros_args=[]) as client:
        first = client.plan_async()
        eventually(lambda: server.active)
        with deaf(node):
            burst = [client.plan_async() for _ in range(99)]
        refused = eventually(lambda: len(ended := [each for each in burst if each.done]) == 60 and ended)
        assert all("40 goals are under way, which is the limit" in each.result().message for each in refused)
        with deaf(node):
            for each in (first, *burst):
                each.cancel()
        eventually(lambda: all(each.done for each in (first, *burst)))


@contextmanager
def deaf(node):
    """The node answers nothing meanwhile, so requests pile up."""
    release = threading.Event()
    node.executor.create_task(release.wait)
    yield
    time.sleep(0.5)
    release.set()


def test_results_outlast_a_long_goal_where_they_expire_from_its_acceptance(graph, monkeypatch):
    node = graph.node("server")
    monkeypatch.setenv("ROS_DISTRO", "jazzy")
    assert result_life(node) == 10
    monkeypatch.setenv("ROS_DISTRO", "humble")
    assert result_life(node) == 3600
