"""R-LGP's settings."""

from __future__ import annotations

from dataclasses import dataclass

from tamp_planner.motion.path_optimisation import SMOOTHNESS
from tamp_planner.reachability.settings import GraphSettings


@dataclass(frozen=True)
class Settings:
    graph: bool = True  # false: straight-line distances and straight seeds, the paper's comparison
    nodes: int = GraphSettings.nodes
    neighbours: int = GraphSettings.neighbours
    library: str = ""  # an SQLite file of solutions to use and add to
    orderings: int = 60  # the most nodes that one symbolic search expands
    candidates: int = 3  # grasps or placements drawn for a keyframe, of which the best placed is kept
    smoothness: float = SMOOTHNESS
    sampled_seeds: bool = True  # false: a path that the optimiser cannot free is a failure, as in the paper
