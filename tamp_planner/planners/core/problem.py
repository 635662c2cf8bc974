"""A task as the planners see it: symbolic actions, and the sampling and motion that carry one out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import PathSegment
from tamp_planner.motion.travel import Route
from tamp_planner.planners.conflicts.learning import ConflictLearner
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.failures import Failures
from tamp_planner.planners.core.finishing import Solutions
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.sampling.choice import Choices, Refusal
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.runner import SkillRunner
from tamp_planner.skills.skill import Transition
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.task import GroundAction, SymbolicTask


@dataclass(frozen=True, eq=False)
class Problem:
    """Each method is one try, and gives None if that fails; the failure is tallied and, while `learning`, studied.

    Any of them raises `Stop` when the budget is spent. A search that wants other fields makes a copy with `replace`.
    """

    context: PlanningContext
    symbolic: SymbolicTask
    budget: Budget
    start: State
    planner: Planner
    samplers: Samplers
    runner: SkillRunner
    conflicts: ConflictLearner
    failures: Failures
    solutions: Solutions
    worker: int = 0  # which of the call's workers this is
    learning: bool = True

    @classmethod
    def of(cls, context: PlanningContext, symbolic: SymbolicTask, budget: Budget, worker: int = 0) -> Problem:
        start, planner = State(symbolic.initial, context.start_mode, context.start), Planner(symbolic)
        samplers, failures = Samplers(context), Failures()
        runner = SkillRunner(samplers, symbolic.actions)
        conflicts, solutions = ConflictLearner(runner, planner, budget.spent), Solutions(runner, symbolic, failures)
        return cls(context, symbolic, budget, start, planner, samplers, runner, conflicts, failures, solutions, worker)

    @property
    def rng(self) -> np.random.Generator:
        return self.context.rng

    def choose(
        self,
        symbolic: int,
        mode: Mode,
        action: GroundAction,
        later: Sequence[GroundAction] = (),
        near: Array | None = None,
    ) -> Choices | None:
        """A grasp, placement or the like for each of the action's skills, suited to the `later` actions.

        Those are preferred that are reached from `near`, by default the start, with little motion.
        """
        try:
            return self.runner.choose(mode, action, later, near)
        except Refusal as refusal:
            self.refused(symbolic, mode, action, refusal)
            return None

    def outcome(self, mode: Mode, action: GroundAction, choices: Choices) -> Mode:
        after = self.runner.outcome(mode, action, choices)
        self.failures.moved_on(mode, after, action)
        return after

    def transition(
        self, state: State, action: GroundAction, choices: Choices, keys: Array | None = None
    ) -> Transition | None:
        """The action's own motion, near the state's configuration. `keys` are tried in place of inverse kinematics."""
        try:
            return self.runner.transition(state.mode, action, choices, state.configuration, keys)
        except Refusal as refusal:
            self.refused(state.symbolic, state.mode, action, refusal)
            return None

    def travel(
        self, state: State, action: GroundAction, goal: Array, route: Route | None = None
    ) -> tuple[PathSegment, ...] | None:
        """The way to where the action's transition begins. The effort grows each time that none is found."""
        try:
            return self.runner.travel(state.mode, state.configuration, goal, self.failures.rounds_for(action), route)
        except Refusal as refusal:
            self.refused(state.symbolic, state.mode, action, refusal, state.configuration)
            return None

    def edge(
        self,
        state: State,
        action: GroundAction,
        choices: Choices = (),
        travel: Sequence[PathSegment] = (),
        transition: Transition | None = None,
    ) -> Edge:
        """An edge from parts that have been found; it checks nothing."""
        self.conflicts.succeeded(state.symbolic, action)
        configuration = transition.exit if transition else state.configuration
        after = State(
            self.symbolic.apply(state.symbolic, action), self.outcome(state.mode, action, choices), configuration
        )
        return Edge(state, action, choices, tuple(travel), transition, after)

    def extend(self, state: State, action: GroundAction, choices: Choices) -> Edge | None:
        """`transition`, then `travel`."""
        if not action.skills:
            return self.edge(state, action)
        transition = self.transition(state, action, choices)
        travel = None if transition is None else self.travel(state, action, transition.entry)
        return None if travel is None else self.edge(state, action, choices, travel, transition)

    def refused(
        self, symbolic: int, mode: Mode, action: GroundAction, refusal: Refusal, start: Array | None = None
    ) -> None:
        """Tally and study a failure. `start` is given if it was the way there that failed."""
        self.failures.note(action, refusal)
        if self.learning and self.conflicts.worth_studying(mode, refusal):
            self.conflicts.failed(symbolic, mode, action, start)
