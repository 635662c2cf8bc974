"""R-LGP (Ly et al., 2024): logic-geometric programming, guided by the reachability graph."""

from tamp_planner.planners.rlgp.search import solve, warm_up
from tamp_planner.planners.rlgp.settings import Settings

__all__ = ["Settings", "solve", "warm_up"]
