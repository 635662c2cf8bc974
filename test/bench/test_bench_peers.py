"""The other libraries see the world that the kernels see, or a comparison with them would mean nothing."""

from pathlib import Path

import numpy as np
import pytest

from tamp_planner.bench.peer_worlds import BulletWorld, CoalWorld
from tamp_planner.bench.request import Request
from tamp_planner.bench.suites import run_suite
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.task_file import load_task
from tamp_planner.geometry.kernels.records import FREE, SELF
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import TOUCHING

TASK = load_task(shipped_folder() / "benchmarks/tasks/regrasp_1_1.yaml")


def assert_agrees(is_free):
    context = PlanningContext(TASK, np.random.default_rng(0))
    arm = context.space.of_arm(TASK.robot.arms[0])
    states = context.space.sample(context.rng, 600, context.start, arm)
    faults = context.checker(context.start_mode, TOUCHING).faults(states)
    theirs = np.array([is_free(state[arm]) for state in states])
    assert theirs[faults == FREE].all()
    assert theirs[faults >= 0].mean() < 0.1 and theirs[faults == SELF].mean() < 0.3


def test_pybullet_agrees_with_the_kernels():
    with BulletWorld(TASK) as world:
        assert_agrees(world.is_free)


def test_coal_agrees_with_the_kernels():
    pytest.importorskip("pinocchio")
    assert_agrees(CoalWorld(TASK).is_free)


def test_the_peers_suite_reports_every_library(tmp_path):
    pytest.importorskip("pinocchio")
    pytest.importorskip("ompl")
    data = run_suite("peers", Request(tmp_path, runs=1)).data
    assert len(data["checks"]) == len(data["searches"]) == 3 and data["searches"]["tamp_planner"]["solved"] == 1
    assert 50 < data["megabytes"] < 5000 and "OMPL" in (tmp_path / "results.md").read_text()


def test_motion_bench_maker_asks_for_its_data(tmp_path):
    pytest.importorskip("ompl")
    with pytest.raises(InvalidRequest, match="--data"):
        run_suite("mbm", Request(tmp_path))


@pytest.mark.outside
def test_the_first_motion_bench_maker_problems_are_solved(tmp_path):
    pytest.importorskip("ompl")
    data = Path(shipped_folder().parent, "shared/data/mbm_panda")
    rows = run_suite("mbm", Request(tmp_path, ["box", "table_pick"], runs=1, data=data)).data["rows"]
    assert rows["all"]["valid"] == rows["all"]["solved"] == 2
