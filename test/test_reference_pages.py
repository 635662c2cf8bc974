"""The examples of the pages on files, domains and robots work, and the Python page lists all that users import."""

import ast
import importlib
import re
import shlex
import shutil

import pytest
import yaml
from authoring.foreign_files import REQUEST, SCENE, lagriffoul_files, tamp
from formats.samples import CONTROLLERS, REPOSITORY, stl_bytes, tote, write
from small_tasks import TABLE, solved, steps_of
from symbolic_tasks import TOWERS, TWO_DISCS, cube, grounded, solve, table_task
from test_manual import PAGES, blocks

import tamp_planner
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict, task_from_text
from tamp_planner.model.plan import Attach, GripperMove, Move
from tamp_planner.skills.registry import skill_named

PANDA = "package://example-robot-data/robots/panda_description"


def listed_names():
    """The modules and names of the Python page's tables."""
    rows = re.findall(r"^\| `(tamp_planner[\w.]+)` \|([^|]*)\|", (REPOSITORY / "docs/python.md").read_text(), re.M)
    listed = {(module, name) for module, names in rows for name in re.findall(r"`(\w+)`", names)}
    return listed | {("tamp_planner", name) for name in tamp_planner.__all__}


def names_used(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("tamp_planner"):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "tamp_planner":
            yield "tamp_planner", node.attr


def commands(page):
    return [shlex.split(line)[1:] for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines()]


def test_the_manual_and_the_examples_import_only_listed_names():
    codes = [path.read_text() for path in (REPOSITORY / "examples").glob("*.py")]
    codes += [block for page in PAGES for block in blocks(page, "python")]
    used = {name for code in codes for name in names_used(code)}
    assert ("tamp_planner.ros", "TaskClient") in used
    assert used - listed_names() == set()


def test_every_listed_name_exists():
    for module_name, name in listed_names():
        module = importlib.import_module(module_name)
        assert name in module.__all__ if module_name == "tamp_planner.ros" else hasattr(module, name), name


def test_the_example_objects_load(tmp_path):
    write(tmp_path, "mug.stl", stl_bytes(400 * tote()))
    [objects] = blocks("docs/files.md", "yaml")
    _, mug, drawer = task_from_text("robot: hsr\n" + objects, tmp_path).scene.bodies.values()
    assert (mug.approaches, mug.outline[:, 2].max(), drawer.joint.open) == (("side",), pytest.approx(0.04), 0.3)


def test_the_example_plan_loads(tmp_path):
    [text] = blocks("docs/files.md", "json")
    [step] = tamp_planner.load_plan(write(tmp_path, "plan.json", text)).steps
    assert (str(step), list(map(type, step.segments))) == ("pick cup", [Move, GripperMove, Attach])


def test_the_import_commands_write_tasks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "scene0001.yaml", SCENE)
    write(tmp_path, "request0001.yaml", REQUEST)
    for path, name in zip(lagriffoul_files(tmp_path), ("hanoi3.xml", "hanoi.pddl", "hanoi_pb_3.pddl"), strict=True):
        path.rename(name)
    assert [tamp(*words) for words in commands("docs/files.md")] == [0, 0]
    assert tamp_planner.load_task("task.yaml").goal.joints == {"panda_joint1": 1.5}
    assert set(tamp_planner.load_task("hanoi.yaml").skills) == {"take", "put"}


def test_the_example_goal_is_planned_for():
    goal = yaml.safe_load(blocks("docs/domains.md", "yaml")[0])["goal"]
    pick, place = solve(grounded(table_task(goal, {"a": cube(1, movable=True)})))
    assert pick == "pick a" and place in ("place a sink", "place a stove", "place a inside")


def test_the_example_action_is_added_to_the_built_in_ones(tmp_path):
    [domain] = blocks("docs/domains.md", "lisp")
    write(tmp_path, "laundry.pddl", domain)
    hinge = {"type": "revolute", "axis": [0, 0, 1], "open": 1.5, "value": 1.5}
    door = {"box": [0.02, 0.3, 0.3], "pose": [0, 1, 0.3], "joint": hinge, "handle": [0, 0.1, 0]}
    objects = {"table": TABLE, "sock": cube(0.5), "door": door, "drum": {"box": [0.2, 0.2, 0.1], "pose": [0.5, 0.4, 0]}}
    data = {"robot": "panda", "domain": "laundry.pddl", "objects": objects, "goal": "(dry sock)"}
    *preparations, last = solve(grounded(task_from_dict(data, tmp_path)))
    assert (sorted(preparations), last) == (["close door", "pick sock", "place sock drum"], "tumble sock")


@pytest.fixture
def hanoi(tmp_path):
    write(tmp_path, "hanoi.pddl", TOWERS.replace("shift", "move").replace("?d", "?disc"))
    write(tmp_path, "hanoi3.pddl", TWO_DISCS.replace("small", "d1"))
    return tmp_path


def test_the_example_binding_moves_the_scenes_bodies(hanoi):
    pegs = {f"p{number}": cube(0.4 + number / 10, box=[0.08, 0.08, 0.04]) for number in (1, 2, 3)}
    objects = {**pegs, "big": cube(0.5, level=1), "disc1": cube(0.5, level=2)}
    data = {"robot": "panda", "objects": objects, **yaml.safe_load(blocks("docs/domains.md", "yaml")[1])}
    symbolic = grounded(task_from_dict(data, hanoi))
    assert solve(symbolic) == ["move d1 big p2", "move big p1 p3", "move d1 p2 big"]
    assert symbolic.actions_named("move", ["d1", "big", "p2"])[0].skills[0].args == ("disc1",)


def test_a_domain_and_problem_alone_are_solved_with_no_motion(hanoi):
    plan = solved(task_from_dict({"robot": "panda", "domain": "hanoi.pddl", "problem": "hanoi3.pddl"}, hanoi), "auto")
    assert (steps_of(plan), plan.duration) == (["move d1 big p2", "move big p1 p3", "move d1 p2 big"], 0)


def test_the_example_entry_point_installs_a_skill(tmp_path, monkeypatch):
    [toml] = blocks("docs/domains.md", "toml")
    write(tmp_path, "mine-1.dist-info/METADATA", "Name: mine\nVersion: 1\n")
    write(tmp_path, "mine-1.dist-info/entry_points.txt", toml.replace("project.entry-points.", "").replace('"', ""))
    write(tmp_path, "my_package/skills.py", (REPOSITORY / "examples/press_button.py").read_text())
    monkeypatch.syspath_prepend(tmp_path)
    assert skill_named("press").__module__ == "my_package.skills"


def test_the_robot_init_command_uses_every_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(Folder().find(f"{PANDA}/urdf/panda.urdf", "test"), "my_robot.urdf.xacro")
    shutil.copy(Folder().find(f"{PANDA}/srdf/panda.srdf", "test"), "my_robot.srdf")
    write(tmp_path, "joint_limits.yaml", "joint_limits: {panda_joint1: {max_acceleration: 3}}")
    write(tmp_path, "moveit_controllers.yaml", CONTROLLERS)
    assert [tamp(*words) for words in commands("docs/robots.md")] == [0]
    robot = load_robot("my_robot.yaml")
    assert (robot.joints["panda_joint1"].acceleration, robot.controllers[0].name) == (3, "mine")
    assert frozenset(("panda_link0", "panda_link3")) in robot.disabled_pairs


def urdf_of(*joints):
    """From each joint's name, parent and child. Every link is a box, and every joint turns."""
    box = '<collision><geometry><box size="0.1 0.1 0.1"/></geometry></collision>'
    links = "".join(f'<link name="{link}">{box}</link>' for link in ("base", *(child for *_, child in joints)))
    joint = '<joint name="{}" type="revolute"><parent link="{}"/><child link="{}"/>'
    joint += '<limit lower="-3" upper="3"/></joint>'
    return f'<robot name="r">{links}{"".join(joint.format(*each) for each in joints)}</robot>'


def test_the_example_robot_file_loads(tmp_path):
    arm = ["lift", "shoulder", "elbow", "wrist_1", "wrist_2", "wrist_3"]
    links = ["base", *(f"{joint}_link" for joint in arm[:-1]), "palm"]
    others = [("finger", "palm", "left_pad"), ("thumb", "palm", "right_pad"), ("head_pan", "base", "head")]
    urdf = urdf_of(*zip(arm, links[:-1], links[1:], strict=True), *others)
    write(tmp_path, "my_description/urdf/my_robot.urdf.xacro", urdf)
    [text] = blocks("docs/robots.md", "yaml")
    robot = load_robot(write(tmp_path, "my_robot.yaml", text))
    assert robot.driven == ("odom_x", "odom_y", "odom_t", *arm, "finger", "head_pan")
    assert (robot.joints["elbow"].upper, robot.joints["odom_x"].velocity) == (2.6, 0.3)
    assert robot.disabled_pairs == {frozenset(("palm", "wrist_2_link"))}
