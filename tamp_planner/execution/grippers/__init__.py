"""Driving each kind of gripper, and judging what it holds."""

from __future__ import annotations

from tamp_planner.execution.grippers.franka import FrankaFingers
from tamp_planner.execution.grippers.hsr import HsrFingers
from tamp_planner.execution.grippers.position import Fingers
from tamp_planner.execution.motion import Motions
from tamp_planner.formats.mock_hardware import mocked_joints
from tamp_planner.model.errors import ExecutionFailed
from tamp_planner.model.robot import Robot

DRIVERS: dict[str, type[Fingers]] = {"generic": Fingers, "franka_gripper": FrankaFingers, "hsr_gripper": HsrFingers}


def hand_at(robot: Robot, joint_or_link: str, motions: Motions, squeeze: float) -> Fingers:
    """The driver of the gripper that has this joint or link."""
    for gripper in (arm.gripper for arm in robot.arms):
        if joint_or_link == gripper.joint or joint_or_link in robot.hand_links(gripper):
            if gripper.joint in mocked_joints(robot.description):  # such fingers pass through everything
                return Fingers(gripper, motions, 0.0)
            drivers = (each.effective_driver for each in motions.controllers if gripper.joint in each.joints)
            return DRIVERS[next(drivers, "generic")](gripper, motions, squeeze)
    raise ExecutionFailed(f"{joint_or_link} is not part of a gripper of {robot.name}")
