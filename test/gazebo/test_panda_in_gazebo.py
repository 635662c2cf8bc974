"""The Panda's tasks under Gazebo's physics."""

from pathlib import Path

import numpy as np
import pytest
from gazebo_process import NEEDS_GAZEBO
from gazebo_robot import Run

from tamp_planner.execution.trajectories import Curve
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import Status
from tamp_planner.model.pose import apply, inverse

pytestmark = NEEDS_GAZEBO
ROOT = Path(__file__).parents[2]
DOOR = """
robot: panda
objects:
  frame: {box: [0.04, 0.34, 0.02], pose: [0.72, 0, 0.291]}  # the door rubs on it
  door:
    pose: [0.72, 0.15, 0.45]
    shapes: [{box: [0.02, 0.3, 0.3], pose: [0, -0.15, 0]}, {box: [0.02, 0.02, 0.1], pose: [-0.07, -0.25, 0]}]
    joint: {type: revolute, axis: [0, 0, -1], open: 0.7, value: %s}
    handle: [-0.07, -0.25, 0]
goal: (%s door)
"""
DRAWER = """
robot: panda
objects:
  drawer:
    pose: [0.8, 0, 0.3]
    shapes: [{box: [0.3, 0.3, 0.02]}, {box: [0.02, 0.02, 0.1], pose: [-0.2, 0, 0.05]}]
    joint: {type: prismatic, axis: [-1, 0, 0], open: 0.15}
    handle: [-0.2, 0, 0.05]
  tin: {cylinder: {radius: 0.03, height: 0.06}, pose: [0.8, 0.05, 0.34], movable: true}
goal: (and (open drawer) (on tin drawer))
"""


def run_text(text, folder, in_gazebo=None):
    (folder / "task.yaml").write_text(text)
    return Run(folder / "task.yaml", folder, in_gazebo and task_from_text(in_gazebo, folder))


def test_the_first_task(tmp_path):
    run = Run(ROOT / "examples/first_task.yaml", tmp_path)
    run.assert_reached()
    x, y, z = run.poses["cup"][:3, 3]
    assert max(abs(x - 0.5), abs(y - 0.35)) < 0.075 and z == pytest.approx(0.17, abs=0.001)
    complaints = [line for line in run.log.splitlines() if "[Err]" in line or "[Wrn]" in line]
    assert len(complaints) == 1 and "gz_ros2_control-system" in complaints[0], complaints


def test_packing(tmp_path):
    run = Run(ROOT / "benchmarks/tasks/packing_3_1.yaml", tmp_path)
    run.assert_reached()
    for piece in ("square", "ell1", "ell2"):
        in_bin = apply(inverse(run.poses["bin"]) @ run.poses[piece], run.truth.scene.bodies[piece].outline)
        assert (np.abs(in_bin[:, :2]) < (0.0685, 0.171)).all() and in_bin[:, 2].min() == pytest.approx(0.01, abs=0.001)


@pytest.mark.parametrize(("start", "goal", "least", "most"), [(0, "open", 0.64, 0.7), (0.7, "closed", -0.001, 0.01)])
def test_a_door_swings_with_the_hand(tmp_path, start, goal, least, most):
    run = run_text(DOOR % (start, goal), tmp_path)
    run.assert_reached()
    assert least < np.arctan2(*run.poses["door"][0, 1::-1]) < most


def test_a_drawer_slides_out_with_what_stands_in_it(tmp_path):
    run = run_text(DRAWER, tmp_path)
    run.assert_reached()
    drawer, tin = (run.poses[name][0, 3] for name in ("drawer", "tin"))
    assert 0.65 < drawer < 0.665 and tin == pytest.approx(drawer, abs=0.002)


def test_the_planner_finds_an_object_that_is_not_where_the_file_says(tmp_path):
    text = (ROOT / "examples/first_task.yaml").read_text()
    run = run_text(text, tmp_path, in_gazebo=text.replace("[0.5, -0.25, ", "[0.42, -0.1, "))
    run.assert_reached()
    assert run.poses["cup"][2, 3] == pytest.approx(0.17, abs=0.001)


def test_an_arm_that_jams_on_an_unseen_obstacle_backs_off_and_does_not_press_again(tmp_path):
    text = (ROOT / "examples/first_task.yaml").read_text()
    plate = "objects:\n  plate: {box: [0.25, 0.25, 0.02], pose: [0.5, -0.25, 0.19]}"
    run = run_text(text, tmp_path, in_gazebo=text.replace("objects:", plate))
    assert run.outcome.status is Status.EXECUTION_FAILED and "has backed off" in run.outcome.message
    heights = np.array([run.truth.robot.link_poses(joints)["panda_hand_tcp"][2, 3] for joints in run.trace])
    assert heights.min() == pytest.approx(0.21, abs=0.01)  # the fingertips were on the plate
    touching = np.flatnonzero(heights < heights.min() + 0.002)
    assert (np.diff(touching) == 1).all(), "it touched the plate again"
    assert heights[-1] > heights.min() + 0.01
    way_in = run.plan.steps[0].moves[0]
    curve = Curve(way_in).position(np.linspace(0, way_in.times[-1], 2000))
    assert np.abs(curve - [run.trace[-1][joint] for joint in way_in.joints]).max(axis=1).min() < 0.005
