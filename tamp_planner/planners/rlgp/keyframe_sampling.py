"""Level 2, first half: a feasible keyframe for each action of a skeleton, from which the optimisation sets out."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.planners.core.backtracking import back_up, with_empty_hands
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.skeletons import Switch
from tamp_planner.sampling.choice import Choices, Refusal
from tamp_planner.symbolic.task import GroundAction

SETBACKS = 8  # failures without getting farther, before the skeleton is given up
NEARBY = 1.5  # metres from a site: the graph's stances within this are its own choice, and say nothing of the way
POSTURE_SHARE = 0.5  # of a change in heading and arm, beside the base's way


def sample_keyframes(
    problem: Problem, guide: Guide, skeleton: Sequence[Switch], edges: list[Edge], candidates: int
) -> Generator[None, None, int | None]:
    """Extend `edges` to the skeleton's end with edges that have no travel yet. Returns the step that failed, if any."""
    version, farthest, setbacks = problem.conflicts.version, 0, 0
    while (step := len(edges)) < len(skeleton):
        state = edges[-1].after if edges else problem.start
        if found := _keyframes(problem, guide, state, skeleton[step:], 1 if setbacks > 2 else candidates):
            edges += found
        else:
            farthest, setbacks = (step, 1) if step > farthest else (farthest, setbacks + 1)
            if setbacks > SETBACKS or problem.conflicts.version != version:
                return farthest
            back_up_from(problem, edges, step)
        yield None
    return None


def back_up_from(problem: Problem, edges: list[Edge], step: int) -> None:
    """Drop the edges from a failed step on, and often some before it, where the cause may lie."""
    keep_until(edges, back_up(problem.rng, step))


def keep_until(edges: list[Edge], step: int) -> None:
    """Drop the edges from a step on, and those before it back to an empty hand."""
    del edges[with_empty_hands(min(step, len(edges)), lambda kept: edges[kept - 1].after.mode.attachments) :]


def _keyframes(problem: Problem, guide: Guide, state: State, switches: Sequence[Switch], candidates: int) -> list[Edge]:
    """For the first action, and if it takes a body for the next too: one grasp has to suit both. Empty if it fails."""
    actions = [switch.action for switch in switches]
    if not actions[0].skills:
        return [problem.edge(state, actions[0])]
    nears = [_near(problem, guide, state.configuration, switches)]
    if (first := problem.choose(state.symbolic, state.mode, actions[0], actions[1:], nears[0])) is None:
        return []
    if actions[1:] and actions[1].skills and problem.runner.outcome(state.mode, actions[0], first).attachments:
        nears.append(_near(problem, guide, first[-1].hint, switches[1:]))
    drawn = [_with_next(problem, state, actions, first, nears)]
    with suppress(Refusal):
        for _ in range(candidates - 1):
            other = problem.runner.choose(state.mode, actions[0], actions[1:], nears[0])
            drawn.append(_with_next(problem, state, actions, other, nears))
    drawn.sort(key=lambda group: (-len(group), _way_through(problem, guide, state.configuration, switches, group)))
    for group in drawn:
        edges: list[Edge] = []
        for action, choices in zip(actions, group, strict=False):
            before = edges[-1].after if edges else state
            near = _near(problem, guide, before.configuration, switches[len(edges) :])
            if (transition := problem.transition(replace(before, configuration=near), action, choices)) is None:
                break
            edges.append(problem.edge(before, action, choices, (), transition))
        if edges:
            return edges
    return []


def _with_next(
    problem: Problem, state: State, actions: Sequence[GroundAction], choices: Choices, nears: Sequence[Array]
) -> list[Choices]:
    """The choices, then the next action's if `nears` has a place to look for it and one is found."""
    if len(nears) > 1:
        with suppress(Refusal):
            mode = problem.runner.outcome(state.mode, actions[0], choices)
            return [choices, problem.runner.choose(mode, actions[1], actions[2:], nears[1])]
    return [choices]


def _way_through(
    problem: Problem, guide: Guide, start: Array, switches: Sequence[Switch], group: Sequence[Choices]
) -> float:
    """About how far the robot has to go to carry these choices out, and to get on."""
    context, length = problem.context, 0.0
    for step, choices in enumerate(group):
        stance = choices[0].hint
        change = (context.space.change(start, stance)) * context.base.weights()
        if context.base.drives:
            vias = _vias(guide, start, switches[step:])
            length += float(np.linalg.norm(stance[:2] - vias, axis=1).sum()) + POSTURE_SHARE * math.hypot(*change[2:])
        else:
            length += math.hypot(*change)
        start = choices[-1].hint
    return length


def _near(problem: Problem, guide: Guide, start: Array, switches: Sequence[Switch]) -> Array:
    """Where to look for the first switch's keyframe: as at `start`, on the side of the ways in and out."""
    near, sites = start.copy(), switches[0].sites
    if problem.context.base.drives and sites and math.dist(start[:2], sites[0][:2]) > NEARBY:
        offsets = _vias(guide, start, switches) - sites[0][:2]
        offsets /= np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True) / NEARBY, 1.0)
        near[:2] = sites[0][:2] + offsets.mean(axis=0)
    return near


def _vias(guide: Guide, start: Array, switches: Sequence[Switch]) -> Array:
    """The places that the graph has the base come from to the first switch, and go on to."""
    switch, vias = switches[0], [start[:2]]
    if not switch.sites:
        return np.array(vias)

    def first_afar(waypoints: Array, otherwise: Array) -> Array:
        return next((row for row in waypoints if math.dist(row[:2], switch.sites[0][:2]) > NEARBY), otherwise)[:2]

    if math.dist(start[:2], switch.sites[0][:2]) > NEARBY:
        vias = [first_afar(guide.waypoints(switch.origin, switch.sites[0])[:0:-1], start)]
    if following := next((later for later in switches[1:] if later.sites), None):
        vias.append(
            first_afar(guide.waypoints(following.origin, following.sites[0])[:-1], np.array(following.sites[0]))
        )
    return np.array(vias)
