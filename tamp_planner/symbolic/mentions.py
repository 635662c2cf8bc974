"""Which places a task's PDDL can ask a body to be in."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from tamp_planner.symbolic.formulas import Formula, Junction, Quantified, Typed
from tamp_planner.symbolic.lifted import LiftedTask


class Mentions:
    """From the `on` and `at` literals and the calls that set a body down. A variable stands for all of its type."""

    def __init__(self, lifted: LiftedTask):
        self._vocabulary = lifted.vocabulary
        self._pairs: list[tuple[Collection[str], Collection[str]]] = []  # bodies, and places for them
        self._note(lifted.goal, ())
        for schema in lifted.schemas:
            self._note(schema.precondition, schema.parameters)
            for effect in schema.effects:
                self._note(effect.condition, (*schema.parameters, *effect.variables))
            for call in lifted.skills.get(schema.name, ()):
                if call.predicate in lifted.operators and lifted.operators[call.predicate].places:
                    self._note(call._replace(predicate="on"), schema.parameters)
        for _, parameters, body in lifted.derivations:
            self._note(body, parameters)
        self._pairs.sort(key=lambda pair: len(pair[0]) == 1)

    def places_for(self, body: str) -> list[str]:
        """Names of bodies, regions and named poses."""
        return list({place: None for bodies, places in self._pairs if body in bodies for place in places})

    def _note(self, formula: Formula, scope: Sequence[Typed]) -> None:
        if isinstance(formula, Quantified):
            self._note(formula.body, (*scope, *formula.variables))
        elif isinstance(formula, Junction):
            for part in formula.parts:
                self._note(part, scope)
        elif formula.predicate in ("on", "at"):
            types = {variable.name: variable.types for variable in scope}
            bodies, places = (self._vocabulary.members(types[arg]) if arg in types else [arg] for arg in formula.args)
            self._pairs.append((set(bodies), places))
