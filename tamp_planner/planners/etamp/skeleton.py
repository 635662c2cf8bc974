"""A skeleton: an action plan with the streams that bind it, grouped into the levels of a decision tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from tamp_planner.model.task import Atom
from tamp_planner.planners.etamp.expansion import Instance, Recipe
from tamp_planner.symbolic.task import GroundAction, SkillCall, SymbolicTask


class Call(NamedTuple):
    """One call of a skill, by the action at `step` of the plan."""

    step: int
    call: SkillCall
    recipe: Recipe


class Operator(NamedTuple):
    """A stream instance of the skeleton's call number `call`. After the `last`, that call changes the world."""

    call: int
    instance: Instance
    last: bool

    @property
    def is_decision(self) -> bool:
        return self.instance.stream.kind != "transition"


class Skeleton:
    """Each of `levels` is one decision, or a run of transitions.

    The ways between the calls are in no level. Nothing depends on them and they cost the most, so they are planned
    once every decision is bound.
    """

    def __init__(self, task: SymbolicTask, actions: Sequence[GroundAction], recipe_for: Callable[[SkillCall], Recipe]):
        self.actions = tuple(actions)
        self.states = list(accumulate(actions, task.apply, initial=task.initial))
        self.calls = [Call(step, call, recipe_for(call)) for step, act in enumerate(actions) for call in act.skills]
        self.levels: list[list[Operator]] = []
        for number, call in enumerate(self.calls):
            bound = call.recipe.instances[:-1]
            for instance in bound:
                operator = Operator(number, instance, instance is bound[-1])
                if operator.is_decision or not self.levels or self.levels[-1][0].is_decision:
                    self.levels.append([])
                self.levels[-1].append(operator)
        self._decisions = list(accumulate((level[0].is_decision for level in self.levels), initial=0))

    def progress(self, level: int) -> float:
        """The share of the decisions that come before a level."""
        return self._decisions[level] / max(self._decisions[-1], 1)


def given_facts(call: SkillCall) -> list[Atom]:
    """What the streams know of a call at first: `(pick O)`, `(place O S)`, `(place-at O P)`, or any other skill's.

    A call that takes a body is `(takes O)` too.
    """
    if call.destination and call.destination.pose:
        return [("place-at", call.args[0], call.destination.pose)]
    return [(call.skill, *call.args), *([("takes", call.takes)] if call.takes else [])]
