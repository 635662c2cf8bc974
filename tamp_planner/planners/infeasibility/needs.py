"""Goal regression: a goal is infeasible if every action that could achieve it is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from tamp_planner.model.errors import TampError, Unsolvable
from tamp_planner.symbolic.conditions import Condition, bits
from tamp_planner.symbolic.task import GroundAction, SymbolicTask

DEEPEST = 60


class Needs:
    """An answer of None claims nothing: whatever is circular, or lies too deep, is taken to be possible."""

    def __init__(self, task: SymbolicTask, objection: Callable[[GroundAction], TampError | None]):
        self._task, self._objection = task, objection
        self._known: dict[tuple[int, bool], TampError | None] = {}
        self._adders: dict[int, list[GroundAction]] = defaultdict(list)
        self._depth = 0
        for action in task.actions:
            for bit in bits(_changed(action, True)):
                self._adders[bit].append(action)

    def against(self, condition: Condition) -> TampError | None:
        """Why the condition can never hold."""
        initial = self._task.initial
        for unmet, wanted in ((condition.positive & ~initial, True), (condition.negative & initial, False)):
            for bit in bits(unmet):
                if reason := self._against_change(bit, wanted):
                    return reason
        return next(filter(None, (_against_all(map(self.against, options)) for options in condition.choices)), None)

    def _against_change(self, bit: int, wanted: bool) -> TampError | None:
        if (bit, wanted) not in self._known and self._depth < DEEPEST:
            self._known[bit, wanted] = None
            self._depth += 1
            self._known[bit, wanted] = _against_all(self._against_each_way(bit, wanted))
            self._depth -= 1
        return self._known.get((bit, wanted))

    def _against_each_way(self, bit: int, wanted: bool) -> Iterator[TampError | None]:
        task = self._task
        if bit & task.derived:
            for axiom in (axiom for axioms in task.strata for axiom in axioms if axiom.head == bit):
                yield self.against(axiom.body) if wanted else None
        for action in self._adders[bit] if wanted else (one for one in task.actions if _changed(one, False) & bit):
            yield self.against(action.precondition) or self._objection(action)


def _changed(action: GroundAction, added: bool) -> int:
    mask = action.add if added else action.delete
    for effect in action.conditional:
        mask |= effect.add if added else effect.delete
    return mask


def _against_all(reasons: Iterable[TampError | None]) -> TampError | None:
    """If every way has a reason against it, the first that is geometry's."""
    found = []
    for reason in reasons:
        if reason is None:
            return None
        found.append(reason)
    return next((reason for reason in found if not isinstance(reason, Unsolvable)), Unsolvable("no action does it"))
