"""Our minimal definitions of other packages' types must be the published ones on the wire."""

import json
from pathlib import Path

import pytest
from ament_index_python import get_package_share_path
from tamp_planner.action import PlanTask

from tamp_planner.model.errors import Status

DEFINITIONS = Path(__file__).parents[2] / "tools/ros_types"
JAZZY_HASHES = json.loads(Path(__file__).with_name("published_type_hashes.json").read_text())


@pytest.mark.parametrize(
    "name", sorted(str(p.relative_to(DEFINITIONS).with_suffix("")) for p in DEFINITIONS.glob("*/*/*"))
)
def test_type_has_the_published_hash(name):
    package, inside = name.split("/", 1)
    description = json.loads((get_package_share_path(package) / f"{inside}.json").read_text())
    hashes = {entry["type_name"]: entry["hash_string"] for entry in description["type_hashes"]}
    assert hashes[name] == f"RIHS01_{JAZZY_HASHES[name]}"


def test_result_has_a_constant_for_each_status():
    assert {status: getattr(PlanTask.Result, status.name) for status in Status} == {s: s.value for s in Status}
