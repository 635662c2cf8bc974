import itertools
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from symbolic_tasks import ground_classical, solve

from tamp_planner.model.errors import InvalidRequest, TampError, Unsolvable
from tamp_planner.model.task import Source

DOMAIN = """(define (domain post)
  (:requirements :adl :action-costs :derived-predicates)
  (:types parcel letter - item town)
  (:constants depot - town)
  (:predicates (at ?i - (either parcel letter) ?t - town) (van ?t - town) (loaded ?i - item)
    (road ?a ?b - town) (linked ?a ?b - town) (idle))
  (:functions (total-cost) - number (length ?a ?b - town) - number)
  (:derived (linked ?a ?b - town) (or (road ?a ?b) (exists (?c - town) (and (road ?a ?c) (linked ?c ?b)))))
  (:derived (idle) (not (exists (?i - item) (loaded ?i))))
  (:action drive :parameters (?a ?b - town)
    :precondition (and (van ?a) (road ?a ?b) (not (= ?a ?b)))
    :effect (and (not (van ?a)) (van ?b) (increase (total-cost) (length ?a ?b))
      (forall (?i - item) (when (loaded ?i) (and (not (at ?i ?a)) (at ?i ?b))))))
  (:action load :parameters (?i - (either parcel letter) ?t - town)
    :precondition (and (van ?t) (at ?i ?t) (idle) (imply (= ?t depot) (linked ?t far)))
    :effect (and (loaded ?i) (increase (total-cost) 1)))
  (:action unload :parameters (?i - item) :precondition (loaded ?i) :effect (not (loaded ?i))))"""
PROBLEM = """(define (problem round) (:domain post)
  (:objects near mid far - town box - parcel)
  (:init (van depot) (at box depot) (road depot near) (road near mid) (road mid far) (road depot mid)
    (= (total-cost) 0) (= (length depot near) 1) (= (length near mid) 1) (= (length mid far) 1)
    (= (length depot mid) 9))
  (:goal (and (at box far) (idle)))
  (:metric minimize (total-cost)))"""
PLAN = ["load box depot", "drive depot near", "drive near mid", "drive mid far", "unload box"]


def classical(domain=DOMAIN, problem=PROBLEM):
    return ground_classical(Source(domain, "d.pddl"), Source(problem, "p.pddl"))


def test_adl_costs_and_derived_predicates_together():
    assert solve(classical()) == PLAN
    assert len(solve(classical(problem=PROBLEM.replace("mid) 9", "mid) 1")))) == 4


def test_case_line_ends_and_comments_do_not_matter():
    def untidy(text):
        return "\ufeff; ))\r\n" + text.upper().replace("\n", " ; (\r\n\t")

    assert [step.lower() for step in solve(classical(untidy(DOMAIN), untidy(PROBLEM)))] == PLAN


def test_types_need_not_be_declared():
    domain = "(define (domain d) (:predicates (p ?x - thing)) (:action a :parameters (?x - thing) :effect (p ?x)))"
    assert solve(classical(domain, "(define (problem p) (:objects x - thing y) (:goal (p x)))")) == ["a x"]
    with pytest.raises(Unsolvable, match=r"\(p y\)"):
        classical(domain, "(define (problem p) (:objects x - thing y) (:goal (p y)))")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(:action unload", "(:durative-action unload", "d.pddl:17: durative actions are not supported"),
        ("(not (= ?a ?b))", "(> (length ?a ?b) 2)", "d.pddl:11: numeric fluents are not supported"),
        ("(not (= ?a ?b))", "(= (length ?a ?b) 2)", "d.pddl:11: numeric fluents"),
        ("(increase (total-cost) 1)", "(decrease (fuel) 1)", "d.pddl:16: numeric fluents"),
        ("(total-cost) 1)", "(total-cost) (* 2 3))", "d.pddl:16: numeric expressions"),
        ("(total-cost) 1)", "(total-cost) -1)", "d.pddl:16: a cost must be a number of at least 0"),
        ("(van depot)", "(at 10 (van depot))", "p.pddl:3: timed conditions and literals"),
        ("minimize", "maximize", "p.pddl:7: metrics other than"),
        ("(= (length near mid) 1)", "", r"d.pddl:12: .*no value for \(length near mid\)"),
        ("(road near mid)", "(road near mdi)", r"p.pddl:3: unknown object 'mdi' \(did you mean 'mid'"),
        (":precondition (loaded", ":precondtion (loaded", "d.pddl:17: unknown part of an action ':precondtion'"),
        ("(:action unload", "(:action load", "d.pddl:17: the action 'load' is defined twice"),
        ("(not (loaded ?i))", "(idle)", r"d.pddl:17: \(idle\) is derived"),
        (
            "(linked ?c ?b)",
            "(not (linked ?c ?b))",
            "d.pddl:8: the derived predicate 'linked' depends on its own negation",
        ),
        ("(:init", "(:init (", r"p.pddl:1: '\(define' is never closed"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_line(old, new, message):
    with pytest.raises(InvalidRequest, match=message):
        classical(DOMAIN.replace(old, new), PROBLEM.replace(old, new))


@pytest.mark.parametrize(
    ("action", "objects", "message"),
    [
        (":parameters (?a ?b ?c ?d ?e) :effect (g)", 100, "ground actions than the limit"),
        (":precondition (forall (?a ?b ?c ?d) (p ?a ?b)) :effect (and (g) (p o0 o0))", 100, "expansions"),
        (":effect (forall (?a ?b) (p ?a ?b))", 200, "ground atoms than the limit"),
        (":effect (g)", 5001, "objects than the limit"),
        (":effect " + "(and " * 70 + "(g)" + ")" * 70, 1, "nested deeper than the limit"),
        (";" + "x" * 2_000_000 + "\n", 1, "characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_input_past_a_limit_is_refused(action, objects, message):
    names = " ".join(f"o{i}" for i in range(objects))
    with pytest.raises(InvalidRequest, match=message):
        classical(
            f"(define (domain d) (:predicates (g) (p ?a ?b)) (:action a {action}))",
            f"(define (problem p) (:objects {names}) (:goal (g)))",
        )


TOKENS = [re.findall(r"[()]|[^\s()]+", text) for text in (DOMAIN, PROBLEM)]
PIECES = st.sampled_from([*sorted({*TOKENS[0], *TOKENS[1]}), "", "()", "(())", '"', "?", "nan", "(and)"]) | st.text(
    max_size=3
)


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 999), PIECES), min_size=1, max_size=2))
def test_damaged_files_raise_only_our_errors(edits):
    texts = [list(tokens) for tokens in TOKENS]
    for which, position, piece in edits:
        texts[which][position % len(texts[which])] = piece
    try:
        solve(classical(*map(" ".join, texts)))
    except TampError as error:
        assert isinstance(error, Unsolvable) or re.match(r"[dp]\.pddl:\d+: ", str(error))


# Random ADL over two objects, as nested tuples, with an interpreter that shares nothing with the grounder.
OBJECTS = ("x", "y")
ATOMS = st.tuples(st.sampled_from("pqs"), st.sampled_from(["?a", "?b", *OBJECTS]))
FORMULAS = st.recursive(
    ATOMS | st.tuples(st.just("="), st.just("?a"), st.sampled_from(["?b", "x"])),
    lambda inner: (
        st.tuples(st.just("not"), inner)
        | st.tuples(st.sampled_from(["and", "or", "imply"]), inner, inner)
        | st.tuples(st.sampled_from(["forall", "exists"]), st.sampled_from([("?a",), ("?b",)]), inner)
    ),
    max_leaves=4,
)
CHANGES = st.tuples(FORMULAS, st.booleans(), ATOMS.filter(lambda atom: atom[0] != "s"))
ACTIONS = st.lists(st.tuples(FORMULAS, st.lists(CHANGES, min_size=1, max_size=3)), min_size=1, max_size=3)


def text(formula):
    return formula if isinstance(formula, str) else f"({' '.join(map(text, formula))})"


def true(formula, state, binding):
    head, *rest = formula
    if head in ("forall", "exists"):
        cases = [true(rest[1], state, {**binding, rest[0][0]: name}) for name in OBJECTS]
        return all(cases) if head == "forall" else any(cases)
    if head in ("not", "and", "or", "imply"):
        values = [true(part, state, binding) for part in rest]
        return {"not": not values[0], "and": all(values), "or": any(values), "imply": values[0] <= values[-1]}[head]
    names = [binding.get(name, name) for name in rest]
    return names[0] == names[1] if head == "=" else (head, *names) in state


def successors(actions, state):
    for (number, (precondition, changes)), a, b in itertools.product(enumerate(actions), OBJECTS, OBJECTS):
        binding = {"?a": a, "?b": b}
        if true(precondition, state, binding):
            fired = [(add, (p, binding.get(arg, arg))) for when, add, (p, arg) in changes if true(when, state, binding)]
            kept = state - {atom for add, atom in fired if not add}
            yield f"act{number} {a} {b}", kept | {atom for add, atom in fired if add}


@settings(max_examples=300)
@given(ACTIONS, st.frozensets(st.tuples(st.sampled_from("pqs"), st.sampled_from(OBJECTS))), FORMULAS, FORMULAS)
def test_random_adl_is_solved_exactly_when_an_interpreter_can(actions, state, first, second):
    goal = ("exists", ("?a",), ("forall", ("?b",), ("and", first, second)))
    schemas = [
        f"(:action act{number} :parameters (?a ?b) :precondition {text(precondition)} :effect "
        + text(("and", *(("when", when, atom if add else ("not", atom)) for when, add, atom in changes)))
        + ")"
        for number, (precondition, changes) in enumerate(actions)
    ]
    domain = f"(define (domain d) (:constants x y) (:predicates (p ?o) (q ?o) (s ?o)) {' '.join(schemas)})"
    try:
        plan = solve(classical(domain, f"(define (problem p) {text((':init', *sorted(state)))} (:goal {text(goal)}))"))
    except Unsolvable:
        plan = None
    reached = {state}
    while more := {after for known in reached for _, after in successors(actions, known)} - reached:
        reached |= more
    assert (plan is not None) == any(true(goal, known, {}) for known in reached)
    for step in plan or ():
        state = dict(successors(actions, state))[step]
    assert plan is None or true(goal, state, {})
