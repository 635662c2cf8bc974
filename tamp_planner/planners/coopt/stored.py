"""Motions stored on the edges between jobs, and their check when the world round them has changed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.planners.coopt.refinement import Refiner
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.sampling.choice import Refusal


def replayed(problem: Problem, refiner: Refiner, state: State, stored: Sequence[Edge]) -> tuple[Edge, ...]:
    """A job's stored edges as they go from `state`, up to the first pick or place that is no longer free.

    A way that starts elsewhere now, or is no longer free, is planned again.
    """
    edges = []
    for old in stored:
        travel, transition = None, old.transition
        if transition:
            if (segments := _if_still_free(problem, state, old, transition.segments)) is None:
                break
            transition = replace(transition, segments=segments)
            if np.array_equal(state.configuration, old.before.configuration):
                travel = _if_still_free(problem, state, old, old.travel)
            try:
                travel = refiner.travel(state, old.action, transition.entry) if travel is None else travel
            except Refusal:
                break
        edges.append(problem.edge(state, old.action, old.choices, travel or (), transition))
        state = edges[-1].after
    return tuple(edges)


def _if_still_free(
    problem: Problem, state: State, old: Edge, segments: Sequence[PathSegment]
) -> tuple[PathSegment, ...] | None:
    """The segments among the other bodies as they now stand."""
    context, result = problem.context, []
    body = context.index[old.action.skills[0].args[0]]
    for segment in segments:
        if isinstance(segment, Path):
            poses = state.mode.poses.copy()
            poses[body] = segment.mode.poses[body]
            changed = not np.array_equal(poses, segment.mode.poses)
            segment = replace(segment, mode=replace(segment.mode, poses=poses))
            if changed and not context.is_free(segment):
                return None
        result.append(segment)
    return tuple(result)
