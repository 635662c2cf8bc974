"""The order of the jobs, as an asymmetric travelling salesman's path."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.planners.coopt.two_opt import Circuit, improve

START = -1
"""In a table of costs, row `i` and column `j` hold the cost of job `j` after job `i`. The last row is the start's."""


class Tour:
    """`order` lists the jobs' indices. It always keeps the precedences."""

    def __init__(self, costs: Array, precedences: Sequence[tuple[int, int]] = ()):
        """Nearest neighbours first, then 2-opt."""
        self._count = costs.shape[1]
        self._precedences = np.array(precedences, np.int64).reshape(-1, 2)
        self.order = self._in_turn(lambda previous: costs[previous])
        self.improve(costs, np.ones(self._count, bool), plain=True)

    def edges(self) -> list[tuple[int, int]]:
        return list(zip([START, *self.order], self.order, strict=False))

    def costs(self, table: Array) -> Array:
        return table[[START, *self.order[:-1]], self.order]

    def require(self, precedences: Sequence[tuple[int, int]]) -> None:
        """Put off each job until those that must now come before it are done."""
        self._precedences = np.array(precedences, np.int64).reshape(-1, 2)
        places = np.argsort(self.order)
        self.order = self._in_turn(lambda _: places)

    def improve(self, costs: Array, affected: Array, kept: int = 0, plain: bool = False) -> None:
        """Search round the jobs flagged as `affected`, or all if `plain`. The first `kept` stay as they are."""
        # One more vertex is both the start and the end, which costs nothing to reach.
        square = np.column_stack([costs, np.zeros(len(costs))])
        order = np.array([self._count, *self.order, self._count], np.int64)
        flags = np.append(affected, False)
        improve(Circuit(square, order, flags, self._precedences, order.copy(), order.copy()), 1 + kept, plain)
        self.order = order[1:-1].tolist()

    def _in_turn(self, ranks_after: Callable[[int], Array]) -> list[int]:
        """Again and again, the job of lowest rank among those that wait for no other."""
        earlier, later = self._precedences.T
        waiting, order = np.bincount(later, minlength=self._count), [START]
        for _ in range(self._count):
            order.append(int(np.where(waiting == 0, ranks_after(order[-1]), np.inf).argmin()))
            waiting[order[-1]] = -1
            np.subtract.at(waiting, later[earlier == order[-1]], 1)
        return order[1:]
