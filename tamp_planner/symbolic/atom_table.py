"""Gives each ground atom a bit."""

from __future__ import annotations

from collections.abc import Iterable

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.task import Atom
from tamp_planner.symbolic.limits import MOST_GROUND_ATOMS


class AtomTable(dict[Atom, int]):
    """Looking an atom up gives its mask, which is made on first use."""

    def __missing__(self, atom: Atom) -> int:
        if len(self) >= MOST_GROUND_ATOMS:
            raise InvalidRequest(f"the task has more ground atoms than the limit of {MOST_GROUND_ATOMS:,}")
        self[atom] = bit = 1 << len(self)
        return bit

    def mask(self, atoms: Iterable[Atom]) -> int:
        """New atoms are numbered in sorted order, so that no plan depends on how a set happens to iterate."""
        mask = 0
        for atom in sorted(atoms):
            mask |= self[atom]
        return mask
