"""TMIT* (Thomason, Strub and Gammell, 2022): AIT* across the modes that an SMT task planner proposes."""

from tamp_planner.planners.tmit_star.search import improve, solve, warm_up
from tamp_planner.planners.tmit_star.settings import Settings

__all__ = ["Settings", "improve", "solve", "warm_up"]
