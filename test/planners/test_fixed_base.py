"""A robot that cannot drive must think ahead: which arm reaches what, and where there is room to build."""

import numpy as np
import pytest
from small_tasks import CUBE, TASKS, at_table, context_of, picks_of, solved, steps_of

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.layout import Destination
from tamp_planner.model.plan import GripperMove
from tamp_planner.model.pose import translation
from tamp_planner.motion.travel import travel
from tamp_planner.sampling.arms import nearest_arm
from tamp_planner.sampling.foresight import suited_to_later
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.pick import Pick
from tamp_planner.symbolic.task import SkillCall


def between_stands(goal="(on cube right)"):
    """A PR2 whose arms each reach the stand on their own side, and both the table between."""
    objects = {
        "left": {"box": [0.2, 0.2, 0.04], "pose": [0.1, 0.85, 0.68]},
        "right": {"box": [0.2, 0.2, 0.04], "pose": [0.1, -0.85, 0.68]},
        "table": {"box": [0.3, 1.2, 0.04], "pose": [0.6, 0, 0.68]},
        "cube": {**CUBE, "pose": [0.1, 0.85, 0.725]},
    }
    return task_from_dict({"robot": "pr2", "locked": ["base"], "objects": objects, "goal": goal}, TASKS)


def hand_of(step):
    return [move.joints[0][0] for move in step.segments if isinstance(move, GripperMove)][-1]


@pytest.mark.parametrize("seed", range(2))
def test_a_body_passes_from_arm_to_arm_by_way_of_a_table(seed):
    result = solved(between_stands(), seed=seed)
    assert steps_of(result) == ["pick cube", "place cube table", "pick cube", "place cube right"]
    assert [hand_of(step) for step in result.steps] == ["l", "l", "r", "r"]


def test_a_body_is_set_down_where_the_arm_that_takes_it_on_can_reach():
    context = context_of(between_stands())
    left, cube = nearest_arm(context, np.array([0, 1, 1])), context.index["cube"]
    spots = np.array([translation((0.65, y, 0.7253)) for y in (0.58, 0.0)])
    right = Destination("right", "right", frozenset())
    onward = [SkillCall("pick", ("cube",), None, Pick.declaration), SkillCall("place", ("cube", "right"), right)]
    assert left.gripper.joint.startswith("l_")
    assert suited_to_later(Samplers(context), context.start_mode, left, cube, spots, []).tolist() == [0, 1]
    assert suited_to_later(Samplers(context), context.start_mode, left, cube, spots, onward).tolist() == [1]


def test_two_arms_go_round_obstacles_one_after_the_other():
    posts = {f"post{y}": {"box": [0.1, 0.04, 0.3], "pose": [0.8, y, 1.0]} for y in (-0.55, 0.55)}
    ahead = {f"{side}_{joint}_joint": 0.0 for side in "lr" for joint in ("shoulder_pan", "shoulder_lift")}
    ahead |= {f"{side}_{joint}_joint": -0.2 for side in "lr" for joint in ("elbow_flex", "wrist_flex")}
    spread = {"l_shoulder_pan_joint": 1.0, "r_shoulder_pan_joint": -1.0}
    task = {"robot": "pr2", "locked": ["base"], "objects": posts, "start": {"joints": ahead}}
    context = context_of(task_from_dict({**task, "goal": {"joints": spread}}))
    goal = context.space.changed(context.start, spread)
    paths = travel(context, context.start_mode, context.start, goal, rounds=20)
    arms = context.space.own_joints.values()
    assert [sum(np.ptp(path.points[:, own], axis=0).any() for own in arms) for path in paths] == [1, 1]
    assert paths[-1].points[-1] == pytest.approx(goal)
    assert all(context.is_free(path) for path in paths)


def test_a_tower_is_built_where_it_has_headroom():
    objects = {
        "roof": {"box": [0.2, 0.2, 0.02], "pose": [0.62, -0.2, 0.105]},
        "base": {**CUBE, "pose": [0.545, -0.2, 0.025], "movable": True},
        "cube": {**CUBE, "pose": [0.4, 0.1, 0.025]},
    }
    assert picks_of(solved(at_table("(on cube base)", objects))) == ["base", "cube"]
