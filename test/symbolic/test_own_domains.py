from dataclasses import replace

import pytest
from symbolic_tasks import KITCHEN, TOWERS, TWO_DISCS, cube, grounded, nogoods, solve, table_task

from tamp_planner.model.errors import InvalidRequest, Unsolvable
from tamp_planner.model.plan import Step

NAMES = {"small": "Top", "big": "Base", "p1": "table", "p2": "sink", "p3": "stove"}
SHIFT = {"shift": "(pick ?d) (place ?d ?to)"}


def towers(skills=SHIFT, names=NAMES, goal=None, **more):
    return table_task(goal, {"Base": cube(1), "Top": cube(1, level=1), **more}, TOWERS, TWO_DISCS, skills, names)


def test_skills_bind_an_unchanged_domain_to_the_scene():
    symbolic = grounded(towers())
    assert solve(symbolic) == ["shift small big p2", "shift big p1 p3", "shift small p2 big"]
    action = symbolic.actions_named("shift", ["small", "big", "p2"])[0]
    assert [(call.skill, call.args) for call in action.skills] == [("pick", ("Top",)), ("place", ("Top", "sink"))]
    after = symbolic.atoms(symbolic.apply(symbolic.initial, action))
    assert {("on", "Top", "sink"), ("hand-empty",)} <= after
    assert not {("on", "Top", "Base"), ("unmoved", "Top")} & after


def test_nogoods_work_on_the_geometric_atoms_of_a_bound_domain():
    symbolic = grounded(towers())
    plan = solve(symbolic, nogoods(symbolic, "shift small big p2", [("unmoved", "Top")]))
    assert plan[:2] == ["shift small big p3", "shift small p3 p2"]


def test_a_bound_goal_that_the_scene_rules_out_says_why():
    with pytest.raises(Unsolvable, match=r"\(on Base stove\): 'Base' is not movable"):
        grounded(towers(Base=cube(1, movable=False)))


def test_the_tasks_goal_wins_over_the_problems():
    assert solve(grounded(towers(goal="(on top p3)"))) == ["shift small big p3"]


def test_replanning_keeps_the_problems_unchanging_facts():
    facts = grounded(towers()).facts_after([Step("shift", ("small", "big", "p2"))])
    assert solve(grounded(replace(towers(Top=cube(0.5, 0.5)), facts=facts))) == [
        "shift big p1 p3",
        "shift small p2 big",
    ]


def test_unknown_skills_are_passed_on_and_unlisted_actions_move_nothing():
    domain = """(define (domain d) (:predicates (lit) (noted))
      (:action push :parameters (?b) :precondition (= ?b a) :effect (lit))
      (:action note :precondition (lit) :effect (noted)))"""
    symbolic = grounded(table_task("(noted)", domain=domain, skills={"PUSH": "(press ?b)"}))
    assert solve(symbolic) == ["push a", "note"]
    assert [[call[:2] for call in action.skills] for action in symbolic.actions] == [[("press", ("a",))], []]


def test_without_a_problem_a_domains_facts_start_as_the_geometry_has_them():
    domain = """(define (domain d) (:predicates (on ?x ?y))
      (:action put :parameters (?x ?from ?to - object) :precondition (on ?x ?from)
        :effect (and (not (on ?x ?from)) (on ?x ?to))))"""
    task = table_task("(on a sink)", domain=domain, skills={"put": "(pick ?x) (place ?x ?to)"})
    assert solve(grounded(task)) == ["put a table sink"]


def test_a_problem_gives_types_and_facts_to_added_actions():
    problem = "(define (problem p) (:objects a b - food) (:init (washed b)) (:goal (forall (?f - food) (cooked ?f))))"
    plan = solve(grounded(table_task(None, domain=KITCHEN, problem=problem)))
    assert (len(plan), "wash b" in plan) == (9, False)


def test_a_problem_about_nothing_in_the_scene_is_solved_on_its_own():
    assert len(solve(grounded(table_task(None, domain=TOWERS, problem=TWO_DISCS)))) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"skills": {"shfit": "(pick ?d)"}}, r"task.yaml:9: unknown action 'shfit' \(did you mean 'shift'"),
        ({"skills": {"shift": "(pick ?disc)"}}, r"task.yaml:9: unknown variable '\?disc'.*\?from"),
        ({"skills": {"shift": "(place ?d)"}}, r"expected \(place OBJECT SURFACE\)"),
        ({"names": {**NAMES, "p3": "stoev"}}, "names: p3: unknown scene name 'stoev'"),
        ({"names": {**NAMES, "p3": "sink"}}, "'p2' and 'p3' both stand for 'sink'"),
        ({"names": {k: v for k, v in NAMES.items() if k != "p2"}}, "unknown scene name 'p2'.*under `names`"),
        ({"skills": {}}, "domain.pddl:5: 'on' is read from the geometry.*`skills`"),
    ],
)
def test_a_faulty_binding_is_explained(options, message):
    with pytest.raises(InvalidRequest, match=message):
        grounded(towers(**options))
