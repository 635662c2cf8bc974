"""Co-optimisation (Zhang and Shah, 2016): the order of many pick-and-place jobs, improved by their true costs."""

from tamp_planner.planners.coopt.jobs import Unfit, fits
from tamp_planner.planners.coopt.search import solve
from tamp_planner.planners.coopt.settings import Settings
from tamp_planner.planners.coopt.tour import warm_up

__all__ = ["Settings", "Unfit", "fits", "solve", "warm_up"]
