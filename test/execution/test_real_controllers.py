"""Where the makers' controllers, and mock hardware, differ from an ideal one."""

import math
from contextlib import closing
from dataclasses import replace

import pytest
from scripted import move, pick_and_place, plan_of, shifted
from simulated_run import Run

from tamp_planner.execution import motion
from tamp_planner.execution.executor import Execution
from tamp_planner.execution.finger_position import finger_position
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import GripperMove, Step
from tamp_planner.model.scene import Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import JointGoal
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.simulator import Simulator

MOCK = """<ros2_control name="hand" type="system"><hardware><plugin>mock_components/GenericSystem</plugin></hardware>
<joint name="panda_finger_joint1"/></ros2_control></robot>"""


class MockHardware(DirectRobot):
    """Joints reach every command. The objects are only believed in, and nothing perceives them."""

    def __init__(self, task):
        self.task = task
        super().__init__(Simulator(replace(task, scene=Scene())))
        self._scene = task.scene

    def _sense(self):
        self._readings = {joint: Reading(value, self.now()) for joint, value in self.simulator.positions().items()}

    def detach(self, body):
        self.move_body(self.observe().scene.bodies[body])
        super().detach(body)


@pytest.mark.parametrize("declared", [True, False])
def test_mock_hardware_picks_if_the_urdf_declares_it(declared):
    task, plan = pick_and_place("panda")
    if declared:
        task = replace(task, robot=replace(task.robot, description=task.robot.description.replace("</robot>", MOCK)))
    robot = MockHardware(task)
    with closing(robot.simulator):
        outcome = Execution(task, robot, robot, robot, Settings()).run(plan)
    assert outcome.status is (Status.SUCCESS if declared else Status.EXECUTION_FAILED)
    assert robot.simulator.positions()["panda_finger_joint1"] == pytest.approx(0.036)


def test_the_gap_is_read_from_both_fingers():
    panda, hsr = load_robot("panda"), load_robot("hsr")
    gripper = panda.arms[0].gripper
    for follower, gap in [(0.035, 0.025), (math.nan, 0.015)]:
        measured = {"panda_finger_joint1": 0.015, "panda_finger_joint2": follower}
        assert finger_position(panda, gripper, measured) == pytest.approx(gap)
    springs = dict.fromkeys(hsr.arms[0].gripper.springs, 0.3)
    assert finger_position(hsr, hsr.arms[0].gripper, {"hand_motor_joint": 0.1, **springs}) == pytest.approx(0.4)


def with_franka_gripper(task, **options):
    arm, hand = task.robot.controllers
    hand = replace(hand, endpoint="franka_gripper/gripper_action", max_effort=0.0, **options)
    return replace(task, robot=replace(task.robot, controllers=(arm, hand)))


def test_frankas_gripper_carries_a_cube_and_opens_as_far_as_it_can():
    task, plan = pick_and_place("panda")
    joint = ("panda_finger_joint1",)
    narrow, wide = (Step("move", (), (GripperMove(joint, (value,)),)) for value in (0.02, 0.04))
    run = Run(with_franka_gripper(task), plan_of(task, [*plan.steps, narrow, wide]))
    assert run.reached and not run.faults, run.message
    assert 0.038 < run.truth.start[joint[0]] < 0.04
    narrowed = Run(with_franka_gripper(task), plan_of(task, [*plan.steps, narrow]))
    assert narrowed.reached and narrowed.truth.start[joint[0]] == pytest.approx(0.02, abs=1e-4)


@pytest.mark.parametrize("width", [0.04, 0.06])
def test_frankas_gripper_holds_a_cube_that_is_a_centimetre_off_its_believed_width(width):
    task, plan = pick_and_place("panda")

    class Misjudged(DirectRobot):
        def __init__(self, simulator):
            simulator.physics.put(replace(task.scene.bodies["cube"], parts=(Part(Box((0.05, width, 0.05))),)))
            super().__init__(simulator)

        def observe(self):
            seen = super().observe()
            cube = replace(seen.scene.bodies["cube"], parts=task.scene.bodies["cube"].parts)
            return replace(seen, scene=replace(seen.scene, bodies={**seen.scene.bodies, "cube": cube}))

    run = Run(with_franka_gripper(task), plan, world=Misjudged)
    assert run.reached and not run.faults, run.message


@pytest.mark.parametrize("fault", ["missed_grasp", "drop"])
def test_frankas_gripper_notices_an_empty_hand(fault):
    task, plan = pick_and_place("panda")
    run = Run(with_franka_gripper(task), plan, fault, max_recoveries=0)
    assert run.status is Status.EXECUTION_FAILED and run.robot.observe().held is None
    assert run.truth.start["panda_finger_joint1"] == pytest.approx(0.036, abs=1e-3)


@pytest.mark.parametrize("serves_grasp", [True, False])
def test_the_hsr_grasps_by_torque_so_that_its_motor_does_not_wind_up(serves_grasp):
    class Hsr(DirectRobot):
        def __init__(self, simulator):
            simulator.controllers["gripper_controller"].output_position_control = True
            super().__init__(simulator)

        def grasp(self, controller):
            return super().grasp(controller) if serves_grasp else None

    run = Run(*pick_and_place("hsr"), world=Hsr)
    assert run.reached == serves_grasp
    assert (run.truth.start["hand_motor_joint"] == pytest.approx(1.08, abs=0.02)) == serves_grasp


def driving():
    task = pick_and_place("hsr")[0]
    there = shifted(task.robot.home, {"odom_x": 0.6, "odom_t": 1.2, "arm_lift_joint": 0.3})
    turned = shifted(there, {"odom_t": -0.6, "odom_y": 0.1})
    task = replace(task, scene=Scene(), start=task.robot.home, goal=JointGoal(turned))
    moves = (move(task.robot, task.start, there), move(task.robot, there, turned))
    return task, plan_of(task, [Step("move", (), moves)])


def test_a_base_that_lags_arrives_at_full_speed(monkeypatch):
    task, plan = driving()
    run = Run(task, plan, "{kind: lag, delay: 0.1}")
    assert run.status is Status.SUCCESS and not run.faults, run.message
    assert run.truth.start == pytest.approx(task.goal.joints, abs=0.003)
    assert Run(task, plan).time < plan.duration + 1.0  # one that does not lag does not wait
    monkeypatch.setattr(motion, "LONGEST_DWELL", 0.01)
    assert "from its goal" in Run(task, plan, "{kind: lag, delay: 0.1}").message


def test_a_jump_of_the_odometry_is_driven_out():
    class Jumping(DirectRobot):
        def pause(self):
            before = self.now()
            super().pause()
            self.simulator.physics.targets[1] += 0.04 * (before < 4 <= self.now())

    task, plan = driving()
    run = Run(task, plan, world=Jumping)
    assert run.status is Status.SUCCESS and not run.faults, run.message
    assert run.truth.start == pytest.approx(task.goal.joints, abs=0.003)


@pytest.mark.parametrize("offset", [-0.8, 0.8])
def test_trajectories_begin_at_their_start_on_a_robot_whose_clock_is_a_little_off(offset):
    class OurClock:
        def __init__(self, robot):
            self.wall, self.pause, self.now = robot.wall, robot.pause, lambda: robot.now() + offset

    class Stamped(DirectRobot):
        def follow(self, parts, start):
            assert start is None or start > self.now()
            return super().follow(parts, start)

    task, plan = driving()
    with closing(Simulator(task)) as simulator:
        robot = Stamped(simulator)
        outcome = Execution(task, robot, robot, OurClock(robot), Settings(speed=1.0)).run(plan)
    assert (outcome.status, outcome.faults) == (Status.SUCCESS, ()), outcome.message
