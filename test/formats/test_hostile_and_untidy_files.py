"""Every reader, on files as people save them, on damaged ones, and past the limits."""

import contextlib
import json
import re

import pytest
from formats import samples
from formats.samples import SAVINGS, plain, tote, write
from hypothesis import given, settings
from hypothesis import strategies as st

from tamp_planner.formats import limits
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.moveit_config import read_controllers
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.scene_file import load_scene
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest

MOVE = {"kind": "move", "joints": ["a"], "times": [0, 0.1], "positions": [[0], [0.1]], "velocities": [[0], [0]]}
STEP = {"action": "pick", "args": ["Café"], "segments": [MOVE, {"kind": "attach", "object": "Café", "link": "hand"}]}
PLAN = json.dumps({"format": 1, "status": "success", "start": {"a": 0}, "steps": [STEP]}, indent=4, ensure_ascii=False)

FORMATS = {
    "task.yaml": (samples.TASK, load_task),
    "plan.json": (PLAN, load_plan),
    "old.scene": (samples.OLD_SCENE, load_scene),
    "new.scene": (samples.NEW_SCENE, load_scene),
    "robot.yaml": (samples.ROBOT, load_robot),
    "gantry.urdf": (samples.URDF, lambda path: load_robot(path.with_name("robot.yaml"))),
    "controllers.yaml": (samples.CONTROLLERS, read_controllers),
    "mesh.obj": (samples.obj_text(tote()[:6]), load_mesh),
    "mesh.stl": (samples.stl_text(tote()[:4]), load_mesh),
    "mesh.dae": (samples.dae_text(tote()[:2]), load_mesh),
}
ODD = [
    "",
    "0",
    "-1",
    "1e400",
    "nan",
    "9" * 30,
    "0,5",
    "[]",
    "{}",
    "[[1]]",
    "null",
    "~",
    '""',
    "x",
    "*a",
    "&a",
    "<<",
    "é",
]
ODD += ["\0", "\x1b", "\u2028", "\n", "\t", ":", "<a/>", "'", "../..", "/", "\ud7ff", "\\ud800", "true"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("formats")


def read(folder, name, content):
    write(folder, "gantry.urdf", samples.URDF)
    write(folder, "robot.yaml", samples.ROBOT)
    return FORMATS[name][1](write(folder, name, content))


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_reads_the_same_however_it_was_saved(folder, name):
    text = FORMATS[name][0]
    expected = plain(read(folder, name, text))
    for how, save in SAVINGS.items():
        assert plain(read(folder, name, save(text))) == expected, how


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=70)
@given(data=st.data())
def test_a_damaged_file_raises_only_our_own_error(folder, name, data):
    tokens = re.findall(r"[\w.+-]+|\s+|.", FORMATS[name][0])
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, len(tokens))), data.draw(st.sampled_from([1, 1, 1, 0, 3, 9]))
        tokens[start : start + length] = [data.draw(st.sampled_from(ODD) | st.sampled_from(tokens))]
    with contextlib.suppress(InvalidRequest):
        assert read(folder, name, "".join(tokens)) is not None


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=15)
@given(content=st.binary(max_size=200))
def test_arbitrary_bytes_are_refused(folder, name, content):
    with pytest.raises(InvalidRequest):
        read(folder, name, b"\xff" + content + b"\x01")


def laughs():
    lines = [f"a{level}: &a{level} [{', '.join([f'*a{level - 1}'] * 9)}]" for level in range(1, 12)]
    return "\n".join(["a0: &a0 [1]", *lines])


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("task.yaml", lambda: "#" * (limits.TEXT_BYTES + 1), "too large: the limit is 8 MB"),
        ("task.yaml", lambda: "[" * 200, "levels of nesting: the limit is 50"),
        ("task.yaml", lambda: "[" * 100_000, "nesting"),
        ("task.yaml", laughs, "values repeated by aliases"),
        ("task.yaml", lambda: "a: &a [*a]", "no finished anchor"),
        ("task.yaml", lambda: "[" + "1," * 1_000_000 + "]", "too many values"),
        ("task.yaml", lambda: "robot: hsr\nobjects:\n" + "".join(f" o{i}:\n" for i in range(5001)), "too many objects"),
        ("plan.json", lambda: "[" * 100_000, "levels of nesting"),
        ("gantry.urdf", lambda: "<a>" * 100_000, "levels of nesting"),
        ("gantry.urdf", lambda: "<robot>" + "<link/>" * 1001 + "</robot>", "too many links"),
        ("old.scene", lambda: "s\n* a\n999999\n", "too many shapes"),
        ("old.scene", lambda: "s\n* a\n1\nmesh\n3 1000000\n", "cut short"),
        ("mesh.obj", lambda: "v 0 0 0\n" + "f 1 1 1\n" * 1_000_001, "too many triangles"),
        ("mesh.stl", lambda: bytes(80) + (1_000_001).to_bytes(4, "little") + bytes(50_000_050), "too many triangles"),
    ],
)
def test_input_past_a_limit_is_refused(tmp_path, name, make, message):
    with pytest.raises(InvalidRequest, match=message):
        read(tmp_path, name, make())
    (tmp_path / name).unlink()


def test_a_missing_file_a_folder_and_an_endless_stream_are_refused(tmp_path):
    for path, message in (
        (tmp_path / "gone", "no such file"),
        (tmp_path, "is a directory"),
        ("/dev/zero", "too large"),
    ):
        with pytest.raises(InvalidRequest, match=message):
            load_task(path)
