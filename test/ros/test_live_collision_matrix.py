"""What a running robot's SRDF and collision matrix may allow, and what stays checked."""

import pytest
from formats.samples import OUTSIDE
from scene_messages import box, matrix, scene

from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.srdf import parse_srdf
from tamp_planner.model.pose import identity
from tamp_planner.ros.scene.planning_scene import PlanningScene
from tamp_planner.ros.scene.snapshot import snapshot

HSR = load_robot("hsr")
FINGER_AND_BUMPER = ("base_f_bumper_link", "hand_l_distal_link")
CABLE = """<link name="cable"><collision><geometry><sphere radius="0.02"/></geometry></collision></link>
<joint name="tie" type="fixed"><parent link="hand_palm_link"/><child link="cable"/></joint></robot>"""


def srdf(*pairs):
    return "<robot>" + "".join(f'<disable_collisions link1="{a}" link2="{b}"/>' for a, b in pairs) + "</robot>"


def unchecked(robot, pairs, defaults=None):
    """With a box in the scene, and a matrix that allows the pairs."""
    names = sorted({name for pair in pairs for name in pair})
    allowed = matrix(names, {*pairs, *(pair[::-1] for pair in pairs)}, defaults)
    source = PlanningScene("odom", lambda frame: identity())
    source.apply(scene(box("mat"), allowed_collision_matrix=allowed))
    task = snapshot(source, robot, robot.home, identity(), ())
    return task.scene.allowed_contacts | task.robot.disabled_pairs


def test_neither_the_srdf_nor_the_matrix_undoes_the_robot_files_list():
    live = robot_from_description(HSR.description, srdf(FINGER_AND_BUMPER))
    assert frozenset(FINGER_AND_BUMPER) not in live.disabled_pairs
    for robot in (HSR, live):
        assert frozenset(FINGER_AND_BUMPER) not in unchecked(robot, [FINGER_AND_BUMPER])
        assert frozenset(FINGER_AND_BUMPER) not in unchecked(robot, [], {"base_f_bumper_link": True})


def test_objects_and_links_that_the_robot_file_does_not_know_may_be_allowed():
    pairs = [("mat", "base_link"), ("cable", "base_link"), ("cable", "mat")]
    live = robot_from_description(HSR.description.replace("</robot>", CABLE), srdf(("cable", "head_tilt_link")))
    assert {*map(frozenset, pairs), frozenset(("cable", "head_tilt_link"))} <= unchecked(live, pairs)
    assert not {*map(frozenset, pairs)} & unchecked(live, [])


def test_a_robot_file_with_no_list_or_with_neighbours_left_out_relies_on_the_live_one(tmp_path):
    panda, path = load_robot("panda"), tmp_path / "mine.yaml"
    text = (shipped_folder() / "config/panda.yaml").read_text().partition("disabled_pairs:")[0]
    neighbours, apart = ("panda_link1", "panda_link2"), ("panda_link0", "panda_link2")
    path.write_text(text)
    live = robot_from_description(panda.description, srdf(neighbours), str(path))
    assert {frozenset(neighbours), frozenset(apart)} <= unchecked(live, [apart])
    path.write_text(text + "disabled_pairs: {panda_link0: [panda_link1], panda_link2: [panda_link3]}")
    found = unchecked(load_robot(path), [neighbours, apart])
    assert frozenset(neighbours) in found and frozenset(apart) not in found


@pytest.mark.outside
def test_toyotas_srdf_changes_no_pair_of_the_shipped_links():
    text = (OUTSIDE / "robots/hsr/hsrb.srdf").read_text()
    theirs = parse_srdf(text, "hsrb.srdf").disabled_pairs
    assert frozenset(FINGER_AND_BUMPER) in theirs
    found = unchecked(robot_from_description(HSR.description, text), list(map(tuple, theirs)))
    moving = {pair for pair in found if all(map(HSR.links.get, pair)) and len({HSR.movers[x] for x in pair}) == 2}
    assert moving <= HSR.disabled_pairs
