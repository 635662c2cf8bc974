"""Gazebo, started on the files that the launch writes, and stepped by the test."""

import json
import os
import subprocess
import uuid
from pathlib import Path

import pytest
import yaml

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.ros.gazebo.files import write_simulation

GAZEBO = os.environ.get("TAMP_GAZEBO")
NEEDS_GAZEBO = [
    pytest.mark.gazebo,
    pytest.mark.timeout(1800),
    pytest.mark.skipif(not GAZEBO, reason="run `./run test -m gazebo`"),
]


def gazebo_environment(home):
    """Its own libraries, and its traffic on loopback in a partition that nobody else has."""
    transport = {"GZ_IP": "127.0.0.1", "GZ_PARTITION": uuid.uuid4().hex}
    return {"PATH": f"{GAZEBO}/bin:/usr/bin:/bin", "HOME": str(home), **transport}


def with_robot(facts):
    """The world file, with the robot that the launch would spawn in it."""
    world, (_, file, _, name, *_) = Path(facts["world"]), facts["robot_spawn"]
    robot = f"<include><uri>file://{file}</uri><name>{name}</name></include>"
    world.write_text(world.read_text().replace("</world>", f"{robot}</world>"))
    return world


class Gazebo:
    """`time`, `joints` and each model's `poses` are Gazebo's own."""

    def __init__(self, task, folder):
        controllers = shipped_folder() / f"config/gazebo/{task.robot.name}_controllers.yaml"
        self.facts = write_simulation(task, folder, controllers, speed=0.0)
        self.environment, self.log = gazebo_environment(folder), folder / "gazebo.log"
        self.results, self._commands, self._goals = {}, [], 0
        reading, writing = os.pipe()
        with self.log.open("w") as log:
            command = ["python", Path(__file__).with_name("gazebo_server.py"), str(writing)]
            streams = {"stdin": subprocess.PIPE, "stdout": log, "stderr": log, "pass_fds": [writing]}
            self._process = subprocess.Popen(command, env=self.environment, text=True, **streams)
        os.close(writing)
        self._answers = os.fdopen(reading)
        parameters = yaml.safe_load(controllers.read_text())["/**"]
        self._exchange(self.facts | {"world": str(with_robot(self.facts)), "parameters": parameters})

    def submit(self, controller, **content):
        self._goals += 1
        self._commands.append((controller, self._goals, content))
        return self._goals

    def cancel(self, controller, goal):
        self._commands.append((controller, goal, None))

    def step(self, periods):
        commands, self._commands = self._commands, []
        self._exchange([periods, commands])

    def close(self):
        self._process.kill()
        self._process.communicate()
        self._answers.close()

    def _exchange(self, request):
        print(json.dumps(request), file=self._process.stdin, flush=True)
        answer = self._answers.readline()
        assert answer, f"Gazebo ended:\n{self.log.read_text()}"
        state = json.loads(answer)
        self.time, self.joints, self.poses = state["time"], state["joints"], state["poses"]
        self.errors = state["errors"]
        self.results.update(state["results"])
