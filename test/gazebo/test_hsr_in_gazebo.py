"""Our model of the HSR under Gazebo's physics."""

from pathlib import Path

import pytest
from gazebo_process import NEEDS_GAZEBO
from gazebo_robot import Run

from tamp_planner.formats.task_file import load_task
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
