"""The graph's nodes (Eq. 2 of the paper): free configurations that have the tool at a point, turned any way."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Arm
from tamp_planner.motion.constraints import jacobians_of
from tamp_planner.motion.context import PlanningContext
from tamp_planner.reachability.surroundings import Surroundings

ITERATIONS, TOLERANCE, LONGEST_STEP = 10, 0.001, 0.35  # the last two in m
POSTURE_COST = 0.05  # for the squared distance from the resting posture
SIDES, APART = 3, 0.7  # at most so many nodes for a query's end, with their bases so many m apart
HEIGHTS = 0.3  # m: a mobile robot's nodes lie this far above and below its tucked hand
SLOW_JOINTS_KEPT = 0.8  # the share of the seeds that leave them at rest
BASE_MOBILITY, AT_LIMIT_MOBILITY = (30, 30, 0), 0.02  # factors: the base shifts before the arm moves
DAMPING = 1e-3


class Nodes(NamedTuple):
    """The paper's n(x, q, c), a row for each."""

    positions: Array
    configurations: Array
    costs: Array

    def rows(self, which: Array | slice) -> Nodes:
        return Nodes(*(column[which] for column in self))


def resting(context: PlanningContext) -> Array:
    """At home, with the arms folded if the robot drives."""
    home = context.space.array(context.robot.home)
    return np.clip(context.base.folded(home) if context.base.drives else home, context.space.lower, context.space.upper)


def tool_positions(context: PlanningContext, configurations: Array, arm: Arm | None = None) -> Array:
    """The tool centre points in the world, of the first arm unless another is named."""
    arm = arm or context.robot.arms[0]
    tool = np.append(context.end_effectors[arm].centre, 1.0)
    return context.solvers[arm].hand_poses(configurations)[:, :3] @ tool


def sampling_box(context: PlanningContext) -> Array:
    """The low and the high corner of where nodes are drawn."""
    space, rest = context.space, resting(context)
    if context.base.drives:
        height = tool_positions(context, rest[None])[0, 2]
        return np.array([[*space.lower[:2], height - HEIGHTS], [*space.upper[:2], height + HEIGHTS]])
    rng = np.random.default_rng(0)
    reached = [
        tool_positions(context, space.sample(rng, 256, rest, space.of_arm(arm)), arm) for arm in context.robot.arms
    ]
    return np.percentile(np.vstack(reached), [2, 98], axis=0)


def validated(
    surroundings: Surroundings, positions: Array, tries: int, rng: np.random.Generator, like: Array | None = None
) -> Nodes:
    """The cheapest node that so many tries find for each position, cheapest first. Some tries start from `like`."""
    owners, nodes = _solved(surroundings, positions, tries, rng, like)
    return nodes.rows(np.sort(np.unique(owners, return_index=True)[1]))


def stances(surroundings: Surroundings, position: Array, tries: int, rng: np.random.Generator) -> Nodes:
    """The cheapest node for one position; and, on a mobile base, those that reach it from other sides."""
    nodes = _solved(surroundings, position[None], tries, rng, None)[1]
    kept, rest = list[int](), np.arange(len(nodes.costs))
    while len(rest) and len(kept) < (SIDES if surroundings.context.base.drives else 1):
        kept.append(rest[0])
        rest = rest[np.linalg.norm(nodes.configurations[rest, :2] - nodes.configurations[rest[0], :2], axis=1) > APART]
    return nodes.rows(np.array(kept, int))


def _solved(
    surroundings: Surroundings, positions: Array, tries: int, rng: np.random.Generator, like: Array | None
) -> tuple[Array, Nodes]:
    context = surroundings.context
    context.checkpoint()
    rows, rest = np.tile(np.arange(len(positions)), tries), resting(context)
    found = []
    for arm in context.robot.arms[: 1 if context.base.drives else None]:
        seeds = _seeds(context, arm, positions[rows], len(positions), rng)
        if like is not None:
            seeds[: len(positions)] = like
        configurations, misses = _reach(context, arm, positions[rows], seeds)
        good = np.flatnonzero(misses < TOLERANCE)
        good = good[surroundings.allows(configurations[good])]
        posture = (context.space.change(rest, configurations))[:, len(context.space.base) :]
        costs = misses**2 + POSTURE_COST * (posture**2).sum(axis=1)
        found.append((rows[good], configurations[good], costs[good]))
    owners, configurations, costs = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(costs.round(2), kind="stable")  # among equals, the first try: it has the common heading
    return owners[order], Nodes(positions[owners[order]], configurations[order], costs[order])


def _seeds(context: PlanningContext, arm: Arm, targets: Array, resting_count: int, rng: np.random.Generator) -> Array:
    """The resting posture, then postures ever farther from it, each on a base that has the tool over its target."""
    space, rest, slow = context.space, resting(context), context.solvers[arm].slow
    boldness = np.sqrt(np.linspace(0.0, 1.0, len(targets)))[:, None]
    seeds = rest + boldness * (space.sample(rng, len(targets), rest, space.indices(arm.joints)) - rest)
    seeds[np.ix_(np.flatnonzero(rng.random(len(seeds)) < SLOW_JOINTS_KEPT), slow)] = rest[slow]
    seeds[:resting_count] = rest
    if context.base.drives:
        seeds[resting_count:, 2] = rng.uniform(-np.pi, np.pi, len(seeds) - resting_count)
        seeds[:, :2] += (targets - tool_positions(context, seeds, arm))[:, :2]
    return np.clip(seeds, space.lower, space.upper)


def _reach(context: PlanningContext, arm: Arm, targets: Array, seeds: Array) -> tuple[Array, Array]:
    """Damped least squares within the joint limits. Returns the configurations and how far each misses."""
    solver, configurations = context.solvers[arm], seeds.copy()
    chain, misses, rows = solver.chain, np.zeros(len(seeds)), np.arange(len(seeds))
    mobility = np.tile(chain.mobility, (len(seeds), 1))
    mobility[:, context.space.base] *= BASE_MOBILITY[: len(context.space.base)]
    lower, upper = np.where(chain.mobility > 0, [chain.lower, chain.upper], [[-np.inf], [np.inf]])
    for iteration in range(ITERATIONS + 1):
        tools = tool_positions(context, configurations[rows], arm)
        errors = targets[rows] - tools
        misses[rows] = np.linalg.norm(errors, axis=1)
        astray = misses[rows] >= TOLERANCE
        rows, tools, errors = rows[astray], tools[astray], errors[astray]
        if iteration == ITERATIONS or not len(rows):
            break
        jacobians = jacobians_of(solver, configurations[rows], tools)[:, :3]
        weighted = (jacobians * mobility[rows, None]).swapaxes(1, 2)
        errors *= np.minimum(LONGEST_STEP / misses[rows, None], 1.0)
        steps = weighted @ np.linalg.solve(jacobians @ weighted + DAMPING * np.eye(3), errors[:, :, None])
        moved = configurations[rows] + steps[:, :, 0]
        configurations[rows] = np.clip(moved, lower, upper)
        mobility[rows] *= np.where(configurations[rows] == moved, 1.0, AT_LIMIT_MOBILITY)
    return configurations, misses
