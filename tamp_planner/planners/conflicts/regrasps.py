"""Where no one grasp suits both a pick and its place, the body is set down and taken again in between."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

from tamp_planner.model.scene import Scene
from tamp_planner.motion.context import PlanningContext
from tamp_planner.symbolic.task import GroundAction, Nogood, SymbolicTask

FAILURES_NEEDED = 2


class Regrasps:
    """A failure is remembered by the place action and where the body was picked.

    One that only another arm would have avoided holds for every body between the same two fixed bodies.
    """

    def __init__(self, context: PlanningContext, task: SymbolicTask):
        self._context, self._task = context, task
        self._wrong_grasps: Counter[tuple[int, int]] = Counter()
        self._wrong_arms: Counter[tuple[str, str]] = Counter()

    def wrong_grasp(self, place: GroundAction, picked_from: int) -> None:
        self._wrong_grasps[place.index, picked_from] += 1

    def wrong_arm(self, place: GroundAction, before_pick: int) -> bool:
        """Whether that is news."""
        self._wrong_arms[grounds := self._grounds(before_pick, place)] += 1
        return self._wrong_arms[grounds] <= FAILURES_NEEDED

    def added_to(
        self,
        state: int,
        plan: list[GroundAction],
        nogoods: Iterable[Nogood],
        replan: Callable[[int], list[GroundAction] | None],
    ) -> list[GroundAction]:
        """The plan from `state`, with one stop on the way for each transfer that is known to need it."""
        task, done, stopped = self._task, list[GroundAction](), set[GroundAction]()
        while (self._wrong_grasps or self._wrong_arms) and len(plan) > 1:
            pick, *plan = plan
            before, state, place = state, task.apply(state, pick), plan[0]
            done.append(pick)
            if place in stopped or not (_destination(place) and state & task.holding and self._fails(before, place)):
                continue
            stopped.add(place)
            asides = [one for one in task.applicable(state, nogoods) if one is not place and _destination(one)]
            if asides:
                aside = min(asides, key=lambda one: self._unsuitability(before, one, place))
                if rest := replan(task.apply(state, aside)):
                    plan = [aside, *rest]
        return done + plan

    def _fails(self, before: int, place: GroundAction) -> bool:
        wrong_grasps = (
            count for (action, at), count in self._wrong_grasps.items() if action == place.index and at & before == at
        )
        return max(self._wrong_arms[self._grounds(before, place)], *wrong_grasps, 0) >= FAILURES_NEEDED

    def _unsuitability(self, before: int, aside: GroundAction, place: GroundAction) -> float:
        """A change of arms needs a third place, which both reach."""
        (origin, stop), (_, target) = self._grounds(before, aside), self._grounds(before, place)
        one_sided = self._wrong_arms[origin, target] > 0 and stop in (origin, target)
        return aside.penalty + 0.5 * self._context.rng.random() + 2 * one_sided + 4 * self._fails(before, aside)

    def _grounds(self, state: int, place: GroundAction) -> tuple[str, str]:
        """The fixed bodies under the one to be moved, and under its destination."""
        task, scene = self._task, self._context.scene
        origin, target = (
            stack_under(task, scene, state, body) for body in (place.skills[0].args[0], _destination(place))
        )
        return origin[-1], target[-1]


def stack_under(task: SymbolicTask, scene: Scene, state: int, body: str) -> list[str]:
    """The body, what it stands on, and so on down."""
    atoms = sorted(task.atoms(state & task.geometric))
    below = {atom[1]: atom[2] for atom in atoms if atom[0] == "on" and atom[2] in scene.bodies}
    stack = [body]
    while stack[-1] in below and below[stack[-1]] not in stack:
        stack.append(below[stack[-1]])
    return stack


def _destination(action: GroundAction) -> str:
    """The body on which an action begins by setting its load down; empty if it does not."""
    return action.skills[0].destination.support if action.skills and action.skills[0].destination else ""
