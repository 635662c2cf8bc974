"""The commands as a user meets them: exit statuses, what goes to which stream, and no tracebacks."""

import contextlib
import ctypes
import json
import os
import pty
import signal
import subprocess
import sys
import time
from urllib.request import ProxyHandler, build_opener

import pytest

from tamp_planner import cli, load_task
from tamp_planner.formats.folders import shipped_folder

ROOT = shipped_folder()
TASK = str(ROOT / "benchmarks/tasks/transport_1_1.yaml")
EXAMPLE = [str(ROOT / f"benchmarks/tasks/hsr_clearing_1_1.{end}") for end in ("yaml", "plan.json")]
COMMAND = [sys.executable, "-m", "tamp_planner.cli"]


@pytest.fixture
def tamp(capfd, monkeypatch):
    monkeypatch.delenv("TAMP_DEBUG", raising=False)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            cli.main(list(map(str, arguments)))
        return ended.value.code, *capfd.readouterr()

    return run


def test_help_lists_every_command_and_imports_no_heavy_library():
    script = "import sys; from tamp_planner.cli import main\ntry: main(['--help'])\nfinally: print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT).stdout.split()
    assert set(cli.COMMANDS) <= set(words)
    assert not {"numpy", "numba", "pybullet", "rclpy", "yaml"} & set(words)


@pytest.mark.parametrize("name", ["plan", "validate", "view", "bench"])
def test_each_option_is_in_the_manual(tamp, name):
    status, out, _ = tamp(name, "--help")
    options = {word for word in out.split("Options:")[1].split() if word.startswith("--")} - {"--help"}
    manual = (ROOT / "docs/commands.md").read_text()
    assert status == 0 and options and not [option for option in options if f"`{option.strip(',.')}" not in manual]


def test_a_plan_is_shown_saved_and_valid(tamp, tmp_path):
    status, out, err = tamp("plan", TASK, "--out", tmp_path / "plan.json")
    assert (status, err) == (0, "")
    assert "pick target" in out and "place target pad" in out and out.splitlines()[-1].startswith("success: 2 steps")
    assert tamp("validate", TASK, tmp_path / "plan.json")[0] == 0
    again = json.loads(tamp("plan", TASK, "--json")[1])
    assert again["steps"] == json.loads((tmp_path / "plan.json").read_text())["steps"]


def test_an_invalid_plan_gives_status_1_and_says_where(tamp, tmp_path):
    plan = json.loads((ROOT / EXAMPLE[1]).read_text())
    del plan["steps"][1]["segments"][2]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, out, _ = tamp("validate", EXAMPLE[0], tmp_path / "plan.json", "--json")
    verdict = json.loads(out)
    assert (status, verdict["valid"], verdict["step"], verdict["segment"]) == (1, False, 2, 3)
    assert verdict["objects"] == ["cup1"] and verdict["message"].startswith("step 2 (pick cup1), segment 3")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["plan", "missing.yaml"], "missing.yaml"),
        (["plan", TASK, "--algorithm", "rechability_tree"], "did you mean 'reachability_tree'"),
        (["plan", TASK, "--time-limit", "nan"], "time_limit"),
        (["plan", TASK, "--seed", "x"], "--seed"),
        (["plan", TASK, "--set", "epsilon"], "NAME=VALUE"),
        (["plan", TASK, "--algorithm", "reachability_tree", "--set", "epsylon=1"], "epsylon"),
        (["plan", TASK, "--out", TASK], "would overwrite"),
        (["validate", TASK, TASK], "not valid JSON"),
        (["view", TASK, "--out", "plan.mp4"], ".html, .gif or .png"),
        (["view", TASK, EXAMPLE[1], "--out", "plan.html"], "not for this task"),
        (["bench", "nonesuch"], "quick"),
        (["bench", "--family", "kichen_3"], "did you mean 'kitchen_3'"),
        (["bench", "--family", "kitchen_3", "--set", "epsylon=1"], "epsylon"),
        (["bench", "phases", "--family", "kichen_3"], "did you mean 'kitchen_3'"),
        (["bench", "faults", "--family", "kitchen_3", "--check", "true"], "does not take --family or --check"),
        (["dance"], "dance"),
    ],
)
def test_bad_input_gives_status_2_and_names_the_cause(tamp, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = tamp(*arguments)
    assert (status, out) == (2, "") and cause in err and "Traceback" not in err


def test_a_failure_is_written_too_and_names_do_not_drive_the_terminal(tamp, tmp_path):
    task = {"robot": "panda", "objects": {"cup": {"sphere": 0.02, "pose": [3, 0, 0]}}, "goal": "(holding cup)"}
    (tmp_path / "far.json").write_text(json.dumps(task))
    status, _, err = tamp("plan", tmp_path / "far.json", "--time-limit", 1, "--out", tmp_path / "plan.json")
    assert status == 1 and "cup" in err
    assert err.startswith(json.loads((tmp_path / "plan.json").read_text())["status"])
    status, _, err = tamp("plan", "\x1b[2Jgone.yaml", "--out", tmp_path / "plan.json")
    assert status == 2 and "\x1b" not in err
    assert json.loads((tmp_path / "plan.json").read_text())["status"] == "invalid_request"


def test_piped_output_is_only_the_result():
    ended = subprocess.run([*COMMAND, "validate", *EXAMPLE, "--json"], capture_output=True, text=True, cwd=ROOT)
    assert (ended.returncode, ended.stderr, json.loads(ended.stdout)["valid"]) == (0, "", True)


def test_view_gives_a_program_its_file_or_its_address(tamp, tmp_path):
    status, out, _ = tamp("view", TASK, "--out", tmp_path / "scene.html", "--json")
    assert (status, json.loads(out)) == (0, {"out": str(tmp_path / "scene.html")})
    with subprocess.Popen([*COMMAND, "view", TASK, "--json"], stdout=subprocess.PIPE, cwd=ROOT) as serving:
        try:
            with build_opener(ProxyHandler({})).open(json.loads(serving.stdout.readline())["url"]) as answer:
                assert answer.read() == (tmp_path / "scene.html").read_bytes()
        finally:
            serving.terminate()


def test_a_ctrl_c_that_a_library_swallows_still_ends_the_command(tamp, monkeypatch):
    def swallowing(path):
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return load_task(path)

    monkeypatch.setattr("tamp_planner.cli.plan.load_task", swallowing)
    assert tamp("plan", TASK) == (130, "", "")


def test_a_ctrl_c_inside_a_callback_from_c_ends_a_benchmark_quietly(tamp, monkeypatch):
    def suite(name, request):
        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
        for _ in range(3000):
            time.sleep(0.01)
        print("it went on")

    monkeypatch.setattr("tamp_planner.cli.bench.run_suite", suite)
    assert tamp("bench", "faults") == (130, "", "")


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan():
    screen, terminal = pty.openpty()
    arguments = [*COMMAND, "plan", TASK, "--improve-time", "250", "--time-limit", "250", "--json"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal, cwd=ROOT, env=environment) as child:
        os.close(terminal)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        plan = json.load(child.stdout)
    os.close(screen)
    assert (child.returncode, plan["status"]) == (0, "success") and plan["planning_time"] < 250
