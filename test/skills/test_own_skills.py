"""The `look` skill and the example skill, each bound by a domain of its own."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from tamp_planner import load_task, plan, validate
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import Status
from tamp_planner.skills import registry

EXAMPLES = Path(__file__).parents[2] / "examples"
SEEING = "(define (domain d) (:predicates (seen ?o)) (:action see :parameters (?o) :effect (seen ?o)))"


def looking(folder, robot, position):
    (folder / "seeing.pddl").write_text(SEEING)
    objects = {"sign": {"box": [0.1, 0.1, 0.1], "pose": position}}
    data = {"robot": robot, "domain": "seeing.pddl", "skills": {"see": "(look ?o)"}, "goal": "(seen sign)"}
    return task_from_dict({**data, "objects": objects}, folder)


def visited(task, steps):
    """Every joint's value at each point of the steps' moves."""
    joints = dict(task.start)
    for move in (move for step in steps for move in step.moves):
        for point in move.positions:
            joints.update(zip(move.joints, point, strict=True))
            yield dict(joints)


@pytest.mark.parametrize(
    ("position", "drives"), [([1.2, 0.1, 0.5], False), ([0.8, -0.9, 0.5], False), ([-4, 2, 0.8], True)]
)
def test_the_camera_ends_pointing_at_the_body(tmp_path, position, drives):
    task = looking(tmp_path, "hsr", position)
    result = plan(task, "etamp", time_limit=200)
    assert validate(task, result).valid
    *_, joints = visited(task, result.steps)
    camera = task.robot.link_poses(joints)["head_rgbd_sensor_link"]
    ray = position - camera[:3, 3]
    assert np.linalg.norm(ray) <= 2
    assert ray @ camera[:3, 2] / np.linalg.norm(ray) > np.cos(0.04)
    assert (abs(joints["odom_x"]) > 1e-6) == drives


def test_a_robot_with_no_head_cannot_look(tmp_path):
    result = plan(looking(tmp_path, "panda", [0.8, 0, 0]))
    assert result.status is Status.INVALID_REQUEST
    assert "head" in result.message


@pytest.mark.parametrize("algorithm", ["reachability_tree", "etamp"])
def test_the_example_skill_presses_the_button(monkeypatch, algorithm):
    task = load_task(EXAMPLES / "press_button.yaml")
    assert "unknown skill 'press'" in plan(task, algorithm).message
    monkeypatch.setattr(registry, "_SKILLS", dict(registry._SKILLS))
    registry.register_skill("press", runpy.run_path(str(EXAMPLES / "press_button.py"))["Press"])
    result = plan(task, algorithm, time_limit=200)
    assert validate(task, result).valid, result.message
    assert str(result.steps[-1]) == "brew cup"
    hands = [task.robot.link_poses(joints)["panda_hand"][:3, 3] for joints in visited(task, result.steps)]
    fingers_length, button = 0.1124, np.array([0.55, 0.3, 0.13])
    assert np.linalg.norm(np.array(hands) - (0, 0, fingers_length) - button, axis=1).min() < 0.004
