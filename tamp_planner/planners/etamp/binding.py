"""Evaluating a skeleton's streams: from optimistic objects to grasps, placements and motions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import PathSegment
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.etamp.expansion import Instance, Term
from tamp_planner.planners.etamp.skeleton import Operator, Skeleton
from tamp_planner.planners.etamp.stream import Context, Stream
from tamp_planner.sampling.choice import Refusal
from tamp_planner.skills.runner import CALLS_FORESEEN
from tamp_planner.skills.skill import Transition
from tamp_planner.symbolic.task import GroundAction

TRIES = 2  # of a stream, before its failure ends the attempt
FailureCounts = Counter[tuple[Stream, GroundAction]]


@dataclass(eq=False)
class Bound:
    """A call with all its decisions made. Its `way` is planned once, for every branch that shares it."""

    before: Binding
    way: tuple[PathSegment, ...] | None = None


class Binding(NamedTuple):
    """The state of a node: the calls bound so far, where they leave things, and the next call's objects so far.

    `cost` is the objective's, for straight lines through the keyframes.
    """

    mode: Mode
    configuration: Array
    cost: float = 0.0
    done: tuple[Bound, ...] = ()
    values: Mapping[Term, Any] = {}


class Binder:
    """Methods give None where a stream fails, after reporting the failure to the problem."""

    def __init__(self, problem: Problem, skeleton: Skeleton, failures: FailureCounts):
        self.problem, self.skeleton, self._failures = problem, skeleton, failures
        self._calls = [call.call for call in skeleton.calls]

    def sample(self, world: Binding, number: int, instance: Instance) -> Any:
        """What the stream returns in the call with this number. It may raise a Refusal."""
        self.problem.budget.check()
        later = self._calls[number + 1 : number + 1 + CALLS_FORESEEN]
        failures = self._failures[instance.stream, self._action(number)]
        context = Context(self.problem, self._calls[number], later, world.mode, world.configuration, failures)
        return instance.stream.sample(context, *(world.values.get(term, term) for term in instance.inputs))

    def attempt(self, world: Binding, operator: Operator, draw: Callable[[], Any] | None = None) -> Any:
        """An output of the operator's stream, or of `draw`."""
        for tries_left in reversed(range(TRIES)):
            try:
                return draw() if draw else self.sample(world, operator.call, operator.instance)
            except Refusal as refusal:
                if not tries_left:
                    self._report(world, operator.call, operator.instance, refusal)
        return None

    def bind(self, world: Binding, operator: Operator, output: Any) -> Binding:
        outputs = operator.instance.outputs
        values = dict(world.values)
        values.update(zip(outputs, output if len(outputs) > 1 else [output], strict=True))
        world = world._replace(values=values)
        if not operator.last:
            return world
        step, call, recipe = self.skeleton.calls[operator.call]
        keys: Transition = values[recipe.keys]
        stops = (world.configuration, keys.entry, keys.key, keys.exit)
        context = self.problem.context
        cost = world.cost + context.objective.of_path(context.space.unwound(np.array(stops)))
        self.problem.failures.reached(step + 1, self.skeleton.actions[step])
        mode = self.problem.runner.skills[call.skill].outcome(world.mode, values[recipe.choice])
        return Binding(mode, keys.exit, float(cost), (*world.done, Bound(world)))

    def plan_paths(self, world: Binding) -> int | None:
        """Plans the way to each call of a fully bound world. Returns the number of the first that has none, if any."""
        for number, bound in enumerate(world.done):
            instance = self.skeleton.calls[number].recipe.instances[-1]
            try:
                if bound.way is None:
                    bound.way = tuple(self.sample(bound.before, number, instance))
            except Refusal as refusal:
                self._report(bound.before, number, instance, refusal, travelling=True)
                return number
        return None

    def edges(self, world: Binding) -> list[Edge]:
        """The solution, once `plan_paths` has succeeded."""
        edges, state, done = list[Edge](), self.problem.start, iter(zip(self.skeleton.calls, world.done, strict=True))
        for action in self.skeleton.actions:
            calls = [next(done) for _ in action.skills]
            choices = tuple(bound.before.values[call.recipe.choice] for call, bound in calls)
            parts = [(bound.way or (), bound.before.values[call.recipe.keys]) for call, bound in calls]
            edges.append(self.problem.edge(state, action, choices, *_joined(parts)))
            state = edges[-1].after
        return edges

    def _action(self, number: int) -> GroundAction:
        return self.skeleton.actions[self.skeleton.calls[number].step]

    def _report(
        self, world: Binding, number: int, instance: Instance, refusal: Refusal, travelling: bool = False
    ) -> None:
        step, action = self.skeleton.calls[number].step, self._action(number)
        self._failures[instance.stream, action] += 1
        first = next(index for index, call in enumerate(self.skeleton.calls) if call.step == step)
        before = world if first == number else world.done[first].before
        start = before.configuration if travelling else None
        self.problem.refused(self.skeleton.states[step], before.mode, action, refusal, start)


def _joined(
    parts: Sequence[tuple[Sequence[PathSegment], Transition]],
) -> tuple[Sequence[PathSegment], Transition | None]:
    """The way to an action and its one transition, from those of its calls."""
    if not parts:
        return (), None
    way, whole = parts[0]
    for onward, part in parts[1:]:
        whole = Transition(whole.entry, whole.key, part.exit, (*whole.segments, *onward, *part.segments))
    return way, whole
