"""The planner's own plans in physics: drawers, doors, and faults that need planning again."""

from dataclasses import replace
from pathlib import Path

import pytest
from scripted import pick_and_place
from simulated_run import Run

from tamp_planner.bench.faults import trial
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.task_file import load_task, task_from_text
from tamp_planner.model.task import JointGoal
from tamp_planner.planners.planning import plan
from tamp_planner.sim.direct import DirectRobot

TASKS = shipped_folder() / "benchmarks/tasks"
DOOR = """
robot: panda
objects:
  door:
    pose: [0.72, 0.15, 0.45]
    shapes: [{box: [0.02, 0.3, 0.3], pose: [0, -0.15, 0]}, {box: [0.02, 0.02, 0.1], pose: [-0.07, -0.25, 0]}]
    joint: {type: revolute, axis: [0, 0, -1], open: 0.7}
    handle: [-0.07, -0.25, 0]
goal: (open door)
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


def replan(task):
    return plan(task, time_limit=60.0)


def planned(text):
    task = task_from_text(text, Path())
    return task, replan(task)


class Blind(DirectRobot):
    """A robot with no perception: its scene changes only by what is written back."""

    def _sense(self):
        scene, version = self._scene, self.scene_version
        super()._sense()
        self._scene, self.scene_version = scene, version


def test_a_door_swings_with_the_hand():
    run = Run(*planned(DOOR))
    assert run.reached and not run.faults and not run.touched


@pytest.mark.parametrize("world", [DirectRobot, Blind])
def test_a_drawer_carries_its_contents_even_when_its_pull_is_interrupted(world):
    task, first = planned(DRAWER)
    approach, pull = first.steps[0].moves[:2]
    fault = f"{{kind: silence, duration: 1, after: {(approach.times[-1] + pull.times[-1] / 4) / 0.3}}}"
    run = Run(task, first, fault, world=world, speed=0.3)
    assert run.reached and len(run.faults) == 1, run.message
    for scene in (run.truth.scene, run.outcome.task.scene):
        assert scene.bodies["tin"].pose[0, 3] == pytest.approx(0.8 - scene.bodies["drawer"].joint.value, abs=0.003)


def test_the_example_plan_puts_the_cup_in_the_drawer():
    run = Run(load_task(TASKS / "hsr_clearing_1_1.yaml"), load_plan(TASKS / "hsr_clearing_1_1.plan.json"))
    assert run.reached and not run.faults


def test_a_task_may_start_with_the_object_in_the_hand():
    task, script = pick_and_place("panda")
    holding = Run(task, script, cancel_at=4.0).truth
    assert holding.held.body == "cube"
    assert Run(holding, replan(holding)).reached


def test_only_the_blocked_motion_is_planned_again():
    task, script = pick_and_place("hsr")
    fault = "{kind: obstacle, object: post, box: [0.04, 0.02, 0.04], pose: [0.474, 0.23, 0.475], after: 3}"
    goals = []
    run = Run(task, script, fault, replan=lambda now: goals.append(now.goal) or replan(now))
    assert run.reached and "post" not in run.touched, run.message
    assert [type(goal) for goal in goals] == [JointGoal]


@pytest.mark.parametrize("number", [3, 12, 15, 21])
def test_trials_of_the_faults_suite_end_as_they_should(number):
    result = trial(number, TASKS, time_limit=60.0)
    assert result.right and not result.touched, result
    assert not replace(result, struck=False).right
