"""eTAMP: top-k skeletons, and one decision tree over the choice of skeleton and its bindings."""

from tamp_planner.model.robot import Robot
from tamp_planner.planners.etamp.registry import register_stream, streams
from tamp_planner.planners.etamp.search import solve
from tamp_planner.planners.etamp.settings import Settings
from tamp_planner.planners.etamp.stream import Context, Stream

__all__ = ["Context", "Settings", "Stream", "register_stream", "solve"]


def warm_up(robot: Robot) -> None:
    """Looking for installed streams reads every package's metadata."""
    streams()
