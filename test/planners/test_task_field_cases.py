"""Tasks on which other planners are known to fail their users."""

import numpy as np
import pytest

import tamp_planner
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move
from tamp_planner.model.pose import apply, inverse


def box(size, position, **notes):
    return {"box": size, "pose": position, **notes}


@pytest.mark.parametrize("seed", range(5))
def test_when_the_near_table_is_full_the_far_one_is_used(seed):
    objects = {
        "counter": box([0.2, 0.2, 0.04], [0.5, -0.3, -0.02]),
        "near": box([0.15, 0.15, 0.04], [0.5, -0.1, -0.02]),
        "crate": box([0.14, 0.14, 0.1], [0.5, -0.1, 0.05]),
        "far": box([0.15, 0.15, 0.04], [0.3, 0.55, -0.02]),
        "cup": {"cylinder": {"radius": 0.03, "height": 0.08}, "pose": [0.5, -0.3, 0.04]},
    }
    regions = {f"{name}_top": {"parent": name, "pose": [0, 0, 0.02], "size": [0.15, 0.15]} for name in ("near", "far")}
    goal = "(exists (?table - region) (on cup ?table))"
    task = task_from_dict({"robot": "panda", "objects": objects, "regions": regions, "goal": goal})
    plan = tamp_planner.plan(task, seed=seed)
    assert list(map(str, plan.steps)) == ["pick cup", "place cup far_top"], plan.message


@pytest.mark.parametrize("seed", range(3))
def test_a_long_stick_is_carried_clear_of_what_the_same_plan_placed_before(seed):
    objects = {
        "table": box([0.8, 1.4, 0.04], [0.55, 0, -0.02]),
        "post": box([0.04, 0.04, 0.3], [0.5, 0.25, 0.15]),
        "stick": box([0.3, 0.02, 0.02], [0.5, -0.25, 0.01]),
    }
    # The post stands where the stick must go, so it is moved first, into the stick's way.
    poses = {"between": [0.5, 0, 0.15], "beyond": [0.5, 0.25, 0.01]}
    goal = "(and (at post between) (at stick beyond))"
    task = task_from_dict({"robot": "panda", "objects": objects, "poses": poses, "goal": goal})
    plan = tamp_planner.plan(task, seed=seed, time_limit=120)
    assert [step.args[0] for step in plan.steps] == ["post", "post", "stick", "stick"], plan.message
    assert least_gap(task, plan) > 0


def least_gap(task, plan):
    """Between points all over the carried stick and the post, every milliradian or so, with no checker of ours."""
    values, poses = dict(task.start), {name: body.pose for name, body in task.scene.bodies.items()}
    corners = task.scene.bodies["stick"].outline
    points = np.concatenate([corners * (share, 1, 1) for share in np.linspace(0, 1, 30)])
    held, grip, least = None, None, np.inf
    for segment in (segment for step in plan.steps for segment in step.segments):
        if isinstance(segment, Move | GripperMove):
            rows = np.atleast_2d(segment.positions)
            fine = np.linspace(0, len(rows) - 1, 20 * len(rows))
            path = {
                joint: np.interp(fine, range(len(rows)), column)
                for joint, column in zip(segment.joints, rows.T, strict=True)
            }
            if held == "stick":
                for pose in inverse(poses["post"]) @ task.robot.link_poses(values | path)["panda_hand"] @ grip:
                    least = min(least, (np.abs(apply(pose, points)) - (0.02, 0.02, 0.15)).max(axis=1).min())
            values.update(zip(segment.joints, rows[-1], strict=True))
        hand = task.robot.link_poses(values)["panda_hand"]
        if isinstance(segment, Attach):
            held, grip = segment.body, inverse(hand) @ poses[segment.body]
        if isinstance(segment, Detach):
            poses[held], held = hand @ grip, None
    assert least < 0.3
    return least
