"""Our model of the HSR under Gazebo's physics."""

from contextlib import closing
from pathlib import Path

import pytest
from gazebo_process import NEEDS_GAZEBO, Gazebo
from gazebo_robot import Run

from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.model.pose import inverse

pytestmark = NEEDS_GAZEBO
CLEARING = Path(__file__).parents[2] / "benchmarks/tasks/hsr_clearing_1_1.yaml"


def test_a_cup_is_cleared_into_a_drawer(tmp_path):
    run = Run(CLEARING, tmp_path)
    run.assert_reached()
    shut = load_task(CLEARING).scene.bodies["drawer"].pose
    assert run.poses["drawer"] == pytest.approx(shut, abs=0.005)
    x, y, z = (inverse(shut) @ run.poses["cup1"])[:3, 3]
    assert abs(x) < 0.2 and abs(y) < 0.22 and z == pytest.approx(0.05, abs=0.002)


def test_the_lift_stops_at_a_command_that_has_jumped(tmp_path):
    """The controllers' clock comes over ROS, so on a busy machine their commands advance in jumps."""
    task = task_from_dict({"robot": "hsr", "start": {"joints": {"arm_lift_joint": 0.4}}, "goal": "(and)"})
    [joints] = [each.joints for each in task.robot.controllers if "arm_lift_joint" in each.joints]
    lower = [(task.start | {"arm_lift_joint": 0.39})[joint] for joint in joints]
    with closing(Gazebo(task, tmp_path)) as gazebo:
        gazebo.step(25)
        jump = {"times": [0.004], "positions": [lower], "velocities": [[0.0] * len(joints)]}
        goal = gazebo.submit("arm_trajectory_controller", joints=joints, start=None, **jump)
        gazebo.step(250)
        assert gazebo.joints["arm_lift_joint"] == pytest.approx(0.39, abs=0.001)
        assert gazebo.results[goal][0] == "succeeded"
