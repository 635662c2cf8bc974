"""Driving each kind of end effector, and judging what it holds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from tamp_planner.execution.hands.fingers import Fingers
from tamp_planner.execution.hands.franka import FrankaFingers
from tamp_planner.execution.hands.hand import Hand
from tamp_planner.execution.hands.hsr import HsrFingers
from tamp_planner.execution.hands.vacuum import Vacuum
from tamp_planner.execution.motion import Motions
from tamp_planner.formats.mock_hardware import mocked_joints
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import ParallelGripper, Robot, SuctionCup

Driver = Callable[[Any, Motions, float], Hand]
KINDS: dict[type, Driver] = {ParallelGripper: Fingers, SuctionCup: Vacuum}
MAKERS: dict[str, Driver] = {"franka_gripper": FrankaFingers, "hsr_gripper": HsrFingers}


def hand_at(robot: Robot, joint_or_link: str, motions: Motions, squeeze: float) -> Hand:
    """The driver of the end effector that has this joint or link."""
    arm = next((arm for arm in robot.arms if joint_or_link in arm.gripper.joints), None) or robot.arm_at(joint_or_link)
    if arm is None:
        raise ExecutionFailed(f"{joint_or_link} is not part of a gripper of {robot.name}")
    gripper, joints = arm.gripper, set(arm.gripper.joints)
    if joints & mocked_joints(robot.description):  # such fingers pass through everything
        return KINDS[type(gripper)](gripper, motions, 0.0)
    maker = next((each.effective_driver for each in motions.controllers if joints & {*each.joints}), "")
    return MAKERS.get(maker, KINDS[type(gripper)])(gripper, motions, squeeze)
