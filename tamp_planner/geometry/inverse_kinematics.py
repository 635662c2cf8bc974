"""Inverse kinematics of one arm, with the base if it is mobile."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tamp_planner.geometry.hsr_kinematics import HsrKinematics
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.kernels.inverse import solve
from tamp_planner.geometry.kernels.kinematics import hand_poses
from tamp_planner.geometry.kernels.records import Chain, lane_buffer, pose_buffer
from tamp_planner.geometry.linkage import frames_of, joints_to
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm, Robot

# Takes the hand's targets and the seeds of the base's and the arm's joints, and returns those joints.
ClosedForm = Callable[[Pose, Array], Array]
# Each gives None for an arm that it does not fit, which is then solved numerically.
CLOSED_FORMS: dict[str, Callable[[Robot, Arm], ClosedForm | None]] = {"hsr": HsrKinematics.of}

ITERATIONS = 24
LIMIT_SLACK = 0.002  # rad or m: keeps solutions off the limits, where controllers fault
SLOW_JOINT = 0.05  # m/s or rad/s: a slower joint, such as the PR2's torso, moves only when it must
BASE_MOBILITY = 0.3  # how readily the base moves, where an arm's joint has 1
LARGEST_STEP = 0.25  # rad that a joint may move between two poses of a straight move


class ArmSolver:
    def __init__(self, space: JointSpace, arm: Arm):
        self.space, self.arm, self.joints = space, arm, space.of_arm(arm)
        frames, tool = _chain_to(space.robot, arm.gripper.link)
        self.slow = self.joints[space.velocity[self.joints] < SLOW_JOINT]
        mobility = np.zeros(len(space.names))
        mobility[self.joints], mobility[space.base], mobility[self.slow] = 1.0, BASE_MOBILITY, 0.0
        locked = space.upper - space.lower < 2 * LIMIT_SLACK
        mobility[locked] = 0.0
        self.chain = Chain(
            frames=frames,
            tool=tool,
            lower=space.lower + LIMIT_SLACK * (mobility > 0),
            upper=space.upper - LIMIT_SLACK * (mobility > 0),
            mobility=mobility,
            joints=lane_buffer(len(space.names)),
            poses=pose_buffer(len(frames) + 2),
            columns=lane_buffer(len(frames), 7),
            system=lane_buffer(7, 6),
        )
        name = None if locked[self.joints].any() else arm.closed_form_ik
        fit = CLOSED_FORMS[resolve(name, CLOSED_FORMS, "closed_form_ik")] if name else None
        self._closed_form = fit(space.robot, arm) if fit else None

    def hand_poses(self, configurations: Array) -> Pose:
        """`world_from_hand`, (n, 4, 4), for (n, joints) configurations."""
        poses = np.zeros((len(configurations), 4, 4))
        hand_poses(self.chain, np.ascontiguousarray(configurations), poses)
        return poses

    def hand_pose(self, configuration: Array) -> Pose:
        return self.hand_poses(configuration[None])[0]

    def solve(self, targets: Pose, seeds: Array) -> tuple[Array, Array]:
        """For (n, 4, 4) world poses of the hand and (n, joints) seeds: configurations, and a mask of those solved."""
        if self._closed_form is None:
            return self.nudge(targets, seeds)
        configurations = seeds.copy()
        configurations[:, self.joints] = self._closed_form(targets, seeds[:, self.joints])
        within = (configurations >= self.chain.lower) & (configurations <= self.chain.upper)
        return configurations, within[:, self.joints].all(axis=1)

    def nudge(self, targets: Pose, seeds: Array) -> tuple[Array, Array]:
        """Like `solve`, but always by small steps from the seeds, as a moving arm would."""
        configurations, solved = np.array(seeds, float, order="C"), np.zeros(len(targets), bool)
        solve(self.chain, np.ascontiguousarray(targets), configurations, solved, ITERATIONS, False)
        return configurations, solved

    def follow(self, start: Array, targets: Pose) -> Array:
        """`start`, then a configuration for each of the close-set poses, as far as no joint has to jump."""
        path, solved = np.tile(start, (len(targets) + 1, 1)), np.zeros(len(targets), bool)
        solve(self.chain, np.ascontiguousarray(targets), path[1:], solved, ITERATIONS, True)
        solved &= np.abs(path[1:] - path[:-1]).max(axis=1) <= LARGEST_STEP
        return path if solved.all() else path[: 1 + solved.argmin()]


@lru_cache(maxsize=32)
def _chain_to(robot: Robot, hand: str) -> tuple[Array, Pose]:
    frames, links = frames_of(robot, joints_to(robot, hand), robot.root)
    return frames, links[hand][1]
