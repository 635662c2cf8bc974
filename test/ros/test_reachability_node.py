"""The reachability_graph node, as a process on a real ROS graph."""

import math
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from geometry_msgs.msg import Point
from moveit_standin import MoveGroup, Robot, eventually, ros_graph
from scene_messages import REMOVE, box, change, diff
from tamp_planner.srv import GetReachabilityStatus, QueryReachability, ResetReachability
from visualization_msgs.msg import MarkerArray

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import Status
from tamp_planner.planners.planning import plan
from tamp_planner.reachability.remote import Question, Unanswered, asking
from tamp_planner.ros.clients.stack import parameter_arguments
from tamp_planner.ros.nodes import graph_client
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.service_calls import call, within

LEFT, RIGHT = (0.45, 0.35, 0.25), (0.45, -0.35, 0.25)
OBJECTS = {
    "table": {"box": [0.5, 1.0, 0.04], "pose": [0.55, 0, -0.02]},
    "shelf": {"box": [0.2, 0.2, 0.04], "pose": [0.5, 0.35, 0.02]},
    "cube": {"box": [0.04, 0.04, 0.04], "pose": [0.5, -0.3, 0.02]},
}
TASK = task_from_dict({"robot": "panda", "objects": OBJECTS, "goal": "(on cube shelf)"}, ".")


class Served:
    def __init__(self, graph, library):
        self.graph, self.library, self.node = graph, library, graph.node("client")
        self.robot = Robot(graph, TASK.robot)
        self.move_group = MoveGroup(graph, *(box(name, each["pose"], each["box"]) for name, each in OBJECTS.items()))
        kinds = {"query": QueryReachability, "status": GetReachabilityStatus, "reset": ResetReachability}
        self.clients = {name: self.node.create_client(kind, f"reachability/{name}") for name, kind in kinds.items()}

    def start(self):
        parameters = parameter_arguments({"library": str(self.library), "nodes": 200, "state_timeout": 60.0})
        module, namespace = "tamp_planner.ros.reachability_graph", f"__ns:=/{self.graph.namespace}"
        self.process = subprocess.Popen([sys.executable, "-m", module, "--ros-args", "-r", namespace, *parameters])
        eventually(lambda: getattr(self.call("status", patience=2), "ready", False), timeout=280)

    def call(self, name, patience=60, **fields):
        client = self.clients[name]
        return client.service_is_ready() and call(client, client.srv_type.Request(**fields), within(patience))

    def query(self, start, goal, **fields):
        start, goal = (Point(x=float(x), y=float(y), z=float(z)) for x, y, z in (start, goal))
        return eventually(lambda: self.call("query", start=start, goal=goal, **fields))

    def change(self, message, name, present):
        self.move_group.publish(diff(message))
        eventually(lambda: (name in self.call("status").objects) == present)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with ros_graph() as graph:
        served = Served(graph, tmp_path_factory.mktemp("library") / "solutions.sqlite")
        try:
            served.start()
            yield served
        finally:
            served.process.terminate()
            assert served.process.wait(60) == 0


@pytest.fixture
def served(running):
    assert eventually(lambda: running.call("reset")).success
    return running


def rows(answer):
    return np.array([point.positions for point in answer.path.points])


def test_a_solution_serves_both_directions_until_a_reset(served):
    there, back = served.query(LEFT, RIGHT), served.query(RIGHT, LEFT)
    assert (there.error_code, there.from_library, back.from_library) == (0, False, True)
    assert back.cost == there.cost and np.array_equal(rows(back), rows(there)[::-1])
    assert (there.path.header.frame_id, tuple(there.path.joint_names)) == (TASK.robot.root, TASK.robot.driven)
    status = served.call("status")
    assert (status.hits, status.misses, status.solutions, status.library_file) == (1, 1, 1, str(served.library))
    assert status.nodes >= 200 and status.edges > status.nodes
    served.call("reset", keep_library=True)
    assert served.query(LEFT, RIGHT).from_library
    served.call("reset")
    assert not served.query(LEFT, RIGHT).from_library


def test_it_follows_the_scene(served):
    direct = served.query(LEFT, RIGHT)
    served.change(box("lamp", (-2, 0, 0)), "lamp", True)
    assert served.query(LEFT, RIGHT).from_library
    served.change(box("Screen", (0.55, 0, 0.2), (0.4, 0.04, 0.4)), "Screen", True)
    detour = served.query(LEFT, RIGHT)
    assert not detour.from_library and detour.error_code == 0 and detour.cost > direct.cost
    assert served.query(LEFT, RIGHT, ignored_objects=["screen"]).cost == direct.cost
    for name in ("lamp", "Screen"):
        served.change(change(name, REMOVE), name, False)
    assert served.query(LEFT, RIGHT).cost == direct.cost


def test_bad_queries_say_why(served):
    far, senseless = served.query(LEFT, (3, 0, 0.3)), served.query((math.nan, 0, 0), LEFT)
    assert (far.error_code, far.cost) == (Status.OUT_OF_REACH, math.inf) and "(3.00, 0.00, 0.30)" in far.message
    assert senseless.error_code == Status.INVALID_REQUEST and "start" in senseless.message


def test_several_clients_each_get_their_own_answer(served):
    goals = [(0.45, -0.35, 0.2 + 0.03 * step) for step in range(12)]
    with ThreadPoolExecutor(6) as threads:
        answers = list(threads.map(lambda goal: served.query(LEFT, goal), goals))
    assert [answer.cost for answer in answers] == [served.query(LEFT, goal).cost for goal in goals]
    assert len({answer.cost for answer in answers}) == len(goals)


def test_markers_show_the_graph(served):
    seen = []
    served.node.create_subscription(MarkerArray, "reachability/markers", seen.append, LATCHED)
    assert len(eventually(lambda: seen)[0].markers[0].points) >= 200


def test_a_planner_asks_the_node_and_outlives_it_and_so_does_the_library(served, monkeypatch):
    monkeypatch.setattr(graph_client, "PATIENCE", 60.0)
    client = graph_client.GraphClient(served.node)
    question = Question(LEFT, RIGHT, [])
    assert eventually(lambda: client.is_up) and not client.remote_for(TASK)(question).stored
    with pytest.raises(Unanswered):  # the node does not see this scene
        client.remote_for(replace(TASK, scene=replace(TASK.scene, bodies={})))(question)
    with asking(client.remote_for(TASK)):
        assert plan(TASK, "rlgp", time_limit=120).succeeded
    assert served.call("status").misses > 2

    remote = client.remote_for(TASK)
    remote(question)
    served.process.send_signal(signal.SIGKILL)
    served.process.wait()
    monkeypatch.setattr(graph_client, "PATIENCE", 0.2)
    with asking(remote):
        assert plan(TASK, "rlgp", time_limit=120).succeeded
    served.start()
    assert served.query(RIGHT, LEFT).from_library
