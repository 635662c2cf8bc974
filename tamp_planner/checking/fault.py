"""What is wrong with a plan."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """A broken rule. `step` and `segment` count from 0, and are None where the fault is not in one of them."""

    step: int | None
    segment: int | None
    message: str
    bodies: tuple[str, ...] = ()  # the scene's bodies that it concerns


class Broken(Exception):
    """Raised by a rule that does not know where in the plan it is being applied."""

    def __init__(self, message: str, *bodies: str):
        super().__init__(message)
        self.bodies = bodies

    def at(self, step: int | None, segment: int | None) -> Fault:
        return Fault(step, segment, str(self), self.bodies)
