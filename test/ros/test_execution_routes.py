"""Plans run over real ROS on each robot, by each of the three routes."""

import sys
import types
from dataclasses import replace

import pytest
from moveit_msgs.action import ExecuteTrajectory
from moveit_msgs.msg import RobotTrajectory
from moveit_standin import eventually
from rclpy.action import ActionClient
from rig import Rig, answer
from scripted import pick_and_place
from std_msgs.msg import String

from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.ros import moveit_drives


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
        assert not rig.mirror.scene.attached


def test_a_parallel_gripper_controller_grasps_too():
    task, plan = pick_and_place("panda")
    arm, hand = task.robot.controllers
    task = replace(task, robot=replace(task.robot, controllers=(arm, replace(hand, kind="ParallelGripperCommand"))))
    with Rig(task) as rig:
        assert rig.run(plan).status is Status.SUCCESS
        assert rig.goal_holds()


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
        self.queue, self.client, self.events = [], None, None

    def connect(self, node):
        self.client = ActionClient(node, ExecuteTrajectory, "execute_trajectory")
        self.events = node.create_publisher(String, "trajectory_execution_event", 10)
        eventually(lambda: self.client.server_is_ready() and self.events.get_subscription_count())

    def push(self, trajectory, controller=""):
        assert isinstance(trajectory, RobotTrajectory)
        self.queue.append(trajectory)
        return True

    def execute_and_wait(self, auto_clear=True):
        handle = answer(self.client.send_goal_async(ExecuteTrajectory.Goal(trajectory=self.queue.pop())))
        code = answer(handle.get_result_async()).result.error_code.val
        return types.SimpleNamespace(status={1: "SUCCEEDED", -6: "TIMED_OUT", -7: "PREEMPTED"}.get(code, "ABORTED"))

    def stop_execution(self, auto_clear=True):
        self.events.publish(String(data="stop"))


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
        return types.SimpleNamespace(get_trajectory_execution_manager=lambda: manager)

    monkeypatch.setitem(sys.modules, "moveit", types.ModuleType("moveit"))
    monkeypatch.setitem(sys.modules, "moveit.planning", types.SimpleNamespace(MoveItPy=MoveItPy))
    yield manager
    moveit_drives._moveit_py.cache_clear()


def test_moveit_py_executes_and_recovers_from_an_abort(moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, ["{kind: abort, after: 0.3}"], route="moveit_py") as rig:
        moveit_py.connect(rig.node)
        outcome = rig.run(plan)
        assert outcome.status is Status.SUCCESS and rig.goal_holds()
        assert "moveit_py ended with ABORTED" in outcome.faults[0]


def test_a_missing_moveit_py_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "moveit", None)
    with pytest.raises(InvalidRequest, match="moveit_py package is missing"):
        moveit_drives._moveit_py("/")


@pytest.mark.parametrize("route", ["controllers", "move_group", "moveit_py"])
def test_cancel_stops_the_controllers_and_the_next_goal_succeeds(route, moveit_py):
    task, plan = pick_and_place("panda")
    with Rig(task, route=route) as rig:
        moveit_py.connect(rig.node)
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


def test_a_robot_that_someone_else_stopped_stays_stopped():
    task, plan = pick_and_place("panda")
    with Rig(task, route="move_group") as rig:
        rig.set_speed(0.01)
        stop = rig.node.create_publisher(String, "trajectory_execution_event", 10)
        eventually(stop.get_subscription_count)
        running = rig.start(plan)
        eventually(lambda: rig.simulator.moving)
        stop.publish(String(data="stop"))
        outcome = running.result()
        assert outcome.status is Status.EXECUTION_FAILED and "by someone else" in outcome.message
        assert not rig.simulator.moving
