"""Plans of a bounded length as a formula for Z3, which keeps what it has learnt as steps are added."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce
from operator import or_

import z3

from tamp_planner.symbolic.conditions import Condition, indices
from tamp_planner.symbolic.task import GroundAction, Nogood, SymbolicTask

# Formulas are SMT-LIB text, which Z3 reads far faster than Python builds its terms. These stand for a step's number.
NOW, NEXT = "@", "#"
_TAKEN = re.compile(r"define-fun a(\d+)_(\d+) \(\) Bool\s+true")


class Undecided(Exception):
    """Z3 has spent its effort, and has neither a plan nor a proof that there is none."""


class Encoding:
    """At step `t`, `a<t>_<i>` says that action `i` is taken and `p<t>_<j>` that atom `j` holds before it.

    `idle<t>` is the null action, which only follows the end of a plan.
    """

    def __init__(self, task: SymbolicTask, actions: Iterable[GroundAction], seed: int):
        self._task, self.actions = task, dict.fromkeys(sorted(actions, key=lambda action: action.index))
        effects = [action.add | action.delete for action in self.actions]
        effects += [effect.add | effect.delete for action in self.actions for effect in action.conditional]
        self._fluents = reduce(or_, effects, task.derived)
        self._solver = z3.SolverFor("QF_FD", ctx=z3.Context())
        self._solver.set(random_seed=seed)
        self._state_rules, self._step_rules = self._state_template(), self._step_template()
        self.steps = 0
        start = Condition(task.initial & self._fluents, ~task.initial & self._fluents)
        self._solver.from_string(_at(0, self._state_rules + _asserted([self._holds(start)])))

    def solve(self, horizon: int, constraints: Iterable[str], effort: int) -> list[GroundAction] | None:
        """A plan of at most `horizon` actions under constraints that hold for this call alone."""
        while self.steps < horizon:
            self._solver.from_string(_at(self.steps + 1, self._state_rules) + _at(self.steps, self._step_rules))
            self.steps += 1
        self._solver.push()
        try:
            goal = _at(horizon, _all([f"idle{NOW}", self._holds(self._task.goal)]))
            self._solver.from_string(_asserted([goal, *constraints]))
            self._solver.set(max_conflicts=effort)
            verdict = self._solver.check()
            if verdict == z3.unknown:
                raise Undecided
            if verdict == z3.unsat:
                return None
            taken = sorted((int(step), int(index)) for step, index in _TAKEN.findall(self._solver.model().sexpr()))
            return [self._task.actions[index] for _, index in taken]
        finally:
            self._solver.pop()

    def begins_with(self, prefix: Sequence[GroundAction], horizon: int, whole: bool = False) -> str:
        """With `whole`, the plan also ends there."""
        if len(prefix) > horizon:
            return "false"
        return _all([self.takes(dict(enumerate(prefix))), *[f"idle{len(prefix)}"] * whole])

    def takes(self, actions: Mapping[int, GroundAction]) -> str:
        """These actions, at these steps."""
        return _all(
            f"a{step}_{action.index}" if action in self.actions else "false" for step, action in actions.items()
        )

    def heeds(self, nogoods: Collection[Nogood], horizon: int) -> str:
        rules = _all(
            f"(not (and a{NOW}_{nogood.action} {self._holds(Condition(nogood.present, nogood.absent))}))"
            for nogood in nogoods
            if self._task.actions[nogood.action] in self.actions
        )
        return _all(_at(step, rules) for step in range(horizon))

    def reorders(self, plan: Sequence[GroundAction]) -> str:
        """Each action is taken as often as in `plan`. This spares Z3 the counting that it is worst at."""
        counts, rules = Counter(plan), list[str]()
        for action in self.actions:
            taken = [f"a{step}_{action.index}" for step in range(len(plan))]
            bounds = (f"((_ {bound} {counts[action]}) {' '.join(taken)})" for bound in ("at-least", "at-most"))
            rules += bounds if counts[action] else [_none(taken)]
        return _all(rules)

    def _holds(self, condition: Condition) -> str:
        fluents, initial = self._fluents, self._task.initial
        if not Condition(condition.positive & ~fluents, condition.negative & ~fluents).holds(initial):
            return "false"
        words = [f"p{NOW}_{atom}" for atom in indices(condition.positive & fluents)]
        words += [f"(not p{NOW}_{atom})" for atom in indices(condition.negative & fluents)]
        return _all(words + [_any(map(self._holds, options)) for options in condition.choices])

    def _state_template(self) -> str:
        """Recursive definitions may support each other in a circle here, so plans are played through afterwards."""
        bodies = defaultdict(list)
        for axioms in self._task.strata:
            for axiom in axioms:
                bodies[axiom.head.bit_length() - 1].append(self._holds(axiom.body))
        names = [f"idle{NOW}", *(f"p{NOW}_{atom}" for atom in indices(self._fluents))]
        return _declared(names) + _asserted(f"(= p{NOW}_{atom} {_any(ways)})" for atom, ways in bodies.items())

    def _step_template(self) -> str:
        """One action a step, its precondition, and for each atom its effects and frame axiom in one."""
        names = [f"a{NOW}_{action.index}" for action in self.actions]
        rules = [f"((_ at-most 1) idle{NOW} {' '.join(names)})", _any([f"idle{NOW}", *names])]
        rules += [f"(=> idle{NOW} idle{NEXT})", f"(=> {self._holds(self._task.goal)} idle{NOW})"]
        adders, deleters = defaultdict(list), defaultdict(list)
        for name, action in zip(names, self.actions, strict=True):
            rules.append(f"(=> {name} {self._holds(action.precondition)})")
            effects = [(f"(and {name} {self._holds(when)})", add, delete) for when, add, delete in action.conditional]
            for cause, add, delete in [(name, action.add, action.delete), *effects]:
                for atom in indices(add):
                    adders[atom].append(cause)
                for atom in indices(delete):
                    deleters[atom].append(cause)
        for atom in indices(self._fluents & ~self._task.derived):
            stays = f"(and p{NOW}_{atom} {_none(deleters[atom])})"
            rules.append(f"(= p{NEXT}_{atom} {_any([*adders[atom], stays])})")
        return _declared(names) + _asserted(rules)


def _at(step: int, template: str) -> str:
    return template.replace(NOW, str(step)).replace(NEXT, str(step + 1))


def _all(formulas: Iterable[str]) -> str:
    return f"(and true {' '.join(formulas)})"


def _any(formulas: Iterable[str]) -> str:
    return f"(or false {' '.join(formulas)})"


def _none(formulas: Iterable[str]) -> str:
    return f"(not {_any(formulas)})"


def _declared(names: Iterable[str]) -> str:
    return "".join(f"(declare-const {name} Bool)" for name in names)


def _asserted(formulas: Iterable[str]) -> str:
    return "".join(f"(assert {formula})" for formula in formulas)
