"""How far apart a gripper's fingers are, from the joints that the robot measures."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

from tamp_planner.model.robot import Joint, ParallelGripper, Robot


def finger_position(robot: Robot, gripper: ParallelGripper, measured: Mapping[str, float]) -> float:
    """The value of the gripper's joint that gives the measured gap between the fingers.

    A finger that only mimics the driven one may be pushed aside, so each counts for half. Springs add what they give.
    """
    driven = measured[gripper.joint]

    def of_finger(joint: Joint) -> float:
        value = measured.get(joint.name, math.nan)
        if joint.mimic and joint.mimic.multiplier and math.isfinite(value):
            return (value - joint.mimic.offset) / joint.mimic.multiplier
        return driven

    fingers = [of_finger(joint) for joint in _knuckles(robot, gripper)] or [driven]
    gives = [measured[name] for name in gripper.springs if name in measured] or [0.0]
    return sum(fingers) / len(fingers) + sum(gives) / len(gives)


@lru_cache(maxsize=16)
def _knuckles(robot: Robot, gripper: ParallelGripper) -> list[Joint]:
    """For each finger that moves, its joint nearest to the hand."""
    above = {joint.child: joint for joint in robot.joints.values()}
    knuckles = {}
    for tip in gripper.tips:
        link = tip
        while gripper.joint in robot.movers[link]:
            knuckles[tip], link = above[link], above[link].parent
    return list(knuckles.values())
