import numpy as np
import pytest
from small_tasks import CUBE, TASKS, at_table, shipped, solved

from tamp_planner.formats.plan_file import plan_from_text, plan_to_text
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.mirror import Mirror, Party
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, Detach, Move
from tamp_planner.model.task import Clearances
from tamp_planner.motion import level_carrying
from tamp_planner.motion.path import subdivided
from tamp_planner.sampling.packing import lay_out


def tray(x, y):
    """Walls round a floor of this size, as one body."""
    walls = [{"box": [0.01, y, 0.03], "pose": [side * (x / 2 + 0.005), 0, 0.015]} for side in (1, -1)]
    walls += [{"box": [x, 0.01, 0.03], "pose": [0, side * (y / 2 + 0.005), 0.015]} for side in (1, -1)]
    return {"pose": [0.5, 0.3, 0], "shapes": [{"box": [x, y, 0.004], "pose": [0, 0, 0.002]}, *walls]}


def into_tray(x, y, cubes, **more):
    objects = {name: {**CUBE, "pose": [0.5, -0.1 - 0.15 * index, 0.025]} for index, name in enumerate(cubes)}
    inside = {"parent": "tray", "pose": [0, 0, 0.004], "size": [x, y]}
    goal = f"(and {' '.join(f'(on {name} inside)' for name in cubes)})"
    return at_table(goal, {**objects, "tray": tray(x, y)}, regions={"inside": inside}, **more)


def states_of(task, result):
    """The mirror, at close-set states all along a plan."""
    mirror = Mirror(task)
    for segment in (segment for step in result.steps for segment in step.segments):
        if isinstance(segment, Attach):
            mirror.attach(segment.body, segment.link)
        elif isinstance(segment, Detach):
            mirror.detach(segment.body)
        else:
            columns = [task.robot.driven.index(joint) for joint in segment.joints]
            for row in subdivided(segment.positions, 0.04) if isinstance(segment, Move) else [segment.positions]:
                state = mirror.state.copy()
                state[columns] = row
                mirror.go(state)
                yield mirror


def gap(mirror, one, body, within=0.3):
    return min((near.gap for near in mirror.contacts(one, Party("body", body), within)), default=within)


def most_tilt(task, result):
    poses = [mirror.pose(name) for mirror in states_of(task, result) for name in mirror.loads]
    return np.degrees(np.arccos(min(pose[2, 2] for pose in poses)))


def through_door(width, **more):
    """An HSR, whose base is 0.44 m across, must turn a corner through a door."""
    sides = [{"box": [0.1, 3, 2], "pose": [0, side * (1.5 + width / 2), 1]} for side in (1, -1)]
    goal, objects = {"joints": {"odom_x": 2, "odom_y": 1}}, {"wall": {"pose": [1, 0, 0], "shapes": sides}}
    start = {"base": [0, 1, 0]}
    task = {"robot": "hsr", "start": start, "objects": objects, "bounds": [-1, -2, 3, 2], "goal": goal, **more}
    return task_from_dict(task, TASKS)


@pytest.mark.parametrize(
    ("width", "more", "least"),
    [(0.9, {}, 0.075), (1.2, {"clearance": {"base": 0.2}}, 0.19), (0.58, {"clearance": 0.2}, 0.04)],
    ids=["by default", "as asked", "as far as the door allows"],
)
def test_a_base_keeps_away_from_a_door(width, more, least):
    task = through_door(width, **more)
    result = solved(task)
    assert min(gap(mirror, Party("link", "base_link"), "wall") for mirror in states_of(task, result)) > least
    assert least - 0.03 < result.margin.distance < (width - 0.43) / 2


@pytest.mark.parametrize("clearance", [0.02, 0.06])
def test_an_arm_keeps_its_clearance_and_reports_what_pybullet_measures(clearance):
    post = {"box": [0.04, 0.04, 0.55], "pose": [0.24, 0.24, 0.275]}
    task = at_table({"joints": {"panda_joint1": 1.6}}, {"post": post}, clearance={"arm": clearance})
    result = solved(task)
    links = [Party("link", link) for link in task.robot.links]
    least = min(gap(mirror, link, "post", 0.15) for mirror in states_of(task, result) for link in links)
    assert least > 0.9 * clearance
    assert (result.margin.obstacle, result.margin.distance) == ("post", pytest.approx(least, abs=0.005))


@pytest.mark.parametrize("algorithm", ["reachability_tree", "etamp", "tmit_star", "rlgp", "coopt"])
def test_cubes_keep_away_from_the_walls_of_a_roomy_tray(algorithm):
    task = into_tray(0.16, 0.32, ["cube", "second", "third"])
    *_, end = states_of(task, solved(task, algorithm))
    for name in ("cube", "second", "third"):
        beside = end.contacts(Party("body", name), Party("body", "tray"), 0.1)
        assert min(near.gap for near in beside if abs(near.normal[2]) < 0.5) > 0.012


@pytest.mark.parametrize("algorithm", ["reachability_tree", "etamp", "tmit_star", "rlgp", "coopt"])
@pytest.mark.parametrize("name", ["hsr_sorting_2_1", "pr2_pickplace_3_1"])
def test_loads_are_carried_level_unasked(name, algorithm):
    assert most_tilt(shipped(name), solved(shipped(name), algorithm)) < 8


def test_a_load_that_cannot_be_carried_level_is_carried_all_the_same(monkeypatch):
    monkeypatch.setattr(level_carrying, "POSTURES_TRIED", 0)
    task = shipped("hsr_clearing_1_1")
    assert most_tilt(task, solved(task)) > 45


def test_clearance_is_one_number_or_one_for_each_part():
    assert at_table(clearance=0.04).clearance == Clearances(0.04, 0.04)
    assert at_table(clearance={"arm": 0}).clearance == Clearances(arm=0)
    for wrong, words in ((30, "in metres"), ({"base": -0.1}, "from 0 to 1"), ({"arms": 0.1}, "arm")):
        with pytest.raises(InvalidRequest, match=words):
            at_table(clearance=wrong)


@pytest.mark.parametrize("seed", range(5))
def test_a_layout_shares_the_spare_room_out(seed):
    size, taken, shape = np.array([0.2, 0.1]), np.array([[-0.08, -0.02, -0.04, 0.02]]), np.array([[-1, -1, 1, 1]]) / 50
    ((x, y, _),), _ = lay_out(size, [shape], taken, np.random.default_rng(seed))
    assert min(0.1 - x - 0.02, x - 0.02 + 0.04, 0.05 - abs(y) - 0.02) > 0.025


def test_a_plan_reports_the_wall_beside_its_load_though_the_floor_is_the_same_body():
    block = {"box": [0.05, 0.05, 0.12], "pose": [0.5, -0.2, 0.06], "grasps": "top"}
    task = at_table("(at cube there)", {"cube": block, "tray": tray(0.2, 0.2)}, poses={"there": [0.571, 0.3, 0.064]})
    result = solved(task)
    assert (result.margin.step, result.margin.part, result.margin.obstacle) == (2, "cube", "tray")
    assert result.margin.distance == pytest.approx(0.004, abs=0.001)
    assert plan_from_text(plan_to_text(result)).margin == result.margin
    assert '"format": 1' in plan_to_text(result)
