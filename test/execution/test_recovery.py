"""Faults in physics, and what execution makes of them without a planner."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scripted import box, move, pick_and_place, plan_of, shifted, with_bodies
from simulated_run import Run

from tamp_planner.execution.expectation import Expectation
from tamp_planner.model.errors import NoRoom, Status
from tamp_planner.model.plan import Plan, Step
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Part, Voxels
from tamp_planner.model.task import JointGoal, Source
from tamp_planner.sim.direct import DirectRobot


@pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("missed_grasp", "closed on nothing and missed cube"),
        ("{kind: silence, after: 3}", "no joint states"),
    ],
)
def test_a_passing_fault_is_overcome_without_replanning(robot, fault, words):
    run = Run(*pick_and_place(robot), fault)
    assert run.reached, run.message
    assert len(run.faults) == 1 and words in run.faults[0]


def test_a_base_that_stalls_stops_the_arm_too():
    task, _ = pick_and_place("pr2")
    end = shifted(task.start, {"odom_x": -0.8, "r_shoulder_pan_joint": -1.0})
    task = replace(task, goal=JointGoal(end))
    plan = plan_of(task, [Step("move", (), (move(task.robot, task.start, end),))])
    run = Run(task, plan, "{kind: hang, controller: base_controller, after: 1}", max_recoveries=0)
    assert run.status is Status.EXECUTION_FAILED and "base_controller is not following" in run.message
    covered = [
        (run.truth.start[j] - task.start[j]) / (end[j] - task.start[j]) for j in ("odom_x", "r_shoulder_pan_joint")
    ]
    assert covered[0] < covered[1] < covered[0] + 0.12 and not run.moving


def pushed(joint, by, at):
    class Pushed(DirectRobot):
        def pause(self):
            before = self.now()
            super().pause()
            if before < at <= self.now():
                self.simulator.physics.targets[self.simulator.task.robot.driven.index(joint)] += by

    return Pushed


def test_a_base_that_is_pushed_under_a_moving_arm_stops_it_and_drives_back():
    run = Run(*pick_and_place("hsr"), world=pushed("odom_y", 0.04, at=1.0))
    assert run.reached and "odom_y is 0.02" in run.faults[0]


def test_a_head_that_someone_turns_is_left_alone():
    run = Run(*pick_and_place("hsr"), world=pushed("head_pan_joint", 0.6, at=1.0), look_time=0.0)
    assert run.reached and not run.faults
    assert run.truth.start["head_pan_joint"] == pytest.approx(0.6, abs=0.01)


def test_recoveries_are_bounded():
    run = Run(*pick_and_place("panda"), "{kind: missed_grasp, times: 9}", max_recoveries=2)
    assert run.status is Status.EXECUTION_FAILED and len(run.faults) == 3
    assert run.message.startswith("in step 1 (pick cube): the fingers closed on nothing")


def test_a_dropped_object_is_detached_even_when_giving_up():
    run = Run(*pick_and_place("panda"), "drop", max_recoveries=0)
    assert run.status is Status.EXECUTION_FAILED and "cube slipped from the fingers" in run.message
    assert run.robot.observe().held is None


def test_joint_states_that_never_return_end_the_goal():
    run = Run(*pick_and_place("panda"), "{kind: silence, after: 0.2, duration: .inf}")
    assert run.status is Status.SCENE_UNAVAILABLE and not run.moving


def test_a_goal_that_holds_moves_nothing():
    task, _ = pick_and_place("panda")
    task = replace(task, goal=Source("(on cube table)"))
    run = Run(task, plan_of(task, []), "{kind: reject, controller: panda_arm_controller}")
    assert run.reached and not run.faults


def test_speed_scales_the_time():
    fast, slow = (Run(*pick_and_place("panda"), speed=speed) for speed in (1.0, 0.25))
    assert slow.reached
    assert slow.time - fast.time == pytest.approx(3 * pick_and_place("panda")[1].duration, abs=0.4)


def test_cancel_stops_the_motion():
    run = Run(*pick_and_place("hsr"), cancel_at=8.0)
    assert (run.status, run.message) == (Status.CANCELLED, "cancelled in step 2 (place cube there)")
    assert run.time < 8.2 and not run.moving and run.truth.held.body == "cube"


def obstacle(position, after):
    pose = list(map(float, position))
    return f"{{kind: obstacle, object: crate, box: [0.05, 0.05, 0.05], pose: {pose}, after: {after}}}"


def over_the_region(task, height):
    return (task.scene.bodies["table"].pose @ task.scene.regions["there"].pose)[:3, 3] + (0, 0, height)


def test_the_robot_stops_short_of_an_obstacle():
    task, plan = pick_and_place("hsr")
    run = Run(task, plan, obstacle(over_the_region(task, 0.13), 6))
    assert run.status is Status.EXECUTION_FAILED and "crate" in run.message
    assert "crate" not in run.touched


def test_endless_change_far_away_does_not_hold_the_robot_up():
    class WithPasserBy(DirectRobot):
        def pause(self):
            super().pause()
            self.move_body(box("person", (0.4, 0.4, 1.8), (3, math.sin(self.now()), 0.9)))

    run = Run(*pick_and_place("panda"), world=WithPasserBy)
    assert run.reached and not run.faults
    assert run.time == Run(*pick_and_place("panda")).time


def test_a_harmless_change_nearby_costs_no_recovery():
    task, plan = pick_and_place("hsr")
    run = Run(task, plan, obstacle(over_the_region(task, 0.13) + np.array([0.11, 0, 0]), 6), max_recoveries=0)
    assert run.reached and "crate changed near the robot's path" in run.faults[0]


def test_a_plan_from_elsewhere_is_refused_and_one_from_nearby_is_joined():
    task, plan = pick_and_place("panda")
    far, near = (replace(task, start=shifted(task.start, {"panda_joint1": turn})) for turn in (1.0, 0.1))
    refused = Run(far, plan)
    assert refused.status is Status.EXECUTION_FAILED and "panda_joint1 is at 1.000" in refused.message
    assert refused.truth.start == pytest.approx(far.start, abs=1e-4)
    assert Run(near, plan).reached


def test_replanning_gets_the_held_object_and_the_facts():
    task, plan = pick_and_place("panda")
    domain = "(define (domain d) (:predicates (seen ?o)) (:action see :parameters (?o) :effect (seen ?o)))"
    task = replace(task, domain=Source(domain), goal=Source("(and (seen cube) (on cube there))"))
    asked = []

    def replan(now):
        asked.append(now)
        return Plan.failure(NoRoom("there is full"))

    plan = plan_of(task, [Step("see", ("cube",)), *plan.steps])
    run = Run(task, plan, obstacle(over_the_region(task, 0.026), 3), replan=replan)
    assert run.status is Status.EXECUTION_FAILED and "replanning failed (no_room): there is full" in run.message
    assert asked[-1].held.body == "cube" and asked[-1].facts == {("seen", "cube")}
    assert "crate" in asked[-1].scene.bodies and run.truth.held.body == "cube"


def test_an_error_in_the_planner_is_an_outcome():
    run = Run(*pick_and_place("panda"), "drop", replan=lambda task: 1 / 0)
    assert run.status is Status.INTERNAL_ERROR and "ZeroDivisionError" in run.message and not run.moving


def test_only_new_cells_of_an_octomap_are_a_change():
    def octomap(*xs):
        return Body("map", (Part(Voxels(np.array([(x, 2.0, 0.0) for x in xs]), np.full(len(xs), 0.05))),))

    task = with_bodies(pick_and_place("panda")[0], octomap(0, 1, 2))
    expected = Expectation(task, 0.004)
    assert not expected.changes(with_bodies(task, octomap(2, 0)).scene)
    (change,) = expected.changes(with_bodies(task, octomap(0, 3)).scene)
    assert change.parts[0].shape.centres.tolist() == [[3, 2, 0]]


def test_perception_noise_is_no_change():
    task = with_bodies(pick_and_place("panda")[0], box("tin", (0.1, 0.1, 0.1), (2, 0, 0)))
    expected, tin = Expectation(task, 0.004), task.scene.bodies["tin"]
    assert not expected.changes(with_bodies(task, replace(tin, pose=translation((2.003, 0, 0)))).scene)
    assert expected.changes(with_bodies(task, replace(tin, pose=translation((2.005, 0, 0)))).scene)
