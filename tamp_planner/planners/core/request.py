"""What a planning call is asked to do."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.task import Task

MOST_WORKERS = 256
# Another worker's result counts only if it is back before the caller's own time to improve is over.
IMPROVING_SHARE = 0.8


@dataclass(frozen=True)
class Request:
    task: Task
    algorithm: str
    settings: Any
    seed: int
    time_limit: float
    improve_time: float
    workers: int
    worker: int = 0

    def __post_init__(self) -> None:
        if not (isinstance(self.time_limit, Real) and self.time_limit > 0):
            raise InvalidRequest(f"time_limit is a number of seconds above 0, not {self.time_limit}")
        if not (isinstance(self.improve_time, Real) and self.improve_time >= 0):
            raise InvalidRequest(f"improve_time is a number of seconds from 0 up, not {self.improve_time}")
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise InvalidRequest(f"seed is a whole number from 0 up, not {self.seed}")
        if not (isinstance(self.workers, Integral) and 1 <= self.workers <= MOST_WORKERS):
            raise InvalidRequest(f"workers is a whole number from 1 to {MOST_WORKERS}, not {self.workers}")

    def for_others(self) -> list[Request]:
        """The requests of the workers beside the caller, which is worker 0."""
        improve_time = IMPROVING_SHARE * self.improve_time
        return [replace(self, worker=worker, improve_time=improve_time) for worker in range(1, self.workers)]
