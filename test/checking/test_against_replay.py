"""A task or plan is spoilt as far as `validate` lets it be; the independent replay script must still accept it."""

import copy
import json
import subprocess
import sys

import numpy as np
import pytest
import yaml

from tamp_planner import plan, validate
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import plan_from_dict, plan_to_dict
from tamp_planner.formats.task_file import task_from_dict

REPLAY = shipped_folder().parent / "shared/tools/replay.py"
TASKS = {"transport_1_1": ("target", "pad_base", "pad"), "hsr_clearing_1_1": ("cup1", "drawer", "inside")}


def shifted(entry, axis, by):
    entry["pose"][axis] += by


def spoil(kind, task, planned, names, by):
    body, surface, region = names
    segments = [segment for step in planned["steps"] for segment in step["segments"]]
    if kind in ("slide the object", "lift the object"):
        shifted(task["objects"][body], 2 * (kind == "lift the object"), by)
    elif kind in ("raise the surface", "lower the surface"):
        shifted(task["objects"][surface], 2, by if kind == "raise the surface" else -by)
    elif kind == "slide the region":
        shifted(task["regions"][region], 0, 10 * by)
    elif kind == "lower a ceiling":
        height = {"panda": 1.2, "hsr": 1.8}[task["robot"]]
        task["objects"]["ceiling"] = {"box": [20, 20, 0.1], "pose": [0, 0, height - 20 * by, 0, 0, 0.3]}
    else:
        closing = segments[next(i for i, s in enumerate(segments) if s["kind"] == "attach" and s["object"] == body) - 1]
        closing["positions"][0] += (
            by * (1 if kind == "loosen the grip" else -1) * (1 if task["robot"] == "panda" else 10)
        )


@pytest.mark.outside
@pytest.mark.parametrize("name", TASKS)
@pytest.mark.parametrize(
    "kind",
    [
        *("slide the object", "lift the object", "raise the surface", "lower the surface", "slide the region"),
        *("lower a ceiling", "loosen the grip", "tighten the grip"),
    ],
)
def test_what_is_only_just_valid_is_sound(name, kind, tmp_path):
    whole = yaml.safe_load((shipped_folder() / f"benchmarks/tasks/{name}.yaml").read_text())
    whole["uncertainty"] = 0  # the replay takes a scene as exact
    originals = whole, plan_to_dict(plan(task_from_dict(whole), "reachability_tree", time_limit=200))

    def spoilt(by):
        task, planned = copy.deepcopy(originals)
        spoil(kind, task, planned, TASKS[name], float(by))
        return task, planned

    def is_valid(by):
        task, planned = spoilt(by)
        return validate(task_from_dict(task), plan_from_dict(planned)).valid

    valid, invalid = 0.0, 0.05
    assert is_valid(valid) and not is_valid(invalid)
    for _ in range(11):
        middle = np.mean([valid, invalid])
        valid, invalid = (middle, invalid) if is_valid(middle) else (valid, middle)
    for file, data in zip(("task.yaml", "plan.json"), spoilt(valid), strict=True):
        (tmp_path / file).write_text(yaml.safe_dump(data) if file == "task.yaml" else json.dumps(data))
    ended = subprocess.run(
        [sys.executable, REPLAY, "task.yaml", "plan.json"], cwd=tmp_path, capture_output=True, text=True
    )
    assert ended.returncode == 0, (valid, ended.stdout[-200:])
