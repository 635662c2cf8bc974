"""A task's PDDL, read and checked against its scene, but not yet grounded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Atom, JointGoal, Source, Task
from tamp_planner.symbolic.expressions import Group, read
from tamp_planner.symbolic.formulas import TRUE, Formula, Literal, read_atom, read_goal
from tamp_planner.symbolic.pddl import Derivation, Domain, PddlProblem, Schema, read_domain, read_problem
from tamp_planner.symbolic.task import BUILT_IN_PREDICATES, atom_text
from tamp_planner.symbolic.vocabulary import Vocabulary

BUILT_IN_SKILLS = {"pick": 1, "place": 2, "open": 1, "close": 1}  # with their numbers of arguments


@dataclass(frozen=True, eq=False)
class LiftedTask:
    vocabulary: Vocabulary
    schemas: tuple[Schema, ...]
    derivations: tuple[Derivation, ...]
    init: tuple[Atom, ...]
    values: Mapping[tuple[str, ...], float]
    goal: Formula
    skills: Mapping[str, tuple[Literal, ...]]  # by action; a literal's predicate is the skill
    replaces: bool  # the built-in domain, rather than adding to it


def lift(task: Task) -> LiftedTask:
    if task.domain is None and task.skills:
        raise InvalidRequest("`skills` says what the actions of a domain do, but the task has no `domain`")
    domain = read_domain(task.domain) if task.domain else Domain()
    problem = read_problem(task.problem) if task.problem else PddlProblem()
    if task.goal is not None:
        problem.goal = TRUE if isinstance(task.goal, JointGoal) else read_goal(task.goal)
    clash = None if task.skills else _clash(domain)
    bodies = {fold(name) for name in (*task.scene.bodies, *task.names)}
    about_the_scene = task.problem is None or any(fold(entry.name) in bodies for entry in problem.objects)
    if clash and about_the_scene:
        raise InvalidRequest(f"{clash}. To replace the built-in domain, say under `skills` what each action does")
    return lift_pddl(domain, problem, task.scene, task.names, task.skills, replaces=bool(task.skills or clash))


def lift_pddl(
    domain: Domain,
    problem: PddlProblem,
    scene: Scene,
    names: Mapping[str, str],
    skills: Mapping[str, Source],
    replaces: bool,
) -> LiftedTask:
    if problem.goal is None:
        raise InvalidRequest("there is no goal: give `goal`, or a `problem` with a (:goal ...)")
    vocabulary = Vocabulary(scene, domain, problem, names, replaces)
    schemas = tuple(map(vocabulary.schema, domain.actions))
    derivations = tuple(map(vocabulary.derivation, domain.derivations))
    facts = [vocabulary.literal(fact) for fact in problem.init]
    derived = {derivation.head.predicate for derivation in derivations}
    for literal in (effect.literal for schema in schemas for effect in schema.effects):
        _check_settable(literal, derived)
    # The geometry has the last word on built-in atoms, so a problem that restates them does no harm.
    facts = [fact for fact in facts if fact.predicate not in BUILT_IN_PREDICATES]
    for literal in facts:
        _check_settable(literal, derived)
    init = tuple(dict.fromkeys((fact.predicate, *fact.args) for fact in facts))
    goal = vocabulary.formula(problem.goal)
    bound = dict(_read_skills(name, source, schemas, vocabulary) for name, source in skills.items())
    return LiftedTask(vocabulary, schemas, derivations, init, problem.values, goal, bound, replaces)


def _clash(domain: Domain) -> str | None:
    """Why `domain` cannot be added to the built-in one, if it cannot."""
    for name, parameters in domain.predicates.items():
        if parameters and BUILT_IN_PREDICATES.get(name, len(parameters)) != len(parameters):
            return f"{parameters[0].where}: '{name}' is a built-in predicate with other arguments"
    for action in domain.actions:
        if fold(action.name) in (*BUILT_IN_SKILLS, "move"):
            return f"{action.where}: '{action.name}' is a built-in action"
    changed = [effect.literal for action in domain.actions for effect in action.effects]
    for literal in (*changed, *(derivation.head for derivation in domain.derivations)):
        if literal.predicate in BUILT_IN_PREDICATES:
            return (
                f"{literal.where}: '{literal.predicate}' is read from the geometry, and an added action cannot set it"
            )
    return None


def _check_settable(literal: Literal, derived: set[str]) -> None:
    text = atom_text((literal.predicate, *literal.args))
    if literal.predicate in derived or literal.predicate == "=":
        raise InvalidRequest(f"{literal.where}: {text} is derived, so it cannot be set")
    if literal.predicate in BUILT_IN_PREDICATES:
        raise InvalidRequest(f"{literal.where}: {text} is built in; declare it under :predicates to set it yourself")


def _read_skills(
    action: str, source: Source, schemas: tuple[Schema, ...], vocabulary: Vocabulary
) -> tuple[str, tuple[Literal, ...]]:
    by_name = {schema.name: schema for schema in schemas}
    schema = by_name[resolve(action, by_name, "action", f"{source.origin}:{source.line}")]
    expressions = read(source)
    if len(expressions) == 1 and isinstance(expressions[0], Group) and expressions[0].head == "and":
        expressions = expressions[0].items[1:]
    calls = []
    for expression in expressions:
        call = read_atom(expression, schema.parameters)
        if BUILT_IN_SKILLS.get(call.predicate, len(call.args)) != len(call.args):
            usage = "(place OBJECT SURFACE)" if call.predicate == "place" else f"({call.predicate} OBJECT)"
            raise InvalidRequest(f"{call.where}: expected {usage}")
        calls.append(call._replace(args=tuple(vocabulary.object(arg, call.where) for arg in call.args)))
    return schema.name, tuple(calls)
