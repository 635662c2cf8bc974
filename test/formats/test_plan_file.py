import json
import os

import pytest
from formats.samples import REPOSITORY, plain

from tamp_planner.formats.plan_file import load_plan, plan_from_text, plan_to_dict, save_plan
from tamp_planner.model.errors import InvalidRequest, NoGrasp
from tamp_planner.model.plan import Plan

EXAMPLE = REPOSITORY / "benchmarks/tasks/hsr_clearing_1_1.plan.json"


def test_a_plan_survives_saving_and_loading(tmp_path):
    plan = load_plan(EXAMPLE)
    save_plan(plan, tmp_path / "new/plan.json")
    assert plain(load_plan(tmp_path / "new/plan.json")) == plain(plan)
    assert plan_to_dict(plan) == json.loads(EXAMPLE.read_text())


def test_a_failure_is_saved_with_its_reason(tmp_path):
    failure = Plan.failure(NoGrasp("'Café' is 0.2 m wide", ["Café"]))
    save_plan(failure, tmp_path / "plan.json")
    assert plain(load_plan(tmp_path / "plan.json")) == plain(failure)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InvalidRequest, match=r"cannot write .*no space left"):
        save_plan(load_plan(EXAMPLE), tmp_path / "plan.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "old")]


def test_saving_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "latest.json").symlink_to(tmp_path / "plan.json")
    save_plan(load_plan(EXAMPLE), tmp_path / "latest.json")
    assert (tmp_path / "latest.json").is_symlink() and load_plan(tmp_path / "plan.json").succeeded


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format":1', '"format":2', "plan format 2"),
        ('"success"', '"sucess"', "unknown status 'sucess'"),
        ('"segments"', '"segmnts"', "plan:1: steps 1: unknown key 'segmnts' .*'segments'"),
        ('"seed":0', '"seed":0,\n\n"Seed":1', "plan:3: the key 'Seed' is repeated"),
        ("[0.4828]", "[NaN]", "steps 1: segments 1: positions: expected 1 finite numbers"),
        ("[0.0,7.55,", "[0.0,", "segments 2: positions: expected 5 rows of 8"),
        ('"kind":"gripper"', '"kind":"grip"', "unknown kind 'grip'"),
        ('"steps":[', '"steps":\n[[', "plan:2: not valid JSON"),
    ],
)
def test_a_malformed_plan_is_refused_with_the_place(old, new, message):
    with pytest.raises(InvalidRequest, match=message):
        plan_from_text(EXAMPLE.read_text().strip().replace(old, new, 1))
