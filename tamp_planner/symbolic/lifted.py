"""A task's PDDL, read and checked against its scene, but not yet grounded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.plan import Step
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Atom, JointGoal, Source, Task
from tamp_planner.symbolic.expressions import Expression, Group, read
from tamp_planner.symbolic.formulas import TRUE, Formula, Literal, read_atom, read_goal
from tamp_planner.symbolic.operators import BUILT_IN_PREDICATES, Operator
from tamp_planner.symbolic.pddl import Derivation, Domain, PddlProblem, Schema, read_domain, read_problem
from tamp_planner.symbolic.task import SkillCall, atom_text
from tamp_planner.symbolic.vocabulary import Vocabulary

PLAIN_MOTION = "move"  # the step of a plan for a joint goal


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
    operators: Mapping[str, Operator]  # of the declared skills

    @cached_property
    def offered(self) -> dict[str, Operator]:
        """The skills that are actions themselves: those with effects, unless the domain has taken their place."""
        taken = {fold(schema.name) for schema in self.schemas}
        return {
            name: one for name, one in self.operators.items() if one.effects and not (self.replaces or name in taken)
        }

    def calls(self, action: str, binding: Mapping[str, str]) -> tuple[SkillCall, ...]:
        """What an action of the domain does in the world, with scene names for its variables."""
        return tuple(
            SkillCall(skill, tuple(binding.get(arg, arg) for arg in args), None, self.operators.get(skill))
            for skill, args, _, _ in self.skills.get(action, ())
        )

    def calls_of(self, step: Step) -> tuple[SkillCall, ...]:
        """What a step of a plan says that it does; nothing, if the task has no such action."""
        name = fold(step.action)
        for schema in self.schemas:
            if fold(schema.name) == name and len(schema.parameters) == len(step.args):
                variables = (parameter.name for parameter in schema.parameters)
                return self.calls(
                    schema.name, dict(zip(variables, map(self.vocabulary.meaning, step.args), strict=True))
                )
        operator = self.offered.get(name)
        return (
            (SkillCall(name, step.args, None, operator),)
            if operator and len(operator.parameters) == len(step.args)
            else ()
        )


def lift(task: Task, operators: Mapping[str, Operator]) -> LiftedTask:
    if task.domain is None and task.skills:
        raise InvalidRequest("`skills` says what the actions of a domain do, but the task has no `domain`")
    domain = read_domain(task.domain) if task.domain else Domain()
    problem = read_problem(task.problem) if task.problem else PddlProblem()
    if task.goal is not None:
        problem.goal = TRUE if isinstance(task.goal, JointGoal) else read_goal(task.goal)
    clash = None if task.skills else _clash(domain, operators)
    bodies = {fold(name) for name in (*task.scene.bodies, *task.names)}
    about_the_scene = task.problem is None or any(fold(entry.name) in bodies for entry in problem.objects)
    if clash and about_the_scene:
        raise InvalidRequest(f"{clash}. To replace the built-in domain, say under `skills` what each action does")
    return lift_pddl(domain, problem, task.scene, task.names, task.skills, bool(task.skills or clash), operators)


def lift_pddl(
    domain: Domain,
    problem: PddlProblem,
    scene: Scene,
    names: Mapping[str, str],
    skills: Mapping[str, Source],
    replaces: bool,
    operators: Mapping[str, Operator],
) -> LiftedTask:
    if problem.goal is None:
        raise InvalidRequest("there is no goal: give `goal`, or a `problem` with a (:goal ...)")
    brought = {name: arity for operator in operators.values() for name, arity in operator.own_predicates.items()}
    vocabulary = Vocabulary(scene, domain, problem, names, replaces, brought)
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
    bound = dict(_read_skills(name, source, schemas, vocabulary, operators) for name, source in skills.items())
    return LiftedTask(vocabulary, schemas, derivations, init, problem.values, goal, bound, replaces, operators)


def skills_called(task: Task) -> set[str]:
    """The names of the skills in the task's `skills`."""
    return {call.head for source in task.skills.values() for call in _calls_in(source) if isinstance(call, Group)}


def _clash(domain: Domain, operators: Mapping[str, Operator]) -> str | None:
    """Why `domain` cannot be added to the built-in one, if it cannot."""
    for name, parameters in domain.predicates.items():
        if parameters and BUILT_IN_PREDICATES.get(name, len(parameters)) != len(parameters):
            return f"{parameters[0].where}: '{name}' is a built-in predicate with other arguments"
    for action in domain.actions:
        if fold(action.name) in (PLAIN_MOTION, *(name for name, one in operators.items() if one.moves_a_body)):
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
    action: str, source: Source, schemas: tuple[Schema, ...], vocabulary: Vocabulary, operators: Mapping[str, Operator]
) -> tuple[str, tuple[Literal, ...]]:
    by_name = {schema.name: schema for schema in schemas}
    schema = by_name[resolve(action, by_name, "action", f"{source.origin}:{source.line}")]
    calls = []
    for expression in _calls_in(source):
        call = read_atom(expression, schema.parameters)
        if (operator := operators.get(call.predicate)) and len(operator.variables) != len(call.args):
            usage = " ".join(variable[1:].upper() for variable in operator.variables)
            raise InvalidRequest(f"{call.where}: expected ({call.predicate} {usage})")
        calls.append(call._replace(args=tuple(vocabulary.object(arg, call.where) for arg in call.args)))
    return schema.name, tuple(calls)


def _calls_in(source: Source) -> list[Expression]:
    expressions = read(source)
    if len(expressions) == 1 and isinstance(expressions[0], Group) and expressions[0].head == "and":
        return expressions[0].items[1:]
    return expressions
