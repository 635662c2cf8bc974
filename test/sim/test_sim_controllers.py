"""The simulated controllers are as strict as the real ones."""

import math
from contextlib import closing
from dataclasses import replace

import pytest
from scripted import pick_and_place

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Task
from tamp_planner.sim.controllers import Point, Rejected, Trajectory
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.faults import parse_fault
from tamp_planner.sim.simulator import Simulator
from tamp_planner.sim.trajectory_manager import CONTROL_FAILED, PREEMPTED, SUCCESS, TrajectoryManager

HEAD = ("head_pan_joint", "head_tilt_joint")
NOD = Trajectory(HEAD, [Point(1.0, (0.5, -0.2))])


def alone(name, **start):
    robot = load_robot(name)
    return closing(Simulator(Task(robot, Scene(), {**robot.home, **start}, None)))


@pytest.fixture
def hsr():
    with alone("hsr", odom_t=math.radians(170)) as simulator:
        yield simulator


def run(simulator, seconds, manager=None):
    for _ in range(round(100 * seconds)):
        if manager:
            manager.update()
        simulator.step()


def send(simulator, name, trajectory):
    return simulator.controllers[name].submit(trajectory, simulator.time)


@pytest.mark.parametrize(
    ("trajectory", "reason"),
    [
        (Trajectory(HEAD, []), "empty"),
        (Trajectory(HEAD[:1], [Point(1.0, (0.5,))]), "exactly"),
        (Trajectory((HEAD[0], "neck"), NOD.points), "exactly"),
        (Trajectory(HEAD, [Point(1.0, (0, 0), (1e-6, 0))]), "velocity"),
        (Trajectory(HEAD, [Point(0.0, (0, 0))], stamp=0.01), "past"),
        (Trajectory(HEAD, [*NOD.points, *NOD.points]), "strictly"),
        (Trajectory(HEAD, [Point(1.0, (0, 0), (0,))]), "match"),
        (Trajectory(HEAD, [Point(1.0, (0, 0), effort=(1, 1))]), "effort"),
        (Trajectory(HEAD, [Point(1.0, (math.nan, 0))]), "finite"),
    ],
)
def test_a_goal_is_rejected(hsr, trajectory, reason):
    with pytest.raises(Rejected, match=reason):
        send(hsr, "head_trajectory_controller", trajectory)


@pytest.mark.parametrize(("derivatives", "at_a_quarter"), [(0, 0.25), (1, 0.15625), (2, 0.10352)])
def test_interpolation_is_linear_cubic_or_quintic(hsr, derivatives, at_a_quarter):
    goal = send(hsr, "head_trajectory_controller", Trajectory(HEAD, [Point(2.0, (1.0, 0), *[(0, 0)] * derivatives)]))
    run(hsr, 0.5)
    assert hsr.positions()["head_pan_joint"] == pytest.approx(at_a_quarter, abs=1e-3)
    run(hsr, 1.6)
    assert goal.status == "succeeded"


def test_a_new_goal_aborts_the_old_and_a_cancel_holds(hsr):
    first = send(hsr, "head_trajectory_controller", NOD)
    second = send(hsr, "head_trajectory_controller", NOD)
    run(hsr, 0.5)
    hsr.controllers["head_trajectory_controller"].cancel(second)
    run(hsr, 1.0)
    assert (first.status, first.code, second.status, second.code) == ("aborted", -1, "canceled", 0)
    assert hsr.positions()["head_pan_joint"] == pytest.approx(0.25, abs=0.01)


def test_a_stamp_delays_the_start(hsr):
    send(hsr, "head_trajectory_controller", Trajectory(HEAD, [Point(0.0, (0, 0)), *NOD.points], hsr.time + 1))
    run(hsr, 1.5)
    assert hsr.positions()["head_pan_joint"] == pytest.approx(0.25, abs=0.01)


def test_a_goals_own_path_tolerance_aborts_a_motion_that_is_too_fast(hsr):
    dash = Trajectory(HEAD, [Point(0.1, (1.5, 0))], path_tolerances={HEAD[0]: 0.05})
    goal = send(hsr, "head_trajectory_controller", dash)
    run(hsr, 0.2)
    assert (goal.status, goal.code) == ("aborted", -4)


def test_the_hsr_base_turns_the_short_way_and_keeps_its_own_tolerance(hsr):
    send(hsr, "omni_base_controller", Trajectory(BASE_JOINTS, [Point(1.0, (0, 0, math.radians(-170)))]))
    run(hsr, 1.1)
    assert math.degrees(hsr.positions()["odom_t"]) == pytest.approx(190, abs=0.1)
    dash = Trajectory(BASE_JOINTS, [Point(1.0, (2.0, 0, math.radians(190)))], path_tolerances={"odom_x": -1})
    goal = send(hsr, "omni_base_controller", dash)
    run(hsr, 1.0)
    assert goal.code == -4


def test_the_pr2_base_moves_in_its_own_frame_and_stops_when_commands_do():
    with alone("pr2", odom_t=math.pi / 2) as pr2:
        pr2.controllers["base_controller"].submit((0.5, 0.0, 0.0), pr2.time)
        run(pr2, 1.0)
        assert [pr2.positions()[joint] for joint in BASE_JOINTS[:2]] == pytest.approx([0.0, 0.1], abs=0.006)


def test_fingers_that_stall_on_a_cube_abort_their_goal_and_keep_the_cube():
    task, plan = pick_and_place("panda")
    descent = plan.steps[0].moves[0]
    start = {**task.start, **dict(zip(descent.joints, descent.positions[-1], strict=True))}
    with closing(Simulator(replace(task, start=start))) as panda:
        goal = panda.controllers["panda_hand_controller"].submit(0.0, panda.time)
        run(panda, 2.0)
        assert (goal.status, goal.stalled, panda.truth().held.body) == ("aborted", True, "cube")
        assert panda.positions()["panda_finger_joint1"] == pytest.approx(0.025, abs=0.001)


def test_moveit_refuses_a_distant_start_and_queues_goals(hsr):
    manager = TrajectoryManager(hsr, DirectRobot(hsr).send)
    nod = Trajectory(HEAD, [Point(0.0, (0, 0)), *NOD.points])
    back = Trajectory(HEAD, [Point(0.0, (0.5, -0.2)), Point(1.0, (0, 0))])
    goals = [manager.submit(each) for each in (back, nod, back)]
    run(hsr, 1.6, manager)
    manager.stop()
    manager.update()
    assert [goal.code for goal in goals] == [CONTROL_FAILED, SUCCESS, PREEMPTED]
    assert not hsr.moving


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("explode", "kind"),
        ("{kind: obstacle, object: box}", "needs pose and box"),
        ("{kind: drop, after: .nan}", "after"),
        ("{kind: drop", "not YAML"),
        ("[drop]", "dictionary"),
        ("{kind: abort, controller: arm}", "unknown controller 'arm'"),
        ("{kind: move_object, object: cup, pose: [0, 0, 0]}", "unknown object 'cup'"),
    ],
)
def test_a_bad_fault_is_explained(hsr, text, cause):
    with pytest.raises(InvalidRequest, match=cause):
        hsr.inject(parse_fault(text))
