"""Constraints for the optimiser: keeping clear of everything, and holding a tool at a pose."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tamp_planner.geometry.collision import Checker
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.kernels.records import EVERY_JOINT
from tamp_planner.model.pose import Array, Pose, inverse, rotation, translation
from tamp_planner.motion.kernels.jacobian import fill_jacobians
from tamp_planner.motion.kernels.proximity import Gaps, measure_gaps
from tamp_planner.motion.optimisation import Rows

FORESIGHT = 0.08  # m: how far beyond its margin a gap is measured, so that a step sees what it is about to meet
SELF_MARGIN, SELF_FORESIGHT = 0.008, 0.015  # m
TILT_MARGIN = 0.03  # radians
METRES_PER_RADIAN = 0.3


def margins_of(checker: Checker, margin: float) -> Array:
    """What each column of `gaps_of` should keep, with this margin to the world."""
    pieces = len(checker.geometry.pieces)
    return np.repeat([margin, SELF_MARGIN, TILT_MARGIN], [pieces, pieces, 1])


def gaps_of(checker: Checker, configurations: Array, margin: float, moving: int = EVERY_JOINT) -> Gaps:
    """The robot's distances to the world and to itself, as far as they bear on keeping `margin`."""
    pieces = len(checker.geometry.pieces)
    values = np.empty((len(configurations), 2 * pieces + 1))
    values[:, :pieces], values[:, pieces:-1], values[:, -1] = margin + FORESIGHT, SELF_MARGIN + SELF_FORESIGHT, np.pi
    gaps = Gaps(values, np.zeros((*values.shape, configurations.shape[1])))
    measure_gaps(checker.geometry, np.ascontiguousarray(configurations), moving, gaps)
    return gaps


def mask_of(joints: Array) -> int:
    return sum(1 << joint for joint in joints.tolist())


def jacobians_of(solver: ArmSolver, configurations: Array, points: Array) -> Array:
    """For world points that ride on the hand: three rows of velocity and three of spin, for a unit of each joint."""
    jacobians = np.zeros((len(configurations), 6, configurations.shape[1]))
    fill_jacobians(solver.chain, np.ascontiguousarray(configurations), np.ascontiguousarray(points), jacobians)
    return jacobians


@dataclass(frozen=True, eq=False)
class ToolAtPose:
    """At each of `points`, a frame on the hand is at its pose, but for a slide and a turn within bounds.

    Both are measured in `axes`: the slide along x and y, and the turn about z. Each array has a row for each point.
    """

    solver: ArmSolver
    points: Array
    hand_from_tool: Pose
    world_from_tool: Pose
    axes: Array  # (3, 3) in the world
    least: Array  # x, y and turn
    most: Array

    def __call__(self, chain: Array) -> Rows:
        origins, errors = self._errors(chain)
        jacobians = jacobians_of(self.solver, chain[self.points], origins).reshape(len(origins), 2, 3, -1)
        gradients = (self.axes.swapaxes(1, 2)[:, None] @ jacobians).reshape(len(origins), 6, -1)
        lower, upper = np.zeros((2, len(origins), 6))
        lower[:, [0, 1, 5]], upper[:, [0, 1, 5]] = self.least, self.most
        scale = np.repeat([1.0, METRES_PER_RADIAN], 3)
        return Rows(self.points, errors * scale, gradients * scale[:, None], lower * scale, upper * scale)

    def nearest_hand_poses(self, chain: Array) -> Pose:
        """The hand's poses that meet the constraint exactly."""
        poses = []
        allowed = np.clip(self._errors(chain)[1][:, [0, 1, 5]], self.least, self.most)
        for (x, y, turn), axes, tool in zip(allowed, self.axes, self.world_from_tool, strict=True):
            pivot = translation(tool[:3, 3])
            moved = translation(axes @ (x, y, 0)) @ pivot @ rotation(axes[:, 2], turn) @ inverse(pivot) @ tool
            poses.append(moved)
        return np.array(poses) @ inverse(self.hand_from_tool)

    def _errors(self, chain: Array) -> tuple[Array, Array]:
        tools, axes = self.solver.hand_poses(chain[self.points]) @ self.hand_from_tool, self.axes
        shift = ((tools - self.world_from_tool)[:, None, :3, 3] @ axes)[:, 0]
        turn = axes.swapaxes(1, 2) @ tools[:, :3, :3] @ self.world_from_tool[:, :3, :3].swapaxes(1, 2) @ axes
        yaw = np.arctan2(turn[:, 1, 0] - turn[:, 0, 1], turn[:, 0, 0] + turn[:, 1, 1])
        return tools[:, :3, 3], np.column_stack([shift, -turn[:, 1, 2], turn[:, 0, 2], yaw])
