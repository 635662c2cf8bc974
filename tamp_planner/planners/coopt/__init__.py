"""Co-optimisation (Zhang and Shah, 2016): the order of many pick-and-place jobs, improved by their true costs."""

from importlib import import_module

import numpy as np

from tamp_planner.model.robot import Robot
from tamp_planner.planners.coopt.jobs import Unfit, fits
from tamp_planner.planners.coopt.search import solve
from tamp_planner.planners.coopt.settings import Settings
from tamp_planner.planners.coopt.tour import Tour

__all__ = ["Settings", "Unfit", "fits", "solve", "warm_up"]


def warm_up(robot: Robot) -> None:
    Tour(np.ones((3, 2)))
    for module in ("scipy.ndimage", "scipy.sparse.csgraph") if robot.mobile else ():
        import_module(module)
