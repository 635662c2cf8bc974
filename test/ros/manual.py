"""The manual's commands, and a terminal that runs them. It does the work of `ros2`, which ROS from wheels lacks."""

import os
import re
import runpy
import shlex
import subprocess
import sys
from contextlib import contextmanager
from importlib import import_module
from unittest import mock

import yaml
from moveit_standin import eventually
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from test_manual import PAGES as MANUAL
from test_manual import ROOT, blocks

from tamp_planner.ros.clients.readiness import Readiness
from tamp_planner.ros.clients.stack import parameter_arguments
from tamp_planner.ros.clients.task_client import PendingGoal, TaskClient
from tamp_planner.ros.runtime.domain import private_domain
from tamp_planner.ros.runtime.service_calls import call, within

EXECUTIVE = "examples/executive.py"
PAGES = [*(str(page.relative_to(ROOT)) for page in MANUAL), EXECUTIVE]
PROGRAMS = {"tamp": [sys.executable, "-m", "tamp_planner.cli"], "python": [sys.executable]}
WAIT = 200
QUICK = {"speed": 50.0, "parallel_goals": 1, "nodes": 200, "library": "", "state_timeout": 30.0}


def commands(page):
    """The words of each line of a shell block, then of each whole `ros2` command in the prose. `./run` reads `tamp`."""
    text = (ROOT / page).read_text()
    if page == EXECUTIVE:
        lines = re.findall(r"^\./run .*", text, re.M)
    else:
        lines = "".join(blocks(page, "(?:sh|bash|shell|console)")).replace("\\\n", "").splitlines()
        lines += [line for line in re.findall(r"`(ros2 \w+ [^`]+)`", text) if "FILE" not in line]
    found = [shlex.split(re.sub(r"^\./run ", "tamp ", line), comments=True) for line in lines]
    return [words for words in found if words]


def launch_arguments(file):
    """Those that a launch file declares, itself or in the files of ours that it includes."""
    modules = "launch launch.actions launch.event_handlers launch.substitutions launch_ros launch_ros.actions"
    modules += " launch_ros.parameter_descriptions launch_ros.substitutions launch.launch_context"
    recorder = mock.Mock()
    with mock.patch.dict(sys.modules, dict.fromkeys(modules.split(), recorder)):
        runpy.run_path(str(ROOT / "launch" / file))["generate_launch_description"]()
    included = [each.args[0] for each in recorder.IncludeLaunchDescription.call_args_list]
    own = {each.args[0] for each in recorder.DeclareLaunchArgument.call_args_list}
    return own.union(*(launch_arguments(each) for each in included if isinstance(each, str)))


@contextmanager
def served(words):
    """A terminal beside this `tamp serve` command, on a private domain."""
    assert words[:2] == ["tamp", "serve"]
    given = [word for word in words[1:] if word != "&"]
    command = [*PROGRAMS["tamp"], *given, *parameter_arguments(QUICK)]
    with private_domain() as variables, mock.patch.dict(os.environ, variables), subprocess.Popen(command) as server:
        try:
            with TaskClient(ros_args=[]) as client:

                def still_runs(lack):
                    assert server.poll() is None, lack

                Readiness(client.node).wait(WAIT, still_runs)
                yield Terminal(client)
        finally:
            server.terminate()
    assert server.returncode == 0


class Terminal:
    def __init__(self, client):
        self.client, self._node = client, client.node

    def run(self, words):
        """Fails unless the command succeeds. Returns what a program printed."""
        if words[:3] == ["tamp", "shell", "-c"]:
            return self.run(shlex.split(words[3]))
        if words[0] == "ros2":
            given = [word for word in words[3:] if word not in ("--feedback", "--once")]
            return getattr(self, f"_{words[1]}_{words[2]}")(*given)
        done = subprocess.run([*PROGRAMS[words[0]], *words[1:]], capture_output=True, text=True, timeout=WAIT)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def holds(self, goal):
        result = self.client.plan(goal, timeout=WAIT)
        return result.error_code == result.SUCCESS and not result.plan.steps

    def ask(self, kind, name, request):
        client = self._node.create_client(kind, name)
        assert client.wait_for_service(WAIT), name
        return call(client, request, within(WAIT))

    def _action_send_goal(self, name, kind, fields):
        action = _interface(kind, "action")
        client = ActionClient(self._node, action, name)
        assert client.wait_for_server(WAIT), name
        goal = _filled(action.Goal(), yaml.safe_load(fields))
        result = PendingGoal(client, self._node.executor, goal, None).result(WAIT)
        assert result.error_code == 0, result.message

    def _service_call(self, name, kind, fields):
        service = _interface(kind, "srv")
        response = self.ask(service, name, _filled(service.Request(), yaml.safe_load(fields)))
        assert response.error_code == 0, response.message

    def _topic_pub(self, name, kind, fields):
        message = _filled(_interface(kind, "msg")(), yaml.safe_load(fields))
        publisher = self._node.create_publisher(type(message), name, 1)
        eventually(publisher.get_subscription_count)
        publisher.publish(message)

    def _param_set(self, node, name, value):
        request = SetParameters.Request(parameters=[Parameter(name, value=yaml.safe_load(value)).to_parameter_msg()])
        (result,) = self.ask(SetParameters, f"{node}/set_parameters", request).results
        assert result.successful, result.reason


def _interface(name, folder):
    package, *middle, kind = name.split("/")
    return getattr(import_module(".".join([package, *(middle or [folder])])), kind)


def _filled(message, fields):
    for name, value in fields.items():
        default = getattr(message, name)
        setattr(message, name, _filled(default, value) if isinstance(value, dict) else type(default)(value))
    return message
