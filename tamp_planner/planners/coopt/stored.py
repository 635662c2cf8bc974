"""Motions stored on the edges between jobs, and their check when the world round them has changed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.motion.path import Leg, Path
from tamp_planner.planners.coopt.refinement import Refiner
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.states import Edge, State
from tamp_planner.skills.skill import Refusal


def replayed(problem: Problem, refiner: Refiner, state: State, stored: Sequence[Edge]) -> tuple[Edge, ...]:
    """A job's stored edges as they go from `state`, up to the first pick or place that is no longer free.

    A way that starts elsewhere now, or is no longer free, is planned again.
    """
    edges = []
    for old in stored:
        travel, transition = None, old.transition
        if transition:
            if (legs := _if_still_free(problem, state, old, transition.legs)) is None:
                break
            transition = replace(transition, legs=legs)
            if np.array_equal(state.configuration, old.before.configuration):
                travel = _if_still_free(problem, state, old, old.travel)
            try:
                travel = refiner.travel(state, old.action, transition.entry) if travel is None else travel
            except Refusal:
                break
        edges.append(problem.edge(state, old.action, old.choices, travel or (), transition))
        state = edges[-1].after
    return tuple(edges)


def _if_still_free(problem: Problem, state: State, old: Edge, legs: Sequence[Leg]) -> tuple[Leg, ...] | None:
    """The legs among the other bodies as they now stand."""
    workspace, result = problem.workspace, []
    body = workspace.index[old.action.skills[0].args[0]]
    for leg in legs:
        if isinstance(leg, Path):
            poses = state.mode.poses.copy()
            poses[body] = leg.mode.poses[body]
            changed = not np.array_equal(poses, leg.mode.poses)
            leg = replace(leg, mode=replace(leg.mode, poses=poses))
            if changed and not leg.staged(workspace.checker).is_free(leg.points):
                return None
        result.append(leg)
    return tuple(result)
