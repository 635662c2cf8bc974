"""The task planning layer (Algorithms 1 and 2 of the paper)."""

from __future__ import annotations

import math
from dataclasses import replace

from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.reachability_tree.settings import Settings
from tamp_planner.planners.reachability_tree.subgoals import SubgoalSampler
from tamp_planner.planners.reachability_tree.trees import AbstractNode, HybridNode, reward
from tamp_planner.symbolic.task import GroundAction


def solve(problem: Problem, settings: Settings) -> Search:
    """Grow the reachability tree along sampled action sequences until one reaches the goal."""
    problem = replace(problem, learning=settings.lessons)
    root = AbstractNode(problem.start.symbolic, reached=[HybridNode(problem.start)])
    heeded = -1
    while True:
        # The rewards were earned before the latest nogood, which the symbolic planner alone can act on.
        news, heeded = heeded != problem.conflicts.version, problem.conflicts.version
        vary = problem.solutions.best_cost < math.inf
        actions = problem.conflicts.plan_from_start(vary) if news else _sample_action_sequence(problem, root, settings)
        if actions is not None:
            nodes = root.along(actions, problem.symbolic)
            sampler = SubgoalSampler(problem, actions, nodes, settings)
            for solution in sampler.rounds():
                yield solution
                if solution is not None and problem.solutions.rejected.isdisjoint(solution):
                    return
            reward(nodes, sampler.rewards if settings.rewards else [])
        yield None


def _sample_action_sequence(problem: Problem, root: AbstractNode, settings: Settings) -> list[GroundAction] | None:
    """A randomised tree search, completed by the symbolic planner; None if it ran into a dead end."""
    rng, node, actions = problem.rng, root, list[GroundAction]()
    while rng.random() >= settings.termination:
        allowed = [action for action in node.children if not problem.conflicts.forbids(node.symbolic, action)]
        if not allowed:
            break
        values = [node.children[action].value for action in allowed]
        best = [action for action, value in zip(allowed, values, strict=True) if value == max(values)]
        among = allowed if rng.random() < settings.epsilon else best
        actions.append(among[rng.integers(len(among))])
        node = node.children[actions[-1]]
    if rng.random() < settings.expansion and not problem.symbolic.is_goal(node.symbolic):
        applicable = problem.symbolic.applicable(node.symbolic, problem.conflicts.nogoods)
        if untried := [action for action in applicable if action not in node.children]:
            actions.append(untried[rng.integers(len(untried))])
            node = node.along(actions[-1:], problem.symbolic)[-1]
    rest = problem.conflicts.plan(node.symbolic, vary=True)
    return None if rest is None else actions + rest
