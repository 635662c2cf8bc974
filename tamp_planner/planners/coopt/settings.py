"""Co-optimisation's settings."""

from __future__ import annotations

from dataclasses import dataclass

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve

CHOICES = {"method": ("integrated", "top_down", "top_down_heuristic"), "two_opt": ("greedy", "plain")}


@dataclass(frozen=True)
class Settings:
    method: str = "integrated"  # the others are the paper's baselines, which never change their first order
    two_opt: str = "greedy"  # plain: every job is looked at after each surprise, not only those affected
    theta: float = 0.2  # an estimate that is off by this share of the mean cost of a job calls for a new order
    poses: int = 3  # that each pose generator offers before the refinement backtracks
    refinements: float = 3.0  # for each job, the most that are spent on looking for the order

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            object.__setattr__(self, name, resolve(getattr(self, name), choices, f"value of {name}"))
        if self.poses < 1:
            raise InvalidRequest(f"the setting poses is a whole number from 1 up, not '{self.poses}'")
