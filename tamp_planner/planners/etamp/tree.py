"""The nodes of the extended decision tree, and the laws by which they widen and select."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.planners.etamp.binding import Binder, Binding
from tamp_planner.planners.etamp.settings import Settings
from tamp_planner.sampling.choice import Refusal

VORONOI_CANDIDATES = 3


class DecisionNode:
    """The state before one level of a skeleton is evaluated. Past the last level it is a leaf.

    A failed evaluation leaves no child, so every visit to the tree ends in trying something new.
    """

    def __init__(self, binder: Binder, level: int, world: Binding):
        self.binder, self.level, self.world = binder, level, world
        self.children: list[DecisionNode] = []
        self.visits, self.rewards = 0, 0.0

    @property
    def is_leaf(self) -> bool:
        return self.level == len(self.binder.skeleton.levels)

    def should_expand(self, settings: Settings) -> bool:
        return not self.children or widens(self.visits, settings.widening)

    def select(self, settings: Settings) -> DecisionNode:
        return upper_confidence_choice(self.children, self.visits, settings.exploration)

    def expand(self, settings: Settings) -> DecisionNode | None:
        """A new child, unless a stream fails."""
        world = self._evaluate(settings)
        if world is None:
            return None
        self.children.append(node_at(self.binder, self.level + 1, world))
        return self.children[-1]

    def _evaluate(self, settings: Settings) -> Binding | None:
        raise NotImplementedError


class TransitionNode(DecisionNode):
    """Its streams are random but offer nothing to choose, so its children are visited evenly."""

    def select(self, settings: Settings) -> DecisionNode:
        return min(self.children, key=lambda child: child.visits)

    def _evaluate(self, settings: Settings) -> Binding | None:
        world = self.world
        for operator in self.binder.skeleton.levels[self.level]:
            if (output := self.binder.attempt(world, operator)) is None:
                return None
            world = self.binder.bind(world, operator, output)
        return world


class ContinuousDecision(DecisionNode):
    def __init__(self, binder: Binder, level: int, world: Binding):
        super().__init__(binder, level, world)
        self._tried: list[Array] = []

    def _evaluate(self, settings: Settings) -> Binding | None:
        (operator,) = self.binder.skeleton.levels[self.level]
        if (output := self.binder.attempt(self.world, operator)) is None:
            return None
        if settings.voronoi:
            candidates = [output]
            for _ in range(VORONOI_CANDIDATES - 1 if self._tried else 0):
                with suppress(Refusal):
                    candidates.append(self.binder.sample(self.world, operator.call, operator.instance))
            points = [np.ravel(operator.instance.stream.features(candidate)) for candidate in candidates]
            best = farthest(points, self._tried)
            output = candidates[best]
            self._tried.append(points[best])
        return self.binder.bind(self.world, operator, output)


class DiscreteDecision(DecisionNode):
    """Tries each output once before it selects among them."""

    def __init__(self, binder: Binder, level: int, world: Binding):
        super().__init__(binder, level, world)
        (self._operator,) = binder.skeleton.levels[level]
        self._outputs: Iterator[Any] | None = None
        self._untried: Any = None

    def should_expand(self, settings: Settings) -> bool:
        if self.children and self._outputs:
            with suppress(Refusal):
                self._untried = next(self._outputs, None)
        return not self.children or self._untried is not None

    def _evaluate(self, settings: Settings) -> Binding | None:
        output = self._untried if self.children else self.binder.attempt(self.world, self._operator, self._first_output)
        self._untried = None
        return None if output is None else self.binder.bind(self.world, self._operator, output)

    def _first_output(self) -> Any:
        self._outputs = iter(self.binder.sample(self.world, self._operator.call, self._operator.instance))
        return next(self._outputs, None)


_KINDS = {"transition": TransitionNode, "continuous": ContinuousDecision, "discrete": DiscreteDecision}


def node_at(binder: Binder, level: int, world: Binding) -> DecisionNode:
    levels = binder.skeleton.levels
    kind = _KINDS[levels[level][0].instance.stream.kind] if level < len(levels) else DecisionNode
    return kind(binder, level, world)


def widens(visits: int, exponent: float) -> bool:
    """The law of progressive widening: whether this visit is one that adds a child."""
    return math.floor(visits**exponent) > math.floor((visits - 1) ** exponent)


def upper_confidence_choice(nodes: Sequence[DecisionNode], visits: int, exploration: float) -> DecisionNode:
    """UCB1. Every node must have been visited."""
    spread = math.log(visits)
    return max(nodes, key=lambda node: node.rewards / node.visits + exploration * math.sqrt(spread / node.visits))


def farthest(candidates: Sequence[Array], tried: Sequence[Array]) -> int:
    """The index of the candidate that lies deepest in the Voronoi cell of a point already tried."""
    if not len(tried):
        return 0
    return int(np.linalg.norm(np.array(candidates)[:, None] - np.array(tried), axis=2).min(axis=1).argmax())
