"""A quick try at the whole goal by means and ends. It is not complete, but solves most manipulation tasks outright."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from tamp_planner.symbolic.conditions import State
from tamp_planner.symbolic.relaxation import GOAL, Estimate, Relaxation, Rule
from tamp_planner.symbolic.task import GroundAction

_DEEPEST = 150  # subgoals within subgoals
_RULES_TRIED = 3  # for one subgoal
_OPTIONS_TRIED = 4  # of a goal that is one `or`
_PASSES = 3  # over the needs of one rule, since meeting one may undo another
_HARM = 2.0  # what it costs to restore something undone: a pick and a place
_NOISE = 0.5  # added to rules' scores at random; below the weight of any action

LEAST_STEPS, STEPS_AN_ACTION = 40, 12  # that a probe may take, and for each action of the relaxed plan


class Prober:
    """Meets the goal's parts one by one, and remembers which must come first because they undo others."""

    def __init__(self, relaxation: Relaxation):
        self.relaxation = relaxation
        fragility = relaxation.fragility()
        self.needs = [sorted(rule.needs, key=fragility.__getitem__) for rule in relaxation.rules]
        self._earlier: dict[int, list[int]] = defaultdict(list)

    def probe(self, state: State, estimate: Estimate, rng: random.Random | None) -> tuple[list[GroundAction], State]:
        """Applicable actions from `state` and where they lead: to the goal, or as far as the probe got."""
        first = None
        for parts in islice(self._goal_options(state, estimate, rng), _OPTIONS_TRIED):
            attempt = self._best_attempt(parts, state, estimate, rng)
            first = first or attempt
            if self.relaxation.task.is_goal(attempt.state):
                return attempt.plan, attempt.state
        return (first.plan, first.state) if first else ([], state)

    def _best_attempt(self, parts: list[int], state: State, estimate: Estimate, rng: random.Random | None) -> _Attempt:
        allowance = LEAST_STEPS + STEPS_AN_ACTION * len(self.relaxation.relaxed_plan(estimate))
        best: _Attempt | None = None
        for _ in range(len(parts) + 1):
            attempt = _Attempt(self, state, estimate, rng, allowance)
            undone = attempt.meet_goal(self._ordered(parts))
            if best is None or attempt.score(parts) <= best.score(parts):
                best = attempt
            lessons = [(first, then) for first, then in undone if first not in self._earlier[then]]
            for first, then in lessons:
                self._earlier[then].append(first)
            if not lessons:
                break
        assert best is not None
        return best

    def _goal_options(self, state: State, estimate: Estimate, rng: random.Random | None) -> Iterator[list[int]]:
        """The facts to reach, nearest first. Of a goal that is one `or`, those of each option, from the best on."""
        relaxation, chooser = self.relaxation, _Attempt(self, state, estimate, rng, 0)
        rules = relaxation.makers[GOAL][:1]
        needs = relaxation.rules[rules[0]].needs
        for rule in chooser.best_rules(needs[0]) if len(needs) == 1 and relaxation.tests[needs[0]].choices else rules:
            parts = list(relaxation.rules[rule].needs)
            if rng:
                rng.shuffle(parts)
            yield sorted(parts, key=estimate.costs.__getitem__)

    def _ordered(self, parts: list[int]) -> list[int]:
        """`parts`, with each put after those that are known to undo it."""
        ordered: dict[int, None] = {}
        unseen, pending = set(parts), parts[::-1]
        while pending:
            if pending[-1] in unseen:
                unseen.remove(pending[-1])
                pending += [fact for fact in self._earlier.get(pending[-1], ()) if fact in unseen]
            else:
                ordered[pending.pop()] = None
        return list(ordered)


class _Attempt:
    def __init__(self, prober: Prober, state: State, estimate: Estimate, rng: random.Random | None, allowance: int):
        self.state = state
        self.plan: list[GroundAction] = []
        self._relaxation, self._needs, self._tests = prober.relaxation, prober.needs, prober.relaxation.tests
        self._costs, self._rng, self._allowance = estimate.costs, rng, allowance
        self._pursued: set[int] = set()
        self._protected: list[int] = []  # the needs of the rules being worked on

    def score(self, parts: list[int]) -> tuple[int, int]:
        return sum(not self._tests[fact].holds(self.state) for fact in parts), len(self.plan)

    def meet_goal(self, parts: list[int]) -> list[tuple[int, int]]:
        """Returns the pairs in which reaching the first part undid the second, which came earlier in `parts`."""
        tests, undone = self._tests, []
        watched = 0  # the atoms that the parts met so far depend on
        for round_ in range(_PASSES):
            met: list[int] = []
            for fact in parts:
                before = self.state
                if not self._achieve(fact):
                    continue
                changed = before ^ self.state
                if round_ == 0 and changed & watched:
                    lost = [other for other in met if not tests[other].holds(self.state)]
                    undone += [(fact, other) for other in lost]
                    met = [other for other in met if other not in lost]
                met.append(fact)
                watched |= -1 if tests[fact].choices else tests[fact].positive | tests[fact].negative
            if self._relaxation.task.is_goal(self.state):
                break
        return undone

    def best_rules(self, fact: int) -> Iterator[int]:
        """The rules that give `fact`, by what they still need and by what they would undo."""
        rules, tests, costs, state = self._relaxation.rules, self._tests, self._costs, self.state
        makers = self._relaxation.makers[fact]
        if len(makers) == 1:
            return iter(makers)
        scored = []
        for number in makers:
            action, needs, _, score = rules[number]
            for need in needs:
                if not tests[need].holds(state):
                    score += math.inf if need in self._pursued else costs[need] or 1.0
            if score < math.inf:
                score += (action.penalty if action else 0.0) + (self._rng.random() * _NOISE if self._rng else 0.0)
                scored.append((score, number))
        scored.sort()
        near = [(score + _HARM * self._harm(rules[n]), n) for score, n in scored if score <= scored[0][0] + _HARM]
        return (number for _, number in sorted(near) + scored[len(near) :])

    def _harm(self, rule: Rule) -> int:
        if rule.action is None:
            return 0
        state, goal = self.state, self._tests[GOAL]
        after = state & ~rule.action.delete | rule.action.add
        tests = (self._tests[fact] for fact in self._protected)
        harm = sum(test.holds(state) and not test.holds(after) for test in tests)
        return harm + ((state ^ after) & (state & goal.positive | after & goal.negative)).bit_count()

    def _achieve(self, fact: int) -> bool:
        test = self._tests[fact]
        if test.holds(self.state):
            return True
        if fact in self._pursued or len(self._pursued) > _DEEPEST or self._allowance <= 0:
            return False
        self._allowance -= 1
        self._pursued.add(fact)
        state, length = self.state, len(self.plan)
        for _, number in zip(range(_RULES_TRIED), self.best_rules(fact), strict=False):
            if self._use(number, fact) and test.holds(self.state):
                break
            self.state = state
            del self.plan[length:]
        self._pursued.remove(fact)
        return len(self.plan) > length

    def _use(self, number: int, fact: int) -> bool:
        """Meets the needs of a rule, sturdiest first, and applies its action unless `fact` has come true meanwhile."""
        needs, action, depth = self._needs[number], self._relaxation.rules[number].action, len(self._protected)
        self._protected += needs
        met = False
        for _ in range(_PASSES + 1):
            length = len(self.plan)
            if not all(map(self._achieve, needs)):
                break
            if len(self.plan) == length or all(self._tests[need].holds(self.state) for need in needs):
                met = True
                break
        del self._protected[depth:]
        if met and action and not self._tests[fact].holds(self.state):
            self.state = self._relaxation.task.apply(self.state, action)
            self.plan.append(action)
        return met
