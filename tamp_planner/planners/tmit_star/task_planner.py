"""The symbolic planning loop (section IV-B of the paper): candidate plans, each unlike all before it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import TypeAlias

from tamp_planner.planners.tmit_star.encoding import Encoding, Undecided
from tamp_planner.symbolic.task import GroundAction, Nogood, SymbolicTask

Actions: TypeAlias = tuple[GroundAction, ...]

EFFORT = 1500  # conflicts for one question to Z3
LARGEST_FORMULA = 6000  # actions times steps
FIRST_LEEWAY = 2  # steps by which the horizon grows before the blocks are first lifted
UNSOUND_TRIES = 8


class SmtPlanner:
    """`checkpoint` is called between questions to Z3, and raises to end the work."""

    def __init__(self, task: SymbolicTask, seed: int = 0, checkpoint: Callable[[], None] = lambda: None):
        self._task, self._seed, self._checkpoint = task, seed, checkpoint
        self._encoding: Encoding | None = None
        self._blocked: dict[tuple[Actions, bool], None] = {}  # prefixes, and whether only as whole plans
        self._unsound: dict[tuple[Actions, bool], None] = {}  # what the formula allows and the task does not
        self._extra_steps, self._leeway = 0, FIRST_LEEWAY

    def block_prefix(self, prefix: Sequence[GroundAction]) -> None:
        self._blocked[tuple(prefix), False] = None

    def lift_blocks(self) -> None:
        self._blocked.clear()
        self._extra_steps = 0

    def next_plan(
        self, estimate: Sequence[GroundAction], nogoods: Collection[Nogood] = (), keeping: Sequence[GroundAction] = ()
    ) -> Actions:
        """A plan that is not blocked, which is then blocked as a whole. If it can, it begins with `keeping`.

        `estimate` is some plan. The horizon starts at its length, and its own actions are tried before the others.
        It is itself the answer where the formula is too large or too hard for Z3.
        When the horizon has grown for long in vain, the blocks are lifted: they rest on samples, and may be wrong.
        """
        nogoods = self.heeded(estimate, nogoods)
        try:
            plan = self._like(estimate, nogoods, keeping) or self._any_plan(estimate, nogoods)
        except Undecided:
            plan = tuple(estimate)
        if plan is None:
            self.lift_blocks()
            self._leeway += 1
            plan = tuple(estimate)
        self._blocked[plan, True] = None
        return plan

    def reordering(self, plan: Sequence[GroundAction], steps: range, nogoods: Collection[Nogood]) -> Actions | None:
        """A plan that is not blocked, and differs from `plan` only in the order of these steps."""
        fixed = {step: action for step, action in enumerate(plan) if step not in steps}
        return self._variation(
            plan, plan, len(plan), lambda e: [e.takes(fixed), e.heeds(nogoods, len(plan)), e.reorders(plan)]
        )

    def replacement(self, plan: Sequence[GroundAction], steps: range, count: int) -> Actions | None:
        """A plan that is not blocked, and has any `count` actions in place of these steps of `plan`."""
        mixed = [*plan[: steps.start], *[None] * count, *plan[steps.stop :]]
        fixed = {step: action for step, action in enumerate(mixed) if action}
        bodies = {name for action in plan[steps.start : steps.stop] for name in action.args[:1]}
        related = [action for action in self._task.actions if bodies.intersection(action.args[:1])]
        return self._variation(plan, [*plan, *related], len(mixed), lambda encoding: [encoding.takes(fixed)])

    def heeded(self, plan: Sequence[GroundAction], nogoods: Collection[Nogood]) -> list[Nogood]:
        """The nogoods that forbid no step of the plan."""
        states = defaultdict(list)
        for action, state in zip(plan, accumulate(plan, self._task.apply, initial=self._task.initial), strict=False):
            states[action.index].append(state)
        return [nogood for nogood in nogoods if not any(map(nogood.forbids, states[nogood.action]))]

    def _first_flaw(self, plan: Sequence[GroundAction]) -> int | None:
        """The index of the first action that cannot be taken; the plan's length if it ends short of the goal."""
        state = self._task.initial
        for step, action in enumerate(plan):
            if not action.precondition.holds(state):
                return step
            state = self._task.apply(state, action)
        return None if self._task.is_goal(state) else len(plan)

    def _like(
        self, estimate: Sequence[GroundAction], nogoods: Collection[Nogood], keeping: Sequence[GroundAction]
    ) -> Actions | None:
        horizon = len(estimate)
        encoding = self._encoded(estimate, horizon)
        rules = [encoding.heeds(nogoods, horizon), encoding.reorders(estimate)]
        kept = self._solve(encoding, horizon, [*rules, encoding.begins_with(keeping, horizon)]) if keeping else None
        return kept or self._solve(encoding, horizon, rules)

    def _variation(
        self,
        plan: Sequence[GroundAction],
        actions: Iterable[GroundAction],
        horizon: int,
        rules: Callable[[Encoding], list[str]],
    ) -> Actions | None:
        self._blocked[tuple(plan), True] = None
        with suppress(Undecided):
            encoding = self._encoded(actions, horizon)
            if varied := self._solve(encoding, horizon, rules(encoding)):
                self._blocked[varied, True] = None
                return varied
        return None

    def _any_plan(self, estimate: Sequence[GroundAction], nogoods: Collection[Nogood]) -> Actions | None:
        while self._extra_steps <= self._leeway:
            horizon = len(estimate) + self._extra_steps
            with suppress(Undecided):
                encoding = self._encoded(self._task.actions, horizon)
                if plan := self._solve(encoding, horizon, [encoding.heeds(nogoods, horizon)]):
                    return plan
            self._extra_steps += 1
        return None

    def _encoded(self, actions: Iterable[GroundAction], horizon: int) -> Encoding:
        """The formula holds only the actions that have been needed so far."""
        needed, known = set(actions), set(self._encoding.actions if self._encoding else ())
        if len(needed) * horizon > LARGEST_FORMULA:
            raise Undecided
        if self._encoding is None or not needed <= known or len(known) * horizon > LARGEST_FORMULA:
            fits = len(needed | known) * horizon <= LARGEST_FORMULA
            self._encoding = Encoding(self._task, needed | known if fits else needed, self._seed)
        return self._encoding

    def _solve(self, encoding: Encoding, horizon: int, rules: list[str]) -> Actions | None:
        for _ in range(UNSOUND_TRIES):
            self._checkpoint()
            blocks = (encoding.begins_with(prefix, horizon, whole) for prefix, whole in self._blocked | self._unsound)
            plan = encoding.solve(horizon, [*rules, *(f"(not {block})" for block in blocks)], EFFORT)
            if plan is None:
                return None
            if (flaw := self._first_flaw(plan)) is None:
                return tuple(plan)
            self._unsound[tuple(plan[: flaw + 1]), flaw == len(plan)] = None
        raise Undecided
