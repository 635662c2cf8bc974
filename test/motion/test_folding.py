import numpy as np
import pytest
from small_tasks import TASKS, context_of

from tamp_planner.embodiment.bases.holonomic import HolonomicBase
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.motion.folding import folded_under_way
from tamp_planner.motion.path import WIDE, Path, length_of


def fold_drive_unfold(objects):
    """An HSR with its arm out ahead goes 3 m to its left."""
    context = context_of(task_from_dict({"robot": "hsr", "objects": objects, "goal": {"joints": {"odom_y": 3}}}, TASKS))
    space = context.space
    tucked = space.changed(context.start, context.robot.arms[0].carry)
    out = space.changed(tucked, {"arm_flex_joint": -1.5, "arm_lift_joint": 0.3, "wrist_flex_joint": 0.0})
    corners = [out, tucked, *(space.changed(posture, {"odom_y": 3.0}) for posture in (tucked, out))]
    paths = [Path(np.array(corners[index : index + 2]), context.start_mode, WIDE) for index in range(3)]
    assert all(context.checker_for(path).passes(path.points) for path in paths)
    return context, paths


def driven(path):
    return np.linalg.norm(path.points[-1, :2] - path.points[0, :2])


def test_the_arm_folds_and_unfolds_within_a_hop_of_either_end():
    context, paths = fold_drive_unfold({})
    fold, drive, unfold = folded_under_way(context, paths)
    assert all(0.8 * HolonomicBase.hop[0] < driven(path) <= HolonomicBase.hop[0] for path in (fold, unfold))
    assert length_of([fold, drive, unfold]) < length_of(paths)
    joined = [fold.points[0], fold.points[-1], drive.points[-1], unfold.points[-1]]
    assert np.array(joined) == pytest.approx(
        np.array([paths[0].points[0], drive.points[0], unfold.points[0], paths[2].points[-1]])
    )


def test_the_base_waits_where_the_arm_would_hit_something():
    context, paths = fold_drive_unfold({"post": {"box": [0.3, 0.04, 2], "pose": [0.6, 0.19, 1]}})
    fold, _, unfold = folded_under_way(context, paths)
    assert driven(fold) < driven(unfold)
    assert context.checker_for(fold).passes(fold.points)
