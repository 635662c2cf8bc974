"""The extended tree search: the root chooses a skeleton, and the levels below it bind its streams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import replace

from tamp_planner.model.errors import Unsolvable
from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge
from tamp_planner.planners.etamp.binding import Binder, Binding, FailureCounts
from tamp_planner.planners.etamp.settings import Settings
from tamp_planner.planners.etamp.skeleton_supply import SkeletonSupply
from tamp_planner.planners.etamp.tree import DecisionNode, node_at, upper_confidence_choice, widens

# The root takes on another skeleton after so many visits for each length of those it has. A long skeleton often
# succeeds too, but with steps that were not needed.
VISITS_A_LENGTH = 3
DOUBT_EVERY = 10  # visits: a skeleton was ruled out on the strength of samples, so it is still tried now and then
SHORTENING = 0.95  # the least share of a world's cost that is left once its corners are rounded
PARTIAL_REWARD = 0.1  # for all of the progress, and for all of the thrift, where success has 1


def solve(problem: Problem, settings: Settings) -> Search:
    """Visit the tree from the root until a stream fails or all are bound, and back the reward up."""
    problem = replace(problem, learning=settings.pruning or settings.more_skeletons)
    root = Root(problem, settings)
    while True:
        branch = [root.visit()]
        while (child := _descend(branch[-1], settings)) is not None:
            branch.append(child)
            yield None
        last, succeeded = branch[-1], False
        if last.is_leaf and _could_improve(last):
            last, succeeded = yield from _complete(branch)
        earned = reward(last.binder.skeleton.progress(last.level), last.world.cost, succeeded)
        for node in branch:
            node.rewards += earned
        yield None


def reward(progress: float, motion_cost: float, succeeded: bool) -> float:
    """The paper's reward. The cost is scaled to the whole skeleton, so that failing early does not look cheap."""
    thrift = progress / (progress + motion_cost) if progress else 0.0
    return PARTIAL_REWARD * (progress + thrift) + succeeded


class Root:
    """The decision among skeletons."""

    def __init__(self, problem: Problem, settings: Settings):
        self._problem, self._settings = problem, settings
        self._supply = SkeletonSupply(problem, settings)
        self._failures: FailureCounts = Counter()
        self._children: list[DecisionNode] = []
        self._visits = self._widened_at = 0

    def visit(self) -> DecisionNode:
        self._visits += 1
        open_ = [child for child in self._children if not self._supply.is_ruled_out(child.binder.skeleton.actions)]
        if (not open_ or self._should_widen(open_)) and (skeleton := self._supply.next()):
            start = Binding(self._problem.start.mode, self._problem.start.configuration)
            self._children.append(node_at(Binder(self._problem, skeleton, self._failures), 0, start))
            self._widened_at = self._visits
            return self._children[-1]
        if not self._children:
            self._problem.budget.check()
            unmet = self._problem.symbolic.unmet_goal(self._problem.start.symbolic)
            raise Unsolvable(f"no sequence of actions reaches {unmet} together with the rest of the goal")
        candidates = open_ if open_ and self._visits % DOUBT_EVERY else self._children
        return upper_confidence_choice(candidates, self._visits, self._settings.exploration)

    def _should_widen(self, open_: list[DecisionNode]) -> bool:
        if len(open_) < self._settings.k:
            lengths = {len(child.binder.skeleton.actions) for child in open_}
            return self._visits - self._widened_at >= VISITS_A_LENGTH * len(lengths)
        return widens(self._visits, self._settings.widening)


def _descend(node: DecisionNode, settings: Settings) -> DecisionNode | None:
    node.visits += 1
    if node.is_leaf or not _could_improve(node):
        return None
    return node.expand(settings) if node.should_expand(settings) else node.select(settings)


def _could_improve(node: DecisionNode) -> bool:
    return SHORTENING * node.world.cost < node.binder.problem.solutions.best_cost


def _complete(branch: list[DecisionNode]) -> Generator[Sequence[Edge], None, tuple[DecisionNode, bool]]:
    """Plan the ways of a fully bound branch and offer it. Returns the node that it got to, and whether it passed."""
    leaf = branch[-1]
    binder, calls = leaf.binder, leaf.binder.skeleton.calls
    failed = binder.plan_paths(leaf.world)
    if failed is None:
        edges = binder.edges(leaf.world)
        yield edges
        failed = next(
            (number for number, call in enumerate(calls) if edges[call.step] in binder.problem.solutions.rejected), None
        )
    # The branch is cut where the failed call was bound. A leaf that passed is cut too: it has nothing more to give.
    depth = len(branch) - 1
    if failed is not None:
        depth = next(depth for depth, node in enumerate(branch) if len(node.world.done) > failed)
    if depth:
        branch[depth - 1].children.remove(branch[depth])
    return (leaf, True) if failed is None else (branch[depth - 1], False)
