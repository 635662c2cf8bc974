"""The subgoal sampling layer (Algorithms 3 and 4 of the paper)."""

from __future__ import annotations

from collections.abc import Sequence

from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.backtracking import back_up
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import State
from tamp_planner.planners.reachability_tree.settings import Settings
from tamp_planner.planners.reachability_tree.trees import AbstractNode, HybridNode
from tamp_planner.sampling.choice import Choices
from tamp_planner.symbolic.task import GroundAction


class SubgoalSampler:
    """Extends the reachability tree along one action sequence. `nodes[i]` is the abstract state before `actions[i]`."""

    def __init__(
        self, problem: Problem, actions: Sequence[GroundAction], nodes: Sequence[AbstractNode], settings: Settings
    ):
        self._problem, self._actions, self._nodes, self._settings = problem, actions, nodes, settings
        self._version = problem.conflicts.version
        self._batch: dict[int, Choices] = {}
        self.rewards: list[float] = []

    def rounds(self) -> Search:
        """Sample batches and extend along them, until several get no farther or a nogood outdates the sequence."""
        idle, farthest = 0, -1
        while idle < max(self._settings.subgoal_rounds, 1) and not self._outdated():
            level = self._deepest()
            idle, farthest = (0, level) if level > farthest else (idle + 1, farthest)
            level = self._backed_up(level, 0) if idle or self._nodes[level].visits else level
            parents = self._nodes[level].reached
            parent = (
                parents[-1] if self._problem.rng.random() < 0.5 else parents[self._problem.rng.integers(len(parents))]
            )
            if not self._sample_goal_candidate(level, parent.state) and self._settings.rejection:
                idle += 1
                yield None
                continue
            goal = self._extend(level, parent)
            yield goal.edges if goal else None

    def _outdated(self) -> bool:
        return self._problem.conflicts.version != self._version

    def _deepest(self) -> int:
        if rejected := self._problem.solutions.rejected:
            for node in self._nodes:
                node.reached[:] = [reached for reached in node.reached if rejected.isdisjoint(reached.edges)]
        return max(level for level, node in enumerate(self._nodes) if node.reached)

    def _backed_up(self, level: int, least: int) -> int:
        holding = self._problem.symbolic.holding
        return back_up(self._problem.rng, level, lambda step: self._nodes[step].symbolic & holding, least)

    def _sample_goal_candidate(self, first: int, state: State) -> bool:
        """Fill the batch with an attachment for each action from `first` on, such that every mode is free."""
        problem, modes, level, farthest = self._problem, {first: state.mode}, first, first
        tries = self._settings.goal_candidates if self._settings.rejection else 1
        while level < len(self._actions):
            action = self._actions[level]
            earlier = (self._batch[step][-1] for step in range(level - 1, first - 1, -1) if self._batch[step])
            near = next((choice.hint for choice in earlier), state.configuration)
            choices = problem.choose(
                self._nodes[level].symbolic, modes[level], action, self._actions[level + 1 :], near
            )
            if choices is not None:
                self._batch[level], modes[level + 1] = choices, problem.outcome(modes[level], action, choices)
                level += 1
                continue
            tries, farthest = (self._settings.goal_candidates, level) if level > farthest else (tries, farthest)
            tries -= 1
            if tries <= 0 or self._outdated() or not self._settings.rejection:
                self._batch = {step: self._batch[step] for step in range(first, level)}
                return False
            level = self._backed_up(level, first)
        return True

    def _extend(self, first: int, node: HybridNode) -> HybridNode | None:
        """The goal node, if the batch leads to one."""
        for level in range(first, len(self._actions)):
            edge = None
            for _ in range(2 if level in self._batch else 0):
                edge = edge or self._problem.extend(node.state, self._actions[level], self._batch[level])
            if edge is None:
                self.rewards.append(level / len(self._actions))
                return None
            node = node.child(edge)
            self._nodes[level + 1].reached.append(node)
        self.rewards.append(1.0)
        return node
