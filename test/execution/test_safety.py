"""The robot never moves when told not to, never pushes twice at what stopped it, and never drops a load on a hunch."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scripted import pick_and_place
from simulated_run import Run

from tamp_planner.execution.ports import Reading
from tamp_planner.execution.trajectories import Curve
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import Status
from tamp_planner.planners.planning import plan as plan_task
from tamp_planner.sim.controllers import Point, Trajectory
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.faults import Fault

ROBOTS = ["panda", "hsr", "pr2"]


def replan(task):
    return plan_task(task, time_limit=60.0)


class Logged(DirectRobot):
    """Keeps the time of every trajectory and gripper command."""

    def __init__(self, simulator):
        self.sent, self.loaded, self.gripped, self.began = [], [], [], simulator.time
        super().__init__(simulator)

    def follow(self, parts, start):
        self.sent += [self.now()] * all("head" not in controller.name for controller in parts)
        self.loaded += [self.now()] * any(hand.grip is not None for hand in self.simulator.physics.hands.values())
        return super().follow(parts, start)

    def grip(self, controller, position):
        self.gripped.append((self.now(), position))
        return super().grip(controller, position)

    def pause(self):
        before = self.now()
        super().pause()
        self.meanwhile(before)

    def meanwhile(self, before):
        pass


def when(time, act, base=Logged):
    class Disturbed(base):
        def meanwhile(self, before):
            if before < self.began + time <= self.now():
                act(self.simulator)

    return Disturbed


def arm_of(simulator):
    joint = simulator.task.robot.arms[0].joints[-1]
    return next(each for each in simulator.controllers.values() if joint in each.spec.joints)


def standing(simulator):
    arm = arm_of(simulator)
    return Trajectory(arm.spec.joints, [Point(0.05, simulator.physics.positions[arm.columns])])


TAKEOVERS = {
    "another goal": lambda simulator: arm_of(simulator).submit(standing(simulator), simulator.time),
    "a hold on the topic": lambda simulator: arm_of(simulator).replace(standing(simulator), simulator.time),
}


class Deaf:
    """Drives that hear nothing but their own goals' results."""

    def __init__(self, robot):
        self.controllers, self.follow, self.grip, self.drive = robot.controllers, robot.follow, robot.grip, robot.drive


@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("takeover", TAKEOVERS)
@pytest.mark.parametrize("time", [0.5, 1.7, 3.0])
def test_after_a_takeover_nothing_more_is_sent(robot, takeover, time):
    run = Run(*pick_and_place(robot), world=when(time, TAKEOVERS[takeover]), replan=replan)
    assert run.status is Status.EXECUTION_FAILED and "by someone else" in run.message
    assert max(run.robot.sent + [at for at, _ in run.robot.gripped]) <= run.robot.began + time + 0.04


def test_a_hold_that_nobody_heard_leaves_the_robot_stopped_all_the_same():
    run = Run(*pick_and_place("panda"), world=when(0.5, TAKEOVERS["a hold on the topic"]), drives=Deaf, replan=replan)
    assert "the cause is unclear, so the robot stays stopped" in run.message and len(run.robot.sent) == 1


@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("fault", ["{kind: hang, after: 0.3}", "{kind: reject, after: 0.1}"])
def test_a_controller_that_freezes_or_is_inactive_is_not_tried_again(robot, fault):
    run = Run(*pick_and_place(robot), fault, replan=replan)
    assert run.status is Status.EXECUTION_FAILED and "stays stopped" in run.message
    assert len(run.faults) == 1 and not run.moving


def test_an_arm_that_is_guided_away_between_two_motions_is_not_brought_back():
    def guide(simulator):
        simulator.physics.targets[0] += 0.15

    task, plan = pick_and_place("panda")
    run = Run(task, plan, world=when(plan.steps[0].moves[0].times[-1] + 0.15, guide), replan=replan)
    assert run.status is Status.EXECUTION_FAILED and "panda_joint1 was moved by 0.150, by someone else" in run.message
    assert run.truth.start["panda_joint1"] == pytest.approx(0.15, abs=0.005)


def test_a_base_that_is_driven_away_under_the_arm_is_not_brought_back():
    def drive(simulator):
        simulator.physics.targets[1] += 0.1

    run = Run(*pick_and_place("hsr"), world=when(1.0, drive), replan=replan)
    assert "odom_y was moved by 0.100, by someone else" in run.message


@pytest.mark.parametrize(
    ("robot", "after", "speed"),
    [("panda", 0.5, 1.0), ("panda", 7.5, 0.3), ("hsr", 1.2, 1.0), ("hsr", 6.0, 1.0), ("pr2", 0.7, 1.0)],
)
def test_a_jammed_robot_backs_off_along_its_path_and_does_not_try_again(robot, after, speed):
    task, plan = pick_and_place(robot)
    run = Run(task, plan, f"{{kind: jam, after: {after}}}", world=Logged, replan=replan, speed=speed)
    assert run.status is Status.EXECUTION_FAILED and "jammed on something, and has backed off" in run.message
    jam = run.simulator.physics.jam
    assert jam.presses == 1 and not jam.pressed and not run.moving
    assert run.robot.sent[-1] - run.simulator.struck[0][0] < 1.2
    hand, driven = task.robot.arms[0].gripper.link, task.robot.driven
    jammed = {**run.truth.start, **{driven[c]: value for c, value in zip(jam.columns, jam.point, strict=True)}}
    here, there = (task.robot.link_poses(each)[hand][:3, 3] for each in (run.truth.start, jammed))
    assert 0.015 < math.dist(here, there) < 0.06

    def distance(move):
        points = Curve(move).position(np.linspace(0, move.times[-1], 2000))
        return np.abs(points - [run.truth.start[joint] for joint in move.joints]).max(axis=1).min()

    assert min(distance(move) for step in plan.steps for move in step.moves) < 0.005
    assert (run.truth.held is None) == (after < 2)


def test_a_controllers_own_path_tolerance_counts_as_a_jam():
    run = Run(*pick_and_place("panda"), "{kind: abort, after: 0.5}", world=Logged, replan=replan)
    assert "path tolerance violated; it has jammed" in run.message and len(run.robot.sent) == 2


def misreading(value, begin, end=math.inf):
    """The fingers read `value(command)`, whatever they hold."""

    class Misread(Logged):
        def readings(self):
            readings = dict(super().readings())
            if begin < self.now() < end:
                readings["panda_finger_joint1"] = Reading(value(self.gripped[-1][1]), self.now())
            return readings

    return Misread


def test_a_passing_misreading_of_the_fingers_costs_only_a_stop():
    run = Run(*pick_and_place("panda"), world=misreading(lambda command: command, 3.5, 3.6))
    assert run.reached and "slipped" in run.faults[0] and len(run.robot.gripped) == 2


@pytest.mark.parametrize(
    ("value", "words"),
    [(lambda command: command, "not seen elsewhere, so it is not let go"), (lambda command: 0.012, "is still held")],
)
def test_a_load_stays_held_while_the_reading_is_in_doubt(value, words):
    run = Run(*pick_and_place("panda"), world=misreading(value, 3.5), replan=replan)
    assert run.status is Status.EXECUTION_FAILED and words in run.message
    assert run.truth.held.body == run.robot.observe().held.body == "cube"


def test_a_load_stays_held_when_the_scene_forgets_it():
    class Forgetful(Logged):
        def meanwhile(self, before):
            if before < 3.5 <= self.now():
                self.detach("cube")
                self.simulator.inject(Fault(kind="silence", duration=1))

    run = Run(*pick_and_place("panda"), world=Forgetful, replan=replan)
    assert "the hand holds cube, but the scene no longer has it attached" in run.message
    assert run.truth.held.body == "cube"


def test_fingers_that_meet_something_unseen_do_not_close_on_it_again():
    task, plan = pick_and_place("panda")

    class Wider(Logged):
        """Something 2 cm wider than the cube is there, unseen."""

        def readings(self):
            readings = dict(super().readings())
            fingers = readings["panda_finger_joint1"]
            return {**readings, "panda_finger_joint1": fingers._replace(position=max(fingers.position, 0.035))}

    run = Run(task, plan, world=Wider)
    assert "the scene does not show what is in the way" in run.message
    assert [position for _, position in run.robot.gripped] == pytest.approx([0.015, 0.036])


DRAWER = """
robot: ROBOT
objects:
  drawer:
    pose: [0.8, 0, 0.4]
    shapes: [{box: [0.3, 0.3, 0.02]}, {box: [0.02, 0.02, 0.1], pose: [-0.2, 0, 0.05]}]
    joint: {type: prismatic, axis: [-1, 0, 0], open: 0.15}
    handle: [-0.2, 0, 0.05]
goal: (open drawer)
"""


def next_goal_succeeds(run):
    """From what the robot believes, in the world as it was left."""
    believed = replace(run.outcome.task, start=run.truth.start, held=run.robot.observe().held, scene=run.truth.scene)
    second = replan(believed)
    assert second.succeeded, second.message
    again = Run(believed, second, replan=replan)
    assert again.reached, again.message


@pytest.mark.parametrize("robot", ["panda", "hsr"])
@pytest.mark.parametrize("fault", ["{kind: missed_grasp, times: 9}", "{kind: jam, after: 0.4}", "drop"])
def test_after_giving_up_the_next_goal_can_start(robot, fault):
    run = Run(*pick_and_place(robot), fault, max_recoveries=0)
    assert run.status is Status.EXECUTION_FAILED
    next_goal_succeeds(run)


@pytest.mark.parametrize("robot", ["panda", "hsr"])
@pytest.mark.parametrize("ending", ["jam", "cancel"])
def test_the_next_goal_can_start_with_the_hand_at_a_handle(robot, ending):
    task = task_from_text(DRAWER.replace("ROBOT", robot), Path())
    first = replan(task)
    whole = Run(task, first, world=Logged)
    pulling = whole.robot.loaded[0] + 0.5 * first.steps[0].moves[-2].times[-1]
    if ending == "jam":
        run = Run(
            task, first, world=when(pulling - whole.robot.began, lambda simulator: simulator.inject(Fault(kind="jam")))
        )
        assert "backed off" in run.message and run.truth.held is None
    else:
        run = Run(task, first, cancel_at=pulling)
        assert run.truth.held.body == "drawer"
    next_goal_succeeds(run)
