"""The simulated end effectors, by the record that the robot file gives for each."""

from __future__ import annotations

from collections.abc import Callable

from tamp_planner.model.robot import ParallelGripper, SuctionCup
from tamp_planner.sim.hands.cup import Cup
from tamp_planner.sim.hands.fingers import Fingers
from tamp_planner.sim.hands.hand import Hand

KINDS: dict[type, Callable[..., Hand]] = {ParallelGripper: Fingers, SuctionCup: Cup}
