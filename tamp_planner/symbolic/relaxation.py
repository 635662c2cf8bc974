"""The delete relaxation of a task under its nogoods: facts, and rules that make facts from facts."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tamp_planner.symbolic.conditions import ALWAYS, NEVER, Condition, State, all_of, any_of, indices
from tamp_planner.symbolic.operators import HAND_EMPTY
from tamp_planner.symbolic.task import GroundAction, Nogood, SymbolicTask

GOAL = 0  # the fact that stands for the whole goal


class Rule(NamedTuple):
    """An effect of `action`; or, with no action, an axiom or one option of a choice."""

    action: GroundAction | None
    needs: tuple[int, ...]
    gives: tuple[int, ...]
    weight: float


class Estimate(NamedTuple):
    """For each fact, the additive cost of making it true and the rule that does so most cheaply (-1: it holds)."""

    costs: list[float]
    supporters: list[int]


class _Source(NamedTuple):
    action: GroundAction | None
    condition: Condition
    literals: list[int]


def _literals(true: int, false: int) -> list[int]:
    """Atom `i` holding is literal `2 i`, and not holding is `2 i + 1`."""
    return [2 * index for index in indices(true)] + [2 * index + 1 for index in indices(false)]


class EffectIndex:
    """For each literal, what can make it true. This is the part that does not depend on nogoods."""

    def __init__(self, task: SymbolicTask):
        self.task = task
        self.top_cost = max((action.cost for action in task.actions), default=0.0) or 1.0
        self.sources = list(self._sources())
        self.by_literal: dict[int, list[int]] = defaultdict(list)
        for number, source in enumerate(self.sources):
            for literal in source.literals:
                self.by_literal[literal].append(number)

    def _sources(self) -> Iterator[_Source]:
        for action in self.task.actions:
            yield _Source(action, ALWAYS, _literals(action.add, action.delete & ~action.add))
            for condition, add, delete in action.conditional:
                yield _Source(action, condition, _literals(add, delete & ~add & ~action.add))
        for head, body, recursive in (axiom for axioms in self.task.strata for axiom in axioms):
            yield _Source(None, body, _literals(head, 0))
            # Negating a recursive definition would ask for the negation itself, so it is taken to be free.
            yield _Source(None, ALWAYS if recursive else body.negated(), _literals(0, head))


class Relaxation:
    """Holds only what the goal can depend on, so bodies that do not matter cost nothing.

    A fact is a literal or a choice, and `tests[fact]` tells whether it holds. `held` masks the `holding` atom that is
    true where the search starts, because that body may have to be put down.
    """

    def __init__(self, index: EffectIndex, nogoods: Iterable[Nogood], held: int):
        self.task = task = index.task
        self.tests: list[Condition] = [task.goal]
        self.preconditions: dict[GroundAction, Condition] = {}  # of the actions that matter, nogoods included
        self._index = index
        self._facts: dict[int | tuple[Condition, ...], int] = {}
        self._unexplored: list[int] = []
        self._nogoods: dict[int, list[Condition]] = defaultdict(list)
        for nogood in sorted(nogoods):
            self._nogoods[nogood.action].append(any_of(Condition(nogood.absent, nogood.present).parts()))
        self.rules: list[Rule] = []
        self.rules.append(Rule(None, self._needs(task.goal), (GOAL,), 0.0))
        self._needs(Condition(0, held))
        self._explore()
        self.makers: list[list[int]] = [[] for _ in self.tests]
        self._users: list[list[int]] = [[] for _ in self.tests]
        for number, rule in enumerate(self.rules):
            for fact in rule.gives:
                self.makers[fact].append(number)
            for fact in rule.needs:
                self._users[fact].append(number)
        self._literal_facts = [(key >> 1, key & 1, fact) for key, fact in self._facts.items() if isinstance(key, int)]
        self._need_counts = [len(rule.needs) for rule in self.rules]
        self._weights = [rule.weight for rule in self.rules]
        self._free_rules = [number for number, rule in enumerate(self.rules) if not rule.needs]

    def fragility(self) -> list[int]:
        """For each fact, how many effects undo it. The hand's facts are undone by almost anything."""
        hand = self.task.holding | self.task.mask([HAND_EMPTY])
        counts = [0] * len(self.tests)
        for atom, negated, fact in self._literal_facts:
            undoing = len(self._index.by_literal.get(2 * atom + 1 - negated, ()))
            counts[fact] = undoing + (len(self._index.sources) if hand >> atom & 1 else 0)
        return counts

    def estimate(self, state: State) -> Estimate:
        """The additive heuristic, by Dijkstra's algorithm over facts."""
        costs, supporters = [math.inf] * len(self.tests), [-1] * len(self.tests)
        waiting, sums, rules, users = self._need_counts.copy(), self._weights.copy(), self.rules, self._users
        ready = self._free_rules.copy()
        for atom, negated, fact in self._literal_facts:
            if state >> atom & 1 != negated:
                costs[fact] = 0.0
                for number in users[fact]:
                    waiting[number] -= 1
                    if not waiting[number]:
                        ready.append(number)
        queue = [(sums[number], number) for number in ready]
        heapq.heapify(queue)
        while queue:
            cost, supporter = heapq.heappop(queue)
            for fact in rules[supporter].gives:
                if cost < costs[fact]:
                    costs[fact], supporters[fact] = cost, supporter
                    for number in users[fact]:
                        sums[number] += cost
                        waiting[number] -= 1
                        if not waiting[number]:
                            heapq.heappush(queue, (sums[number], number))
        return Estimate(costs, supporters)

    def relaxed_plan(self, estimate: Estimate) -> set[GroundAction]:
        """The actions that the goal's cheapest supporters use."""
        plan, seen, pending = set(), {-1}, [GOAL]
        while pending:
            number = estimate.supporters[pending.pop()]
            if number not in seen:
                seen.add(number)
                action, needs, _, _ = self.rules[number]
                pending += needs
                if action:
                    plan.add(action)
        return plan

    def _explore(self) -> None:
        """Chains back from the goal. Any `place` empties the hand, but only those of bodies that matter count."""
        index, task = self._index, self.task
        hand_empty = _literals(task.mask([HAND_EMPTY]), 0)
        found: dict[int, tuple[int, ...] | None] = {}
        everything = list(range(len(index.sources))) if task.strata else []
        while self._unexplored or everything:
            if everything:
                numbers, everything = everything, []
            else:
                literal = self._unexplored.pop()
                numbers = [] if literal in hand_empty else index.by_literal.get(literal, [])
            for number in numbers:
                if number not in found:
                    found[number] = self._admit(index.sources[number])
        for number, needs in sorted(found.items()):
            action, _, literals = index.sources[number]
            if needs is not None:
                gives = tuple(self._facts[literal] for literal in literals if literal in self._facts)
                weight = (1 + action.cost / index.top_cost) / 2 if action else 0.0
                self.rules.append(Rule(action, needs, gives, weight))

    def _admit(self, source: _Source) -> tuple[int, ...] | None:
        action, condition, _ = source
        if action is None:
            return self._needs(condition)
        if action not in self.preconditions:
            nogoods = self._nogoods.get(action.index)
            precondition = all_of((action.precondition, *nogoods)) if nogoods else action.precondition
            if precondition == NEVER:
                return None
            self.preconditions[action] = precondition
            self._needs(Condition(0, action.add & self.task.holding))
            for effect in action.conditional:  # a harmful effect may have to be switched off
                self._needs(effect.condition.negated())
        precondition = self.preconditions[action]
        return self._needs(precondition if condition is ALWAYS else all_of((precondition, condition)))

    def _needs(self, condition: Condition) -> tuple[int, ...]:
        keys: tuple[int | tuple[Condition, ...], ...]
        keys = (*_literals(condition.positive, condition.negative), *dict.fromkeys(condition.choices))
        return tuple(self._facts.get(key) or self._new_fact(key) for key in keys)

    def _new_fact(self, key: int | tuple[Condition, ...]) -> int:
        self._facts[key] = fact = len(self.tests)
        if isinstance(key, int):
            self.tests.append(Condition(0, 1 << (key >> 1)) if key & 1 else Condition(1 << (key >> 1)))
            self._unexplored.append(key)
        else:
            self.tests.append(Condition(choices=(key,)))
            for option in key:
                needs = self._needs(option)
                self.rules.append(Rule(None, needs, (fact,), 0.0))
        return fact
