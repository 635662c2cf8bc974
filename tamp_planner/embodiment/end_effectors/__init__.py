"""The kinds of end effector, by the record that the robot file gives for each."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from tamp_planner.embodiment.end_effectors.end_effector import EndEffector
from tamp_planner.embodiment.end_effectors.parallel_jaws import ParallelJaws
from tamp_planner.embodiment.end_effectors.suction import Suction
from tamp_planner.model.robot import Arm, ParallelGripper, Robot, SuctionCup

KINDS: dict[type, Callable[[Robot, Any], EndEffector]] = {ParallelGripper: ParallelJaws, SuctionCup: Suction}


@lru_cache(maxsize=32)
def end_effector_of(robot: Robot, arm: Arm) -> EndEffector:
    return KINDS[type(arm.gripper)](robot, arm.gripper)
