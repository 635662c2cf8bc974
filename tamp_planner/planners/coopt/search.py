"""The task planning level (Algorithm 1 of the paper)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Array
from tamp_planner.planners.coopt.costs import INFEASIBLE, Costs
from tamp_planner.planners.coopt.jobs import Agenda, Unfit, agenda_of, jobs_of
from tamp_planner.planners.coopt.poses import PoseGenerators
from tamp_planner.planners.coopt.refinement import Refiner
from tamp_planner.planners.coopt.settings import Settings
from tamp_planner.planners.coopt.stored import replayed
from tamp_planner.planners.coopt.tour import START, Tour
from tamp_planner.planners.core.algorithms import Search
from tamp_planner.planners.core.backtracking import back_up
from tamp_planner.planners.core.finishing import timed_segments
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge, State
from tamp_planner.symbolic.task import GroundAction

VERDICTS = 3  # trials in a row that must find the task unfit, because what geometry teaches rests on samples
FAILURES_IN_SURVEY = 3  # of one job


class _OtherJobs(Exception):
    """A nogood has changed which bodies are moved, or where to."""


def solve(problem: Problem, settings: Settings) -> Search:
    """Trials, each from fresh estimates, until one gives a plan."""
    jobs_of(problem, problem.planner.plan(problem.start.symbolic, (), problem.budget.spent))
    # Another algorithm's nogood may call for a regrasp that this one would do without.
    verdicts, problem = 0, replace(problem, conflicts=problem.conflicts.afresh())
    while True:
        try:
            trial = Trial(problem, settings)
            yield from trial.survey()
            yield from trial.commit()
            return
        except _OtherJobs:
            yield None
        except Unfit:
            verdicts, problem = verdicts + 1, replace(problem, conflicts=problem.conflicts.afresh())
            if verdicts == VERDICTS:
                raise


class Trial:
    """One set of jobs: `survey` settles their order, and `commit` joins their motions into a plan."""

    def __init__(self, problem: Problem, settings: Settings):
        self._problem, self._settings, self._conflicts = problem, settings, problem.conflicts
        self._integrated = settings.method == "integrated"
        agenda = self._agenda()
        generators = PoseGenerators(problem.samplers, beside_body=settings.method == "top_down_heuristic")
        self.jobs, self.refiner = agenda.jobs, Refiner(problem, generators, settings.poses)
        self.costs = Costs(problem.samplers, self.jobs, self._stances(generators))
        self.tour = Tour(self.costs.table, agenda.precedences)
        self._ordered_by = self.costs.table.copy()
        self._latest: dict[int, tuple[Edge, ...]] = {}
        self._failures: Counter[int] = Counter()

    def survey(self) -> Iterator[None]:
        """Refine the first edge of the order whose cost is a mere estimate, until there is none."""
        for _ in range(round(self._settings.refinements * len(self.jobs)) if self._integrated else 0):
            unknown = (place for place, edge in enumerate(self.tour.edges()) if not self.costs.known[edge])
            if (place := next(unknown, None)) is None:
                break
            job = self.tour.order[place]
            self._settle(place, self._likely_state(place), kept=0)
            yield None
            if self._failures[job] >= FAILURES_IN_SURVEY:
                break
        self.costs.stop_exploring()
        self._reorder(kept=0)

    def commit(self) -> Search:
        """Go through the order from the true start, with the stored motions where they still hold."""
        problem, done = self._problem, list[tuple[int, tuple[Edge, ...]]]()
        self.costs.allow_failed_edges()
        while True:
            place = self._still_valid(done)
            del done[place:]
            if place == len(self.jobs):
                solution = [edge for _, edges in done for edge in edges]
                yield solution
                if problem.solutions.rejected.isdisjoint(solution):
                    return
                self.costs.forget(job for job, edges in done if not problem.solutions.rejected.isdisjoint(edges))
                continue
            job, state = self.tour.order[place], done[-1][1][-1].after if done else problem.start
            begun = replayed(problem, self.refiner, state, self.costs.stored(state.configuration, job))
            if edges := self._settle(place, state, place + 1, begun):
                done.append((job, edges))
            elif self._failures[job] % 2 == 0:  # what was set down earlier may be the cause
                back = back_up(problem.rng, place - 1)
                self.costs.forget(job for job, _ in done[back:])
                del done[back:]
                self.costs.allow_failed_edges()
            yield None

    def _settle(self, place: int, state: State, kept: int, begun: tuple[Edge, ...] = ()) -> tuple[Edge, ...] | None:
        """Refine what an edge of the order lacks, write its true cost back, and order anew all but `kept` jobs."""
        previous, job = self.tour.edges()[place]
        if found := self._quickest(place, state, begun):
            self._latest[job] = found[1]
            self.costs.write_back(previous, job, *found)
        else:
            self._failures[job] += 1
            if self._integrated and not self._learnt():
                self.costs.forbid(previous, job)
        if self._integrated:
            self._reorder(kept if found else min(kept, place))
        return found and found[1]

    def _quickest(self, place: int, state: State, begun: tuple[Edge, ...]) -> tuple[float, tuple[Edge, ...]] | None:
        """Seconds and motion. One that is far slower than expected may be bad luck, so a second is tried."""
        previous, index = self.tour.edges()[place]
        job, later = self.jobs[index], self._actions_after(place)
        edges = begun if len(begun) == len(job.actions) else self.refiner.refine(state, job, later, begun)
        if edges is None:
            return None
        found = [(seconds_of(self._problem, edges), edges)]
        slow = self._integrated and found[0][0] > self.costs.table[previous, index] + self._tolerance()
        if slow and (edges := self.refiner.refine(state, job, later)):
            found.append((seconds_of(self._problem, edges), edges))
        return min(found, key=lambda pair: pair[0])

    def _reorder(self, kept: int) -> None:
        """If some job's costs are off by more than theta from those that gave it its place."""
        table = self.costs.table
        affected = np.abs(table - self._ordered_by).max(axis=0) > self._tolerance()
        if affected.any():
            self._ordered_by[:, affected] = table[:, affected]
            self.tour.improve(table, affected, kept, self._settings.two_opt == "plain")

    def _tolerance(self) -> float:
        costs = self.tour.costs(self.costs.table)
        feasible = costs[costs < INFEASIBLE]
        return self._settings.theta * float(feasible.sum()) / max(len(feasible), 1)

    def _actions_after(self, place: int) -> list[GroundAction]:
        return [action for job in self.tour.order[place + 1 :] for action in self.jobs[job].actions]

    def _learnt(self) -> bool:
        """Ask what stood in the way of the last refinement, and put that first."""
        assert self.refiner.failure
        (state, action, start), version = self.refiner.failure, self._conflicts.version
        self._conflicts.failed(state.symbolic, state.mode, action, start)
        if self._conflicts.version == version:
            return False
        agenda, numbers = self._agenda(), {job: number for number, job in enumerate(self.jobs)}
        if set(agenda.jobs) != set(self.jobs):
            raise _OtherJobs
        before = self.tour.order
        self.tour.require([(numbers[agenda.jobs[a]], numbers[agenda.jobs[b]]) for a, b in agenda.precedences])
        moved = set(self.tour.edges()) - set(zip([START, *before], before, strict=False))
        self._ordered_by[:, [job for _, job in moved]] = np.inf
        self._failures.subtract(job for job in self._failures if action in self.jobs[job].actions and moved)
        return bool(moved)

    def _agenda(self) -> Agenda:
        jobs = jobs_of(self._problem, self._conflicts.plan(self._problem.start.symbolic))
        return agenda_of(self._problem.symbolic, jobs, self._conflicts.nogoods)

    def _stances(self, generators: PoseGenerators) -> Array | None:
        """The heuristic's estimates start each job where the base can stand for it."""
        context = self._problem.context
        if self._settings.method != "top_down_heuristic" or not context.base.drives:
            return None
        bodies = [context.index[job.calls[0].args[0]] for job in self.jobs if job.calls]
        return np.array([generators.nearest_stance(context.start_mode, body) for body in bodies]) if bodies else None

    def _likely_state(self, place: int) -> State:
        """After the first jobs of the order, had each ended as it did when it was last refined."""
        problem, moved = self._problem, {}
        if not place:
            return problem.start
        symbolic = problem.start.symbolic
        for job in self.tour.order[:place]:
            for edge in self._latest[job]:
                symbolic = problem.symbolic.apply(symbolic, edge.action)
                if edge.transition:
                    body = problem.context.index[edge.action.skills[0].args[0]]
                    moved[body] = edge.after.mode.poses[body]
        return State(symbolic, problem.start.mode.empty_handed().moved(moved), edge.after.configuration)

    def _still_valid(self, done: Sequence[tuple[int, tuple[Edge, ...]]]) -> int:
        """How many of the jobs done still begin the order, and have passed the mirror if it has seen them."""
        rejected, pairs = self._problem.solutions.rejected, enumerate(zip(done, self.tour.order, strict=False))
        stale = (place for place, ((job, edges), due) in pairs if job != due or not rejected.isdisjoint(edges))
        return next(stale, len(done))


def seconds_of(problem: Problem, edges: Sequence[Edge]) -> float:
    """How long the moves take at full speed."""
    timings = timed_segments(problem.context, [edge.segments for edge in edges], shortcuts=0)
    return sum(float(move.times[-1]) for segments in timings for move in segments if isinstance(move, Move))
