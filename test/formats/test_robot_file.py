import math

import pytest
from formats.samples import CONTROLLERS, OUTSIDE, ROBOT, URDF, stl_bytes, tote, write

from tamp_planner.formats.cache import cached
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.moveit_config import load_controllers, read_controllers, read_joint_limits
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.srdf import parse_srdf
from tamp_planner.formats.xacro_file import read_description
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS, Controller, Mimic


def gantry(folder, robot=ROBOT, urdf=URDF):
    write(folder, "gantry.urdf", urdf)
    return load_robot(write(folder, "gantry.yaml", robot))


def test_limits_are_the_narrowest_of_hard_soft_and_the_robot_files(tmp_path):
    robot = gantry(tmp_path)
    lift, turn = robot.joints["lift"], robot.joints["turn"]
    assert robot.driven == ("turn", "lift", "finger")
    assert (lift.lower, lift.upper, lift.velocity, lift.acceleration) == (0.12, 0.5, 0.2, 0.4)
    assert (turn.upper, turn.axis, turn.velocity) == (math.inf, (0, 0, 1), 0.5)
    assert robot.home == {"turn": 0, "lift": 0.12, "finger": 0.04}


def test_a_joint_that_nothing_drives_is_fixed_where_it_rests_or_is_locked(tmp_path):
    assert gantry(tmp_path).joints["mast"].kind == "fixed"
    assert gantry(tmp_path).link_poses({})["flag"][2, 3] == 0.2
    assert gantry(tmp_path, ROBOT + "locked: {mast: 0.7}").link_poses({})["flag"][2, 3] == 0.7


def test_a_chain_of_mimic_joints_follows_the_driven_one(tmp_path):
    robot = gantry(tmp_path, ROBOT + "mimic: {mast: {joint: thumb, multiplier: 2, offset: 0.5}}")
    assert robot.joints["mast"].mimic == Mimic("finger", -2, 0.5)


def test_a_mobile_base_hangs_from_its_odometry_frame(tmp_path):
    robot = gantry(tmp_path, ROBOT + "base: {frame: map}")
    palm = robot.link_poses(dict(zip(BASE_JOINTS, (1, 2, math.pi / 2), strict=True)))["palm"]
    assert (robot.root, robot.driven[:3]) == ("map", BASE_JOINTS)
    assert palm[:3, 3] == pytest.approx([1, 2.2, 0.12])


def test_the_same_robot_comes_back_until_its_files_change(tmp_path):
    first = gantry(tmp_path)
    assert gantry(tmp_path) is first
    assert gantry(tmp_path, urdf=URDF.replace('upper="0.5"', 'upper="0.4"')).joints["lift"].upper == 0.4


def test_xacro_with_arguments_includes_and_package_meshes(tmp_path):
    write(tmp_path, "vendor/foot.stl", stl_bytes(tote()))
    write(tmp_path, "vendor/sizes.xacro", '<robot xmlns:xacro="x"><xacro:property name="top" value="0.2"/></robot>')
    head = '<robot name="g" xmlns:xacro="x"><xacro:include filename="$(find parts)/sizes.xacro"/>'
    urdf = URDF.replace('<robot name="gantré">', head).replace('upper="0.5"', 'upper="${top + $(arg more)}"')
    urdf = urdf.replace('<box size="0.2 0.2 0.1"/>', '<mesh filename="package://parts/foot.stl" scale="2 2 2"/>')
    robot = gantry(tmp_path, ROBOT + "packages: {parts: vendor}\nxacro_args: {more: 0.1}", urdf)
    assert robot.joints["lift"].upper == pytest.approx(0.3)
    assert robot.links["foot"][0].outline().max(axis=0) == pytest.approx([0.3, 0.2, 0.2])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[lift, turn]", "[lift, trun]", r"gantry.yaml:4: unknown joint 'trun'"),
        ("[lift, turn]", "[lift, mast]", "mast: not between the base and palm"),
        ("[one, other]", "[one, flag]", "needs a collision shape"),
        ("open: 0.04", "open: 0.08", "gantry.yaml:6: open: 0.08 is outside the range of finger"),
        ("closing: [0, 1, 0]", "closing: [1, 1, 0]", "right angles"),
        ("upper: 0.9", "upper: 0.05", "leave nothing of the range"),
        ('<child link="flag"/>', '<child link="flags"/>', r"gantry.urdf:\d+: unknown link 'flags'"),
        ('<child link="flag"/>', '<child link="one"/>', "one root link"),
        ('<parent link="foot"/><child link="post"/>', '<parent link="palm"/><child link="post"/>', "loop"),
        ('xyz="0.2 0 0"', 'xyz="0,2 0 0"', "gantry.urdf:11: .*point, not a comma"),
        ('mimic joint="finger"', 'mimic joint="thumb"', "mimic joints form a loop"),
        ("</robot>", "", "not valid XML"),
        ("<robot ", '<!DOCTYPE r [<!ENTITY a "b">]><robot ', "entities are not allowed"),
    ],
)
def test_a_mistake_in_a_robot_file_or_urdf_is_named(tmp_path, old, new, message):
    with pytest.raises(InvalidRequest, match=message):
        gantry(tmp_path, ROBOT.replace(old, new), URDF.replace(old, new))


def test_a_live_description_wins_and_borrows_the_shapes_that_it_cannot_find():
    shipped = load_robot("panda")
    text = shipped.description.replace("example-robot-data", "franka_description").replace("0.333", "0.433")
    camera = '<link name="camera"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>'
    camera += '<joint name="mount" type="fixed"><parent link="panda_hand"/><child link="camera"/></joint>'
    live = robot_from_description(text.replace("</robot>", camera + "</robot>"))
    assert live.link_poses({})["panda_link1"][2, 3] == pytest.approx(0.433)
    assert (live.name, live.driven, live.links["panda_link3"]) == (
        "panda",
        shipped.driven,
        shipped.links["panda_link3"],
    )
    assert frozenset(("camera", "panda_link6")) in live.disabled_pairs
    assert frozenset(("camera", "panda_link1")) not in live.disabled_pairs
    assert robot_from_description(shipped.description) is shipped


def test_a_live_description_may_already_have_the_base_joints():
    shipped = load_robot("hsr")
    chain = [("odom_y", "odom", "yx"), ("odom_x", "yx", "xt"), ("odom_t", "xt", "base_footprint")]
    joint = '<link name="{1}"/><joint name="{0}" type="continuous"><parent link="{1}"/><child link="{2}"/></joint>'
    live = robot_from_description(
        shipped.description.replace("</robot>", "".join(joint.format(*j) for j in chain) + "</robot>")
    )
    values = {"odom_x": 1, "odom_y": 2, "odom_t": 3}
    assert live.link_poses(values)["hand_palm_link"] == pytest.approx(shipped.link_poses(values)["hand_palm_link"])


def test_an_unknown_live_robot_is_refused_until_it_has_a_robot_file(tmp_path):
    with pytest.raises(InvalidRequest, match="tamp robot init"):
        robot_from_description(URDF)
    gantry(tmp_path)
    srdf = '<robot><disable_collisions link1="palm" link2="post"/></robot>'
    assert (
        frozenset(("palm", "post")) in robot_from_description(URDF, srdf, str(tmp_path / "gantry.yaml")).disabled_pairs
    )


def test_a_moveit_controller_list_gives_each_joint_one_controller(tmp_path):
    panda = load_robot("panda")
    assert [vars(each) for each in load_controllers(write(tmp_path, "c.yaml", CONTROLLERS), panda)] == [
        vars(Controller("mine", "FollowJointTrajectory", "mine/follow_joint_trajectory", panda.arms[0].joints)),
        vars(Controller("hand", "GripperCommand", "hand/gripper_action", ("panda_finger_joint1",), 20, 2)),
    ]
    with pytest.raises(InvalidRequest, match="no controller here drives a joint of hsr"):
        load_controllers(tmp_path / "c.yaml", load_robot("hsr"))


def test_joints_that_a_list_omits_keep_the_robot_files_controllers(tmp_path):
    text = "controller_list: [{name: neck, type: FollowJointTrajectory, joints: [head_pan_joint, head_tilt_joint]}]"
    names = [each.name for each in load_controllers(write(tmp_path, "c.yaml", text), load_robot("hsr"))]
    assert names == ["neck", "omni_base_controller", "arm_trajectory_controller", "gripper_controller"]


def test_a_limit_whose_flag_is_false_is_no_limit(tmp_path):
    text = "joint_limits: {a: {max_velocity: 2, has_acceleration_limits: false, max_acceleration: 5}}"
    assert read_joint_limits(write(tmp_path, "l.yaml", text)) == {"a": {"velocity": 2}}


def test_a_damaged_cache_entry_is_computed_again(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert [cached("r", b"c", lambda: [1]), cached("r", b"c", lambda: [2]), cached("r", b"d", lambda: [3])] == [
        [1],
        [1],
        [3],
    ]
    for path in tmp_path.glob("*/*/*"):
        path.write_text(path.read_text().replace("[1]", "[7]"))
    assert cached("r", b"c", lambda: [4]) == [4]


@pytest.mark.outside
def test_every_published_configuration_is_read():
    files = [path for folder in ("robot_configs", "robots") for path in (OUTSIDE / folder).glob("*/*")]
    for path in (path for path in files if path.suffix == ".yaml"):
        assert (read_controllers if "controllers" in path.name else read_joint_limits)(path), path
    for path in (path for path in files if path.suffix == ".srdf"):
        srdf = parse_srdf(read_description(path, Folder(), {}), str(path))
        assert srdf.disabled_pairs, path
    assert len(files) > 25


@pytest.mark.outside
def test_urs_xacro_srdf_is_read(tmp_path):
    (tmp_path / "srdf").symlink_to(OUTSIDE / "robot_configs/ur_ros2")
    text = read_description(
        tmp_path / "srdf/ur.srdf.xacro", Folder(packages={"ur_moveit_config": tmp_path}), {"name": "ur"}
    )
    assert frozenset(("wrist_2_link", "wrist_3_link")) in parse_srdf(text, "ur").disabled_pairs
