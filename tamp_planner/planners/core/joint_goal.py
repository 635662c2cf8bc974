"""Planning for a goal in joint space."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tamp_planner.checking.motions import first_fault
from tamp_planner.model.errors import Blocked, OutOfReach, Timeout
from tamp_planner.model.names import resolve
from tamp_planner.model.plan import Plan, Step
from tamp_planner.model.pose import Array
from tamp_planner.model.task import JointGoal
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.free_motion import free_motion
from tamp_planner.motion.level_carrying import carried_level
from tamp_planner.motion.path import CONTACT, Path, PathSegment, as_travel
from tamp_planner.motion.travel import travel
from tamp_planner.planners.core.finishing import plan_of, smoothed, timed_route
from tamp_planner.symbolic.lifted import PLAIN_MOTION

SHORTCUTS = 400
MOST_ROUNDS = 64
ARRIVED = 1e-6


class JointGoalSearch:
    def __init__(self, context: PlanningContext, goal: JointGoal):
        space = context.space
        values = {resolve(name, space.names, "joint", "goal"): value for name, value in goal.joints.items()}
        self._context, self._goal = context, space.changed(context.start, values)
        self._named = space.indices(values)
        self._blame = np.zeros(len(context.bodies), np.int64)
        for name, joint in zip(values, self._named, strict=True):
            if not space.lower[joint] - ARRIVED <= values[name] <= space.upper[joint] + ARRIVED:
                limits = f"{space.lower[joint]:.4g} to {space.upper[joint]:.4g}"
                raise OutOfReach(f"the goal puts {name} at {values[name]:.4g}, outside its range of {limits}")
        checker = context.checker(context.start_mode, CONTACT)
        if not checker.allows(self._goal):
            parties = checker.parties(self._goal)
            raise Blocked("at the goal, {} hits {}".format(*parties), [n for n in parties if n in context.index])

    def plans(self) -> Iterator[Plan]:
        """Checked plans, for as long as they are asked for."""
        context, rounds = self._context, 2
        if np.abs(self._goal - context.start).max() < ARRIVED:
            yield plan_of(context, (), (), ())
            return
        while True:
            segments = travel(context, context.start_mode, context.start, self._goal, rounds, self._blame)
            segments = segments and carried_level(context, as_travel(segments))
            rounds = min(2 * rounds, MOST_ROUNDS)
            if segments is not None and (unwinding := self._unwinding(segments, rounds)) is not None:
                route = next(smoothed(context, [[*segments, *unwinding]], SHORTCUTS))
                steps = (Step(PLAIN_MOTION, (), timed_route(context, route)),)
                if first_fault(context.task, steps, checkpoint=context.checkpoint) is None:
                    yield plan_of(context, steps, [route], [()])

    def explain(self, seconds: float) -> Timeout:
        worst = self._context.most_blamed(self._blame)
        in_the_way = f"; in the way: {', '.join(worst)}" if worst else ""
        return Timeout(f"no plan within {seconds:g} s: 'move' found no path{in_the_way}", worst)

    def _unwinding(self, segments: list[PathSegment], rounds: int) -> list[Path] | None:
        """Travel takes continuous joints the short way round, but a goal names the angle itself."""
        context, here, paths = self._context, self._context.start, list[Path]()
        for segment in segments:
            if isinstance(segment, Path):
                here = segment.points[-1] + context.space.turns(segment.points[0], here)
        here = self._goal + context.space.turns(self._goal, here)
        owed: Array = np.zeros(len(here))
        owed[self._named] = (self._goal - here)[self._named]
        thirds = 3 * round(np.abs(owed).max() / (2 * np.pi))
        for third in range(thirds):
            start, end = here + owed * third / thirds, here + owed * (third + 1) / thirds
            path = free_motion(context, context.start_mode, start, end, self._named, rounds)
            if path is None:
                return None
            paths.append(path)
        return paths
