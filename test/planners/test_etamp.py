import runpy
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from small_tasks import after_asking, picks_of, shipped, solved, steps_of

from tamp_planner import plan
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.model.pose import translation
from tamp_planner.planners.etamp import Stream, register_stream, registry
from tamp_planner.planners.etamp.built_in_streams import BUILT_IN
from tamp_planner.planners.etamp.expansion import expand, retrace
from tamp_planner.planners.etamp.search import reward
from tamp_planner.planners.etamp.tree import farthest, widens
from tamp_planner.skills.skill import Cause, Refusal

ROOT = Path(__file__).parents[2]
EXAMPLE = runpy.run_path(str(ROOT / "examples/grid_stream.py"))
ONE_CUBE = EXAMPLE["TASK"].replace("(and (on a tray) (on b tray) (on c tray))", "(on a tray)")

by_etamp = partial(solved, algorithm="etamp")


@pytest.fixture(autouse=True)
def no_streams_left_registered(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})


def test_expansion_adds_one_layer_of_streams_a_level():
    kinds = [{fact[0] for fact in expand([("takes", "cup")], BUILT_IN[:2] + BUILT_IN[3:], level)} for level in range(5)]
    assert [later - earlier for earlier, later in pairwise(kinds)] == [
        {"direction"},
        {"choice"},
        {"kinematics"},
        {"motion"},
    ]


def test_retracing_keeps_only_the_streams_behind_the_motion():
    def names(*given, streams=BUILT_IN):
        return [instance.stream.name for instance in retrace([given], streams, 6).instances]

    tail = ["inverse-kinematics", "plan-motion"]
    assert names("takes", "cup") == ["sample-grasp-direction", "sample-grasp", *tail]
    assert names("place", "cup", "Tray", streams=(EXAMPLE["GRID"], *BUILT_IN)) == ["grid", "placement-at", *tail]
    assert names("place", "cup", "shelf", streams=(EXAMPLE["GRID"], *BUILT_IN)) == ["sample-choice", *tail]
    with pytest.raises(InvalidRequest, match="max_level"):
        retrace([("takes", "cup")], BUILT_IN, 2)


@pytest.mark.parametrize(
    ("certified", "kind", "message"),
    [("(p ?a)", "continuous", "no output"), ("(p ?b", "continuous", "never closed"), ("(p ?b)", "smooth", "kind")],
)
def test_a_faulty_stream_is_refused(certified, kind, message):
    with pytest.raises(InvalidRequest, match=message):
        Stream("mine", "(q ?a)", certified, print, kind)


def test_the_laws_of_the_tree():
    assert [visits for visits in range(1, 20) if widens(visits, 0.5)] == [1, 4, 9, 16]
    assert farthest(np.array([[0.1], [0.5], [0.8]]), np.array([[0.0], [1.0]])) == 1
    assert (
        reward(0, 0, False) < reward(0.5, 9, False) < reward(0.5, 3, False) < reward(1, 99, True) < reward(1, 9, True)
    )


@pytest.mark.parametrize("settings", [{}, {"pruning": False, "more_skeletons": False}], ids=["default", "paper"])
def test_blockers_that_the_goal_does_not_name_are_moved_first(settings):
    order = picks_of(by_etamp(shipped("transport_3_1"), settings=settings))
    assert order.index("tallest") < order.index("tall") < len(order) - 1
    assert order[-1] == "target"


def test_one_skeleton_is_not_enough_unless_more_come_on_demand():
    task = shipped("transport_2_1")
    alone = plan(task, "etamp", settings={"k": 1, "more_skeletons": False}, cancelled=after_asking(40))
    assert alone.status is Status.CANCELLED
    assert picks_of(by_etamp(task, settings={"k": 1})) == ["tall", "target"]


def test_a_regrasp_is_found_and_a_seed_repeats_it():
    first, second = (by_etamp(shipped("regrasp_1_2"), seed=3) for _ in range(2))
    assert picks_of(first).count("block") >= 2
    assert plan_to_dict(first)["steps"] == plan_to_dict(second)["steps"]


@pytest.mark.parametrize("name", ["kitchen_5_1", "nonmonotonic_2_1", "hsr_clearing_1_1"])
def test_longer_tasks(name):
    by_etamp(shipped(name))


def test_the_body_is_detected_before_each_pick_on_its_way_from_drawer_to_shelf():
    actions = [step.action for step in by_etamp(shipped("hsr_drawer_to_shelf_1_1")).steps]
    assert len(actions) >= 6
    assert actions == ["detect", "pick", "place"] * (len(actions) // 3)


def test_improving_returns_the_cheapest_plan():
    costs = []
    result = by_etamp(
        shipped("transport_2_1"),
        improve_time=200,
        progress=lambda _, cost: cost and costs.append(cost),
        cancelled=lambda: len(costs) >= 3,
    )
    assert result.cost == costs[-1] < costs[0]


def test_the_example_stream_puts_bodies_in_slots():
    register_stream(EXAMPLE["GRID"])
    task = task_from_text(EXAMPLE["TASK"])
    joints, offsets, spots = dict(task.start), {}, set()
    for segment in (segment for step in by_etamp(task).steps for segment in step.segments):
        hand = task.robot.link_poses(joints)["panda_hand"]
        if hasattr(segment, "times"):
            joints.update(zip(segment.joints, segment.positions[-1], strict=True))
        elif hasattr(segment, "link"):
            offsets[segment.body] = np.linalg.inv(hand) @ task.scene.bodies[segment.body].pose
        elif hasattr(segment, "body"):
            spots.add(tuple((hand @ offsets[segment.body])[:2, 3].round(2)))
    assert len(spots) == 3
    assert spots < {(x, y) for x in (0.44, 0.56) for y in (0.19, 0.31)}


def test_a_discrete_stream_is_tried_to_its_end():
    off_the_tray = [translation((0.5, -0.1 * index, 0.0203)) for index in range(4)]
    poses = [*off_the_tray, translation((0.5, 0.25, 0.0203))]
    register_stream(Stream("list", "(place ?b tray)", "(pose ?b tray ?p)", lambda *_: poses, "discrete"))
    assert picks_of(by_etamp(task_from_text(ONE_CUBE), settings={"k": 1, "more_skeletons": False})) == ["a"]


def test_a_stream_that_always_fails_is_never_worked_around():
    def refuse(context, body):
        raise Refusal(Cause.NO_ROOM)

    register_stream(Stream("never", "(place ?b tray)", "(pose ?b tray ?p)", refuse))
    assert plan(task_from_text(ONE_CUBE), "etamp", cancelled=after_asking(30)).status is Status.CANCELLED


def test_a_goal_that_only_search_shows_impossible_is_unsolvable(tmp_path):
    (tmp_path / "coin.pddl").write_text(
        "(define (domain coin) (:predicates (spent) (has ?o))"
        " (:action buy :parameters (?o) :precondition (not (spent)) :effect (and (spent) (has ?o))))"
    )
    task = task_from_text(ONE_CUBE.replace("(on a tray)", "(and (has a) (has b))\ndomain: coin.pddl"), tmp_path)
    assert plan(task, "etamp").status is Status.UNSOLVABLE


@pytest.mark.parametrize("settings", [{"k": 0}, {"widening": 2}, {"max_level": 1}])
def test_bad_settings_are_named(settings):
    result = plan(task_from_text(ONE_CUBE), "etamp", settings=settings)
    assert result.status is Status.INVALID_REQUEST
    assert next(iter(settings)) in result.message


@pytest.mark.parametrize("seed", range(3))
def test_the_far_table_is_used_when_the_near_one_is_full(seed):
    task = task_from_text(
        """
        robot: panda
        objects:
          floor: {box: [0.8, 1.6, 0.04], pose: [0.55, 0, -0.02]}
          cup: {cylinder: {radius: 0.03, height: 0.08}, pose: [0.5, -0.3, 0.04]}
          crate: {box: [0.14, 0.14, 0.1], pose: [0.5, -0.1, 0.05]}
        regions:
          near: {parent: floor, pose: [-0.05, -0.1, 0.02], size: [0.15, 0.15]}
          far: {parent: floor, pose: [-0.05, 0.4, 0.02], size: [0.15, 0.15]}
        goal: (exists (?table - region) (on cup ?table))
        """
    )
    assert steps_of(by_etamp(task, seed=seed)) == ["pick cup", "place cup far"]
