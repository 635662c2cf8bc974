"""The Reachability Tree (Kim et al., 2023): hybrid states grown along action sequences that a tree search samples."""

from tamp_planner.planners.reachability_tree.search import solve
from tamp_planner.planners.reachability_tree.settings import Settings

__all__ = ["Settings", "solve"]
