"""The time limit and cancellation of a planning call."""

from __future__ import annotations

import time
from collections.abc import Callable

ASKING_INTERVAL = 0.01  # s: a caller's `cancelled` may be slow


class Stop(Exception):
    """The time is up, or the call was cancelled. Planners let it pass."""


class Budget:
    """`ticks` counts how often the budget has been asked: a measure of work that is the same in every run."""

    def __init__(self, seconds: float, cancelled: Callable[[], bool] | None = None):
        self.began = self._asked = time.perf_counter()
        self.deadline, self.was_cancelled, self.ticks = self.began + seconds, False, 0
        self.now_and_then: Callable[[], None] = lambda: None
        self._cancelled = cancelled or (lambda: False)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def spent(self) -> bool:
        self.ticks += 1
        now = time.perf_counter()
        if now >= self._asked and not self.was_cancelled:
            self._asked, self.was_cancelled = now + ASKING_INTERVAL, bool(self._cancelled())
            self.now_and_then()
        return self.was_cancelled or now >= self.deadline

    def check(self) -> None:
        if self.spent():
            raise Stop

    def end_within(self, seconds: float) -> None:
        self.deadline = min(self.deadline, time.perf_counter() + seconds)
