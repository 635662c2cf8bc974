"""TMIT*'s settings."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    batch_size: int = 50  # samples drawn in a mode at a time
    batch_budget: int = 5  # batches that get no farther, before another task plan is asked for
    attempt_budget: int = 1  # tries of an action in a mode at first; it rises whenever none is left
    connection_radius: float = 0.8  # metres from its precondition within which a sample is projected onto it
    prefix_blocking: bool = True  # false: only whole task plans are blocked
    lessons: bool = True  # false: the task planner is not told of blockers, as in the paper
    bridges: bool = True  # false: RRT-Connect never joins what the samples leave apart, as in the paper
