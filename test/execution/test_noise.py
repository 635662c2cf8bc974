"""Execution with a camera that jitters, loses objects and sees only ahead, and with odometry that drifts."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scripted import box, move, pick_and_place, plan_of, shifted
from simulated_run import Run

from tamp_planner.embodiment.head import head_of
from tamp_planner.execution.perception.track import Track
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Step
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Source
from tamp_planner.sim.controllers import Point, Trajectory
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.sensors import Sensors


def follow(track, offsets, start=0.0):
    """Reports at 10 Hz. Returns where the body is believed to be after each."""
    believed, origin = [], box("tin", (0.05,) * 3, (0, 0, 0))
    for number, offset in enumerate(offsets):
        now = start + 0.1 * number
        if offset is not None:
            track.report(replace(track.body, pose=translation(offset) @ origin.pose), now)
        track.review(now, 0.004)
        believed.append(track.body.pose[:3, 3])
    return np.array(believed)


@pytest.mark.parametrize("seed", range(5))
def test_jitter_moves_no_belief_but_a_real_shift_does(seed):
    track, jitter = (
        Track(box("tin", (0.05,) * 3, (0, 0, 0))),
        np.random.default_rng(seed).uniform(-5e-3, 5e-3, (300, 3)),
    )
    assert not follow(track, jitter).any()
    assert follow(track, jitter[:40] + np.array([0.012, 0, 0]), 30.0)[-1] == pytest.approx((0.012, 0, 0), abs=0.005)
    assert follow(track, [(0.1, 0, 0)], 34.0)[0] == pytest.approx((0.1, 0, 0))


def test_one_exact_report_of_a_small_move_is_believed_exactly():
    believed = follow(Track(box("tin", (0.05,) * 3, (0, 0, 0))), [(0.008, 0, 0), *[None] * 5])
    assert believed[-1] == pytest.approx((0.008, 0, 0))


@pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
def test_a_cube_is_carried_under_jitter_and_drop_outs(robot):
    sensors = Sensors(jitter=0.005, turn_jitter=0.05, dropouts=0.3, field_of_view=1.0, drift=0.01)
    run = Run(*pick_and_place(robot), sensors=sensors)
    assert run.reached, run.message


def without(name, begin, end):
    class Flickering(DirectRobot):
        def _sense(self):
            super()._sense()
            gone = begin <= self.now() < end
            bodies = {key: body for key, body in self.simulator.perceived().items() if not (gone and key == name)}
            self._scene, self.scene_version = replace(self._scene, bodies=bodies), self.scene_version + 1

    return Flickering


@pytest.mark.parametrize("begin", [0.0, 0.9, 4.5])
def test_an_object_that_drops_out_for_three_seconds_is_remembered(begin):
    run = Run(*pick_and_place("panda"), world=without("cube", begin, begin + 3))
    assert run.reached, run.message


@pytest.mark.parametrize("begin", [0.0, 4.5])
def test_an_object_that_is_lost_for_good_is_named(begin):
    run = Run(*pick_and_place("panda"), world=without("cube", begin, math.inf))
    assert run.status is Status.EXECUTION_FAILED and "cube has left the scene" in run.message


@pytest.mark.parametrize("robot", ["panda", "hsr"])
def test_the_approach_is_bent_to_a_target_that_is_a_little_off_with_no_planning(robot):
    task, plan = pick_and_place(robot)
    cube = task.scene.bodies["cube"].pose[:3, 3] + (0.012, 0.012, 0)
    run = Run(task, plan, f"{{kind: move_object, object: cube, pose: {cube.tolist()}}}")
    assert run.reached and run.outcome.replans == 0, run.message
    exact = Run(task, plan).truth.scene.bodies["cube"].pose[:3, 3]
    assert run.truth.scene.bodies["cube"].pose[:3, 3] == pytest.approx(exact, abs=0.003)


def drive():
    task = pick_and_place("hsr")[0]
    walls = [box("wall", (0.1, 3, 1), (3.2, 0, 0.5), movable=False), box("bin", (0.3,) * 3, (2.6, 0.9, 0.15))]
    start, scene = task.robot.home, Scene({each.name: each for each in walls})
    task = replace(task, scene=scene, start=start, goal=Source("(hand-empty)"))
    aside = shifted(start, {"odom_y": 1.5})
    there = shifted(aside, {"odom_x": 2.0, "odom_y": -1.5})
    moves = (
        move(task.robot, start, aside),
        move(task.robot, aside, there),
        move(task.robot, there, shifted(there, {"odom_x": 0.1})),
    )
    return task, plan_of(task, [Step("move", (), moves)])


def test_the_head_watches_where_the_base_goes_unless_told_not_to():
    task, plan = drive()
    views = []

    class Watched(DirectRobot):
        def pause(self):
            super().pause()
            if 0.5 < (joints := self.simulator.positions())["odom_y"] < 0.7 and joints["odom_x"] < 0.01:
                views.append(head_of(task.robot).gaze(joints)[1])

    run = Run(task, plan, world=Watched)
    assert run.status is Status.SUCCESS and run.truth.start["head_pan_joint"] == pytest.approx(0, abs=0.01)
    assert min(view[1] for view in views) > 0.7
    assert Run(task, plan, look_time=0.0).truth.start["head_pan_joint"] == pytest.approx(0, abs=1e-3)


def test_the_head_is_left_to_whoever_else_commands_it():
    class Shared(DirectRobot):
        def pause(self):
            before = self.now()
            super().pause()
            if before < 3 <= self.now():
                head = self.simulator.controllers["head_trajectory_controller"]
                head.submit(Trajectory(head.spec.joints, [Point(2.0, (0.1, -0.6))]), self.now())

    run = Run(*drive(), world=Shared)
    assert (run.status, run.faults) == (Status.SUCCESS, ())
    assert run.truth.start["head_pan_joint"] == pytest.approx(-0.6, abs=0.01)


def test_drift_is_taken_out_by_the_furniture_in_view():
    def error(field_of_view, reach):
        run = Run(*drive(), sensors=Sensors(jitter=0.003, drift=0.02, field_of_view=field_of_view, range=reach))
        assert run.status is Status.SUCCESS, run.message
        return math.hypot(run.truth.start["odom_x"] - 2.1, run.truth.start["odom_y"])

    assert error(1.0, 3.5) < 0.012 and error(1.0, 0.01) > 0.035


def weighed(mass, **change):
    task, plan = pick_and_place("panda")
    cube = replace(task.scene.bodies["cube"], mass=mass, **change)
    return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, "cube": cube})), plan


def test_a_load_slips_when_its_weight_exceeds_friction():
    """The pads bear 2 * 40 N * sqrt(0.8 * 0.02), which is 10 N."""
    assert Run(*weighed(0.5, friction=0.02)).reached
    run = Run(*weighed(1.5, friction=0.02), max_recoveries=0)
    assert "cube slipped from the fingers" in run.message


def test_a_load_turns_in_the_fingers_if_it_is_held_far_from_its_centre_of_mass():
    def tilt(mass):
        run = Run(*weighed(mass, friction=0.2, center_of_mass=(0.02, 0, 0)), cancel_at=3.6)
        return math.acos(min(1.0, run.truth.scene.bodies["cube"].pose[2, 2]))

    assert tilt(0.5) < 0.02 and tilt(2.0) > 0.2
