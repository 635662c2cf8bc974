from dataclasses import replace

import numpy as np
import pytest
from symbolic_tasks import KITCHEN, cube, grounded, solve, table_task

from tamp_planner.model.errors import InvalidRequest, Unsolvable
from tamp_planner.model.plan import Step
from tamp_planner.model.task import Held, JointGoal
from tamp_planner.skills.domain import with_movables


def plan_for(goal, *args, **options):
    return solve(grounded(table_task(goal, *args, **options)))


def test_added_actions_use_scene_names_without_declaring_them():
    symbolic = grounded(table_task("(cooked a)", domain=KITCHEN))
    assert solve(symbolic) == ["pick a", "place a sink", "wash a", "pick a", "place a stove", "cook a"]
    assert symbolic.actions_named("WASH", ["A"])[0].skills == ()
    (call,) = symbolic.actions_named("place", ["a", "sink"])[0].skills
    assert (call.skill, call.args, call.destination.support) == ("place", ("a", "sink"), "table")


@pytest.mark.parametrize(
    "goal", ["(on a table)", "(or (on a sink) (on b table))", "", "()", "(and)", "(closed drawer)"]
)
def test_a_goal_that_holds_needs_no_steps(goal):
    assert plan_for(goal) == []


def test_a_joint_goal_is_symbolically_met():
    assert solve(grounded(replace(table_task(""), goal=JointGoal({"panda_joint1": 0.5})))) == []


@pytest.mark.parametrize(
    "goal",
    [
        "(ON Cup_1 SINK)",
        "\ufeff; a comment ))\r\n(on\tcup_1\r\n sink) ; ((",
        '(on "Cup_1" sink)',
        "(not (not (on cup_1 sink)))",
    ],
)
def test_untidy_goals_give_the_tidy_plan_and_names_keep_their_spelling(goal):
    assert plan_for(goal, {"Cup_1": cube(0.5)}) == ["pick Cup_1", "place Cup_1 sink"]


@pytest.mark.parametrize(
    ("name", "written"),
    [("1", "1"), ("on", "on"), ("red cup", "red cup"), ("red cup", '"Red Cup"'), ("Café", "CAFE\u0301")],
)
def test_awkward_names(name, written):
    assert plan_for(f"(on {written} sink)", {name: cube(0.5)}) == [f"pick {name}", f"place {name} sink"]


def test_quantifiers_range_over_their_types():
    objects = {"a": cube(0.5, movable=True), "b": cube(0.6, movable=True), "fixed": cube(0.7)}
    assert sorted(plan_for("(forall (?o - movable) (on ?o sink))", objects))[2:] == ["place a sink", "place b sink"]
    assert plan_for("(forall (?j - articulated) (open ?j))") == ["open drawer"]
    assert plan_for("(exists (?r - region) (and (on a ?r) (not (on a table))))") == ["pick a", "place a inside"]


def test_a_body_is_uncovered_before_it_is_picked():
    plan = plan_for("(holding a)", {"a": cube(0.5), "b": cube(0.5, level=1, movable=True)})
    assert plan == ["pick b", "place b table", "pick a"]


def test_two_cubes_do_not_share_the_top_of_a_third_but_may_share_a_tray():
    objects = {"a": cube(0.5, movable=True), "b": cube(0.5, level=1, movable=True), "c": cube(0.6)}
    assert plan_for("(on c a)", objects) == ["pick b", "place b table", "pick c", "place c a"]
    objects["a"]["box"] = [0.15, 0.15, 0.04]
    assert plan_for("(on c a)", objects) == ["pick c", "place c a"]


def test_stacking_is_grounded_only_where_it_is_mentioned():
    task = table_task("(on a sink)", {"a": cube(0.5), "tray": cube(1.0, box=[0.3, 0.3, 0.04], movable=True)})
    assert not grounded(task).actions_named("place", ["a", "tray"])
    assert grounded(task, every_destination=True).actions_named("place", ["a", "tray"])


def test_a_named_pose_on_a_movable_body_waits_for_that_body():
    poses = {"low": [1.0, 0, 0.02], "high": [1.0, 0, 0.06]}
    assert plan_for("(and (at b high) (at a low))", poses=poses) == ["pick a", "place a table", "pick b", "place b a"]


def test_opening_a_drawer_moves_what_lies_in_it():
    symbolic = grounded(table_task("(open drawer)", {"a": cube(-1, pose=[-1, 0, 0.33], movable=True)}))
    opened = symbolic.apply(symbolic.initial, symbolic.actions_named("open", ["drawer"])[0])
    assert symbolic.atoms(symbolic.initial & ~opened) == {("closed", "drawer"), ("unmoved", "drawer"), ("unmoved", "a")}


def test_a_held_body_is_put_down_first():
    task = replace(table_task("(on a sink)"), held=Held("b", "panda_hand", np.eye(4)))
    assert solve(grounded(task))[1:] == ["pick a", "place a sink"]


def test_facts_carry_over_to_replanning():
    task = table_task("(cooked a)", domain=KITCHEN)
    done = [Step("pick", ("a",)), Step("place", ("a", "sink")), Step("wash", ("a",))]
    facts = grounded(task).facts_after(done)
    assert facts == {("washed", "a")}
    assert solve(grounded(replace(task, facts=facts))) == ["pick a", "place a stove", "cook a"]


def test_the_unmet_part_of_a_goal_is_put_in_words():
    symbolic = grounded(table_task("(and (on a table) (not (on b table)) (or (on a sink) (on a stove)))"))
    assert symbolic.unmet_goal(symbolic.initial) == "(not (on b table))"
    picked = symbolic.apply(symbolic.initial, symbolic.actions_named("pick", ["b"])[0])
    assert symbolic.unmet_goal(picked) == "(or (on a sink) (on a stove))"


@pytest.mark.parametrize(
    ("goal", "movable"),
    [
        ("(on a b)", {"a"}),
        ("(cooked b)", {"b"}),
        ("(exists (?s - region) (on a ?s))", {"a"}),
        ("(exists (?o) (on ?o sink))", set()),
        ("(forall (?o) (imply (or (= ?o a) (= ?o b)) (cooked ?o)))", {"a", "b"}),
        ("(forall (?o) (imply (not (= ?o table)) (not (on ?o sink))))", set()),
        ("(not (on drawer table))", set()),
    ],
)
def test_the_goal_decides_what_is_movable(goal, movable):
    bodies = with_movables(table_task(goal, domain=KITCHEN)).scene.bodies
    assert {name for name, body in bodies.items() if body.movable} == movable
    assert all(body.movable is not None for body in bodies.values())


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("(and (on a sink) (burnt a))", r"reaches \(burnt a\)"),
        ("(on bolted sink)", r"\(on bolted sink\): 'bolted' is not movable"),
        ("(cooked bolted)", r"reaches \(cooked bolted\)"),
        ("(and (on a sink) (on a stove))", "exclude each other"),
        ("(and (holding a) (holding b))", "exclude each other"),
        ("(and (open drawer) (closed drawer))", "exclude each other"),
        ("(and (on a b) (on b a))", "no bottom"),
        ("(and (on a sink) (not (on a sink)))", "contradicts itself"),
    ],
)
def test_an_unreachable_goal_is_named(goal, message):
    objects = {"a": cube(0.5), "b": cube(0.6), "bolted": cube(0.7, movable=False)}
    with pytest.raises(Unsolvable, match=message):
        grounded(table_task(goal, objects, domain=KITCHEN.replace("(:predicates", "(:predicates (burnt ?o)")))


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (
            "(and\n (on a snik))",
            r"task.yaml:8: unknown object or region 'snik' \(did you mean 'sink'\?\); valid.*stove",
        ),
        ("(onn a sink)", "task.yaml:7: unknown predicate 'onn'.*hand-empty"),
        ("(unmoved a)", "unknown predicate"),
        ("(on a)", "'on' takes 2 arguments, but is given 1"),
        ("(open a)", "unknown drawer or door 'a'; valid choices: drawer"),
        ("(at a sink)", "unknown pose 'sink'"),
        ("(on ?x sink)", r"unknown variable '\?x'"),
        ("(forall (?x - movabel) (on ?x sink))", "unknown type 'movabel'"),
        ("(and (on a sink)", r"'\(and' is never closed"),
        ("(on a sink))", "closes nothing"),
        ("on a sink", "in brackets"),
        ("(not (on a sink) (on b sink))", r"expected \(not CONDITION\)"),
    ],
)
def test_a_faulty_goal_gets_its_line_and_cause(goal, message):
    with pytest.raises(InvalidRequest, match=message):
        grounded(table_task(goal))
