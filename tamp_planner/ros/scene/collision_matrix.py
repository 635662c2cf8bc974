"""MoveIt's AllowedCollisionMatrix, as the pairs that may touch."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from moveit_msgs.msg import AllowedCollisionMatrix

Pair = frozenset[str]


@dataclass(frozen=True)
class CollisionMatrix:
    entries: dict[Pair, bool] = field(default_factory=dict)
    defaults: dict[str, bool] = field(default_factory=dict)

    @classmethod
    def from_msg(cls, message: AllowedCollisionMatrix) -> CollisionMatrix:
        """Only the upper triangle counts. A matrix that is not square allows nothing, as in MoveIt."""
        names, rows = message.entry_names, [row.enabled for row in message.entry_values]
        square = len(rows) == len(names) and all(len(row) == len(names) for row in rows)
        if not square or len(message.default_entry_names) != len(message.default_entry_values):
            return cls()
        defaults = dict(zip(message.default_entry_names, message.default_entry_values, strict=True))
        entries = {
            frozenset((name, names[column])): rows[row][column]
            for row, name in enumerate(names)
            for column in range(row + 1, len(names))
            if rows[row][column] or name in defaults or names[column] in defaults
        }
        return cls(entries, defaults)

    def without(self, name: str) -> CollisionMatrix:
        entries = {pair: allowed for pair, allowed in self.entries.items() if name not in pair}
        return CollisionMatrix(entries, {other: value for other, value in self.defaults.items() if other != name})

    def allowed_pairs(self, names: Collection[str]) -> frozenset[Pair]:
        """A pair's own entry wins; otherwise one default decides alone, and of two both must allow."""
        by_default = {
            frozenset((name, other))
            for name, allowed in self.defaults.items()
            if allowed and name in names
            for other in names
            if other != name and self.defaults.get(other, True)
        }
        by_entry = {pair for pair, allowed in self.entries.items() if allowed and all(name in names for name in pair)}
        return frozenset(by_entry | by_default.difference(self.entries))
