"""The task_planner node in a process of its own, on a scene from a stand-in for MoveIt."""

import json
import math
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
from action_msgs.msg import GoalStatus
from moveit_msgs.msg import DisplayTrajectory
from moveit_standin import MoveGroup, Robot, eventually, is_running, ros_graph
from rcl_interfaces.srv import DescribeParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter
from scene_messages import attached, box, scene, with_octomap
from tamp_planner.msg import TaskPlan
from visualization_msgs.msg import MarkerArray

from tamp_planner import Status, validate
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.ros import TaskClient
from tamp_planner.ros.clients.readiness import Readiness
from tamp_planner.ros.clients.stack import parameter_arguments
from tamp_planner.ros.conversions.plans import plan_from_msg
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.service_calls import call, within

PANDA = load_robot("panda")
OBJECTS = {
    "table": {"box": [0.7, 1.2, 0.04], "pose": [0.55, 0, -0.02]},
    "shelf": {"box": [0.2, 0.2, 0.1], "pose": [0.45, 0.35, 0.05]},
    "cup": {"box": [0.04, 0.04, 0.06], "pose": [0.45, -0.2, 0.03]},
}
GOAL = "(on cup shelf)"
WAIT = 200
BY_RCLPY = ("use_sim_time", "start_type_description_service")


def furniture():
    return [box(name, fields["pose"], fields["box"]) for name, fields in OBJECTS.items()]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    home, readable = tmp_path_factory.mktemp("working"), tmp_path_factory.mktemp("readable")
    home.chmod(0o555)
    with ros_graph() as graph:
        robot, move_group = Robot(graph, PANDA), MoveGroup(graph)
        parameters = {
            "parallel_goals": 1,
            "readable_folders": [str(readable)],
            "state_timeout": 30.0,
            "scene_timeout": 30.0,
        }
        arguments = [
            "--ros-args",
            "-r",
            f"__ns:=/{graph.namespace}",
            *parameter_arguments({**parameters, "time_limit": 60.0}),
        ]
        with subprocess.Popen([sys.executable, "-m", "tamp_planner.ros.task_planner", *arguments], cwd=home) as process:
            try:
                with TaskClient(graph.namespace, WAIT, ros_args=[]) as client:
                    readiness = Readiness(client.node)
                    readiness.wait(WAIT, lambda _: None)
                    yield SimpleNamespace(
                        graph=graph,
                        robot=robot,
                        move_group=move_group,
                        client=client,
                        readiness=readiness,
                        process=psutil.Process(process.pid),
                        home=home,
                        readable=readable,
                    )
            finally:
                process.terminate()
    assert process.returncode == 0


@pytest.fixture
def server(running):
    running.move_group.scene = scene(*furniture())
    return running


def steps(result):
    assert result.error_code == Status.SUCCESS, result.message
    return [" ".join([step.action, *step.args]) for step in result.plan.steps]


def improving(server):
    phases = []
    pending = server.client.plan_async(
        GOAL, improve_time=100, on_feedback=lambda feedback: phases.append(feedback.phase)
    )
    eventually(lambda: "improving" in phases, WAIT)
    return pending


def with_fingers_at(server, position):
    """The answer to a trivial goal, once the node has heard of the position."""
    server.robot.joints["panda_finger_joint1"] = position
    while True:
        result = server.client.plan("(or (hand-empty) (not (hand-empty)))", timeout=WAIT)
        if position in result.plan.start.position or f"at {position:g}," in result.message:
            return result
        assert result.error_code in (Status.SUCCESS, Status.INVALID_START), result.message


def ask(server, service, name, **fields):
    client = server.client.node.create_client(service, f"task_planner/{name}")
    assert client.wait_for_service(WAIT)
    return call(client, service.Request(**fields), within(WAIT))


def test_a_goal_alone_gives_a_valid_plan_and_feedback(server):
    feedback = []
    result = server.client.plan(GOAL, timeout=WAIT, on_feedback=feedback.append)
    assert steps(result) == ["pick cup", "place cup shelf"]
    verdict = validate(task_from_dict({"robot": "panda", "objects": OBJECTS, "goal": GOAL}), plan_from_msg(result.plan))
    assert verdict.valid, verdict.message
    assert result.planning_time > 0
    eventually(lambda: any(each.best_cost == result.plan.cost for each in feedback))
    assert any(each.phase == "planning" and each.best_cost == math.inf for each in feedback)
    assert not server.move_group.applied


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"goal": ""}, "goal"),
        ({"goal": "(on cup"}, "goal:1"),
        ({"goal": "(on cop shelf)"}, "cup"),
        ({"algorithm": "astar"}, "reachability_tree"),
        ({"time_limit": math.nan}, "time_limit is nan"),
        ({"improve_time": -1}, "improve_time"),
        ({"seed": -1}, "seed"),
        ({"task": "objects: ["}, "task:"),
        ({"task": "objects: {cup: {max_tilt: .nan}}"}, "max_tilt"),
        ({"task": "robot: hsr"}, "panda"),
    ],
)
def test_a_bad_goal_is_aborted_with_its_cause(server, fields, words):
    pending = server.client.plan_async(**{"goal": GOAL, **fields})
    result = pending.result(WAIT)
    assert (result.error_code, pending._response.status) == (Status.INVALID_REQUEST, GoalStatus.STATUS_ABORTED)
    assert words in result.message


def test_a_task_reads_only_the_listed_folders(server, tmp_path):
    domain = "(define (domain d) (:predicates (waved)) (:action wave :parameters () :effect (waved)))"
    for folder in (server.readable, tmp_path):
        (folder / "wave.pddl").write_text(domain)
    (server.readable / "link.pddl").symlink_to(tmp_path / "wave.pddl")
    assert steps(server.client.plan("(waved)", task="domain: wave.pddl", timeout=WAIT)) == ["wave"]
    outside = tmp_path / "wave.pddl"
    domains = [f"domain: {name}" for name in (outside, f"../{tmp_path.name}/wave.pddl", "link.pddl")]
    for task in (*domains, f"scene: {outside}", f"robot: {outside}", f"objects: {{a: {{mesh: 'file://{outside}'}}}}"):
        result = server.client.plan("(waved)", task=task, timeout=WAIT)
        assert result.error_code == Status.INVALID_REQUEST
        assert "outside the folders" in result.message


def test_a_joint_just_past_its_limit_plans_and_one_far_past_is_named(server):
    assert with_fingers_at(server, -1e-6).error_code == Status.SUCCESS
    assert steps(server.client.plan(GOAL, timeout=WAIT))
    refused = with_fingers_at(server, -0.2)
    assert refused.error_code == Status.INVALID_START
    assert "panda_finger_joint1 starts at -0.2, outside its range of 0 to 0.04" in refused.message
    assert with_fingers_at(server, 0.04).error_code == Status.SUCCESS


def test_a_task_goes_on_from_a_held_object_that_perception_also_sees(server):
    table, shelf, cup = furniture()
    in_hand = box("cup", (0, 0, 0.115, math.pi, 0, 0), (0.04, 0.04, 0.06), frame="panda_hand")
    server.move_group.scene = scene(attached(in_hand), table, shelf, cup)
    with_fingers_at(server, 0.02)
    result = server.client.plan(GOAL, timeout=WAIT)
    with_fingers_at(server, 0.04)
    assert steps(result) == ["place cup shelf"]


def test_an_unnamed_blocker_stays_until_a_parameter_names_it(server):
    server.move_group.scene = scene(*furniture(), box("lid", (0.45, -0.2, 0.08)))
    refused = server.client.plan(GOAL, task="objects: {cup: {grasps: [top]}}", time_limit=1, timeout=WAIT)
    assert refused.error_code in (Status.BLOCKED, Status.TIMEOUT)
    for names in (["l*"], [""]):
        ask(
            server,
            SetParameters,
            "set_parameters",
            parameters=[Parameter("movable_objects", value=names).to_parameter_msg()],
        )
        if names[0]:
            assert steps(server.client.plan(GOAL, timeout=WAIT))[0] == "pick lid"


def test_a_live_scene_is_settled_within_the_uncertainty_of_the_parameter_or_the_task(server):
    def set_uncertainty(metres):
        ask(
            server,
            SetParameters,
            "set_parameters",
            parameters=[Parameter("uncertainty", value=metres).to_parameter_msg()],
        )

    table, shelf, _ = furniture()
    server.move_group.scene = scene(table, shelf, box("cup", (0.45, -0.2, 0.022), (0.04, 0.04, 0.06)))
    assert "cup raised 8.0 mm onto table" in server.client.plan(GOAL, timeout=WAIT).message
    set_uncertainty(0.002)
    refused, allowed = (server.client.plan(GOAL, task=text, timeout=WAIT) for text in ("", "uncertainty: 0.01"))
    set_uncertainty(0.01)
    assert (refused.error_code, list(refused.objects)) == (Status.INVALID_START, ["cup", "table"])
    assert allowed.error_code == Status.SUCCESS


def test_an_octomap_is_an_obstacle(server):
    server.move_group.scene = with_octomap(scene(*furniture()), {(6, 0, 11, 0): True})
    result = server.client.plan(GOAL, timeout=WAIT)
    assert (result.error_code, list(result.objects)) == (Status.INVALID_START, ["<octomap>"])
    server.move_group.scene = with_octomap(scene(*furniture()), {(9, 0, z, 0): True for z in range(6)})
    assert steps(server.client.plan(GOAL, timeout=WAIT)) == ["pick cup", "place cup shelf"]


def test_a_cancel_at_once_ends_the_goal_and_the_next_succeeds(server):
    pending = server.client.plan_async(GOAL, improve_time=100)
    pending.cancel()
    assert pending.result(WAIT).error_code in (Status.CANCELLED, Status.SUCCESS)
    assert pending._response.status == GoalStatus.STATUS_CANCELED
    assert steps(server.client.plan(GOAL, timeout=WAIT))


def test_a_cancel_while_improving_gives_the_best_plan_so_far(server):
    pending = improving(server)
    waiting = server.client.plan(GOAL, time_limit=0.5, timeout=WAIT)
    assert waiting.error_code in (Status.TIMEOUT, Status.SCENE_UNAVAILABLE)
    with pytest.raises(TimeoutError):
        pending.result(0.01)
    pending.cancel()
    assert steps(pending.result(WAIT)) == ["pick cup", "place cup shelf"]
    assert pending._response.status == GoalStatus.STATUS_CANCELED


def test_a_frozen_worker_cannot_break_the_time_limit(server):
    (worker,) = server.process.children()
    worker.suspend()
    try:
        assert server.client.plan(GOAL, time_limit=1, timeout=WAIT).error_code == Status.TIMEOUT
    finally:
        worker.resume()
    assert steps(server.client.plan(GOAL, timeout=WAIT))


def test_a_killed_worker_costs_one_goal(server):
    pending = improving(server)
    server.process.children()[0].kill()
    result = pending.result(WAIT)
    assert (result.error_code, "signal 9" in result.message) == (Status.INTERNAL_ERROR, True)
    assert steps(server.client.plan(GOAL, timeout=WAIT))
    eventually(lambda: any(pair.key == "internal_error" for pair in server.readiness.reports["planners"].values))


def test_nothing_moves_without_controllers_or_with_a_malformed_plan(server):
    assert server.client.execute(TaskPlan(), timeout=WAIT).error_code == Status.INVALID_REQUEST
    plan = server.client.plan(GOAL, timeout=WAIT).plan
    move = next(segment for segment in plan.steps[0].segments if segment.kind == segment.MOVE)
    move.trajectory.points[1].positions[0] = math.nan
    assert server.client.execute(plan, timeout=WAIT).error_code == Status.INVALID_REQUEST
    ask(
        server,
        SetParameters,
        "set_parameters",
        parameters=[Parameter("execution.timeout", value=0.1).to_parameter_msg()],
    )
    result = server.client.plan(GOAL, execute=True, timeout=WAIT)
    assert result.error_code == Status.EXECUTION_FAILED
    assert "panda_arm_controller" in result.message


def test_rviz_gets_the_scene_the_plan_and_a_failures_objects(server):
    heard, node = {}, server.graph.node("rviz")
    for kind, topic, qos in (
        (MarkerArray, "task_markers", LATCHED),
        (MarkerArray, "scene_markers", LATCHED),
        (DisplayTrajectory, "display_planned_path", 1),
    ):
        node.create_subscription(kind, topic, lambda message, topic=topic: heard.update({topic: message}), qos)

    def groups(topic):
        return {marker.ns: marker for marker in heard.get(topic, MarkerArray()).markers}

    region = "regions: {spot: {parent: shelf, pose: [0, 0, 0.05], size: [0.15, 0.15]}}"
    eventually(
        lambda: server.client.plan("(on cup spot)", task=region, timeout=WAIT) and "display_planned_path" in heard
    )
    eventually(lambda: {"regions", "grasps"} <= set(groups("task_markers")))
    assert groups("task_markers")["regions"].pose.position.z == pytest.approx(0.1)
    tip = groups("task_markers")["grasps"].points[-1]
    assert math.dist((tip.x, tip.y, tip.z), OBJECTS["cup"]["pose"]) < 0.08
    shown = heard["display_planned_path"].trajectory[0].joint_trajectory
    assert dict(zip(shown.joint_names, shown.points[0].positions, strict=True)) == pytest.approx(PANDA.home)
    eventually(lambda: {"objects", "robot"} <= set(groups("scene_markers")))

    server.move_group.scene = scene(*furniture(), box("lamp", (0.3, 0, 0.6)))
    assert server.client.plan(GOAL, timeout=WAIT).error_code == Status.INVALID_START
    assert eventually(lambda: groups("task_markers").get("failure")).pose.position.z == pytest.approx(0.6)


def test_every_parameter_is_described_and_every_number_has_a_range(server):
    names = [name for name in ask(server, ListParameters, "list_parameters").result.names if name not in BY_RCLPY]
    descriptors = ask(server, DescribeParameters, "describe_parameters", names=names).descriptors
    assert {"time_limit", "execution.speed", "robot"} <= set(names)
    assert all(each.description for each in descriptors)
    numbers = [
        each for each in descriptors if Parameter.Type(each.type) in (Parameter.Type.INTEGER, Parameter.Type.DOUBLE)
    ]
    assert all(each.integer_range or each.floating_point_range for each in numbers)
    too_small = Parameter("time_limit", value=-1.0).to_parameter_msg()
    assert not ask(server, SetParameters, "set_parameters", parameters=[too_small]).results[0].successful


def test_a_second_server_in_the_same_folder_plans_a_whole_task_with_no_robot(server, tmp_path):
    task = tmp_path / "task.json"
    task.write_text(json.dumps({"robot": "panda", "objects": OBJECTS, "goal": GOAL}))
    tamp, where = [sys.executable, "-m", "tamp_planner.cli"], ["--namespace", f"{server.graph.namespace}_2"]
    with subprocess.Popen([*tamp, "serve", *where, "-p", "parallel_goals:=1"], cwd=server.home) as second:
        try:
            options = ["--task", task, "--json", "--wait", "200", "--time-limit", "200"]
            sent = subprocess.run([*tamp, "send", *where, *options], cwd=server.home, capture_output=True, text=True)
            family = psutil.Process(second.pid).children(recursive=True)
        finally:
            second.kill()
    assert sent.returncode == 0, sent.stderr
    assert len(json.loads(sent.stdout)["steps"]) == 2
    assert "no robot or scene is running" in json.loads(sent.stdout)["message"]
    assert steps(server.client.plan(GOAL, timeout=WAIT))
    assert not list(server.home.iterdir())
    eventually(lambda: not any(map(is_running, family)))


def test_a_client_names_the_server_that_it_cannot_find():
    with TaskClient("nowhere", 0.1, ros_args=[]) as client, pytest.raises(ConnectionError, match="/nowhere/plan_task"):
        client.plan(GOAL)
