"""The manual's ROS commands and examples, taken from its text and run against the simulated robot."""

import re
from pathlib import Path

import pytest
import typer
import yaml
from manual import EXECUTIVE, PAGES, ROOT, WAIT, blocks, commands, launch_arguments, served
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

from tamp_planner.cli.demo import demo
from tamp_planner.cli.doctor import doctor
from tamp_planner.cli.send import send
from tamp_planner.cli.serve import serve

ROS, HSR, EXECUTION, REACHABILITY = (f"docs/{name}.md" for name in ("ros", "hsr", "execution", "reachability"))
NOT_RUN_HERE = {
    r"tamp (plan|validate|view|bench|import|robot) .*": "needs no ROS: see test_manual.py",
    r"tamp demo": "test_simulated_stack.py runs it",
    r"tamp test": "it is this suite",
    r"tamp test -m gazebo": "it is test/gazebo",
    r"tamp shell -c python my_executive\.py": "the reader's own program",
    r"(sudo apt-get|rosdep|pip|python3 -m venv|python -m colcon|source|cd) .*": "installs software",
}


def to_run(page):
    """`ros2 launch` is not among them: `tamp serve` starts the same nodes, and its arguments are checked apart."""
    return [
        words
        for words in commands(page)
        if words[:2] != ["ros2", "launch"] and not any(re.fullmatch(each, " ".join(words)) for each in NOT_RUN_HERE)
    ]


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    for folder in ("examples", "benchmarks"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


def test_no_other_page_has_a_command_or_example_that_needs_running():
    assert {page for page in PAGES if to_run(page)} == {ROS, HSR, EXECUTION, REACHABILITY, EXECUTIVE}
    examples = {page: "".join(blocks(page, "(?:python|yaml)")) for page in PAGES}
    assert [page for page, text in examples.items() if re.search(r"rclpy|planner\.ros|ros__param", text)] == [ROS]


def test_launch_files_take_the_arguments_that_the_manual_gives():
    launches = [words[2:] for page in PAGES for words in commands(page) if words[:2] == ["ros2", "launch"]]
    assert launches
    for package, file, *assignments in launches:
        assert package == "tamp_planner"
        assert {each.partition(":=")[0] for each in assignments} <= launch_arguments(file)
    text = (ROOT / ROS).read_text()
    common = set(re.findall(r"`(\w+)`", re.search(r"All take (.*?);", text, re.S)[1]))
    rows = re.findall(r"^\| (`\w+\.launch\.py`.*?) \|.*\|(.*)\|$", text, re.M)
    assert rows
    for files, own in rows:
        for file in re.findall(r"`(.*?)`", files):
            assert launch_arguments(file) == common | set(re.findall(r"`(\w+)`", own)), file


@pytest.mark.parametrize("command", [demo, doctor, send, serve])
def test_commands_have_the_options_that_the_prose_gives(command):
    program = typer.Typer()
    program.command()(command)
    known = {name for option in typer.main.get_command(program).params for name in option.opts}
    uses = [use for page in PAGES for use in re.findall(rf"`tamp {command.__name__}(.*?)`", (ROOT / page).read_text())]
    assert uses
    assert set(re.findall(r"[ \[](--?[\w-]+)", " ".join(uses))) <= known


def test_the_first_goal_and_the_example_executive():
    server, *executive = to_run(EXECUTIVE)
    assert Path(server[server.index("--sim") + 1]).name in (ROOT / "launch/sim.launch.py").read_text()
    with served(server) as terminal:
        for words in to_run(ROS):
            terminal.run(words)
        assert terminal.holds("(on cup1 inside)")
        for words in executive:
            terminal.run(words)
        assert terminal.holds("(on cup2 inside)")


def test_an_injected_fault_is_recovered_from():
    server, *others = to_run(EXECUTION)
    with served(server) as terminal:
        printed = [terminal.run(words) for words in others]
    assert re.search(r"executed, with [1-9]", printed[-1])


def test_the_hsr_in_its_room_with_the_parameter_file_and_the_client_example():
    notes, room = blocks(HSR, "yaml")
    (parameters,) = blocks(ROS, "yaml")
    truth = yaml.safe_load(room) | {"robot": "hsr", "goal": "(on cup tray)"}
    truth["objects"] |= {
        "bottle": {"cylinder": {"radius": 0.03, "height": 0.15}, "pose": [1.5, -0.4, 0.675]},
        "shelf": {"box": [0.3, 0.3, 0.7], "pose": [1.2, -0.9, 0.35]},
    }
    for name, text in {"room": room, "parameters": parameters, "truth": yaml.dump(truth)}.items():
        Path(f"{name}.yaml").write_text(text)
    server = "tamp serve --sim truth.yaml -p task_file:=room.yaml --params-file parameters.yaml"
    with served(server.split()) as terminal:
        wanted = dict(_flattened(yaml.safe_load(parameters)["/**"]["ros__parameters"]))
        answer = terminal.ask(GetParameters, "task_planner/get_parameters", GetParameters.Request(names=list(wanted)))
        assert [*map(parameter_value_to_python, answer.values)] == [*wanted.values()]
        annotated = terminal.client.plan("(on cup tray)", task=notes, timeout=WAIT)
        assert annotated.plan.steps, annotated.message
        for words in (*to_run(REACHABILITY), *to_run(HSR)):
            terminal.run(words)
        assert terminal.holds("(on cup tray)")
        for example in blocks(ROS, "python"):
            exec(example, {})
        assert terminal.holds("(on cup shelf)")


def _flattened(parameters, prefix=""):
    for name, value in parameters.items():
        yield from _flattened(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]
