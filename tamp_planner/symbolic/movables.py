"""Which bodies may be moved, where the user has not said."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

from tamp_planner.symbolic.formulas import Formula, Junction, Literal, Quantified, Typed, literals
from tamp_planner.symbolic.grounding import ground_without_geometry
from tamp_planner.symbolic.lifted import LiftedTask
from tamp_planner.symbolic.operators import Operator
from tamp_planner.symbolic.task import OWN_PREFIX

T = TypeVar("T")
_Meanings: TypeAlias = Mapping[str, frozenset[str]]  # the objects that each variable singles out


def bodies_to_move(lifted: LiftedTask) -> set[str]:
    """The names whose whereabouts the goal asks for, or that the problem's actions can take or set down."""
    asked = _Regression(lifted).moved(lifted.goal)
    if lifted.skills and lifted.init:
        for call in (call for action in ground_without_geometry(lifted).actions for call in action.skills):
            asked.update(_movable_args(call.operator, call.args))
    return asked


def _movable_args(operator: Operator | None, args: Sequence[T]) -> list[T]:
    return [
        arg for one, arg in zip(operator.parameters if operator else (), args, strict=False) if "movable" in one.types
    ]


class _Regression:
    """Follows a goal back through the domain's actions and axioms to the bodies whose whereabouts it asks for.

    A variable counts only for objects that a type, an equality or a fact singles out: `(forall (?x) ...)` alone does
    not make the walls movable.
    """

    def __init__(self, lifted: LiftedTask):
        self._lifted = lifted

    def moved(self, goal: Formula) -> set[str]:
        moved: set[str] = set()
        seen, operators = set(), self._lifted.operators
        pending = list(self._needs(goal, {}))
        while pending:
            need = pending.pop()
            if need in seen:
                continue
            seen.add(need)
            predicate, positive, args = need
            own = predicate.removeprefix(OWN_PREFIX) if not self._lifted.init else predicate
            if own in ("on", "at", "holding") and args:
                moved |= args[0]
            for head, parameters, body, calls in self._sources(predicate, positive):
                meanings = self._singled_out(parameters, body, universal=False)
                meanings.update((arg, names) for arg, names in zip(head.args, args, strict=True) if names)
                pending += self._needs(body, meanings)
                for call in calls:
                    for arg in () if self._lifted.init else _movable_args(operators.get(call.predicate), call.args):
                        moved |= _named(arg, meanings)
        return moved

    def _sources(
        self, predicate: str, positive: bool
    ) -> Iterator[tuple[Literal, tuple[Typed, ...], Formula, tuple[Literal, ...]]]:
        for schema in self._lifted.schemas:
            for variables, condition, literal in schema.effects:
                if (literal.predicate, literal.positive) == (predicate, positive):
                    body = Junction(True, (schema.precondition, condition))
                    yield literal, (*schema.parameters, *variables), body, self._lifted.skills.get(schema.name, ())
        for name, operator in self._lifted.operators.items():
            call = Literal(name, operator.variables, True, name)
            for literal in operator.effects if predicate in operator.own_predicates else ():
                if (literal.predicate, literal.positive) == (predicate, positive):
                    yield literal, (), Junction(True, operator.precondition), (call,)
        for head, parameters, definition in self._lifted.derivations:
            if head.predicate == predicate:
                yield head, parameters, definition, ()

    def _needs(self, formula: Formula, meanings: _Meanings) -> Iterator[tuple[str, bool, tuple[frozenset[str], ...]]]:
        if isinstance(formula, Literal):
            yield formula.predicate, formula.positive, tuple(_named(arg, meanings) for arg in formula.args)
        elif isinstance(formula, Quantified):
            inner = self._singled_out(formula.variables, formula.body, formula.universal)
            yield from self._needs(formula.body, {**meanings, **inner})
        else:
            for part in formula.parts:
                yield from self._needs(part, meanings)

    def _singled_out(self, variables: tuple[Typed, ...], body: Formula, universal: bool) -> dict[str, frozenset[str]]:
        meanings = {}
        for name, types, _ in variables:
            names = set() if "object" in types else set(self._lifted.vocabulary.members(types))
            for predicate, args, positive, _ in literals(body):
                if name not in args or positive == universal:  # under `forall`, a premise is a negated literal
                    continue
                if predicate == "=":
                    names.update(arg for arg in args if not arg.startswith("?"))
                elif len(args) == 1:
                    names.update(fact[1] for fact in self._lifted.init if fact[0] == predicate)
            meanings[name] = frozenset(names)
        return meanings


def _named(arg: str, meanings: _Meanings) -> frozenset[str]:
    return meanings.get(arg, frozenset()) if arg.startswith("?") else frozenset({arg})
