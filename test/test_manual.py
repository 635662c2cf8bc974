"""The manual's links lead somewhere, and its commands and examples run."""

import re
import shlex
import sys
import types
from pathlib import Path

import pytest
from small_tasks import at_table, solved

import tamp_planner
from tamp_planner import cli
from tamp_planner.bench import suites
from tamp_planner.bench.request import Report
from tamp_planner.bench.rows import Families
from tamp_planner.model.errors import Status
from tamp_planner.planners import planning

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NEED_ROS = ("demo", "doctor", "send", "serve")
LAGRIFFOUL = ROOT / "docs/benchmarks/lagriffoul.md"
# Their commands name the reader's own files, which the tests of `authoring` supply.
WITH_OWN_FILES = [ROOT / "docs/files.md", ROOT / "docs/robots.md"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def commands_in(lines):
    split = (shlex.split(line, comments=True) for line in lines if line.startswith(("tamp ", "./run ")))
    return [words[1:] for words in split if words[1] not in ("test", "shell") and not words[1].isupper()]


def examples(page):
    """The arguments of each `tamp` command in the page's blocks."""
    return commands_in("".join(blocks(page, "sh")).replace("\\\n", " ").splitlines())


def mentions(page):
    """The same for those in its sentences and tables, with their optional parts written out."""
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    return commands_in(re.sub(r"[][]", "", span) for span in re.findall(r"`([^`]+)`", prose))


def pages_where(condition):
    return pytest.mark.parametrize("page", list(filter(condition, PAGES)), ids=lambda page: str(page.relative_to(ROOT)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    for folder in ("examples", "benchmarks"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tamp(in_a_clone, capfd):
    def run(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            cli.main(words)
        out, err = capfd.readouterr()
        assert (ended.value.code or 0) == status and (status or not err), (words, out, err)
        return out + err

    return run


@pages_where(Path.exists)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


@pages_where(lambda page: examples(page) or mentions(page))
def test_every_command_and_option_exists(page, tamp):
    for words in examples(page) + mentions(page):
        assert "Usage:" in tamp(*words, "--help")


def quick_examples(page):
    """Those that need no ROS, and are not the source of published figures."""
    measured = page.parent.name == "benchmarks"
    return [words for words in examples(page) if words[0] not in NEED_ROS and not (words[0] == "bench" and measured)]


def run_examples(page, tamp):
    for words in quick_examples(page):
        to_a_file = ["--out", "view.html"] if words[0] == "view" and "--out" not in words else []
        briefly = ["--improve-time", "0.2"] if "--improve-time" in words else []
        assert tamp(*words, *to_a_file, *briefly)


@pages_where(lambda page: quick_examples(page) and page not in (LAGRIFFOUL, *WITH_OWN_FILES))
def test_commands_that_need_no_ros_run(page, tamp):
    run_examples(page, tamp)


@pytest.mark.outside
def test_the_commands_for_lagriffouls_files_run(tamp):
    Path("problem1").symlink_to(next((ROOT.parent / "shared/data").rglob("problem1")))
    run_examples(LAGRIFFOUL, tamp)


def benchmarks(page):
    return [words for words in examples(page) + mentions(page) if words[0] == "bench" and words[1:]]


@pages_where(benchmarks)
def test_benchmark_commands_name_real_suites_families_and_options(page, tamp, monkeypatch):
    """Each goes as far as its first run. A suite that cannot stop there is replaced by a check of its families."""

    def check_families(request):
        Families(request.task_folder).rows([name for name in request.families if not name.isupper()], ["auto"])
        return Report("", {})

    class StandIn:
        def __getattr__(self, function):
            return check_families

    for words in benchmarks(page):
        with monkeypatch.context() as patch:
            if words[1] in suites.PYTHON_SUITES.keys() - {"coopt_baselines"}:
                patch.setattr(suites, "import_module", lambda module: StandIn())
                assert tamp(*words)
            else:
                assert tamp(*words, "--stop-after", "0")


def test_the_example_suite_is_accepted(tamp):
    Path("suite.yaml").write_text(blocks("docs/benchmarks/README.md", "yaml")[0])
    assert re.match(r"None of the \d+ runs", tamp("bench", "suite.yaml", "--stop-after", "0"))


@pytest.mark.parametrize(
    ("old", "new", "status", "shown"),
    [
        ("goal: (on cup mat)", "goal: (on cup mat)", 0, "4  place cup mat .*\nsmallest margin: .*\nsuccess: 4 steps"),
        (
            "goal: (on cup mat)",
            "goal: (and (on cup mat) (on lid cup))",
            0,
            "place lid cup .*\nsmallest margin: .*\nsuccess",
        ),
        ("radius: 0.03", "radius: 0.06", 1, "^no_grasp: cup"),
        ("size: [0.15, 0.15]", "size: [0.04, 0.04]", 1, "^no_room: cup"),
        ("movable: true", "moveable: true", 2, r"^invalid_request: task.yaml:\d+.*did you mean 'movable'"),
    ],
)
def test_the_first_task_and_its_changes_end_as_described(tamp, old, new, status, shown):
    assert new in (ROOT / "docs/first-task.md").read_text()
    Path("task.yaml").write_text(blocks("docs/first-task.md", "yaml")[0].replace(old, new))
    assert re.search(shown, tamp("plan", "task.yaml", status=status))


def test_troubleshooting_gives_every_status_its_code():
    listed = re.findall(r"^\| \[?`(\w+)`\S* \| (\d+) \|", (ROOT / "docs/troubleshooting.md").read_text(), re.M)
    assert listed == [(status.label, str(status.value)) for status in Status if status is not Status.SUCCESS]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/execution.md"])
def test_python_examples_run(page, in_a_clone, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
    assert capsys.readouterr().out.startswith("success")


def test_the_example_planner_plans(monkeypatch):
    module = types.ModuleType("tamp_planner.planners.example")
    header = "from dataclasses import make_dataclass\nSettings = make_dataclass('Settings', [])\n"
    exec(header + blocks("docs/architecture.md", "python")[-1], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(planning, "ALGORITHMS", ("example",))
    assert len(solved(at_table(), "example").steps) == 2


def test_every_public_name_is_listed():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in tamp_planner.__all__ if f"`{name}" not in page] == []
