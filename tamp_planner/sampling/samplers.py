"""The samplers of one planning call, with all that they remember."""

from __future__ import annotations

from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.experience import Experience
from tamp_planner.sampling.grasps import GraspSampler
from tamp_planner.sampling.placements import Placements


class Samplers:
    """This is what a skill or stream gets as its `workspace`."""

    def __init__(self, context: PlanningContext):
        self.context, self.experience = context, Experience()
        self.grasps, self.placements = GraspSampler(context, self.experience), Placements(context)
