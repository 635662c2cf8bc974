"""A suction cup in physics."""

from dataclasses import replace
from functools import cache

import pytest
from scripted import SUCTION_TASK, with_vacuum
from simulated_run import Run

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.planners.planning import plan
from tamp_planner.sim.direct import DirectRobot


def replan(task):
    return plan(task, time_limit=60.0)


@cache
def planned():
    task = task_from_text(SUCTION_TASK, shipped_folder() / "benchmarks/tasks")
    return task, replan(task)


@pytest.mark.parametrize("seal", ["sealed", ""])
def test_a_carton_is_carried_over(seal):
    task, first = planned()
    run = Run(with_vacuum(task, seal=seal), first)
    assert run.reached and not run.faults, run.message
    assert {contact.part for contact in run.simulator.physics.contacts.values()} <= {"carton"}
    assert not run.simulator.physics.hands["tool0"].on


@pytest.mark.parametrize(
    ("fault", "words"), [("missed_grasp", "did not seal on"), ("{kind: drop, after: LIFTING}", "slipped from the cup")]
)
def test_the_seal_shows_a_miss_or_a_drop(fault, words):
    task, first = planned()
    run = Run(task, first, fault.replace("LIFTING", str(first.steps[0].moves[0].times[-1] + 0.3)), replan=replan)
    assert run.reached and words in run.faults[0], run.message


def test_a_seal_that_only_reads_as_lost_leaves_the_vacuum_on():
    class Doubtful(DirectRobot):
        def sealed(self, controller):
            return super().sealed(controller) and self.simulator.scene().bodies["carton"].pose[1, 3] < -0.1

    run = Run(*planned(), world=Doubtful, replan=replan)
    assert "it is not let go" in run.message and run.truth.held.body == "carton"


def test_a_carton_that_is_heavier_than_believed_stays_where_it_is():
    task, first = planned()

    class Heavy(DirectRobot):
        def __init__(self, simulator):
            super().__init__(simulator)
            simulator.physics.put(replace(task.scene.bodies["carton"], mass=6.0, movable=True))

        def _sense(self):
            self._perceived = self.now()  # nobody sees that it is heavier
            super()._sense()

    run = Run(task, first, world=Heavy, max_recoveries=0)
    assert "did not seal on carton" in run.message and not run.simulator.physics.hands["tool0"].on


def test_nothing_moves_if_no_controller_switches_the_cup():
    task, first = planned()
    arm, _ = with_vacuum(task).robot.controllers
    run = Run(replace(task, robot=replace(task.robot, controllers=(arm,))), first)
    assert run.status is Status.INVALID_REQUEST and "no controller switches the cup on tool0" in run.message


def test_a_robot_file_names_the_vacuum_by_its_cups_link(tmp_path):
    text = (shipped_folder() / "benchmarks/tasks/robots/ur10_suction.yaml").read_text()
    path, entry = (
        tmp_path / "robot.yaml",
        "controllers: {vacuum: {type: SetBool, endpoint: pump, link: LINK, seal: held}}",
    )
    path.write_text(text + entry.replace("LINK", "tool0"))
    (vacuum,) = load_robot(path).controllers
    assert (vacuum.kind, vacuum.link, vacuum.seal, vacuum.joints) == ("SetBool", "tool0", "held", ())
    path.write_text(text + entry.replace("LINK", "ee_link"))
    with pytest.raises(InvalidRequest, match="suction cup's link 'ee_link'"):
        load_robot(path)
