"""What a robot's ROS graph lacks for planning and for execution."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

import rclpy
from rcl_interfaces.srv import GetParameters
from rclpy.client import Client
from rclpy.node import Node
from rclpy.parameter import parameter_value_to_python
from std_srvs.srv import SetBool

from tamp_planner.formats.moveit_config import load_controllers
from tamp_planner.model.errors import SceneUnavailable, TampError
from tamp_planner.model.robot import Controller, Robot
from tamp_planner.ros.clients.stack import parameter_arguments
from tamp_planner.ros.control.action_types import ACTION_TYPES, GRASP_KIND, kinds_for, served_kinds
from tamp_planner.ros.control.controller_drives import others_listen
from tamp_planner.ros.runtime.parameters import CONTROLLERS_FILE, ROUTE, Parameters
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.runtime.spinning import Spinner, start_ros
from tamp_planner.ros.scene.monitor import SceneMonitor

DISCOVERY = 1.5  # seconds until an absence can be believed
ANSWER = 5.0  # seconds for a busy server to give its settings
SERVER_SETTINGS = (
    "use_sim_time",
    "robot",
    "joint_state_topics",
    "odom_frame",
    "require_scene",
    ROUTE,
    CONTROLLERS_FILE,
)


class Finding(NamedTuple):
    subject: str
    ok: bool
    text: str


def examine(ros_arguments: Sequence[str], settings: Mapping[str, Any], wait: float) -> list[Finding]:
    """Listen until all is well, or for `wait` seconds. A running task_planner's settings apply, under `settings`."""
    context = rclpy.Context()
    start_ros(["--ros-args", *ros_arguments], context)
    with ExitStack() as stack:
        stack.callback(context.shutdown)
        asker = Node("tamp_doctor_query", context=context, start_parameter_services=False)
        client = asker.create_client(GetParameters, "task_planner/get_parameters")
        stack.callback(Spinner(asker).stop)

        def listen(server: Mapping[str, Any] | None) -> list[Finding]:
            arguments = [*parameter_arguments(server or {}), *ros_arguments, *parameter_arguments(settings)]
            return _listen(context, arguments, server is not None, wait)

        server = _server_settings(client, DISCOVERY)
        findings = listen(server)
        # On a busy machine the server may answer late, and what seemed wrong may be only the lack of its settings.
        if server is None and (server := _server_settings(client, 0)) is not None:
            return listen(server)
        return findings


def _listen(context: rclpy.Context, arguments: Sequence[str], server_runs: bool, wait: float) -> list[Finding]:
    node = Node("tamp_doctor", context=context, cli_args=["--ros-args", *arguments], start_parameter_services=False)
    doctor = _Doctor(node, server_runs)
    spinner, waiting = Spinner(node), within(wait)
    try:
        while True:
            findings = list(doctor.findings())
            if all(finding.ok for finding in findings) or not waiting():
                return findings
            time.sleep(0.25)
    finally:
        spinner.stop()
        node.destroy_node()


def _server_settings(client: Client, discovery: float) -> dict[str, Any] | None:
    ready = client.wait_for_service(discovery)
    response = call(client, GetParameters.Request(names=SERVER_SETTINGS), within(ANSWER)) if ready else None
    if response is None:
        return None
    answers = zip(SERVER_SETTINGS, response.values, strict=False)
    return {name: parameter_value_to_python(value) for name, value in answers}


class _Doctor:
    def __init__(self, node: Node, server_runs: bool):
        Parameters.declare(node)
        self._route = node.declare_parameter(ROUTE, "controllers").value
        self._controllers_file = node.declare_parameter(CONTROLLERS_FILE, "").value
        self._node, self._server_runs = node, server_runs
        self._monitor = SceneMonitor(node, Parameters.read(node))

    def findings(self) -> Iterator[Finding]:
        yield Finding("task_planner", True, "runs; using its settings" if self._server_runs else "is not running yet")
        yield _finding("clock", self._clock)
        yield _finding("robot", self._robot)
        robot = self._monitor.robot
        if robot:
            yield _finding("state", partial(self._state, robot))
        yield _finding("scene", self._scene)
        if robot:
            yield _finding("frames", partial(self._frames, robot))
            yield from self._execution(robot)

    def _clock(self) -> str:
        simulated, published = self._node.get_parameter("use_sim_time").value, self._node.count_publishers("/clock")
        if simulated and not published:
            raise SceneUnavailable("use_sim_time is set, but nothing publishes /clock")
        if published and not simulated:
            raise SceneUnavailable("a simulator publishes /clock, but use_sim_time is not set")
        return "simulated, from /clock" if simulated else "the system's"

    def _robot(self) -> str:
        source = self._monitor.description
        robot = source.robot()
        if robot is None:
            raise SceneUnavailable(f"nothing publishes {source.topic}: start robot_state_publisher, or name the robot")
        self._monitor.adopt(robot)
        return f"{robot.name}, from {source.topic if source.described else 'its robot file'}"

    def _state(self, robot: Robot) -> str:
        return f"{len(self._monitor.state.readings(robot))} joints, all fresh"

    def _scene(self) -> str:
        feed = self._monitor.feed
        if not feed.complete:
            feed.refresh(within(DISCOVERY))
        feed.require()
        return f"{len(feed.scene.world)} objects, {len(feed.scene.attached)} attached"

    def _frames(self, robot: Robot) -> str:
        scene = self._monitor.scene
        self._monitor.world_from_planning(robot)
        with self._monitor.feed.lock:
            scene.require_all_placed()
        return f"the scene is in '{scene.frame}', and plans are in '{self._monitor.state.world_frame(robot)}'"

    def _execution(self, robot: Robot) -> Iterator[Finding]:
        try:
            controllers = (
                load_controllers(self._controllers_file, robot) if self._controllers_file else robot.controllers
            )
        except TampError as error:
            yield Finding("controllers", False, str(error))
            return
        if self._route == "move_group":
            yield _finding("move_group", partial(self._action, "execute_trajectory", "ExecuteTrajectory"))
        for controller in controllers:
            yield _finding(controller.name, partial(self._controller, controller))
        if idle := [name for name in robot.driven if not any(name in each.joints for each in controllers)]:
            yield Finding("controllers", False, f"none is configured for {', '.join(idle)}")

    def _controller(self, controller: Controller) -> str:
        grasp = controller.sibling("grasp")
        if GRASP_KIND not in ACTION_TYPES and GRASP_KIND in served_kinds(self._node, grasp):
            raise SceneUnavailable(f"install Toyota's tmc_control_msgs here, to grasp by {grasp} and not by position")
        if controller.seal and not self._node.count_publishers(controller.seal):
            raise SceneUnavailable(f"nothing publishes {self._node.resolve_topic_name(controller.seal)}")
        if controller.kind == "SetBool":
            service = self._node.resolve_service_name(controller.endpoint)
            if not self._node.create_client(SetBool, service).wait_for_service(DISCOVERY):
                raise SceneUnavailable(f"nothing serves SetBool at {service}")
            return f"SetBool on {service}"
        if controller.kind != "Twist":
            return self._action(controller.endpoint, controller.kind)
        topic = self._node.resolve_topic_name(controller.endpoint)
        if not others_listen(self._node, topic, besides="task_planner"):
            raise SceneUnavailable(f"nothing listens for velocity commands on {topic}")
        return f"Twist on {topic}"

    def _action(self, endpoint: str, kind: str) -> str:
        name, served = self._node.resolve_topic_name(endpoint), served_kinds(self._node, endpoint)
        if not served:
            raise SceneUnavailable(f"nothing serves the action {name}: is its controller loaded and active?")
        if not (usable := served.intersection(kinds_for(kind))):
            raise SceneUnavailable(f"{name} is a {min(served)} action, but is configured as {kind}")
        return f"{min(usable)} on {name}"


def _finding(subject: str, check: Callable[[], str]) -> Finding:
    try:
        return Finding(subject, True, check())
    except TampError as error:
        return Finding(subject, False, str(error))
