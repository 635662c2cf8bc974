"""For `colcon test`: the installed package, not the source tree, plans and executes over ROS."""

import json
import os
import subprocess

import pytest
from ament_index_python import get_package_prefix, get_package_share_path

PROGRAMS = os.path.join(get_package_prefix("tamp_planner"), "lib/tamp_planner")


@pytest.mark.parametrize("name", ["tamp", "task_planner", "reachability_graph", "sim_robot"])
def test_ros2_run_can_find_the_program(name):
    assert os.access(os.path.join(PROGRAMS, name), os.X_OK)


def test_the_launch_files_are_installed():
    assert (get_package_share_path("tamp_planner") / "launch/hsr.launch.py").is_file()


def test_the_kitchen_demo_succeeds(tmp_path):
    command = [os.path.join(PROGRAMS, "tamp"), "demo", "kitchen", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["status"] == "success"
