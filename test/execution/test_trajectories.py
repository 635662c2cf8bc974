import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tamp_planner.checking.limits import Limits
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.tracking import Tracking
from tamp_planner.execution.trajectories import Curve, prepared, remainder, split, straight
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import ExecutionFailed, InvalidRequest
from tamp_planner.model.plan import Move
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task

HSR = load_robot("hsr")
WHOLE_BODY = straight(HSR, HSR.home, {"odom_x": 0.6, "arm_lift_joint": 0.5, "arm_flex_joint": -1.0})


def test_a_slower_move_keeps_its_path():
    slow = prepared(WHOLE_BODY, HSR, HSR.home, 0.25)
    assert np.allclose(Curve(slow).position(4.0), Curve(WHOLE_BODY).position(1.0))
    assert np.allclose(Curve(slow).velocity(4.0), Curve(WHOLE_BODY).velocity(1.0) / 4)


def test_a_turn_starts_from_the_angle_that_the_joint_reads():
    turn = straight(HSR, {"odom_t": math.radians(190)}, {"odom_t": math.radians(210)})
    sent = prepared(turn, HSR, {"odom_t": math.radians(-170)}, 1.0)
    assert np.degrees(sent.positions[[0, -1], 0]) == pytest.approx([-170, -150])


def test_no_two_points_are_half_a_turn_apart():
    spin = Move(("odom_t",), np.array([0.0, 30.0]), np.array([[0.0], [9.0]]), np.zeros((2, 1)))
    sent = prepared(spin, HSR, HSR.home, 1.0)
    assert np.diff(sent.positions, axis=0).max() < math.pi and sent.positions[-1] == 9


def test_each_moving_controller_gets_all_its_joints():
    parts = {controller.name: move for controller, move in split(WHOLE_BODY, HSR.controllers, HSR.home).items()}
    assert set(parts) == {"omni_base_controller", "arm_trajectory_controller"}
    arm = parts["arm_trajectory_controller"]
    assert arm.joints == HSR.arms[0].joints
    assert arm.positions[-1] == pytest.approx([0.5, -1.0, -1.57, -1.57, 0.0])


def test_a_joint_with_no_controller_is_named():
    with pytest.raises(InvalidRequest, match="no controller drives odom_x"):
        split(WHOLE_BODY, HSR.controllers[1:], HSR.home)


@given(st.floats(0.0, 0.98))
def test_the_rest_of_a_move_starts_at_rest_on_the_path_and_keeps_the_limits(fraction):
    curve = Curve(WHOLE_BODY)
    stopped = dict(zip(WHOLE_BODY.joints, curve.position(fraction * curve.duration), strict=True))
    rest = remainder(WHOLE_BODY, HSR, stopped, 0.0)
    assert rest.positions[0] == pytest.approx(list(stopped.values()), abs=0.002)
    assert rest.positions[-1] == pytest.approx(WHOLE_BODY.positions[-1])
    start = {**HSR.home, **dict(zip(rest.joints, rest.positions[0], strict=True))}
    Limits(Task(HSR, Scene(), start, None)).check_move(rest, np.array([start[joint] for joint in HSR.driven]))


def readings_at(times, stamp):
    curve = Curve(WHOLE_BODY)
    return {
        j: Reading(curve.position(t)[i], stamp) for i, (j, t) in enumerate(zip(WHOLE_BODY.joints, times, strict=True))
    }


def test_a_delay_is_tolerated_only_if_all_joints_share_it():
    owners = {joint: controller for controller in HSR.controllers for joint in controller.joints}
    tracking = Tracking(WHOLE_BODY, HSR, Settings(), owners)
    tracking.check(readings_at((2.2, 2.2, 2.2), 103.0), 100.0, 0.0)
    assert tracking.phase == pytest.approx(2.2, abs=0.011)
    with pytest.raises(ExecutionFailed, match="base_controller is not following its trajectory: odom_x is 0"):
        tracking.check(readings_at((2.2, 3.0, 3.0), 103.0), 100.0, 0.0)
    with pytest.raises(ExecutionFailed):
        tracking.check(readings_at((1.0, 1.0, 1.0), 103.0), 100.0, 0.0)


def test_a_standstill_is_noticed_soon_but_a_source_that_is_read_late_is_none():
    drive = straight(HSR, {"odom_x": 0.0, "arm_lift_joint": 0.1}, {"odom_x": 2.0, "arm_lift_joint": 0.1})
    curve, owners = Curve(drive), {joint: each for each in HSR.controllers for joint in each.joints}
    tracking = Tracking(drive, HSR, Settings(), owners)

    def read(base_at, base_stamp, arm_stamp):
        readings = {
            "odom_x": Reading(curve.position(base_at)[0], base_stamp),
            "arm_lift_joint": Reading(0.1, arm_stamp),
        }
        tracking.check(readings, 0.0, 0.0)

    for stamps in [(9.0, 9.0), (9.5, 9.0), (9.5, 9.5), (10.0, 10.0)]:
        read(stamps[0], *stamps)
    with pytest.raises(ExecutionFailed, match="not following"):
        read(10.0, 10.5, 10.5)


def test_a_setting_out_of_range_is_named():
    with pytest.raises(InvalidRequest, match=r"execution\.speed is 2"):
        Settings(speed=2)
