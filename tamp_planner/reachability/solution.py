"""The answer to a query."""

from __future__ import annotations

from dataclasses import dataclass, replace

from tamp_planner.model.pose import Array


@dataclass(frozen=True, eq=False)
class Solution:
    """Free straight lines through whole configurations, from one that has the tool at the start to one at the goal."""

    path: Array
    cost: float
    detours: frozenset[str] = frozenset()  # the fingerprints of the bodies that it goes round
    stored: bool = False  # it came from the library

    def reversed(self) -> Solution:
        return replace(self, path=self.path[::-1].copy())
