"""Puts objects in place of the variables of actions, axioms and goals."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import TypeAlias

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.task import Atom
from tamp_planner.symbolic.atom_table import AtomTable
from tamp_planner.symbolic.conditions import ALWAYS, NEVER, Condition, all_of, any_of
from tamp_planner.symbolic.formulas import Formula, Junction, Literal, Typed, conjuncts
from tamp_planner.symbolic.lifted import LiftedTask
from tamp_planner.symbolic.limits import MOST_EXPANSIONS, MOST_GROUND_ACTIONS
from tamp_planner.symbolic.operators import GEOMETRIC_PREDICATES
from tamp_planner.symbolic.pddl import Schema
from tamp_planner.symbolic.strata import stratify
from tamp_planner.symbolic.task import Axiom, ConditionalEffect, GroundAction, atom_text

Binding: TypeAlias = dict[str, str]
_ATOMS_AN_EXPANSION = 2_000  # masks grow with the number of atoms, and so does the time that a literal takes


class Instantiator:
    """`init` holds the domain's own facts at the start, and `geometric` every geometric atom that could ever hold."""

    def __init__(self, lifted: LiftedTask, table: AtomTable, init: Collection[Atom], geometric: Collection[Atom]):
        self._lifted, self._table = lifted, table
        self.changing = {effect.literal.predicate for schema in lifted.schemas for effect in schema.effects}
        self.changing.update(lifted.vocabulary.brought)
        self._open = self.changing | {derivation.head.predicate for derivation in lifted.derivations}
        # For the other predicates, every atom that can hold is known beforehand.
        self._known = {atom for atom in init if atom[0] not in self._open}.union(geometric)
        self._members: dict[tuple[str, ...], list[str]] = {}
        self._expansions = 0
        self._weighted = any(schema.costs for schema in lifted.schemas)

    def actions(self) -> list[GroundAction]:
        """Skills' arguments are filled in, but not yet their destinations or effects."""
        bound: list[tuple[Schema, Binding]] = []
        for schema in self._lifted.schemas:
            bound += [(schema, found) for found in self._bindings(schema.parameters, schema.precondition, schema.where)]
            if len(bound) > MOST_GROUND_ACTIONS:
                raise too_many_actions(f"{schema.where}: with '{schema.name}', ")
        actions: list[GroundAction] = []
        for schema, binding in bound:
            precondition = self.condition(schema.precondition, binding)
            if precondition != NEVER:
                actions.append(self._action(len(actions), schema, binding, precondition))
        return actions

    def strata(self) -> tuple[tuple[Axiom, ...], ...]:
        strata = []
        for derivations, recursive in stratify(self._lifted.derivations):
            bodies = defaultdict(list)
            for head, parameters, body in derivations:
                for binding in self._bindings(parameters, body, head.where):
                    bodies[_atom(head, binding)].append(self.condition(body, binding))
            axioms = ((atom, any_of(options)) for atom, options in bodies.items())
            strata.append(tuple(Axiom(self._table[atom], body, recursive) for atom, body in axioms if body != NEVER))
        return tuple(stratum for stratum in strata if stratum)

    def condition(self, formula: Formula, binding: Binding, keep_false: bool = False) -> Condition:
        """With `keep_false`, an atom that can never hold still gets a bit, so that an error can name it."""
        if isinstance(formula, Literal):
            return self._literal(formula, binding, keep_false)
        if isinstance(formula, Junction):
            parts = (self.condition(part, binding, keep_false) for part in formula.parts)
            return all_of(parts) if formula.conjunctive else any_of(parts)
        cases = (self.condition(formula.body, inner, keep_false) for inner in self._extend(binding, formula.variables))
        return all_of(cases) if formula.universal else any_of(cases)

    def _literal(self, literal: Literal, binding: Binding, keep_false: bool) -> Condition:
        self._spend(1 + len(self._table) // _ATOMS_AN_EXPANSION, literal.where)
        atom = _atom(literal, binding)
        if literal.predicate == "=":
            return ALWAYS if (atom[1] == atom[2]) == literal.positive else NEVER
        if literal.predicate not in self._open:
            if atom not in self._known:
                if not (keep_false and literal.positive):
                    return NEVER if literal.positive else ALWAYS
            elif literal.predicate not in GEOMETRIC_PREDICATES and (literal.positive or not keep_false):
                return ALWAYS if literal.positive else NEVER
        return Condition(self._table[atom]) if literal.positive else Condition(0, self._table[atom])

    def _action(self, index: int, schema: Schema, binding: Binding, precondition: Condition) -> GroundAction:
        changes: dict[Condition, list[int]] = defaultdict(lambda: [0, 0])
        for variables, premise, literal in schema.effects:
            for inner in self._extend(binding, variables):
                self._spend(1, literal.where)
                condition = self.condition(premise, inner)
                if condition != NEVER:
                    changes[condition][not literal.positive] |= self._table[_atom(literal, inner)]
        add, delete = changes.pop(ALWAYS, (0, 0))
        conditional = tuple(ConditionalEffect(condition, *masks) for condition, masks in changes.items())
        written = self._lifted.vocabulary.written if self._lifted.replaces else {}
        args = tuple(written.get(name, name) for name in (binding[parameter.name] for parameter in schema.parameters))
        skills, cost = self._lifted.calls(schema.name, binding), self._cost(schema, binding)
        return GroundAction(index, schema.name, args, precondition, add, delete, conditional, cost, skills)

    def _cost(self, schema: Schema, binding: Binding) -> float:
        total = 0.0 if self._weighted else 1.0
        written = self._lifted.vocabulary.written
        for cost in schema.costs:
            if isinstance(cost, Literal):
                args = (written.get(binding[arg], binding[arg]) if arg in binding else arg for arg in cost.args)
                term = (cost.predicate, *map(fold, args))
                if term not in self._lifted.values:
                    raise InvalidRequest(f"{cost.where}: the problem's :init gives no value for {atom_text(term)}")
                total += self._lifted.values[term]
            else:
                total += cost
        return total

    def _bindings(self, parameters: Sequence[Typed], condition: Formula, where: str) -> list[Binding]:
        """The bindings that the known atoms among `condition`'s conjuncts allow, found by joining those atoms."""
        allowed = {parameter.name: set(self._objects(parameter)) for parameter in parameters}
        joins = [
            part
            for part in conjuncts(condition)
            if isinstance(part, Literal) and part.positive and part.predicate not in (*self._open, "=")
        ]
        bindings: list[Binding] = [{}]
        while joins and bindings:
            free = allowed.keys() - bindings[0].keys()
            joins.sort(key=lambda literal: (not free.isdisjoint(literal.args), free.issuperset(literal.args)))
            bindings = self._join(bindings, joins.pop(0), allowed)
        if not bindings:
            return []
        rest = [parameter for parameter in parameters if parameter.name not in bindings[0]]
        if len(bindings) * math.prod(len(allowed[parameter.name]) for parameter in rest) > MOST_GROUND_ACTIONS:
            raise too_many_actions(f"{where}: ")
        return [full for binding in bindings for full in self._extend(binding, rest)]

    def _join(self, bindings: list[Binding], literal: Literal, allowed: dict[str, set[str]]) -> list[Binding]:
        shared = [arg for arg in literal.args if arg in bindings[0]]
        matches = defaultdict(list)
        for atom in sorted(atom for atom in self._known if atom[0] == literal.predicate):
            match = {arg: name for arg, name in zip(literal.args, atom[1:], strict=True) if arg in allowed}
            if _atom(literal, match) == atom and all(name in allowed[arg] for arg, name in match.items()):
                matches[tuple(match[arg] for arg in shared)].append(match)
        fitting = [matches.get(tuple(binding[arg] for arg in shared), ()) for binding in bindings]
        self._spend(sum(map(len, fitting)), literal.where)
        return [binding | match for binding, found in zip(bindings, fitting, strict=True) for match in found]

    def _extend(self, binding: Binding, variables: Sequence[Typed]) -> Iterator[Binding]:
        if not variables:
            yield binding
            return
        names, ranges = [variable.name for variable in variables], [self._objects(variable) for variable in variables]
        self._spend(math.prod(map(len, ranges)), variables[0].where)
        for objects in product(*ranges):
            yield binding | dict(zip(names, objects, strict=True))

    def _objects(self, variable: Typed) -> list[str]:
        if variable.types not in self._members:
            self._members[variable.types] = self._lifted.vocabulary.members(variable.types)
        return self._members[variable.types]

    def _spend(self, expansions: int, where: str) -> None:
        self._expansions += expansions
        if self._expansions > MOST_EXPANSIONS:
            raise InvalidRequest(
                f"{where}: grounding passes the limit of {MOST_EXPANSIONS:,} expansions here; "
                "give variables narrower types, or use fewer objects"
            )


def too_many_actions(context: str = "") -> InvalidRequest:
    return InvalidRequest(
        f"{context}the task has more ground actions than the limit of {MOST_GROUND_ACTIONS:,}; "
        "give parameters narrower types, or use fewer objects"
    )


def _atom(literal: Literal, binding: Binding) -> Atom:
    return (literal.predicate, *[binding.get(arg, arg) for arg in literal.args])
