"""A tally of failed tries: for trying harder, and for saying why a search ran out of time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.errors import Timeout
from tamp_planner.motion.travel import ROUNDS
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.symbolic.task import GroundAction

EFFORT_GROWTH, MOST_ROUNDS = 1.5, 32  # of RRT-Connect's rounds, with each failure to find an action's path


class Failures:
    def __init__(self) -> None:
        self._causes: dict[GroundAction, Counter[Cause]] = defaultdict(Counter)
        self._obstacles: dict[GroundAction, Counter[str]] = defaultdict(Counter)
        self._farthest: tuple[int, GroundAction | None] = (0, None)
        self._depths: WeakKeyDictionary[Mode, int] = WeakKeyDictionary()

    def note(self, action: GroundAction, refusal: Refusal) -> None:
        self._causes[action][refusal.cause] += 1
        if refusal.obstacle:
            self._obstacles[action].update((refusal.obstacle, *refusal.others))

    def rounds_for(self, action: GroundAction) -> int:
        """The effort to spend on the path to an action."""
        failed = self._causes[action][Cause.NO_PATH] if action in self._causes else 0
        return int(min(ROUNDS * EFFORT_GROWTH ** min(failed, MOST_ROUNDS), MOST_ROUNDS))

    def moved_on(self, before: Mode, after: Mode, action: GroundAction) -> None:
        if after is not before:
            self._depths[after] = self._depths.get(before, 0) + 1
            self.reached(self._depths[after], action)

    def reached(self, steps: int, action: GroundAction) -> None:
        """Some attempt has found motions, or at least grasps and placements, for so many steps."""
        if steps > self._farthest[0]:
            self._farthest = (steps, action)

    def explain(self, seconds: float, bodies: Iterable[str]) -> Timeout:
        opening = f"no plan within {seconds:g} s"
        if not self._causes:
            return Timeout(f"{opening}: no step had failed yet, so more time may do; {self._progress()}")
        action = max(self._causes, key=lambda action: self._causes[action].total())
        causes = ", ".join(f"{cause.value} ({count})" for cause, count in self._causes[action].most_common())
        obstacles = [name for name, _ in self._obstacles[action].most_common(4)]
        in_the_way = f"; in the way: {', '.join(obstacles)}" if obstacles else ""
        concerned = dict.fromkeys(name for name in (*action.args, *obstacles) if name in set(bodies))
        return Timeout(f"{opening}: '{action}' failed most: {causes}{in_the_way}; {self._progress()}", concerned)

    def _progress(self) -> str:
        steps, action = self._farthest
        if action is None:
            return "no attempt got past its first step"
        return f"the best attempt got through step {steps}, '{action}'"
