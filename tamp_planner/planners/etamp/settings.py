"""eTAMP's settings."""

from __future__ import annotations

from dataclasses import dataclass

from tamp_planner.model.errors import InvalidRequest


@dataclass(frozen=True)
class Settings:
    k: int = 50  # skeletons that are planned without regard to geometry
    more_skeletons: bool = True  # once those are used up or ruled out, plan more that heed what has been learnt
    pruning: bool = True  # pass over skeletons with a step that is known to be blocked
    voronoi: bool = True  # a new continuous decision is the candidate farthest from those tried; else any draw
    exploration: float = 0.05  # UCB's constant. A failed attempt earns at most 0.2, so more than that ignores rewards
    widening: float = 0.5  # a node has visits ** widening children: raise it to try more, lower it to go deeper
    max_level: int = 6  # of the optimistic expansion: the longest chain of streams behind one skill

    def __post_init__(self) -> None:
        if self.k < 1:
            raise InvalidRequest(f"the setting k is at least 1, not {self.k}")
        if not 0 < self.widening <= 1:
            raise InvalidRequest(f"the setting widening is above 0 and at most 1, not {self.widening}")
