"""Level 2, second half: the keyframes of a skeleton optimised together."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array, Pose, Vector
from tamp_planner.motion.constraints import ToolAtPose, gaps_of, margins_of, mask_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.driving import backed_away
from tamp_planner.motion.optimisation import ChainCost, Constraint, Rows, optimise
from tamp_planner.motion.path import CLOSE, NARROW
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.planners.rlgp.freedoms import Freedom, choices_for, freedom_of
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.skeletons import Switch
from tamp_planner.planners.rlgp.waypoints import seed_lines
from tamp_planner.reachability.nodes import resting
from tamp_planner.sampling.choice import Refusal

MARGIN = 0.05  # m kept by each piece that has it, so that the approach and retreat have room
LIMIT_ROOM = 0.1  # of a joint's range, likewise
POSTURE_WEIGHT = 0.15  # an arm that reaches far has far to go from where it is carried
BACKING_DISTANCES = np.linspace(0.0, 0.6, 7)
ITERATIONS, FIRST_RADIUS = 16, 0.4  # the radius is in rad
BOUNDS_ROOM = 0.01  # m that the base keeps from its bounds


def optimised_keyframes(
    problem: Problem, guide: Guide, switches: Sequence[Switch], edges: Sequence[Edge]
) -> list[Edge]:
    """The edges with keyframes, grasps and placements that shorten the way through all of them, where feasible."""
    chain = _KeyframeChain(problem.context, edges[0].before.configuration)
    rows: dict[Edge, int] = {}
    freedoms: dict[Edge, Freedom] = {}
    for index, (switch, edge) in enumerate(zip(switches, edges, strict=True)):
        if edge.transition:
            if freedom := freedom_of(problem, edge, edges[index + 1 :]):
                freedoms[edge] = freedom
            chain.add_vias(guide, switch, edge)
            rows[edge] = chain.add_keyframe(edge, freedom)
    tools = {}
    for arm, solver in problem.context.solvers.items():
        if own := tuple(edge for edge, freedom in freedoms.items() if freedom.arm is arm):
            columns = zip(*(freedoms[edge][1:] for edge in own), strict=True)
            tools[own] = ToolAtPose(solver, np.array([rows[edge] for edge in own]), *map(np.array, columns))
    points = chain.optimised([*tools.values()])
    targets = {
        edge: [(points[rows[edge]], hand), (edge.transition.key, freedoms[edge].hand_pose)]
        for own, tool in tools.items()
        for edge, hand in zip(own, tool.nearest_hand_poses(points), strict=True)
        if edge.transition
    }
    rebuilt: list[Edge] = []
    for edge in edges:
        state = rebuilt[-1].after if rebuilt else edge.before
        if (new := _rebuilt(problem, state, edge, targets.get(edge, ()))) is None:
            return list(edges)
        rebuilt.append(new)
    return rebuilt


def _rebuilt(problem: Problem, state: State, edge: Edge, targets: Sequence[tuple[Array, Pose]]) -> Edge | None:
    """The edge from another state, by the first of the keyframes and hand poses that the skill can get to and from."""
    action, runner = edge.action, problem.runner
    problem.budget.check()
    if edge.transition is None:
        return problem.edge(state, action)
    for key, hand in targets:
        choices = choices_for(problem, edge, state.mode, hand)
        arm, target = runner.skills[action.skills[0].skill].target(state.mode, choices[0])
        keys, solved = problem.context.solvers[arm].solve(target[None], key[None])
        with suppress(Refusal):
            if solved[0]:
                return problem.edge(
                    state, action, choices, (), runner.transition(state.mode, action, choices, key, keys)
                )
    with suppress(Refusal):
        if not targets:
            transition = runner.transition(state.mode, action, edge.choices, state.configuration)
            return problem.edge(state, action, edge.choices, (), transition)
    return None


class _KeyframeChain:
    """The start, then each keyframe after the places at which the graph has the base turn on its way there."""

    def __init__(self, context: PlanningContext, start: Array):
        self._context, self._rest = context, resting(context)
        self._points, self._lower, self._upper, self._pulls = [start], [start], [start], [np.zeros(len(start))]
        self._clearances: list[Constraint] = []

    def add_vias(self, guide: Guide, switch: Switch, edge: Edge) -> None:
        assert edge.transition
        context, mode = self._context, edge.before.mode
        ends = np.array([edge.before.configuration, edge.transition.entry])
        if switch.sites and np.linalg.norm(np.diff(ends[:, :2], axis=0)) > context.base.hop[0]:
            ends = np.array([self._station(mode, end, guide.site_of(end)) for end in ends])
            line = next(seed_lines(context, guide, mode, ends, guide.waypoints(switch.origin, switch.sites[0])))
            for place in line[1:-1, :2]:
                via = np.r_[place, self._points[-1][2:]]
                self._add(via, np.r_[place, context.space.lower[2:]], np.r_[place, context.space.upper[2:]], 0 * via)

    def add_keyframe(self, edge: Edge, freedom: Freedom | None) -> int:
        assert edge.transition
        space, key = self._context.space, edge.transition.key
        key = key + space.turns(key, self._points[-1])
        lower, upper, pull = key.copy(), key.copy(), np.zeros(len(key))
        if freedom:
            joints = np.flatnonzero(self._context.solvers[freedom.arm].chain.mobility)
            room = LIMIT_ROOM * np.nan_to_num(space.upper - space.lower, posinf=0.0)
            room[space.base] = BOUNDS_ROOM
            lower[joints] = np.minimum(key, space.lower + room)[joints]
            upper[joints] = np.maximum(key, space.upper - room)[joints]
            pull[np.setdiff1d(joints, space.base)] = POSTURE_WEIGHT * self._context.base.drives
            self._clearances.append(self._clearance(edge, len(self._points), key, joints))
        self._add(key, lower, upper, pull)
        return len(self._points) - 1

    def optimised(self, tools: Sequence[Constraint]) -> Array:
        points = np.array(self._points)
        rest = self._rest + self._context.space.turns(self._rest, points)
        objective = ChainCost(self._context.base.weights(), rest=rest, rest_weights=np.array(self._pulls))
        constraints = [*tools, *self._clearances]
        return optimise(
            points,
            np.array(self._lower),
            np.array(self._upper),
            objective,
            constraints,
            ITERATIONS,
            FIRST_RADIUS,
            self._context.checkpoint,
        ).points

    def _add(self, point: Array, lower: Array, upper: Array, pull: Array) -> None:
        self._points.append(point)
        self._lower.append(lower)
        self._upper.append(upper)
        self._pulls.append(pull)

    def _station(self, mode: Mode, configuration: Array, tool: Vector) -> Array:
        """About where the base will stand with its arms folded."""
        stations = backed_away(np.r_[configuration[:3], self._rest[3:]], tool, BACKING_DISTANCES)
        return stations[self._context.checker(mode, NARROW).free(stations).argmax()]

    def _clearance(self, edge: Edge, row: int, key: Array, joints: Array) -> Constraint:
        context, destination = self._context, edge.action.skills[0].destination
        mode = edge.after.mode if edge.after.mode.attachments and len(edge.choices) == 1 else edge.before.mode
        rows, moving = np.array([row]), mask_of(joints)

        support = context.index[destination.support] if destination else -1
        checker = replace(context.checker(mode, CLOSE), resting_on=support)
        least = np.minimum(margins_of(checker, MARGIN), gaps_of(checker, key[None], MARGIN).values)
        return lambda points: Rows(rows, *gaps_of(checker, points[rows], MARGIN, moving), least)
