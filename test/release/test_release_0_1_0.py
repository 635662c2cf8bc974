"""Programs and files of release 0.1.0 keep working. The folder `0.1.0` is that release's, and is never edited."""

import importlib
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import yaml
from small_tasks import context_of

import tamp_planner
from tamp_planner.geometry.obstacles import is_loose
from tamp_planner.reachability.library import Library
from tamp_planner.reachability.service import Reachability
from tamp_planner.reachability.surroundings import Surroundings

KEPT = Path(__file__).with_name("0.1.0")


@pytest.mark.parametrize(("module", "names"), yaml.safe_load((KEPT / "names.yaml").read_text()).items())
def test_every_public_name_imports_from_where_it_did(module, names):
    assert [name for name in names if not hasattr(importlib.import_module(module), name)] == []


@pytest.mark.parametrize(("example", "step"), [("press_button.py", "brew cup"), ("grid_stream.py", "place c tray")])
def test_the_examples_run(example, step):
    lines = subprocess.check_output([sys.executable, KEPT / example], text=True).splitlines()
    assert lines[0] == "success" and step in lines


def test_a_plan_file_opens_whole_and_is_valid(tmp_path):
    plan = tamp_planner.load_plan(KEPT / "first_task.plan.json")
    verdict = tamp_planner.validate(tamp_planner.load_task(KEPT / "first_task.yaml"), plan)
    assert verdict.valid, verdict.message
    tamp_planner.save_plan(plan, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (KEPT / "first_task.plan.json").read_text()


def test_a_solution_library_answers_the_queries_that_filled_it(tmp_path):
    context = context_of(tamp_planner.load_task(KEPT / "sorting.yaml"))
    surroundings = Surroundings(context, [body.name for body in context.bodies if is_loose(body)])
    with closing(Library(shutil.copy(KEPT / "sorting.sqlite", tmp_path))) as library:
        reachability = Reachability(surroundings, library=library)
        for ends in (KEPT / "sorting.queries").read_text().splitlines():
            assert reachability.query(*np.array(ends.split(), int).reshape(2, 3) / 100).stored
        assert reachability.hits == len(library) > 1
