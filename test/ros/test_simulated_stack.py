"""The nodes with the simulated robot, driven as a user would: demo, example executive, doctor and client."""

import json
import os
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
import rclpy
from moveit_msgs.srv import ApplyPlanningScene
from moveit_standin import eventually
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from scene_messages import REMOVE, box, change, diff

from tamp_planner import Status, load_task
from tamp_planner.ros.clients.private_server import private_server
from tamp_planner.ros.clients.stack import PLANNER, parameter_arguments, simulation_arguments
from tamp_planner.ros.conversions.plans import plan_from_msg
from tamp_planner.ros.runtime.parameters import CONTROLLERS_FILE, ROUTE, Parameters
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.runtime.spinning import Spinner, start_ros
from tamp_planner.ros.sim.verdict import unmet_goal

REPOSITORY = Path(__file__).parents[2]
TAMP = [sys.executable, "-m", "tamp_planner.cli"]
WAIT = 200
TASK = """
robot: panda
objects:
  table: {box: [0.7, 1.2, 0.04], pose: [0.55, 0, -0.02]}
  shelf: {box: [0.2, 0.2, 0.1], pose: [0.45, 0.35, 0.05]}
  cup: {box: [0.04, 0.04, 0.06], pose: [0.45, -0.2, 0.03]}
goal: (on cup shelf)
"""


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=280, **options)


@pytest.fixture(scope="module")
def task_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("task") / "shelf.yaml"
    path.write_text(TASK)
    return path


def test_the_demo_reaches_its_goal_and_leaves_no_process():
    mark = uuid.uuid4().hex
    done = run(*TAMP, "demo", "--json", env={**os.environ, "DEMO_MARK": mark})
    assert done.returncode == 0, done.stderr
    outcome = json.loads(done.stdout)
    assert (outcome["robot"], outcome["status"], done.stderr) == ("hsr", "success", "")
    assert Path(outcome["replay"]).is_file()
    assert not [
        each for each in psutil.process_iter(["environ"]) if (each.info["environ"] or {}).get("DEMO_MARK") == mark
    ]


def test_an_unknown_demo_lists_the_known_ones():
    done = run(*TAMP, "demo", "kitchn")
    assert (done.returncode, "did you mean 'kitchen'" in done.stderr) == (2, True)


def test_the_doctor_names_what_an_empty_graph_lacks():
    done = run(
        *TAMP, "doctor", "--robot", "hsr", "--namespace", "empty", "--wait", "0", "--json", "-p", "use_sim_time:=true"
    )
    failed = {finding["subject"]: finding["text"] for finding in json.loads(done.stdout) if not finding["ok"]}
    assert done.returncode == 1
    assert "/clock" in failed["clock"]
    assert "/empty/monitored_planning_scene" in failed["scene"]
    assert "/empty/omni_base_controller/follow_joint_trajectory" in failed["omni_base_controller"]


def test_the_doctor_takes_the_settings_of_a_server_that_it_finds_late():
    context = rclpy.Context()
    start_ros([], context)
    watcher = rclpy.create_node("watcher", namespace="late", context=context)
    panda = ["--ros-args", "-p", "robot:=panda"]
    with ThreadPoolExecutor() as pool:
        done = pool.submit(run, *TAMP, "doctor", "--namespace", "late", "--json")
        eventually(lambda: ("tamp_doctor", "/late") in watcher.get_node_names_and_namespaces())
        server = rclpy.create_node("task_planner", namespace="late", context=context, cli_args=panda)
        Parameters.declare(server)
        server.declare_parameters("", [(ROUTE, "controllers"), (CONTROLLERS_FILE, "")])
        spinner = Spinner(server)
    spinner.stop()
    context.shutdown()
    texts = {finding["subject"]: finding["text"] for finding in json.loads(done.result().stdout)}
    assert (texts["task_planner"], texts["robot"]) == ("runs; using its settings", "panda, from its robot file")


class TestOneRobot:
    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, task_file):
        patient = parameter_arguments({"parallel_goals": 1, "state_timeout": 30.0, "time_limit": 150.0})
        with private_server([*simulation_arguments(task_file, speed=10), *patient], task_file, [PLANNER]) as server:
            server.wait_until_ready()
            yield server

    @staticmethod
    def change_scene(server, *changes):
        client = server.client.node.create_client(ApplyPlanningScene, "apply_planning_scene")
        assert client.wait_for_service(WAIT)
        assert call(client, ApplyPlanningScene.Request(scene=diff(*changes)), within(WAIT)).success

    @staticmethod
    def moving(server, goal):
        steps = []
        pending = server.client.plan_async(goal, execute=True, on_feedback=lambda feedback: steps.append(feedback.step))
        eventually(lambda: any(steps) or pending.done, WAIT)
        return pending

    def test_the_doctor_finds_nothing_wrong(self, server):
        done = run(*TAMP, "doctor", "--wait", "60", "-p", "use_sim_time:=true")
        assert done.returncode == 0, done.stdout
        assert "panda_hand_controller" in done.stdout

    def test_a_plan_that_the_scene_has_spoilt_is_not_executed(self, server, task_file):
        plan = server.client.plan(timeout=WAIT).plan
        self.change_scene(server, box("crate", (0.45, 0.35, 0.151), (0.2, 0.2, 0.1)))
        refused = server.client.execute(plan, timeout=WAIT)
        self.change_scene(server, change("crate", REMOVE))
        assert (refused.error_code, "crate" in refused.message) == (Status.EXECUTION_FAILED, True)
        assert server.client.plan(timeout=WAIT).plan.start.position == pytest.approx(plan.start.position, abs=1e-3)
        assert "(on cup shelf)" in unmet_goal(server.client.node, task_file, load_task(task_file), plan_from_msg(plan))

    def test_the_example_executive_plans_looks_and_executes(self, server, task_file):
        plan = plan_from_msg(server.client.plan(timeout=WAIT).plan)
        done = run(sys.executable, REPOSITORY / "examples/executive.py", "shelf", "cup")
        assert done.returncode == 0, done.stdout + done.stderr
        assert unmet_goal(server.client.node, task_file, load_task(task_file), plan) is None
        assert not server.client.plan(execute=True, timeout=WAIT).plan.steps

    def test_one_goal_moves_the_robot_while_others_only_plan_and_sigterm_ends_it(self, server):
        client = server.client.node.create_client(SetParameters, "task_planner/set_parameters")
        crawl = SetParameters.Request(parameters=[Parameter("execution.speed", value=0.01).to_parameter_msg()])
        assert client.wait_for_service(WAIT)
        assert call(client, crawl, within(WAIT)).results[0].successful
        pending = self.moving(server, "(on cup table)")
        second = server.client.plan("(hand-empty)", execute=True, timeout=WAIT)
        assert (second.error_code, "busy" in second.message) == (Status.EXECUTION_FAILED, True)
        assert server.client.plan("(on cup shelf)", timeout=WAIT).error_code == Status.SUCCESS
        server.stack.processes[PLANNER].terminate()
        assert pending.result(WAIT).error_code == Status.CANCELLED
        assert server.stack.processes[PLANNER].wait(WAIT) == 0
