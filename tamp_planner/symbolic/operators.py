"""A skill as the symbolic layer sees it: its parameters, preconditions and effects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.task import Atom, Source
from tamp_planner.symbolic.expressions import read
from tamp_planner.symbolic.formulas import Literal, conjuncts, read_condition, read_variables

# The predicates that are read from the geometry, with their numbers of arguments. Users may write all but `unmoved`.
BUILT_IN_PREDICATES = {"on": 2, "at": 2, "holding": 1, "hand-empty": 0, "open": 1, "closed": 1}
GEOMETRIC_PREDICATES = frozenset({*BUILT_IN_PREDICATES, "unmoved"})
HAND_EMPTY: Atom = ("hand-empty",)


class Operator:
    """From PDDL text: typed variables, and two conjunctions of literals over them.

    A skill that moves a body has it as its first parameter. If it sets the body down, the surface is its second.
    A predicate that is not built in is the skill's own, which goals and domains can use without declaring it.
    """

    def __init__(self, parameters: str, precondition: str = "", effect: str = ""):
        self.parameters = read_variables(read(Source(parameters, "a skill's parameters")))
        self.variables = tuple(parameter.name for parameter in self.parameters)
        self.precondition, self.effects = self._literals(precondition), self._literals(effect)
        gains = {literal.predicate for literal in self.effects if literal.positive}
        self.takes, self.places = "holding" in gains, "on" in gains
        self.joint_state = next((state for state in ("open", "closed") if state in gains), None)
        self.moves_a_body = self.takes or self.places or bool(self.joint_state)
        arities = {literal.predicate: len(literal.args) for literal in (*self.precondition, *self.effects)}
        self.own_predicates = {name: arity for name, arity in arities.items() if name not in BUILT_IN_PREDICATES}
        if self.moves_a_body and len(self.parameters) != 1 + self.places:
            raise InvalidRequest(
                f"a skill with the effect {effect} has {1 + self.places} parameters, not: {parameters}"
            )

    def atoms(self, literals: Iterable[Literal], args: Sequence[str], positive: bool = True) -> list[Atom]:
        """Those of its literals that have this sign, with `args` in place of the parameters."""
        chosen = (literal for literal in literals if literal.positive == positive)
        return [(literal.predicate, *[args[self.variables.index(arg)] for arg in literal.args]) for literal in chosen]

    def args_for(self, atom: Atom) -> tuple[str, ...] | None:
        """The arguments with which an effect on a predicate of its own makes this atom true."""
        for predicate, args, positive, _ in self.effects:
            if positive and predicate == atom[0] and predicate in self.own_predicates and {*args} == {*self.variables}:
                return tuple(atom[1 + args.index(variable)] for variable in self.variables)
        return None

    def _literals(self, text: str) -> tuple[Literal, ...]:
        formulas = (read_condition(item, self.parameters) for item in read(Source(text, "a skill's declaration")))
        parts = [part for formula in formulas for part in conjuncts(formula)]
        literals = tuple(part for part in parts if isinstance(part, Literal) and {*part.args} <= {*self.variables})
        if len(literals) < len(parts):
            raise InvalidRequest(f"a skill declares a conjunction of literals over its parameters, not: {text}")
        return literals
