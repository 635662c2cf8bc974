"""The rules that a trajectory must keep whatever is around the robot: form, continuity, range, speed, acceleration."""

from __future__ import annotations

import numpy as np

from tamp_planner.checking.fault import Broken
from tamp_planner.checking.paths import spline_extremes
from tamp_planner.embodiment.bases import base_of
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.plan import GripperMove, Move
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Task

JUMP = 0.001  # rad or m: the largest difference between two positions that count as the same
OVERSHOOT = 0.00005  # rad or m
SPEED_TOLERANCE = 1.02  # times the limit
ACCELERATION_TOLERANCE = 1.1  # likewise
ROUNDING = 2e-6  # of positions that have been through a file


class Limits:
    """A task's limits, as arrays in the order of `robot.driven`. A joint that starts out of range may stay there."""

    def __init__(self, task: Task):
        space = JointSpace(task.robot, task.bounds)
        self._robot, self._base = task.robot, base_of(space)
        self._columns = {name: column for column, name in enumerate(task.robot.driven)}
        joints = [task.robot.joints[name] for name in task.robot.driven]
        self._lower, self._upper = space.lower, space.upper
        self._speed, self._acceleration = np.array([(joint.velocity, joint.acceleration) for joint in joints]).T
        start = np.array([task.start[name] for name in task.robot.driven])
        self._lowest = np.minimum(self._lower, start) - OVERSHOOT
        self._highest = np.maximum(self._upper, start) + OVERSHOOT

    def columns(self, joints: tuple[str, ...]) -> list[int]:
        for joint in joints:
            if joint not in self._columns:
                raise Broken(f"{self._robot.name} has no driven joint {joint}")
        if not joints or len(set(joints)) < len(joints):
            raise Broken("a segment must name at least one joint, and each only once")
        return [self._columns[joint] for joint in joints]

    def check_gripper(self, segment: GripperMove) -> None:
        columns = self.columns(segment.joints)
        if others := [joint for joint in segment.joints if joint not in self._robot.finger_joints]:
            raise Broken(f"a gripper segment drives {others[0]}, which is not a finger joint")
        if len(segment.positions) != len(columns) or not np.isfinite(segment.positions).all():
            raise Broken("a gripper segment needs one finite position for each of its joints")
        self._check_range(np.array([segment.positions]), columns)

    def check_move(self, move: Move, state: Array) -> None:
        columns = self.columns(move.joints)
        _check_form(move)
        jumps = np.abs(move.positions[0] - state[columns])
        if jumps.max() > JUMP:
            worst = int(jumps.argmax())
            there, here = move.positions[0, worst], state[columns[worst]]
            raise Broken(
                f"the move starts with {move.joints[worst]} at {there:.4f}, but the robot has it at {here:.4f}"
            )
        self._check_range(move.positions, columns)
        if objection := self._base.objection(move):
            raise Broken(objection)
        if len(move.times) > 1:
            self._check_timing(move, columns)
            for extremes in spline_extremes(move):
                self._check_range(extremes, columns, "reaches {:.4f} on the controller's curve after point {}, which")

    def _check_range(self, positions: Array, columns: list[int], where: str = "at {:.4f}") -> None:
        """`where` is filled in with the position and its row, counted from 1."""
        outside = (positions < self._lowest[columns]) | (positions > self._highest[columns])
        if outside.any():
            row, index = np.argwhere(outside)[0]
            column = columns[index]
            name, low, high = self._robot.driven[column], self._lower[column], self._upper[column]
            place = where.format(positions[row, index], row + 1)
            raise Broken(f"{name} {place} is outside its range, {low:.4f} to {high:.4f}")

    def _check_timing(self, move: Move, columns: list[int]) -> None:
        durations = (move.times[1:] - move.times[:-1])[:, None]
        means = (move.positions[1:] - move.positions[:-1]) / durations
        speeds = np.maximum(np.abs(means), np.abs(move.velocities[1:]))
        _check_under(speeds, self._speed[columns], SPEED_TOLERANCE, move, "moves")
        if not is_waypoint_list(move):
            # Whatever curve joins two points must get from the velocity at each of them to the mean between them.
            changes = np.maximum(np.abs(means - move.velocities[:-1]), np.abs(means - move.velocities[1:]))
            changes = np.maximum(2 * changes, np.abs(move.velocities[1:] - move.velocities[:-1]))
            accelerations = (changes - 2 * ROUNDING / durations) / durations
            _check_under(accelerations, self._acceleration[columns], ACCELERATION_TOLERANCE, move, "accelerates")


def is_waypoint_list(move: Move) -> bool:
    """Whether a move of several intervals gives no velocities, and so says nothing about its accelerations."""
    return len(move.times) > 2 and not move.velocities.any()


def _check_form(move: Move) -> None:
    shape = (len(move.times), len(move.joints))
    if not shape[0] or move.positions.shape != shape or move.velocities.shape != shape:
        raise Broken("a move needs a position and a velocity for each of its joints at each of its times")
    if not all(np.isfinite(values).all() for values in (move.times, move.positions, move.velocities)):
        raise Broken("the move has a number that is not finite")
    if move.times[0] != 0 or (move.times[1:] <= move.times[:-1]).any():
        raise Broken("the move's times do not start at 0 and rise strictly")
    if move.velocities[-1].any() or np.abs(move.velocities[0]).max() > 1e-6:
        raise Broken("the move does not start and end at rest")


def _check_under(values: Array, limits: Array, tolerance: float, move: Move, verb: str) -> None:
    peaks = values.max(axis=0)
    if (peaks > tolerance * limits).any():
        worst = int((peaks / limits).argmax())
        raise Broken(f"{move.joints[worst]} {verb} at {peaks[worst]:.3f}, over its limit of {limits[worst]:.3f}")
