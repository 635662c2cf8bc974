"""Reading PDDL domains and problems. Names are checked later, against a `Vocabulary`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.task import Source
from tamp_planner.symbolic.expressions import Expression, Group, Word, as_group, as_word, error, read
from tamp_planner.symbolic.formulas import (
    TRUE,
    Cost,
    Effect,
    Formula,
    Junction,
    Literal,
    Typed,
    read_atom,
    read_condition,
    read_effects,
    read_number,
    read_typed,
    read_variables,
    unsupported,
)

_DOMAIN_SECTIONS = (":requirements", ":types", ":constants", ":predicates", ":functions", ":action", ":derived")
_PROBLEM_SECTIONS = (":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length")
_UNSUPPORTED_SECTIONS = {
    ":durative-action": "durative actions",
    ":process": "processes",
    ":event": "events",
    ":constraints": "trajectory constraints",
    ":task": "task hierarchies",
    ":method": "task hierarchies",
    ":htn": "task hierarchies",
}


class Schema(NamedTuple):
    name: str
    parameters: tuple[Typed, ...]
    precondition: Formula
    effects: tuple[Effect, ...]
    costs: tuple[Cost, ...]
    where: str


class Derivation(NamedTuple):
    head: Literal
    parameters: tuple[Typed, ...]
    body: Formula


@dataclass
class Domain:
    types: list[Typed] = field(default_factory=list)  # each with its parents
    constants: list[Typed] = field(default_factory=list)
    predicates: dict[str, tuple[Typed, ...]] = field(default_factory=dict)
    actions: list[Schema] = field(default_factory=list)
    derivations: list[Derivation] = field(default_factory=list)


@dataclass
class PddlProblem:
    objects: list[Typed] = field(default_factory=list)
    init: list[Literal] = field(default_factory=list)
    values: dict[tuple[str, ...], float] = field(default_factory=dict)  # of cost functions, by folded term
    goal: Formula | None = None


def read_domain(source: Source) -> Domain:
    domain = Domain()
    for section in _sections(source, "domain", _DOMAIN_SECTIONS):
        items = section.items[1:]
        if section.head == ":types":
            domain.types += [kind._replace(name=fold(kind.name)) for kind in read_typed(items)]
        elif section.head == ":constants":
            domain.constants += read_typed(items)
        elif section.head == ":predicates":
            domain.predicates.update(map(_read_signature, items))
        elif section.head == ":derived":
            domain.derivations.append(_read_derivation(section))
        elif section.head == ":action":
            domain.actions.append(_read_action(section))
    seen = set()
    for action in domain.actions:
        if fold(action.name) in seen:
            raise InvalidRequest(f"{action.where}: the action '{action.name}' is defined twice")
        seen.add(fold(action.name))
    for derivation in domain.derivations:
        domain.predicates.setdefault(derivation.head.predicate, derivation.parameters)
    return domain


def read_problem(source: Source) -> PddlProblem:
    problem = PddlProblem()
    for section in _sections(source, "problem", _PROBLEM_SECTIONS):
        items = section.items[1:]
        if section.head == ":objects":
            problem.objects += read_typed(items)
        elif section.head == ":init":
            for item in items:
                _read_fact(as_group(item, "a fact"), problem)
        elif section.head == ":goal":
            problem.goal = Junction(True, tuple(read_condition(item, ()) for item in items))
        elif section.head == ":metric":
            _check_metric(section)
    return problem


def _sections(source: Source, kind: str, valid: tuple[str, ...]) -> Iterator[Group]:
    """The sections of `(define (KIND name) ...)`. Requirements are not held against a file: what it uses counts."""
    expressions = [item for item in read(source) if not (isinstance(item, Group) and item.head == "in-package")]
    usage = f"(define ({kind} NAME) ...)"
    if not expressions:
        raise InvalidRequest(f"{source.origin}:{source.line}: expected {usage}, found nothing")
    define = as_group(expressions[0], usage)
    title = define.items[1] if len(define.items) > 1 else None
    if define.head != "define" or not isinstance(title, Group) or title.head != kind:
        raise error(define, f"expected {usage}")
    if len(expressions) > 1:
        raise error(expressions[1], f"this stands after the end of the {kind}: is there a ')' too many before it?")
    for item in define.items[2:]:
        section = as_group(item, "a section")
        if section.head in _UNSUPPORTED_SECTIONS:
            raise unsupported(section, _UNSUPPORTED_SECTIONS[section.head], section.head)
        resolve(section.head, valid, f"section of a {kind}", section.where)
        yield section


def _read_signature(expression: Expression) -> tuple[str, tuple[Typed, ...]]:
    group = as_group(expression, "a predicate")
    if not group.head:
        raise error(group, "expected a predicate's name after '('")
    return group.head, read_typed(group.items[1:])


def _read_derivation(section: Group) -> Derivation:
    signature, body = section.arguments(2, "(:derived (PREDICATE VARIABLES) CONDITION)")
    predicate, _ = _read_signature(signature)
    parameters = read_variables(as_group(signature, "a predicate").items[1:])
    head = Literal(predicate, tuple(parameter.name for parameter in parameters), True, signature.where)
    return Derivation(head, parameters, read_condition(body, parameters))


def _read_action(section: Group) -> Schema:
    if len(section.items) % 2:
        raise error(section, "expected (:action NAME :parameters (...) :precondition (...) :effect (...))")
    name = as_word(section.items[1], "the action's name").text
    parts: dict[str, Expression] = {}
    for item, value in zip(section.items[2::2], section.items[3::2], strict=True):
        word = as_word(item, "a keyword such as :effect")
        key = resolve(word.text, (":parameters", ":precondition", ":effect"), "part of an action", word.where)
        if key in parts:
            raise error(word, f"the action '{name}' has {key} twice")
        parts[key] = value
    parameters = read_variables(as_group(parts[":parameters"], "variables").items) if ":parameters" in parts else ()
    precondition = read_condition(parts[":precondition"], parameters) if ":precondition" in parts else TRUE
    outcomes = list(read_effects(parts[":effect"], parameters)) if ":effect" in parts else []
    effects = tuple(outcome for outcome in outcomes if isinstance(outcome, Effect))
    costs = tuple(outcome for outcome in outcomes if not isinstance(outcome, Effect))
    return Schema(name, parameters, precondition, effects, costs, section.where)


def _read_fact(group: Group, problem: PddlProblem) -> None:
    if group.head == "not":  # what is not listed is false anyway
        read_atom(group.arguments(1, "(not ATOM)")[0], ())
    elif group.head == "=":
        function, value = group.arguments(2, "(= (FUNCTION ARGUMENTS) NUMBER)")
        term = read_atom(function, ())
        problem.values[(term.predicate, *map(fold, term.args))] = read_number(as_word(value, "a number"))
    else:
        problem.init.append(read_atom(group, ()))


def _check_metric(section: Group) -> None:
    words = [fold(item.text) if isinstance(item, Word) else item.head for item in section.items[1:]]
    if words not in (["minimize", "total-cost"], ["minimize", "total-time"]):
        raise unsupported(section, "metrics other than 'minimize (total-cost)'", " ".join(words))
