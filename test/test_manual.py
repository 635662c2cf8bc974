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
from tamp_planner.bench.suites import suites
from tamp_planner.planners import planning

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    for folder in ("examples", "benchmarks"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_suites_exist(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"
    assert set(re.findall(r"`tamp bench ([a-z_]+)[ `]", page.read_text())) <= set(suites())


@pytest.mark.parametrize("page", ["README.md", "docs/first-task.md", "docs/commands.md"])
def test_commands_that_need_no_ros_run(page, in_a_clone):
    lines = [shlex.split(line, comments=True)[1:] for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [words for words in lines if words and words[0] in ("plan", "validate", "view", "bench")]
    assert commands
    for words in commands:
        serves = words[0] == "view" and "--out" not in words
        with pytest.raises(SystemExit) as ended:
            cli.main([*words, "--out", "view.html"] if serves else words)
        assert not ended.value.code, words


@pytest.mark.parametrize("page", ["docs/python.md", "docs/execution.md"])
def test_python_examples_run(page, in_a_clone, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
    assert capsys.readouterr().out.startswith("success")


def test_the_example_planner_plans(monkeypatch):
    module = types.ModuleType("tamp_planner.planners.example")
    header = "from dataclasses import make_dataclass\nSettings = make_dataclass('Settings', [])\n"
    exec(header + blocks("docs/architecture.md", "python")[0], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(planning, "ALGORITHMS", ("example",))
    assert len(solved(at_table(), "example").steps) == 2


def test_every_public_name_is_listed():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in tamp_planner.__all__ if f"`{name}" not in page] == []
