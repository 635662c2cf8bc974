"""Level 2, first half: a feasible keyframe for each action of a skeleton, from which the optimisation sets out."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence

import numpy as np

from tamp_planner.model.pose import Array
from tamp_planner.planners.problem import Problem
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.skeletons import Switch
from tamp_planner.planners.states import Choices, Edge, State
from tamp_planner.skills.skill import Refusal

SETBACKS = 8  # failures without getting farther, before the skeleton is given up
NEARBY = 1.5  # metres from a site: the graph's stances within this are its own choice, and say nothing of the way


def sample_keyframes(
    problem: Problem, guide: Guide, skeleton: Sequence[Switch], edges: list[Edge], candidates: int
) -> Generator[None, None, int | None]:
    """Extend `edges` to the skeleton's end with edges that have no travel yet. Returns the step that failed, if any."""
    version, farthest, setbacks = problem.lessons.version, 0, 0
    while (step := len(edges)) < len(skeleton):
        state = edges[-1].after if edges else problem.start
        if edge := _keyframe(problem, guide, state, skeleton[step:], 1 if setbacks > 2 else candidates):
            edges.append(edge)
        else:
            farthest, setbacks = (step, 1) if step > farthest else (farthest, setbacks + 1)
            if setbacks > SETBACKS or problem.lessons.version != version:
                return farthest
            back_up(problem, edges, step)
        yield None
    return None


def back_up(problem: Problem, edges: list[Edge], step: int) -> None:
    """Drop the edges from a failed step on, and often some before it, where the cause may lie."""
    step = min(max(step - int(1.5 * problem.rng.pareto(1.0)), 0), len(edges))
    del edges[step:]
    while edges and edges[-1].after.mode.grip:  # the grasp was chosen for the place that has gone
        edges.pop()


def _keyframe(problem: Problem, guide: Guide, state: State, switches: Sequence[Switch], candidates: int) -> Edge | None:
    action, later = switches[0].action, [switch.action for switch in switches[1:]]
    if not action.skills:
        return problem.edge(state, action)
    near, vias = _prospect(problem, guide, state, switches)
    if (first := problem.choose(state.symbolic, state.mode, action, later, near)) is None:
        return None
    drawn = [first]
    for _ in range(candidates - 1 if len(vias) else 0):
        try:
            drawn.append(problem.performer.choose(state.mode, action, later, near))
        except Refusal:
            break
    drawn.sort(key=lambda choices: _way_through(choices, vias))
    for choices in drawn:
        if transition := problem.transition(State(state.symbolic, state.mode, near), action, choices):
            return problem.edge(state, action, choices, (), transition)
    return None


def _way_through(choices: Choices, vias: Array) -> float:
    return float(np.linalg.norm(choices[0].hint[:2] - vias, axis=1).sum())


def _prospect(problem: Problem, guide: Guide, state: State, switches: Sequence[Switch]) -> tuple[Array, Array]:
    """A configuration to stay near, and the places that the graph has the base come from and go on to."""
    near, switch = state.configuration.copy(), switches[0]
    if not (problem.workspace.drives and switch.sites):
        return near, np.zeros((0, 2))
    site = np.array(switch.sites[0][:2])

    def first_afar(waypoints: Array, otherwise: Array) -> Array:
        return next((row[:2] for row in waypoints if math.dist(row[:2], site) > NEARBY), otherwise[:2])

    vias = [first_afar(guide.waypoints(switch.origin, switch.sites[0])[:0:-1], state.configuration)]
    if following := next((later for later in switches[1:] if later.sites), None):
        vias.append(
            first_afar(guide.waypoints(following.origin, following.sites[0])[:-1], np.array(following.sites[0]))
        )
    if math.dist(near[:2], site) <= NEARBY:
        return near, np.array([near[:2], *vias[1:]])
    offsets = np.array(vias) - site
    near[:2] = site + (offsets / np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True) / NEARBY, 1.0)).mean(axis=0)
    return near, np.array(vias)
