"""The kinds of mobile base, by the name that the robot file gives each."""

from __future__ import annotations

from tamp_planner.embodiment.bases.base import Base
from tamp_planner.embodiment.bases.fixed import FixedBase
from tamp_planner.embodiment.bases.holonomic import HolonomicBase
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.names import resolve

KINDS: dict[str, type[Base]] = {"holonomic": HolonomicBase}


def base_of(space: JointSpace) -> Base:
    """A mobile base whose joints are locked is a fixed one."""
    if not (space.upper > space.lower)[space.base].any():
        return FixedBase(space)
    return KINDS[resolve(space.robot.base_kind, KINDS, "kind of base")](space)
