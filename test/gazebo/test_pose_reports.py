"""What Gazebo itself publishes of the objects, for ros_gz_bridge to pass on."""

import json
import subprocess
from contextlib import closing

import pytest
from gazebo_process import NEEDS_GAZEBO, Gazebo

from tamp_planner.formats.task_file import task_from_dict

pytestmark = NEEDS_GAZEBO
OBJECTS = {
    "table": {"box": [0.6, 1.0, 0.04], "pose": [0.55, 0, -0.02]},
    "red cup": {"cylinder": {"radius": 0.03, "height": 0.1}, "pose": [0.5, -0.25, 0.07], "movable": True},
}


def test_a_loose_object_reports_where_it_has_come_to_rest(tmp_path):
    task = task_from_dict({"robot": "panda", "objects": OBJECTS, "goal": "(and)"})
    with closing(Gazebo(task, tmp_path)) as gazebo:
        gazebo.step(250)
        [topic] = gazebo.facts["pose_topics"]
        command = ["gz", "topic", "--echo", "--num", "1", "--json-output", "--topic", topic]
        with subprocess.Popen(command, env=gazebo.environment, stdout=subprocess.PIPE, text=True) as echo:
            try:
                while echo.poll() is None:
                    gazebo.step(25)
            finally:
                echo.kill()
            [report] = json.loads(echo.stdout.readline())["pose"]
    assert {"key": "child_frame_id", "value": ["red_cup"]} in report["header"]["data"]
    assert report["position"] == pytest.approx({"x": 0.5, "y": -0.25, "z": 0.05}, abs=0.001)
