"""Plans run over real ROS on each robot, by each of the three routes."""

import sys
import types
from concurrent.futures import wait
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from action_msgs.srv import CancelGoal
from control_msgs.action import FollowJointTrajectory
from geometry_msgs.msg import Twist
from moveit_msgs.action import ExecuteTrajectory
from moveit_msgs.msg import RobotTrajectory
from moveit_standin import eventually
from rclpy.action import ActionClient
from rig import Rig, answer
from scripted import SUCTION_TASK, pick_and_place, with_vacuum
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.model.plan import Move
from tamp_planner.planners.planning import plan as plan_task
from tamp_planner.ros.control import moveit_py_instance
from tamp_planner.ros.conversions.trajectories import to_trajectory
from tamp_planner.skills.domain import with_movables


@pytest.mark.parametrize(
    ("robot", "route"), [("panda", "controllers"), ("hsr", "controllers"), ("hsr", "move_group"), ("pr2", "move_group")]
)
def test_a_cube_is_carried_over(robot, route):
    task, plan = pick_and_place(robot)
    with Rig(task, route=route) as rig:
        outcome = rig.run(plan)
        assert outcome.status is Status.SUCCESS, outcome.message
        assert rig.goal_holds() and not rig.touched()
        assert [str(step) for step in outcome.steps] == ["pick cube", "place cube there"]
        assert not rig.monitor.scene.attached


@pytest.mark.parametrize("change", [{"kind": "ParallelGripperCommand"}, {"driver": "franka_gripper"}])
def test_other_gripper_controllers_grasp_too(change):
    task, plan = pick_and_place("panda")
    arm, hand = task.robot.controllers
    task = replace(task, robot=replace(task.robot, controllers=(arm, replace(hand, **change))))
    with Rig(task) as rig:
        assert rig.run(plan).status is Status.SUCCESS
        assert rig.goal_holds()


def test_the_grippers_action_type_is_taken_from_the_graph():
    """Kilted has only the parallel gripper controller, under the name that the robot file gives the other."""
    task, plan = pick_and_place("panda")
    arm, hand = task.robot.controllers
    served = replace(task, robot=replace(task.robot, controllers=(arm, replace(hand, kind="ParallelGripperCommand"))))
    with Rig(served) as rig:
        rig.task = task
        assert rig.run(plan).status is Status.SUCCESS and rig.goal_holds()


def test_nothing_moves_while_a_controller_of_the_users_file_is_missing(tmp_path):
    task, plan = pick_and_place("panda")
    joints = ", ".join(task.robot.arms[0].joints)
    (tmp_path / "moveit_controllers.yaml").write_text(f"""
        moveit_simple_controller_manager:
          controller_names: [panda_arm_controller, panda_gripper]
          panda_arm_controller: {{type: FollowJointTrajectory, action_ns: follow_joint_trajectory, joints: [{joints}]}}
          panda_gripper: {{type: GripperCommand, action_ns: gripper_action, joints: [panda_finger_joint1]}}
    """)
    with Rig(task, controllers_file=str(tmp_path / "moveit_controllers.yaml"), timeout=0.3) as rig:
        outcome = rig.run(plan)
        assert outcome.status is Status.EXECUTION_FAILED
        assert "panda_gripper/gripper_action" in outcome.message
        assert rig.simulator.positions() == pytest.approx(task.start, abs=1e-4)


class _Manager:
    """moveit_py's TrajectoryExecutionManager, as its bindings declare it, over sim_robot's execute_trajectory."""

    def __init__(self):
        self.queue, self.client, self.sim = [], None, None

    def connect(self, rig):
        self.client, self.sim = ActionClient(rig.node, ExecuteTrajectory, "execute_trajectory"), rig.sim
        eventually(self.client.server_is_ready)

    def push(self, trajectory, controller=""):
        assert isinstance(trajectory, RobotTrajectory)
        self.queue.append(trajectory)
        return True

    def execute_and_wait(self, auto_clear=True):
        handle = answer(self.client.send_goal_async(ExecuteTrajectory.Goal(trajectory=self.queue.pop())))
        code = answer(handle.get_result_async()).result.error_code.val
        return types.SimpleNamespace(status={1: "SUCCEEDED", -6: "TIMED_OUT", -7: "PREEMPTED"}.get(code, "ABORTED"))

    def stop_execution(self, auto_clear=True):
        self.sim.executor.create_task(self.sim._controllers.manager.stop)


@pytest.fixture
def moveit_py(monkeypatch):
    manager = _Manager()

    def MoveItPy(
        node_name="moveit_py",
        name_space="",
        launch_params_filepaths=(),
        config_dict=None,
        provide_planning_service=True,
        remappings=None,
    ):
        assert not provide_planning_service and config_dict is None
        given = yaml.safe_load(Path(launch_params_filepaths[0]).read_text())["/**"]["ros__parameters"]
        assert given["robot_description"] and given["robot_description_semantic"]
        assert all(given[name]["planning_plugins"] for name in given["planning_pipelines"]["pipeline_names"])
        assert given["moveit_simple_controller_manager"]["controller_names"] == ["panda_arm_controller"]
        return types.SimpleNamespace(get_trajectory_execution_manager=lambda: manager, shutdown=lambda: None)

    monkeypatch.setitem(sys.modules, "moveit", types.ModuleType("moveit"))
    monkeypatch.setitem(sys.modules, "moveit.planning", types.SimpleNamespace(MoveItPy=MoveItPy))
    monkeypatch.setitem(sys.modules, "moveit.utils", types.SimpleNamespace(get_launch_params_filepaths=lambda argv: []))
    monkeypatch.setattr(moveit_py_instance, "_started", [])
    return manager


def test_moveit_py_executes(moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, route="moveit_py") as rig:
        moveit_py.connect(rig)
        assert rig.run(plan).status is Status.SUCCESS and rig.goal_holds()


def test_a_missing_moveit_py_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "moveit", None)
    monkeypatch.setattr(moveit_py_instance, "_started", [])
    node = types.SimpleNamespace(
        get_namespace=lambda: "/", get_parameter=lambda name: types.SimpleNamespace(value=False)
    )
    with pytest.raises(InvalidRequest, match="moveit_py package is missing"):
        moveit_py_instance.execution_manager(node, [], pick_and_place("panda")[0].robot)


@pytest.mark.parametrize("route", ["controllers", "move_group", "moveit_py"])
def test_cancel_stops_the_controllers_and_the_next_goal_succeeds(route, moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, route=route) as rig:
        moveit_py.connect(rig)
        rig.set_speed(0.01)
        running = rig.start(plan)
        eventually(lambda: rig.simulator.moving)
        assert "another goal is moving the robot" in rig.run(plan).message
        rig.cancel.set()
        outcome = running.result()
        assert (outcome.status, outcome.message) == (Status.CANCELLED, "cancelled in step 1 (pick cube)")
        assert not rig.simulator.moving
        rig.cancel.clear()
        rig.set_speed(1.0)
        short = replace(plan, steps=plan.steps[:1])
        rig.task = replace(task, goal=replace(task.goal, text="(holding cube)"))
        assert rig.run(short).status is Status.SUCCESS


ROUTES = ["controllers", "move_group", "moveit_py"]


def _standing(rig):
    joints = rig.task.robot.arms[0].joints
    here = np.array([[rig.simulator.positions()[joint] for joint in joints]])
    return to_trajectory(Move(joints, np.array([0.2]), here, 0 * here))


def _another_goal(rig):
    client = ActionClient(rig.other, FollowJointTrajectory, "panda_arm_controller/follow_joint_trajectory")
    eventually(client.server_is_ready)
    return lambda: client.send_goal_async(FollowJointTrajectory.Goal(trajectory=_standing(rig)))


def _hold_on_the_topic(rig):
    topic = rig.other.create_publisher(JointTrajectory, "panda_arm_controller/joint_trajectory", 1)
    eventually(lambda: topic.get_subscription_count() == 2)
    return lambda: topic.publish(_standing(rig))


def _stop_event(rig):
    topic = rig.other.create_publisher(String, "trajectory_execution_event", 10)
    eventually(lambda: topic.get_subscription_count() == 2)
    return lambda: topic.publish(String(data="stop"))


def _cancel_of_all_goals(rig):
    client = rig.other.create_client(CancelGoal, "panda_arm_controller/follow_joint_trajectory/_action/cancel_goal")
    eventually(client.service_is_ready)
    return lambda: client.call_async(CancelGoal.Request())


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("prepare", [_another_goal, _hold_on_the_topic, _stop_event, _cancel_of_all_goals])
def test_a_robot_that_someone_else_stopped_stays_stopped(route, prepare, moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, route=route, speed=1.0) as rig:
        moveit_py.connect(rig)
        rig.set_speed(0.01)
        take_over = prepare(rig)
        running = rig.start(plan)
        eventually(lambda: rig.simulator.moving)
        take_over()
        outcome = running.result(60)
        assert outcome.status is Status.EXECUTION_FAILED and "by someone else" in outcome.message
        assert len(outcome.faults) == 1
        eventually(lambda: not rig.simulator.moving)
        assert rig.simulator.positions() == pytest.approx(task.start, abs=0.1)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("kind", ["jam", "abort"])
def test_a_jammed_arm_backs_off_once(route, kind, moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, [f"{{kind: {kind}, after: 1.2}}"], route=route, speed=2.0) as rig:
        moveit_py.connect(rig)
        rig.set_speed(0.3)
        outcome = rig.run(plan)
        assert outcome.status is Status.EXECUTION_FAILED and "and has backed off" in outcome.message
        jam = rig.simulator.physics.jam
        assert kind == "abort" or (jam.presses, jam.pressed) == (1, False)


@pytest.mark.parametrize(("robot", "topic"), [("hsr", "omni_base_controller/cmd_vel"), ("pr2", None)])
def test_a_joystick_ends_the_goal_but_an_idle_one_does_not(robot, topic):
    task, plan = pick_and_place(robot)
    topic = topic or next(each.endpoint for each in task.robot.controllers if each.kind == "Twist")
    with Rig(task, speed=1.0) as rig:
        rig.set_speed(0.01)
        joystick, command = rig.other.create_publisher(Twist, topic, 10), Twist()
        eventually(lambda: joystick.get_subscription_count() == (1 if robot == "hsr" else 2))
        running = rig.start(plan)
        eventually(lambda: rig.simulator.moving)
        joystick.publish(command)
        assert not wait([running], 0.5).done
        command.linear.x = 0.01
        joystick.publish(command)
        assert "was sent a velocity by someone else" in running.result(60).message


def test_the_hsr_grasps_by_toyotas_action():
    task, plan = pick_and_place("hsr")
    with Rig(task) as rig:
        hand, torques = rig.simulator.controllers["gripper_controller"], []
        hand.output_position_control, grasp = True, hand.grasp
        hand.grasp = lambda torque, time: torques.append(torque) or grasp(torque, time)
        outcome = rig.run(plan)
        assert outcome.status is Status.SUCCESS and rig.goal_holds(), outcome.message
        assert torques == [pytest.approx(-0.07)]


@pytest.mark.parametrize("change", [{}, {"kind": "GripperCommand", "seal": ""}])
def test_a_suction_cup_is_switched_by_a_service_or_an_action(change):
    task = task_from_text(SUCTION_TASK, folder := shipped_folder() / "benchmarks/tasks")
    robot_file = str(folder / "robots/ur10_suction.yaml")
    with Rig(with_vacuum(with_movables(task), **change), ["missed_grasp"] * (not change), robot_file=robot_file) as rig:
        outcome = rig.run(plan_task(task, time_limit=60.0))
        assert outcome.status is Status.SUCCESS and rig.goal_holds(), outcome.message
        assert ["did not seal" in fault for fault in outcome.faults] == [True] * (not change)
