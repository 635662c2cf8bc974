"""`pour` and `(poured A B)`: planned, checked, shown and executed."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from execution.simulated_run import Run
from small_tasks import at_table, solved, steps_of

from tamp_planner import Status, plan, validate
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.plan import Step, cost_of
from tamp_planner.model.pose import translation
from tamp_planner.model.task import Source
from tamp_planner.viewer.exhibit import Exhibit

CAN = {"cylinder": {"radius": 0.03, "height": 0.12}, "pose": [0.5, -0.25, 0.06]}
GLASS = {"cylinder": {"radius": 0.035, "height": 0.1}, "pose": [0.5, 0.1, 0.05]}
GOAL = "(and (poured can glass) (on can mat))"


def kitchen(goal=GOAL, **can):
    return at_table(goal, {"can": {**CAN, **can}, "glass": GLASS, "cube": {"sphere": 0.01, "pose": [0.8, 0.7, 0.01]}})


@cache
def poured():
    task = kitchen(max_tilt=0.2)
    return task, solved(task)


def tilts_and_lips(task, result):
    """Of the can along the plan, with its lip as a point of the rim's circle."""
    track = Exhibit(task, result).recording.bodies["can"]
    poses = np.array([track.pose(time) for time in track.times])
    axes = poses[:, :3, 2]
    down = axes * axes[:, 2:] - (0, 0, 1)
    lips = poses[:, :3, 3] + 0.06 * axes + 0.03 * down / (np.linalg.norm(down, axis=1, keepdims=True) + 1e-9)
    return np.arccos(np.clip(axes[:, 2], -1, 1)), lips


@pytest.mark.parametrize(
    ("algorithm", "limit"),
    [("reachability_tree", 0.2), ("etamp", 0.2), ("rlgp", 0.2), ("tmit_star", 0.2), ("auto", None)],
)
def test_the_load_tips_only_over_the_target(algorithm, limit):
    task = kitchen(**({"max_tilt": limit} if limit else {}))
    result = solved(task, algorithm)
    assert steps_of(result) == ["pick can", "pour can glass", "place can mat"]
    tilts, lips = tilts_and_lips(task, result)
    pick = result.steps[0].moves[0]
    hand = task.robot.link_poses(dict(zip(pick.joints, pick.positions[-1], strict=True)))["panda_hand"]
    assert abs(hand[2, 2]) < 0.7, "the hand covers the mouth"
    tipping = tilts > (limit or 0.5) + 0.002
    assert np.linalg.norm(lips[tipping, :2] - (0.5, 0.1), axis=1).max() < 0.035
    assert tilts.max() >= math.radians(100) and 0.1 < lips[tilts.argmax(), 2] <= 0.25


def test_a_mobile_robot_lays_a_bowl_and_pours_a_tall_box_into_it():
    objects = {
        "counter": {"box": [0.6, 1.4, 0.8], "pose": [1.6, 0, 0.4]},
        "table": {"box": [0.8, 1.2, 0.72], "pose": [0, -1.9, 0.36]},
        "bowl": {"mesh": "symbolic/bowl.obj", "pose": [1.45, 0.2, 0.8]},
        "cereal": {"box": [0.06, 0.158, 0.21], "pose": [1.45, -0.3, 0.905, 0, 0, 1.5], "max_tilt": 0.3},
    }
    goal = "(and (on bowl table) (poured cereal bowl) (on cereal table))"
    task = task_from_dict({"robot": "hsr", "objects": objects, "goal": goal}, Path(__file__).parents[1])
    assert "pour cereal bowl" in steps_of(solved(task, "auto"))


def with_steps(result, steps):
    return replace(result, steps=tuple(steps), cost=cost_of(steps))


def test_the_plan_check_measures_the_pour():
    task, result = poured()
    pick, pour, place = result.steps

    def with_glass_moved(shift, limit):
        glass, can = task.scene.bodies["glass"], task.scene.bodies["can"]
        changed = {"glass": replace(glass, pose=translation(shift) @ glass.pose), "can": replace(can, max_tilt=limit)}
        return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, **changed}))

    assert "where it is not over glass" in validate(with_glass_moved((0.3, 0.5, 0), 0.2), result).message
    assert "never tipped by 100 degrees over glass" in validate(with_glass_moved((0.3, 0.5, 0), None), result).message
    assert "never tipped" in validate(with_glass_moved((0, 0, -0.2), None), result).message
    assert "never tipped" in validate(task, with_steps(result, [pick, Step("pour", pour.args)])).message
    unnamed = with_steps(result, [pick, Step("move", (), pour.segments), place])
    assert "over its limit of 0.20" in validate(task, unnamed).message
    assert "unknown object 'vase'" in validate(task, with_steps(result, [pick, Step("pour", ("can", "vase"))])).message
    assert "(poured can glass) is false" in validate(task, solved(kitchen("(on can mat)", max_tilt=0.2))).message


def test_the_viewer_shows_the_pour_at_its_steepest():
    recording = Exhibit(*poured()).recording
    chapter = recording.chapters[1]
    assert chapter.body == "can" and recording.bodies["can"].pose(chapter.moment)[2, 2] < 0


def test_it_is_executed_once():
    run = Run(*poured(), replan=lambda task: pytest.fail("the pour was forgotten"))
    assert run.reached and ("poured", "can", "glass") in run.outcome.task.facts


def test_an_added_action_can_need_it_and_a_whole_domain_can_call_it():
    needing = (
        "(define (domain d) (:predicates (served)) (:action serve :precondition (poured can glass) :effect (served)))"
    )
    result = solved(replace(kitchen("(served)"), domain=Source(needing)))
    assert steps_of(result) == ["pick can", "pour can glass", "serve"]
    calling = "(define (domain d) (:action fill :parameters (?s - movable) :effect (and)))"
    skills = {"fill": Source("(pick ?s) (pour ?s glass) (place ?s mat)")}
    assert steps_of(solved(replace(kitchen(max_tilt=0.2, movable=True), domain=Source(calling), skills=skills))) == [
        "fill can"
    ]


def test_a_users_own_pour_keeps_its_meaning():
    domain = (
        "(define (domain d) (:predicates (poured ?a ?b)) (:action pour :parameters (?a ?b) :effect (poured ?a ?b)))"
    )
    result = solved(replace(kitchen("(poured can glass)"), domain=Source(domain)))
    assert (steps_of(result), result.duration) == (["pour can glass"], 0)


@pytest.mark.parametrize(
    ("goal", "status", "cause"),
    [
        ("(poured can can)", Status.UNSOLVABLE, "(poured can can)"),
        ("(poured can mat)", Status.INVALID_REQUEST, "pour: unknown object 'mat'"),
        ("(poured can)", Status.INVALID_REQUEST, "takes 2 arguments"),
    ],
)
def test_a_pour_that_makes_no_sense_is_refused(goal, status, cause):
    result = plan(kitchen(goal))
    assert result.status is status and cause in result.message
