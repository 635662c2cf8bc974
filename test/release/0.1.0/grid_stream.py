"""A stream of your own for eTAMP: bodies go onto a tray in tidy slots. Run it with `python examples/grid_stream.py`."""

from __future__ import annotations

from collections.abc import Iterator

import tamp_planner
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.pose import Pose, translation
from tamp_planner.planners.etamp import Context, Stream, register_stream
from tamp_planner.skills.toolkit import Toolkit

PITCH, GAP = 0.12, 0.0003
TASK = """
robot: panda
objects:
  table: {box: [0.8, 1.2, 0.04], pose: [0.55, 0, -0.02]}
  a: {box: [0.04, 0.04, 0.04], pose: [0.45, -0.3, 0.02]}
  b: {box: [0.04, 0.04, 0.04], pose: [0.55, -0.2, 0.02, 0, 0, 0.5]}
  c: {box: [0.04, 0.04, 0.04], pose: [0.4, -0.15, 0.02, 0, 0, 1.0]}
regions:
  tray: {parent: table, pose: [-0.05, 0.25, 0.02], size: [0.2, 0.2]}
goal: (and (on a tray) (on b tray) (on c tray))
"""


def slots(context: Context, body: str) -> Iterator[Pose]:
    """The world poses of the tray's four slots. The search finds out which of them are taken."""
    kit = Toolkit(context.workspace)
    world_from_tray, (bottom, _) = kit.pose_of(context.mode, "tray"), kit.bounds_of(body)
    height = GAP - bottom[2]
    for slot in kit.rng.permutation(4):
        yield world_from_tray @ translation((PITCH * (slot // 2 - 0.5), PITCH * (slot % 2 - 0.5), height))


GRID = Stream("grid", domain="(place ?body tray)", certified="(pose ?body tray ?pose)", sample=slots, kind="discrete")

if __name__ == "__main__":
    register_stream(GRID)
    plan = tamp_planner.plan(task_from_text(TASK), algorithm="etamp")
    print(plan.status.label, plan.message, *plan.steps, sep="\n")
