"""A goal's `task` text over a live scene, and what it may read."""

from dataclasses import replace

import pytest
from formats.samples import OLD_SCENE, ROBOT, TASK, URDF, obj_text, tote, write

from tamp_planner.formats.live_task import Annotations
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import rotation, translation
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Source, Task

PARTS = (Part(Box((0.1, 0.1, 0.1))),)


def live(goal=None, **poses):
    robot = load_robot("hsr")
    bodies = {name: Body(name, PARTS, pose) for name, pose in poses.items()}
    return Task(robot, Scene(bodies), {**robot.home, "odom_x": 3.0}, goal)


def test_what_is_measured_wins_and_the_text_adds_the_rest():
    task = Annotations(TASK).apply(live(Source("(open drawer)"), CAFÉ=translation((1, 2, 3))))
    cup = task.scene.bodies["CAFÉ"]
    assert (cup.parts is PARTS, cup.pose[:3, 3].tolist(), cup.movable, cup.max_tilt) == (True, [1, 2, 3], True, 0.2)
    assert (task.start["odom_x"], task.goal.text) == (3, "(open drawer)")
    assert {"table", "drawer"} < set(task.scene.bodies) and "inside" in task.scene.regions


def test_empty_text_changes_nothing():
    scene = live(cup=translation((1, 0, 0)))
    assert Annotations("").apply(scene).scene.bodies["cup"] is scene.scene.bodies["cup"]


def test_a_drawers_value_follows_its_live_pose():
    notes = Annotations(TASK)
    for y, value in ((1.5, 0), (1.3, 0.2), (1.51, 0)):
        drawer = notes.apply(live(drawer=translation((0, y, 0.5)))).scene.bodies["drawer"]
        assert (drawer.joint.value, drawer.present_pose[1, 3]) == pytest.approx((value, y))


def test_a_door_with_no_given_pose_is_closed_where_it_is_first_seen():
    notes = Annotations("objects: {door: {joint: {type: revolute, axis: [0, 0, 1], open: -3.5}, handle: [1, 0, 0]}}")
    poses = [translation((1, 2, 0)) @ rotation((0, 0, 1), angle) for angle in (0.5, -2.8)]
    assert [notes.apply(live(door=pose)).scene.bodies["door"].joint.value for pose in poses] == pytest.approx([0, -3.3])


def test_a_body_that_leaves_the_scene_stays_gone_with_its_regions():
    notes = Annotations(TASK)
    notes.apply(live(drawer=translation((0, 1.5, 0.5))))
    later = notes.apply(live(ball=translation((0, 0, 1)))).scene
    assert (set(later.bodies), later.regions) == ({"table", "Café", "ball"}, {})


def test_text_for_another_robot_or_an_unknown_object_is_refused():
    with pytest.raises(InvalidRequest, match="task is for panda, but the robot is hsr"):
        Annotations("robot: panda").apply(live())
    with pytest.raises(InvalidRequest, match=r"task:1: unknown object 'cop' .*'cup'"):
        Annotations("objects: {cop: {movable: true}}").apply(live(cup=translation((1, 0, 0))))


def test_a_whole_task_can_stand_alone():
    assert Annotations(TASK).stands_alone and not Annotations("robot: hsr").stands_alone
    task = Annotations(TASK).alone("(open drawer)")
    assert (task.goal.text, task.start["odom_x"]) == ("(open drawer)", 0.5)


@pytest.fixture
def folders(tmp_path):
    for folder in ("open", "open_not"):
        for name, text in {
            "a.scene": OLD_SCENE,
            "a.obj": obj_text(tote()),
            "a.pddl": "()",
            "gantry.urdf": URDF,
        }.items():
            write(tmp_path, f"{folder}/{name}", text)
        write(tmp_path, f"{folder}/a.yaml", ROBOT)
    (tmp_path / "open/link").symlink_to(tmp_path / "open_not")
    return tmp_path


def read_all(text, folders):
    notes = Annotations(text, folders)
    return notes.apply(replace(live(), robot=notes.robot(load_robot("hsr"))))


@pytest.mark.parametrize(
    "text", ["scene: {}a.scene", "domain: {}a.pddl", "objects:\n a:\n  mesh: {}a.obj", "robot: {}a.yaml"]
)
def test_files_are_read_only_under_the_listed_folders(folders, text):
    allowed = [folders / "other", folders / "open"]
    assert read_all(text.format(""), allowed) and read_all(text.format(f"{folders}/open/"), allowed)
    for prefix in ("../open_not/", "link/", "LINK/", f"{folders}/open_not/", f"file://{folders}/open_not/"):
        with pytest.raises(InvalidRequest, match=r"outside the folders|cannot find"):
            read_all(text.format(prefix), allowed)
    with pytest.raises(InvalidRequest, match="none are listed"):
        read_all(text.format(f"{folders}/open/"), [])


def test_a_robot_file_cannot_lead_out_of_the_folders_or_run_xacro(folders):
    write(folders, "open/out.yaml", ROBOT.replace("gantry.urdf", "package://p/gantry.urdf\npackages: {p: ../open_not}"))
    with pytest.raises(InvalidRequest, match="outside the folders"):
        read_all("robot: out.yaml", [folders / "open"])
    write(folders, "open/gantry.urdf", URDF.replace("</robot>", '<xacro:property name="a" value="1"/></robot>'))
    with pytest.raises(InvalidRequest, match="xacro can run code"):
        read_all("robot: a.yaml", [folders / "open"])
