"""Conditions and effects with variables, and how they are read. Negations are pushed down to the atoms."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.task import Source
from tamp_planner.symbolic.expressions import Expression, Group, Word, as_group, as_word, error, read

_NUMERIC = frozenset({"<", ">", "<=", ">=", "increase", "decrease", "assign", "scale-up", "scale-down"})
# Heads that start an unsupported construct when a bracket follows, and may be ordinary predicates otherwise.
_UNSUPPORTED = {
    **dict.fromkeys((*_NUMERIC, "="), "numeric fluents"),
    **dict.fromkeys(("at", "over"), "timed conditions and literals"),
    "preference": "preferences",
    **dict.fromkeys(("oneof", "probabilistic", "unknown"), "uncertain effects and facts"),
}


class Typed(NamedTuple):
    """A variable (folded, with its `?`) or a name, and the types of which it has one."""

    name: str
    types: tuple[str, ...]
    where: str


class Literal(NamedTuple):
    predicate: str
    args: tuple[str, ...]
    positive: bool
    where: str


class Junction(NamedTuple):
    conjunctive: bool
    parts: tuple[Formula, ...]


class Quantified(NamedTuple):
    universal: bool
    variables: tuple[Typed, ...]
    body: Formula


Formula: TypeAlias = Literal | Junction | Quantified
TRUE = Junction(True, ())


class Effect(NamedTuple):
    """For all `variables`, `literal` comes true when `condition` holds."""

    variables: tuple[Typed, ...]
    condition: Formula
    literal: Literal


Cost: TypeAlias = float | Literal  # a number, or a function that the problem gives values


def unsupported(expression: Expression, feature: str, found: str) -> InvalidRequest:
    return error(expression, f"{feature} are not supported (found '{found}'); only classical PDDL is")


def literals(formula: Formula) -> Iterator[Literal]:
    if isinstance(formula, Literal):
        yield formula
    else:
        for part in formula.parts if isinstance(formula, Junction) else (formula.body,):
            yield from literals(part)


def conjuncts(formula: Formula) -> Iterator[Formula]:
    if isinstance(formula, Junction) and formula.conjunctive:
        for part in formula.parts:
            yield from conjuncts(part)
    else:
        yield formula


def read_goal(source: Source) -> Formula:
    """A goal on its own. Several conditions in a row must all hold, and none at all is an empty goal."""
    return Junction(True, tuple(read_condition(expression, ()) for expression in read(source)))


def read_typed(items: Sequence[Expression]) -> tuple[Typed, ...]:
    """A list such as `a b - block c`."""
    typed: list[Typed] = []
    waiting: list[Word] = []
    remaining = iter(items)
    for item in remaining:
        word = as_word(item, "a name")
        if not word.text.startswith("-"):
            waiting.append(word)
            continue
        kind = Word(word.text[1:], word.where) if word.text != "-" else next(remaining, None)
        if kind is None:
            raise error(word, "a type must follow '-'")
        typed += [Typed(name.text, _read_type(kind), name.where) for name in waiting]
        waiting = []
    return (*typed, *(Typed(name.text, ("object",), name.where) for name in waiting))


def _read_type(expression: Expression) -> tuple[str, ...]:
    if isinstance(expression, Word):
        return (fold(expression.text),)
    if expression.head != "either" or len(expression.items) < 2:
        raise error(expression, "expected a type or (either TYPE ...)")
    return tuple(fold(as_word(item, "a type").text) for item in expression.items[1:])


def read_variables(items: Sequence[Expression]) -> tuple[Typed, ...]:
    variables: dict[str, Typed] = {}
    for name, types, where in read_typed(items):
        if not name.startswith("?"):
            raise InvalidRequest(f"{where}: expected a variable such as '?{name}', found '{name}'")
        if fold(name) in variables:
            raise InvalidRequest(f"{where}: the variable '{name}' is listed twice")
        variables[fold(name)] = Typed(fold(name), types, where)
    return tuple(variables.values())


def read_atom(expression: Expression, scope: Sequence[Typed], positive: bool = True) -> Literal:
    group = as_group(expression, "an atom")
    if not group.head:
        raise error(group, "expected a predicate after '('")
    if group.head in _UNSUPPORTED and any(isinstance(item, Group) for item in group.items):
        raise unsupported(group, _UNSUPPORTED[group.head], group.head)
    args = []
    for item in group.items[1:]:
        text = as_word(item, f"a name or variable as an argument of '{group.head}'").text
        if text.startswith("?"):
            text = resolve(text, (variable.name for variable in scope), "variable", item.where)
        args.append(text)
    return Literal(group.head, tuple(args), positive, group.where)


def read_condition(expression: Expression, scope: Sequence[Typed], positive: bool = True) -> Formula:
    group = as_group(expression, "a condition")
    head = group.head
    if not group.items:
        return Junction(positive, ())
    if head in ("and", "or"):
        parts = tuple(read_condition(item, scope, positive) for item in group.items[1:])
        return Junction((head == "and") == positive, parts)
    if head == "not":
        return read_condition(group.arguments(1, "(not CONDITION)")[0], scope, not positive)
    if head in ("imply", "implies"):
        premise, conclusion = group.arguments(2, "(imply CONDITION CONDITION)")
        parts = (read_condition(premise, scope, not positive), read_condition(conclusion, scope, positive))
        return Junction(not positive, parts)
    if head in ("forall", "exists"):
        listed, body = group.arguments(2, f"({head} (VARIABLES) CONDITION)")
        variables = read_variables(as_group(listed, "variables").items)
        inner = read_condition(body, (*scope, *variables), positive)
        return Quantified((head == "forall") == positive, variables, inner)
    return read_atom(group, scope, positive)


def read_effects(
    expression: Expression, scope: Sequence[Typed], variables: tuple[Typed, ...] = (), condition: Formula = TRUE
) -> Iterator[Effect | Cost]:
    """The effects and costs in `expression`, which stands inside `forall variables` and `when condition`."""
    group = as_group(expression, "an effect")
    inner = (*scope, *variables)
    if group.head == "and" or not group.items:
        for item in group.items[1:]:
            yield from read_effects(item, scope, variables, condition)
    elif group.head == "forall":
        listed, body = group.arguments(2, "(forall (VARIABLES) EFFECT)")
        more = read_variables(as_group(listed, "variables").items)
        yield from read_effects(body, scope, (*variables, *more), condition)
    elif group.head == "when":
        premise, body = group.arguments(2, "(when CONDITION EFFECT)")
        yield from read_effects(body, scope, variables, Junction(True, (condition, read_condition(premise, inner))))
    elif group.head == "not":
        yield Effect(variables, condition, read_atom(group.arguments(1, "(not ATOM)")[0], inner, positive=False))
    elif _is_cost(group):
        if variables or condition is not TRUE:
            raise unsupported(group, "costs inside 'when' or 'forall'", "increase")
        amount = group.items[2]
        yield read_number(amount) if isinstance(amount, Word) else _read_cost_function(amount, scope)
    else:
        yield Effect(variables, condition, read_atom(group, inner))


def _is_cost(group: Group) -> bool:
    if group.head != "increase" or len(group.items) != 3:
        return False
    target = group.items[1]
    return (target.head if isinstance(target, Group) else fold(target.text)) == "total-cost"


def _read_cost_function(group: Group, scope: Sequence[Typed]) -> Literal:
    if group.head in ("+", "-", "*", "/"):
        raise unsupported(group, "numeric expressions", group.head)
    return read_atom(group, scope)


def read_number(word: Word) -> float:
    try:
        value = float(word.text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise error(word, f"a cost must be a number of at least 0, found '{word.text[:60]}'")
    return value
