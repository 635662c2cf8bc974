"""What goes wrong with real robots, each over real ROS against sim_robot."""

import math
from dataclasses import replace

import numpy as np
import pytest
from moveit_standin import eventually
from rig import Rig
from scripted import move, pick_and_place, plan_of, shifted, with_bodies
from std_msgs.msg import String

from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Move, Step
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import JointGoal, Source
from tamp_planner.planners.planning import plan as plan_task
from tamp_planner.ros.conversions.poses import seconds
from tamp_planner.ros.conversions.trajectories import to_trajectory


def replan(task):
    return plan_task(task, time_limit=60.0)


def motion_task(robot, start, change):
    task = pick_and_place(robot)[0]
    start = {**task.robot.home, **start}
    return replace(task, scene=Scene(), start=start, goal=JointGoal(shifted(start, change)))


@pytest.mark.parametrize("height", [-0.002, 0.0, 0.002])
def test_a_cube_seen_a_little_in_or_above_its_table_is_picked(height):
    task = replace(pick_and_place("panda")[0], goal=Source("(holding cube)"))
    table = task.scene.bodies["table"]
    seen = with_bodies(task, replace(table, pose=translation((0, 0, -height)) @ table.pose))
    with Rig(task) as rig:
        outcome = rig.run(replan(seen))
        assert outcome.status is Status.SUCCESS, outcome.message
        assert rig.goal_holds() and not rig.touched()


@pytest.mark.parametrize("robot", ["hsr", "pr2"])
def test_the_base_turns_from_170_to_190_degrees_and_on(robot):
    task = motion_task(robot, {"odom_t": math.radians(170)}, {"odom_t": math.radians(30)})
    halfway = shifted(task.start, {"odom_t": math.radians(20)})
    moves = (move(task.robot, task.start, halfway), move(task.robot, halfway, task.goal.joints))
    with Rig(task) as rig:
        outcome = rig.run(plan_of(task, [Step("move", (), moves)]))
        assert outcome.status is Status.SUCCESS, outcome.message
        assert math.degrees(rig.simulator.positions()["odom_t"]) == pytest.approx(200, abs=0.6)


def test_a_continuous_joint_that_reads_20_radians_does_not_unwind():
    task = motion_task("pr2", {"r_wrist_roll_joint": 20.0}, {"r_wrist_roll_joint": 0.5})
    plan = replan(task)
    assert plan.start["r_wrist_roll_joint"] == 20.0
    with Rig(task) as rig:
        assert rig.run(plan).status is Status.SUCCESS
        assert rig.simulator.positions()["r_wrist_roll_joint"] == pytest.approx(20.5, abs=0.01)


def test_still_moves_and_repeated_points_reach_the_controller_in_a_form_it_accepts():
    task = motion_task("panda", {}, {"panda_joint1": 0.3})
    joints = {name: replace(joint, acceleration=math.inf) for name, joint in task.robot.joints.items()}
    task = replace(task, robot=replace(task.robot, joints=joints))
    still = Move(("panda_joint1",), np.array([0.0, 1.0]), np.zeros((2, 1)), np.zeros((2, 1)))
    positions = np.array([[0.0], [0.0], [0.3], [0.3]])
    repeated = Move(still.joints, np.array([0.0, 1e-10, 1.0, 1.0 + 1e-10]), positions, np.zeros((4, 1)))
    with Rig(task) as rig:
        outcome = rig.run(plan_of(task, [Step("move", (), (still, repeated))]))
        assert (outcome.status, outcome.faults) == (Status.SUCCESS, ())
        assert rig.simulator.positions()["panda_joint1"] == pytest.approx(0.3, abs=1e-3)
    points = to_trajectory(replan(task).steps[0].moves[0]).points
    assert (np.diff([seconds(point.time_from_start) for point in points]) > 0).all()
    assert not any(points[-1].velocities) and not any(point.effort for point in points)


def _picking():
    task, plan = pick_and_place("panda")
    task = replace(task, goal=Source("(holding cube)"))
    return task, plan_of(task, plan.steps[:1])


def test_a_gripper_that_stalls_and_aborts_has_grasped():
    task, plan = _picking()
    with Rig(task, squeeze=1.0) as rig:
        outcome = rig.run(plan)
        assert (outcome.status, outcome.faults) == (Status.SUCCESS, ())
        assert rig.goal_holds() and "cube" in rig.monitor.scene.attached


def test_a_gripper_that_closes_fully_and_succeeds_has_missed():
    task, plan = _picking()
    with Rig(task, ["missed_grasp"], squeeze=1.0) as rig:
        outcome = rig.run(plan)
        assert outcome.status is Status.SUCCESS and rig.goal_holds()
        assert "closed on nothing and missed cube" in outcome.faults[0]


def test_a_gripper_that_never_answers_times_out():
    task, plan = _picking()
    with Rig(task, ["{kind: hang, controller: panda_hand_controller}"], max_recoveries=0, timeout=1.5) as rig:
        outcome = rig.run(plan)
        assert outcome.status is Status.EXECUTION_FAILED
        assert "step 1 (pick cube): panda_hand_controller timed out" in outcome.message


def test_a_target_that_moves_after_planning_is_planned_for_again():
    task, plan = _picking()
    pose = (task.scene.bodies["cube"].pose[:3, 3] + (0.08, 0.1, 0)).tolist()
    with Rig(task, [f"{{kind: move_object, object: cube, pose: {pose}, after: 0.05}}"]) as rig:
        outcome = rig.run(plan, replan)
        assert (outcome.status, outcome.replans) == (Status.SUCCESS, 1), outcome.message
        assert rig.goal_holds() and not rig.touched()


def test_a_dropped_object_is_picked_up_again():
    task, plan = pick_and_place("panda")
    with Rig(task, ["drop"]) as rig:
        outcome = rig.run(plan, replan)
        assert outcome.status is Status.SUCCESS and outcome.replans, outcome.message
        assert rig.goal_holds() and "slipped from the fingers" in outcome.faults[0]


@pytest.mark.parametrize("may_replan", [True, False])
def test_the_robot_stops_for_an_obstacle_and_goes_round_it_or_says_why_not(may_replan):
    task = motion_task("hsr", {}, {"odom_x": 2.5})
    plan = plan_of(task, [Step("move", (), (move(task.robot, task.start, task.goal.joints),))])
    with Rig(task) as rig:
        faults = rig.node.create_publisher(String, "sim_robot/inject_fault", 1)
        eventually(faults.get_subscription_count)
        faults.publish(
            String(data="{kind: obstacle, object: crate, box: [0.2, 0.2, 0.4], pose: [1.7, 0, 0.2], after: 2}")
        )
        outcome = rig.run(plan, replan if may_replan else None)
        assert not rig.touched()
        if may_replan:
            assert (outcome.status, outcome.replans) == (Status.SUCCESS, 1), outcome.message
            assert rig.simulator.positions()["odom_x"] == pytest.approx(2.5, abs=0.01)
        else:
            assert outcome.status is Status.EXECUTION_FAILED and "crate" in outcome.message


def test_silent_joint_states_stop_the_robot_and_name_the_topic():
    task, plan = _picking()
    with Rig(task, ["{kind: silence, after: 0.2, duration: .inf}"], timeout=0.5) as rig:
        rig.set_speed(0.01)
        outcome = rig.run(plan)
        assert outcome.status is Status.SCENE_UNAVAILABLE and "joint_states is stale" in outcome.message
        assert not rig.simulator.moving
