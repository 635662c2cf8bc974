import json
import math
import shlex
import sys
from pkgutil import resolve_name

import pytest

from tamp_planner.bench.request import Request
from tamp_planner.bench.rows import Families, Row, load_suite
from tamp_planner.bench.runs import Record, base_path_length, runs_of
from tamp_planner.bench.suites import PYTHON_SUITES, run_suite, suites
from tamp_planner.bench.summary import Result
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.planners.core.algorithms import settings_of

FAMILIES = Families(shipped_folder() / "benchmarks/tasks")


def test_a_row_is_three_layouts_by_ten_seeds():
    (row,) = FAMILIES.rows(["KITCHEN_3"], ["auto"])
    assert {(run.task.stem, run.seed) for run in runs_of(row)} == {
        (f"kitchen_3_{layout}", seed) for layout in (1, 2, 3) for seed in range(10)
    }
    assert FAMILIES.matching("kitchen") == ["kitchen_3", "kitchen_4", "kitchen_5"]
    assert [run.seed for run in runs_of(*FAMILIES.rows(["rt_tower_6"], ["auto"]))] == list(range(30))


def test_every_shipped_suite_names_real_families_algorithms_and_settings():
    for path in (shipped_folder() / "benchmarks/suites").glob("*.yaml"):
        assert suites()[path.stem]
        for row in load_suite(path, FAMILIES):
            assert settings_of(row.algorithm, row.settings) is not None


@pytest.mark.parametrize("name", PYTHON_SUITES)
def test_every_suite_in_python_has_its_function(name):
    if name.startswith(("server", "stopping")):
        pytest.importorskip("rclpy")
    assert callable(resolve_name(f"tamp_planner.bench.{PYTHON_SUITES[name].function}"))


def test_a_suite_file_gives_defaults_to_its_rows_and_errors_their_line(tmp_path):
    suite = tmp_path / "suite.yaml"
    suite.write_text("families: transport_1\nruns: 4\nrows:\n- {}\n- {runs: 2, settings: {k: 1, greedy: false}}\n")
    assert [(row.runs, row.method) for row in load_suite(suite, FAMILIES)] == [
        (4, "auto"),
        (2, "auto, k=1, greedy=false"),
    ]
    suite.write_text("rows:\n- {famlies: kitchen}\n")
    with pytest.raises(InvalidRequest, match=r"suite.yaml:2.*did you mean 'families'"):
        load_suite(suite, FAMILIES)


def test_failures_count_as_slowest():
    records = [Record("", "success", planning_time=time, cost=time) for time in range(1, 19)]
    records += [Record("", "timeout"), Record("", "success", planning_time=0.1, verdicts={"judge": "unsound"})]
    result = Result(Row("family", ()), records)
    figures = result.figures()
    assert (figures["solved"], figures["median"], figures["p95"], figures["cost"]) == (18, 10.5, None, 9.5)
    assert result.times[-2:] == [math.inf, math.inf]


def test_base_path_is_the_distance_driven():
    plan = load_plan(shipped_folder() / "benchmarks/tasks/hsr_clearing_1_1.plan.json")
    moves = [move for step in plan.steps for move in step.moves]
    straight = sum(math.dist(move.positions[0, :2], move.positions[-1, :2]) for move in moves)
    assert straight < base_path_length(plan) < plan.cost


def test_the_phases_of_a_users_own_task_add_up(tmp_path):
    request = Request(tmp_path, ["first_task"], runs=1, tasks=shipped_folder() / "examples")
    shares = run_suite("phases", request).data["first_task"]
    assert sum(shares.values()) == pytest.approx(1) and shares["Other"] < 0.9


def test_a_suite_resumes_and_an_outside_checker_has_the_last_word(tmp_path):
    def run(**options):
        return run_suite(None, Request(tmp_path, ["transport_1"], ["reachability_tree"], **options)).data

    def saved():
        return {path.name: path.stat().st_mtime_ns for path in (tmp_path / "plans").iterdir()}

    assert run(runs=2)["rows"][0]["solved"] == 2
    before = saved()
    with (tmp_path / "runs.jsonl").open("a") as journal:
        journal.write('\n{"key": "cut short by a cra')
    assert run(runs=3, stop_after=0)["runs"] == 2
    judge = shlex.join([sys.executable, "-c", "import sys; print('not this one'); sys.exit('1_2.yaml' in sys.argv[1])"])
    data = run(runs=3, check=judge)
    assert before.items() < saved().items()
    assert (data["rows"][0]["solved"], data["checked"]) == (2, 3) and data["yardstick"] > 0
    assert "not this one" in (tmp_path / "results.md").read_text()
    assert json.loads((tmp_path / "results.json").read_text())["runs"] == 3
    assert (tmp_path / "times.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InvalidRequest, match="cannot run"):
        run(runs=3, check=str(tmp_path / "missing"))
    with pytest.raises(InvalidRequest, match="No module named"):
        run(runs=3, check=shlex.join([sys.executable, "-c", "import nonesuch"]))
    assert run(runs=3)["rows"][0]["solved"] == 2
