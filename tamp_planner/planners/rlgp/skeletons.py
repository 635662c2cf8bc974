"""Level 1: the symbolic search, ordered and pruned by the graph's costs."""

from __future__ import annotations

import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tamp_planner.model.pose import Vector
from tamp_planner.model.task import Atom
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.sites import Sites, Whereabouts
from tamp_planner.symbolic.task import GroundAction, Nogood

# In the graph's costs, of which a metre's drive is about 1.5.
ACTION_COST, PENALTY_COST, FAILURE_COST, UNREACHED_COST = 2.0, 6.0, 1.5, 40.0
STEPS_AN_EXPANSION = 150  # looked at, on average: this bounds the work on long plans
PRUNINGS, PRUNED_EXPANSIONS = 3, 200
ANY_STATE = -1


class Switch(NamedTuple):
    """One action of a skeleton, with the state and the site before it, and its own sites."""

    action: GroundAction
    symbolic: int
    origin: Vector
    sites: tuple[Vector, ...]


class SkeletonNode(NamedTuple):
    """The state after some switches."""

    symbolic: int
    whereabouts: Whereabouts
    cost: float = 0.0
    switches: tuple[Switch, ...] = ()


class SkeletonSearch:
    """Best first over action sequences. A node's priority is the cost of the best way known to complete it."""

    def __init__(self, problem: Problem, guide: Guide, expansions: int):
        self._problem, self._task, self._guide, self._expansions = problem, problem.symbolic, guide, expansions
        self._sites = Sites(problem.samplers, guide)
        self._root = SkeletonNode(problem.start.symbolic, self._sites.start)
        self._failures: Counter[tuple[int, GroundAction]] = Counter()
        self._nogoods: dict[int, list[Nogood]] = {}
        self._steps = 0

    def failed(self, switch: Switch) -> None:
        """A later level found no motion: the action costs more from now on, and most in this state."""
        self._failures.update([(switch.symbolic, switch.action), (ANY_STATE, switch.action)])

    def best(self, vary: bool) -> tuple[Switch, ...]:
        """The cheapest skeleton found. With `vary`, the search sets out from one of the equally short plans."""
        plan = self._problem.conflicts.plan_from_start(vary)
        self._heed(plan)
        return self._search(self._within_reach(self._followed(plan))).switches

    def _search(self, first: SkeletonNode) -> SkeletonNode:
        self._steps, order = 0, itertools.count()
        greedy = self._completed(self._root, [switch.action for switch in first.switches])
        best = greedy if greedy and greedy.cost < first.cost else first
        queue, useless = [(best.cost, next(order), self._root, best)], set[GroundAction]()
        cheapest: dict[tuple[int, Vector, int], float] = {}
        for _ in range(self._expansions):
            if not queue:
                break
            _, _, node, goal = heapq.heappop(queue)
            rest = [switch.action for switch in goal.switches[len(node.switches) :]]
            for child, remaining in self._children(node, rest, useless):
                key = child.symbolic, child.whereabouts.tool, len(remaining)
                if child.cost < min(cheapest.get(key, best.cost), best.cost):
                    cheapest[key] = child.cost
                    ends = [self._completed(child, remaining), goal if child.switches[-1].action is rest[0] else None]
                    if end := min(filter(None, ends), key=lambda end: end.cost, default=None):
                        heapq.heappush(queue, (end.cost, next(order), child, end))
                        best = min(best, end, key=lambda end: end.cost)
        return best

    def _children(
        self, node: SkeletonNode, rest: list[GroundAction], useless: set[GroundAction]
    ) -> Iterator[tuple[SkeletonNode, list[GroundAction]]]:
        """Each with the actions left to do: a step of the plan brought forward, or the first of one as short."""
        for action in self._task.applicable(node.symbolic) if rest else ():
            self._problem.budget.check()
            if self._steps > STEPS_AN_EXPANSION * self._expansions:
                return
            if action in useless or not self._allows(node.symbolic, action):
                continue
            if action in rest:
                index = rest.index(action)
                yield self._child(node, action), rest[:index] + rest[index + 1 :]
                continue
            self._steps += STEPS_AN_EXPANSION
            other = self._problem.conflicts.plan(self._task.apply(node.symbolic, action))
            if other is not None and len(other) == len(rest) - 1:
                yield self._child(node, action), other
            else:
                useless.add(action)

    def _completed(self, node: SkeletonNode, actions: Sequence[GroundAction]) -> SkeletonNode | None:
        """The goal node if always the cheapest, or else always the first, of the actions that apply leads to one."""
        for greedy in (True, False):
            end, rest = node, list(actions)
            while ready := [action for action in rest if self._allows(end.symbolic, action)]:
                self._steps += len(ready) + len(rest) // 8
                end = self._cheapest_child(end, ready if greedy else ready[:1])
                rest.remove(end.switches[-1].action)
            if not rest and self._task.is_goal(end.symbolic):
                return end
        return None

    def _followed(self, actions: Sequence[GroundAction]) -> SkeletonNode:
        node = self._root
        for action in actions:
            node = self._child(node, action)
        return node

    def _cheapest_child(self, node: SkeletonNode, actions: Sequence[GroundAction]) -> SkeletonNode:
        """The graph is asked only about the actions that might be the cheapest."""
        here, visits = node.whereabouts.tool, [self._sites.visit(node.whereabouts, action) for action in actions]
        guesses = [self._guide.guess(here, visit.sites[0]) if visit.sites else 0.0 for visit in visits]
        best = None
        for guess, index in sorted(zip(guesses, itertools.count(), strict=False)):
            if best is None or node.cost + guess + ACTION_COST * actions[index].cost < best.cost:
                child = self._child(node, actions[index])
                best = child if best is None or child.cost < best.cost else best
        assert best
        return best

    def _child(self, node: SkeletonNode, action: GroundAction) -> SkeletonNode:
        sites, after = self._sites.visit(node.whereabouts, action)
        cost = ACTION_COST * action.cost + PENALTY_COST * action.penalty
        cost += FAILURE_COST * (self._failures[node.symbolic, action] + self._failures[ANY_STATE, action])
        for start, goal in itertools.pairwise((node.whereabouts.tool, *sites)):
            cost += UNREACHED_COST * (not self._sites.reaches(goal)) + self._guide.cost(start, goal)
        switches = (*node.switches, Switch(action, node.symbolic, node.whereabouts.tool, sites))
        return SkeletonNode(self._task.apply(node.symbolic, action), after, node.cost + cost, switches)

    def _allows(self, symbolic: int, action: GroundAction) -> bool:
        nogoods = self._nogoods.get(action.index, ())
        return action.precondition.holds(symbolic) and not any(nogood.forbids(symbolic) for nogood in nogoods)

    def _heed(self, plan: Sequence[GroundAction]) -> None:
        """Keep to the nogoods that the plan does."""
        self._nogoods = defaultdict(list)
        for nogood in self._problem.conflicts.nogoods:
            self._nogoods[nogood.action].append(nogood)
        states = itertools.accumulate(plan, self._task.apply, initial=self._root.symbolic)
        for before, action in zip(states, plan, strict=False):
            self._nogoods[action.index] = [
                nogood for nogood in self._nogoods[action.index] if not nogood.forbids(before)
            ]

    def _within_reach(self, goal: SkeletonNode) -> SkeletonNode:
        """Prune the actions whose sites the graph cannot reach, if some plan, however long, does without them.

        The graph is made of samples, so a plan that needs such an action is dear, but is still tried.
        """
        nogoods, latest = [*itertools.chain.from_iterable(self._nogoods.values())], goal
        for _ in range(PRUNINGS):
            pruned = [
                self._nogood_against(one) for one in latest.switches if not all(map(self._sites.reaches, one.sites))
            ]
            nogoods += pruned
            if not pruned or (plan := self._plan_under(nogoods)) is None:
                break
            latest = self._followed(plan)
            goal = min(goal, latest, key=lambda node: node.cost)
        return goal

    def _plan_under(self, nogoods: Sequence[Nogood]) -> list[GroundAction] | None:
        asked, problem = itertools.count(), self._problem
        return problem.planner.plan(
            self._root.symbolic, nogoods, lambda: next(asked) > PRUNED_EXPANSIONS or problem.budget.spent()
        )

    def _nogood_against(self, switch: Switch) -> Nogood:
        """It holds until a drawer that the action reaches into, or a body that it takes, has moved."""
        atoms: list[Atom] = []
        for call in switch.action.skills:
            if call.destination:
                atoms.append(("open", call.destination.support))
            elif call.takes:
                atoms += [("unmoved", call.args[0]), ("open", self._sites.drawers.get(call.args[0], ""))]
        mask = self._task.mask(atoms)
        return Nogood(switch.action.index, switch.symbolic & mask, ~switch.symbolic & mask)
