"""The order in which derived predicates are worked out."""

from __future__ import annotations

from collections.abc import Sequence

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.symbolic.formulas import literals
from tamp_planner.symbolic.pddl import Derivation
from tamp_planner.symbolic.task import OWN_PREFIX


def stratify(derivations: Sequence[Derivation]) -> list[tuple[list[Derivation], bool]]:
    """Groups of rules that use only each other and earlier groups, each with whether it is recursive."""
    uses: dict[str, set[str]] = {derivation.head.predicate: set() for derivation in derivations}
    for head, _, body in derivations:
        uses[head.predicate].update(literal.predicate for literal in literals(body) if literal.predicate in uses)
    below = {predicate: _reached(predicate, uses) for predicate in uses}
    groups: dict[frozenset[str], list[Derivation]] = {}
    for derivation in derivations:
        predicate = derivation.head.predicate
        for literal in literals(derivation.body):
            if not literal.positive and predicate in below.get(literal.predicate, ()):
                name = predicate.removeprefix(OWN_PREFIX)
                raise InvalidRequest(f"{literal.where}: the derived predicate '{name}' depends on its own negation")
        groups.setdefault(frozenset({predicate, *below[predicate]}), []).append(derivation)
    ordered = (groups[key] for key in sorted(groups, key=len))
    return [(group, group[0].head.predicate in below[group[0].head.predicate]) for group in ordered]


def _reached(start: str, uses: dict[str, set[str]]) -> set[str]:
    reached: set[str] = set()
    frontier = uses[start]
    while frontier:
        reached |= frontier
        frontier = {used for predicate in frontier for used in uses[predicate]} - reached
    return reached
