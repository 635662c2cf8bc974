"""From a job's primitive actions to motions, by a backtracking search over poses (Algorithm 4 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from tamp_planner.model.pose import Array
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.motion.shortening import shortened
from tamp_planner.planners.coopt.jobs import Job
from tamp_planner.planners.coopt.network import Motion, Primitive, action_plan, network_of
from tamp_planner.planners.coopt.poses import PoseGenerators, Stance
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.sampling.choice import Refusal
from tamp_planner.skills.skill import Transition
from tamp_planner.symbolic.task import GroundAction


class Failure(NamedTuple):
    """Where a refinement got farthest. `start` is given if it was the way there that failed."""

    state: State
    action: GroundAction
    start: Array | None


@dataclass(frozen=True)
class _Progress:
    """`pose`, `travel` and `transition` belong to the latest move of the base."""

    state: State
    edges: tuple[Edge, ...] = ()
    pose: Stance | None = None
    travel: tuple[PathSegment, ...] = ()
    transition: Transition | None = None


class Refiner:
    """Refines one job at a time. After a None, `failure` says where it stuck."""

    def __init__(self, problem: Problem, generators: PoseGenerators, poses: int):
        self._problem, self._runner, self._generators, self._poses = problem, problem.runner, generators, poses
        self._farthest = -1
        self.failure: Failure | None = None

    def refine(
        self, state: State, job: Job, later: Sequence[GroundAction], begun: tuple[Edge, ...] = ()
    ) -> tuple[Edge, ...] | None:
        """An edge for each of the job's actions, which leave room for the `later` ones. `begun` is tried first."""
        if begun and (rest := self.refine(begun[-1].after, Job(job.actions[len(begun) :]), later)):
            return (*begun, *rest)
        primitives, agenda = action_plan(network_of(job)), [*job.actions, *later]
        self._farthest, stack = -1, [iter([_Progress(state)])]
        while stack:
            progress = next(stack[-1], None)
            if progress is None:
                stack.pop()
            elif len(stack) > len(primitives):
                return progress.edges
            else:
                stack.append(self._outcomes(primitives[len(stack) - 1], progress, agenda[len(progress.edges) + 1 :]))
        return None

    def travel(self, state: State, action: GroundAction, goal: Array) -> tuple[PathSegment, ...]:
        """A shortened way, or a `Refusal`."""
        context, rounds = self._problem.context, self._problem.failures.rounds_for(action)
        segments = self._runner.travel(state.mode, state.configuration, goal, rounds)
        return tuple(shortened(context, segment) if isinstance(segment, Path) else segment for segment in segments)

    def _outcomes(
        self, primitive: Primitive, progress: _Progress, later: Sequence[GroundAction]
    ) -> Iterator[_Progress]:
        state, action, pose = progress.state, primitive.action, progress.pose
        if primitive.move is Motion.NOTHING:
            edge = self._problem.edge(state, action)
        elif primitive.move is Motion.MANIPULATOR:
            assert pose
            edge = self._problem.edge(state, action, pose.choices, progress.travel, progress.transition)
        else:
            return self._arrivals(primitive, progress, later)
        return iter([_Progress(edge.after, (*progress.edges, edge), pose)])

    def _arrivals(
        self, primitive: Primitive, progress: _Progress, later: Sequence[GroundAction]
    ) -> Iterator[_Progress]:
        """The motion planner is called only for a pose from which the arm can do its part."""
        state, action = progress.state, primitive.action
        if primitive.move is Motion.TO_PICK:
            offered = self._generators.for_pick(state, action, later)
        else:
            offered = self._generators.for_put_down(state, action, later, progress.pose and progress.pose.put_down)
        for _ in range(self._poses):
            start = None
            try:
                pose = next(offered, None) or Stance(
                    self._runner.choose(state.mode, action, later, state.configuration)
                )
                transition = self._transition(state, action, pose)
                start = state.configuration
                travel = self.travel(state, action, transition.entry)
            except Refusal as refusal:
                self._note(Failure(state, action, start), len(progress.edges), refusal)
            else:
                yield replace(progress, pose=pose, travel=travel, transition=transition)

    def _transition(self, state: State, action: GroundAction, pose: Stance) -> Transition:
        if pose.keys is not None:
            with suppress(Refusal):
                return self._runner.transition(state.mode, action, pose.choices, state.configuration, pose.keys)
        return self._runner.transition(state.mode, action, pose.choices, state.configuration)

    def _note(self, failure: Failure, done: int, refusal: Refusal) -> None:
        self._problem.failures.note(failure.action, refusal)
        if (reached := 2 * done + (failure.start is not None)) >= self._farthest:
            self._farthest, self.failure = reached, failure
