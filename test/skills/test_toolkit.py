"""What a user's skill is built of."""

from dataclasses import replace

import numpy as np
import pytest
from small_tasks import at_table, context_of

from tamp_planner.checking.motions import first_fault
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.mode import Attachment
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Step
from tamp_planner.model.pose import rotation, translation
from tamp_planner.planners.core.finishing import timed_segments
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.skill import Cause, Refusal
from tamp_planner.skills.toolkit import Toolkit


def pointing_down(kit, position):
    return kit.hand_pose(kit.arms[0], translation(position) @ rotation((1, 0, 0), np.pi))


def test_objects_and_regions_are_found_by_name():
    context = context_of(at_table())
    kit, mode = Toolkit(Samplers(context)), context.start_mode
    moved = mode.moved({context.index["cube"]: translation((0.4, 0.1, 0.025))})
    kit.pose_of(mode, "cube")[:] = 0  # the caller's own copy
    assert kit.pose_of(mode, "Cube")[:3, 3] == pytest.approx((0.5, -0.2, 0.025))
    assert kit.pose_of(moved, "cube")[:3, 3] == pytest.approx((0.4, 0.1, 0.025))
    assert kit.pose_of(mode, "mat")[:3, 3] == pytest.approx((0.52, 0.3, 0))
    assert np.ravel(kit.bounds_of("TABLE")) == pytest.approx((-0.4, -0.8, -0.02, 0.4, 0.8, 0.02))
    with pytest.raises(InvalidRequest, match="did you mean 'cube'"):
        kit.pose_of(mode, "cub")
    with pytest.raises(InvalidRequest, match="unknown object 'mat'"):
        kit.bounds_of("mat")


@pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
def test_a_stroke_may_end_at_a_body_but_not_in_it(robot):
    plate = {"box": [0.1, 0.1, 0.02], "pose": [0.6, 0, 0.49]}
    task = task_from_dict({"robot": robot, "objects": {"plate": plate}, "goal": "(hand-empty)"})
    context = context_of(task)
    kit, mode = Toolkit(Samplers(context)), context.start_mode
    arm, pose = kit.arms[0], pointing_down(kit, (0.6, 0, 0.56))

    stroke = kit.stroke(mode, arm, pose, (0, 0, -0.057), context.start)
    there, back = stroke.segments
    hands = context.solvers[arm].hand_poses(np.array([there.points[0], there.points[-1], back.points[-1]]))
    assert hands == pytest.approx(np.array([pose, translation((0, 0, -0.057)) @ pose, pose]), abs=1e-3)
    at_entry = context_of(replace(task, start=context.space.values(stroke.entry)))
    assert first_fault(at_entry.task, [Step("move", (), next(timed_segments(at_entry, [stroke.segments])))]) is None

    with pytest.raises(Refusal) as refusal:
        kit.stroke(mode, arm, pose, (0, 0, -0.065), context.start, stroke.key[None])
    assert (refusal.value.cause, refusal.value.obstacle) == (Cause.NO_WAY_IN, "plate")


def test_a_hand_is_closed_unless_it_holds_something():
    context = context_of(at_table())
    kit, empty = Toolkit(Samplers(context)), context.start_mode
    arm, pose = kit.arms[0], pointing_down(kit, (0.5, 0, 0.2))
    full = empty.attached(Attachment(arm, context.index["cube"], translation((0, 0, 0.1)), np.array([0.025])))
    for mode, fingers in [(empty, 0.0), (full, 0.025)]:
        key = kit.reach(mode, arm, pose, context.start)
        assert context.solvers[arm].hand_pose(key) == pytest.approx(pose, abs=1e-3)
        stroke = kit.stroke(mode, arm, pose, (0.05, 0, 0), key, key[None])
        assert {key[-1], *stroke.segments[0].points[:, -1]} == {fingers}


def test_what_the_arm_cannot_do_is_refused():
    context = context_of(at_table())
    kit, mode = Toolkit(Samplers(context)), context.start_mode
    with pytest.raises(Refusal, match="out of reach"):
        kit.reach(mode, kit.arms[0], pointing_down(kit, (2, 0, 0.2)), context.start)
    with pytest.raises(Refusal, match="no straight way"):
        kit.stroke(mode, kit.arms[0], pointing_down(kit, (0.5, 0, 0.2)), (1, 0, 0), context.start)
