"""Small tasks for the tests of the symbolic layer."""

from dataclasses import replace

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Source
from tamp_planner.skills.domain import ground_task, with_movables
from tamp_planner.symbolic.grounding import ground_without_geometry
from tamp_planner.symbolic.lifted import lift_pddl
from tamp_planner.symbolic.pddl import read_domain, read_problem
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.solvability import check_goal
from tamp_planner.symbolic.task import Nogood

KITCHEN = """(define (domain kitchen)
  (:predicates (washed ?o) (cooked ?o))
  (:action wash :parameters (?o) :precondition (on ?o sink) :effect (washed ?o))
  (:action cook :parameters (?o) :precondition (and (washed ?o) (on ?o stove)) :effect (cooked ?o)))"""
TOWERS = """(define (domain towers)
  (:predicates (free ?x) (on ?x ?y) (fits ?x ?y))
  (:action shift :parameters (?d ?from ?to)
    :precondition (and (fits ?d ?to) (on ?d ?from) (free ?d) (free ?to))
    :effect (and (on ?d ?to) (free ?from) (not (on ?d ?from)) (not (free ?to)))))"""
TWO_DISCS = """(define (problem two) (:domain towers) (:objects small big p1 p2 p3)
  (:init (on small big) (on big p1) (free small) (free p2) (free p3) (fits small big)
    (fits small p1) (fits small p2) (fits small p3) (fits big p1) (fits big p2) (fits big p3))
  (:goal (and (on big p3) (on small big))))"""


def cube(x, y=0.0, level=0, **more):
    return {"box": [0.04, 0.04, 0.04], "pose": [x, y, 0.02 + 0.04 * level], **more}


def table_task(goal, objects=None, domain=None, problem=None, skills=None, names=None, poses=None):
    """A table with a sink, a stove and a drawer beside it, and by default the cubes a and b."""
    drawer = {"type": "prismatic", "axis": [1, 0, 0], "open": 0.3}
    data = {
        "robot": "panda",
        "objects": {
            "table": {"box": [4, 4, 0.04], "pose": [2.2, 0, -0.02]},
            "drawer": {"box": [0.3, 0.3, 0.02], "pose": [-1, 0, 0.3], "joint": drawer, "handle": [0.15, 0, 0]},
            **({"a": cube(0.5), "b": cube(0.6)} if objects is None else objects),
        },
        "regions": {
            "sink": {"parent": "table", "pose": [-1.7, 0.5, 0.02], "size": [0.2, 0.2]},
            "stove": {"parent": "table", "pose": [-1.7, -0.5, 0.02], "size": [0.2, 0.2]},
            "inside": {"parent": "drawer", "pose": [0, 0, 0.01], "size": [0.25, 0.25]},
        },
        "poses": poses or {},
        "goal": "(and)",
    }
    return replace(
        task_from_dict(data),
        goal=None if goal is None else Source(goal, "task.yaml", 7),
        domain=domain and Source(domain, "domain.pddl"),
        problem=problem and Source(problem, "problem.pddl"),
        skills={action: Source(text, "task.yaml", 9) for action, text in (skills or {}).items()},
        names=names or {},
    )


def grounded(task, **options):
    task = with_movables(task)
    return ground_task(task, **options)


def ground_classical(domain, problem):
    """A PDDL problem on its own, with no scene."""
    lifted = lift_pddl(
        read_domain(domain), read_problem(problem), Scene(), names={}, skills={}, replaces=True, operators={}
    )
    symbolic = ground_without_geometry(lifted)
    check_goal(symbolic, Scene())
    return symbolic


def nogoods(symbolic, step, present=(), absent=()):
    name, *args = step.split()
    actions = symbolic.actions_named(name, args)
    assert actions
    return [Nogood(action.index, symbolic.mask(present), symbolic.mask(absent)) for action in actions]


def solve(symbolic, forbidden=(), rng=None):
    """The plan's steps as text, after checking that they are allowed and reach the goal."""
    plan = Planner(symbolic).plan(symbolic.initial, forbidden, rng=rng)
    if plan is None:
        return None
    state = symbolic.initial
    for action in plan:
        assert action in symbolic.applicable(state, forbidden)
        state = symbolic.apply(state, action)
    assert symbolic.is_goal(state)
    return [str(action) for action in plan]
