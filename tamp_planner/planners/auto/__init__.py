"""The choice of an algorithm for those who name none: the likeliest first, and then all in turns."""

from tamp_planner.planners.auto.portfolio import Settings, solve, warm_up

__all__ = ["Settings", "solve", "warm_up"]
