"""Turning a planned move into what controllers accept, and taking one up again after a stop."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Step
from tamp_planner.model.pose import Array
from tamp_planner.model.robot import Controller, Robot, SuctionCup

SHORTEST_INTERVAL = 1e-6  # s; points closer in time could round to the same nanosecond stamp
LARGEST_TURN = 2.0  # rad between two points; the HSR's base takes the short way round from half a turn on
GENTLE_ACCELERATION = 0.5  # for joints with no limit of their own
GENTLE_VELOCITY = 0.5
SAMPLE_PERIOD = 0.02
SHORTEST_RETREAT = 0.5  # s


class Curve:
    """A move between its points, as a trajectory controller interpolates it; at rest before and after."""

    def __init__(self, move: Move):
        self.duration = float(move.times[-1])
        self._spline = CubicHermiteSpline(move.times, move.positions, move.velocities)

    def position(self, time: float | Array) -> Array:
        return self._spline(np.clip(time, 0.0, self.duration))

    def velocity(self, time: float | Array) -> Array:
        return self._spline(np.clip(time, 0.0, self.duration), 1)


def is_still(move: Move) -> bool:
    return not _moving_joints(move)


def end_of(move: Move) -> dict[str, float]:
    return dict(zip(move.joints, move.positions[-1].tolist(), strict=True))


def nearest_turn(robot: Robot, joint: str, value: float, near: float) -> float:
    """`value`, or for a joint without ends the same angle within half a turn of `near`."""
    if robot.joints[joint].kind != "continuous":
        return value
    return value + math.tau * round((near - value) / math.tau)


def prepared(move: Move, robot: Robot, present: Mapping[str, float], speed: float) -> Move:
    """The move as it is sent: slowed, in the turn that each endless joint reads now, and ending exactly at rest."""
    keep = np.r_[True, np.diff(move.times) >= SHORTEST_INTERVAL]
    first = zip(move.joints, move.positions[0], strict=True)
    turns = [nearest_turn(robot, joint, value, present[joint]) - value for joint, value in first]
    velocities = move.velocities[keep] * speed
    velocities[-1] = 0.0
    return _in_small_turns(Move(move.joints, move.times[keep] / speed, move.positions[keep] + turns, velocities))


def _in_small_turns(move: Move) -> Move:
    while (wide := np.abs(np.diff(move.positions, axis=0)).max(axis=1) > LARGEST_TURN).any():
        curve, middles = Curve(move), (move.times[:-1] + move.times[1:])[wide] / 2
        at = np.flatnonzero(wide) + 1
        positions = np.insert(move.positions, at, curve.position(middles), axis=0)
        velocities = np.insert(move.velocities, at, curve.velocity(middles), axis=0)
        move = Move(move.joints, np.insert(move.times, at, middles), positions, velocities)
    return move


def with_dwell(move: Move, seconds: float) -> Move:
    """The move, then standing at its end for so long."""
    times, positions = np.r_[move.times, move.times[-1] + seconds], np.vstack([move.positions, move.positions[-1]])
    return Move(move.joints, times, positions, np.vstack([move.velocities, np.zeros(len(move.joints))]))


def controller_of(joint: str, controllers: Iterable[Controller]) -> Controller:
    for controller in controllers:
        if joint in controller.joints:
            return controller
    raise InvalidRequest(f"no controller drives {joint}; name one in the robot file or in execution.controllers_file")


def _moving_joints(move: Move) -> list[str]:
    return [joint for joint, span in zip(move.joints, np.ptp(move.positions, axis=0), strict=True) if span >= 1e-9]


def vacuum_of(cup: SuctionCup, controllers: Iterable[Controller]) -> Controller:
    for controller in controllers:
        if controller.link == cup.link:
            return controller
    raise InvalidRequest(f"no controller switches the cup on {cup.link}; name one in the robot file, with that `link`")


def controllers_used(robot: Robot, steps: Iterable[Step], controllers: Iterable[Controller]) -> list[Controller]:
    """Raises InvalidRequest if the steps move a joint, or may switch a cup, that has none."""
    segments = [segment for step in steps for segment in step.segments]
    joints = [joint for segment in segments if isinstance(segment, Move) for joint in _moving_joints(segment)]
    joints += [joint for segment in segments if isinstance(segment, GripperMove) for joint in segment.joints]
    used = [controller_of(joint, controllers) for joint in joints]
    if any(isinstance(segment, Attach | Detach) for segment in segments):
        used += [vacuum_of(arm.gripper, controllers) for arm in robot.arms if isinstance(arm.gripper, SuctionCup)]
    return list(dict.fromkeys(used))


def split(move: Move, controllers: Iterable[Controller], present: Mapping[str, float]) -> dict[Controller, Move]:
    """One move for each controller with a joint that moves. It names all its joints, as partial goals are rejected."""
    parts = {}
    for controller in dict.fromkeys(controller_of(joint, controllers) for joint in _moving_joints(move)):
        joints = tuple(joint for joint in controller.joints if joint in present)
        positions = np.tile([present[joint] for joint in joints], (len(move.times), 1))
        velocities = np.zeros_like(positions)
        for column, joint in enumerate(joints):
            if joint in move.joints:
                positions[:, column] = move.positions[:, move.joints.index(joint)]
                velocities[:, column] = move.velocities[:, move.joints.index(joint)]
        parts[controller] = Move(joints, move.times, positions, velocities)
    return parts


def joined(parts: Iterable[Move]) -> Move:
    """Moves that share their times, as one."""
    moves = list(parts)
    return Move(
        tuple(joint for move in moves for joint in move.joints),
        moves[0].times,
        np.hstack([move.positions for move in moves]),
        np.hstack([move.velocities for move in moves]),
    )


def with_carriers(move: Move, robot: Robot, present: Mapping[str, float]) -> Move:
    """The move, and standing still beside it the joints that carry its own, such as the base under an arm."""
    carriers = tuple(sorted(set().union(*(robot.movers[robot.joints[j].child] for j in move.joints)) - {*move.joints}))
    positions = np.tile([present[joint] for joint in carriers], (len(move.times), 1))
    return joined([move, Move(carriers, move.times, positions, np.zeros_like(positions))])


def _limits(robot: Robot, joints: Iterable[str]) -> tuple[Array, Array]:
    velocity, acceleration = np.array([(robot.joints[j].velocity, robot.joints[j].acceleration) for j in joints]).T
    return (
        np.where(np.isfinite(velocity), velocity, GENTLE_VELOCITY),
        np.where(np.isfinite(acceleration), acceleration, GENTLE_ACCELERATION),
    )


def straight(robot: Robot, start: Mapping[str, float], end: Mapping[str, float]) -> Move:
    """A straight move of the joints of `end`, from rest to rest, within their limits."""
    joints = tuple(end)
    first, last = np.array([start[joint] for joint in joints]), np.array([end[joint] for joint in joints])
    velocity, acceleration = _limits(robot, joints)
    distance = np.abs(last - first)
    # The cubic from rest to rest peaks at 1.5 d / T in speed and 6 d / T² in acceleration.
    duration = max(0.2, float(np.max(1.6 * distance / velocity)), float(np.sqrt(np.max(6.5 * distance / acceleration))))
    ends = Move(joints, np.array([0.0, duration]), np.array([first, last]), np.zeros((2, len(joints))))
    curve, times = Curve(ends), np.linspace(0.0, duration, 9)
    velocities = curve.velocity(times)
    velocities[-1] = 0.0
    return replace(ends, times=times, positions=curve.position(times), velocities=velocities)


def remainder(move: Move, robot: Robot, present: Mapping[str, float], not_before: float) -> Move | None:
    """The rest of the path, starting at rest from its point nearest to `present`. None if the end is the nearest."""
    curve = Curve(move)
    begin = _nearest_time(move, robot, present, not_before)
    if curve.duration - begin < SAMPLE_PERIOD:
        return None
    times = np.arange(begin, curve.duration, SAMPLE_PERIOD / 4)
    # The old clock s now runs at ds/dt = tanh(rate t). Each acceleration is then a weighted mean of the planned
    # one and of rate times the planned velocity, so it stays within the limit.
    peak = np.abs(curve.velocity(times)).max(axis=0)
    rate = 1 / max(0.1, float(np.max(peak / _limits(robot, move.joints)[1])))
    ramp = np.log(np.cosh(np.arange(0.0, 3.0, 0.2))) / rate
    knots = move.times[move.times > begin] - begin
    ramp = ramp[(ramp < knots[-1]) & (np.abs(ramp[:, None] - knots).min(axis=1) > 1e-4)]
    elapsed = np.union1d(np.r_[0.0, ramp], knots[knots > 1e-4])
    pace = np.sqrt(-np.expm1(-2 * rate * elapsed))
    velocities = curve.velocity(begin + elapsed) * pace[:, None]
    velocities[-1] = 0.0
    rest = Move(move.joints, elapsed + np.log1p(pace) / rate, curve.position(begin + elapsed), velocities)
    return within_limits(rest, robot)


def retraced(move: Move, robot: Robot, present: Mapping[str, float], not_before: float, distance: float) -> Move:
    """From `present` back along the path, until some link is `distance` metres clear or the path's start is reached."""
    curve, here = Curve(move), _nearest_time(move, robot, present, not_before)
    earlier = np.arange(here, -SAMPLE_PERIOD, -SAMPLE_PERIOD).clip(0.0)
    poses = robot.link_poses({**present, **dict(zip(move.joints, curve.position(earlier).T, strict=True))})
    origins = np.array([pose[:, :3, 3] for pose in poses.values() if pose.ndim == 3])
    # A robot that has slid along the obstacle is nearest to a point of its path that lies inside it.
    astray = max(
        np.linalg.norm(at[:3, 3] - poses[link][0, :3, 3])
        for link, at in robot.link_poses(present).items()
        if poses[link].ndim == 3
    )
    far = np.linalg.norm(origins - origins[:, :1], axis=2).max(axis=0) >= distance + astray
    span = here - earlier[np.argmax(far) if far.any() else -1]
    # A robot that jams is a little off its path, and rejoins it on the way. The cubic's peak rate is 1.5.
    offset = _in_turns_of(move, robot, present, curve.position(here)) - curve.position(here)
    duration, fraction = max(SHORTEST_RETREAT, 1.5 * span), np.linspace(0.0, 1.0, 17)
    covered, rate = fraction**2 * (3 - 2 * fraction), 6 * fraction * (1 - fraction) / duration
    positions = curve.position(here - span * covered) + np.outer(1 - covered, offset)
    velocities = -rate[:, None] * (span * curve.velocity(here - span * covered) + offset)
    return within_limits(Move(move.joints, duration * fraction, positions, velocities), robot)


def _nearest_time(move: Move, robot: Robot, present: Mapping[str, float], not_before: float) -> float:
    """When the move is nearest to `present`."""
    curve = Curve(move)
    times = np.r_[np.arange(max(0.0, not_before), curve.duration, SAMPLE_PERIOD / 4), curve.duration]
    points = curve.position(times)
    return float(times[np.argmin(np.linalg.norm(points - _in_turns_of(move, robot, present, points[0]), axis=1))])


def _in_turns_of(move: Move, robot: Robot, present: Mapping[str, float], point: Array) -> Array:
    return np.array([nearest_turn(robot, j, present[j], near) for j, near in zip(move.joints, point, strict=True)])


def within_limits(move: Move, robot: Robot) -> Move:
    """Slowed if need be: between two points a cubic can accelerate harder than the motion it was sampled from."""
    intervals = np.diff(move.times)[:, None]
    mean = np.diff(move.positions, axis=0) / intervals
    accelerations = 2 * np.maximum(np.abs(move.velocities[:-1] - mean), np.abs(move.velocities[1:] - mean)) / intervals
    fastest, hardest = _limits(robot, move.joints)
    speeds = np.vstack([move.velocities, mean])
    stretch = max(1.0, math.sqrt((accelerations / hardest).max()), float((np.abs(speeds) / fastest).max()))
    return replace(move, times=move.times * stretch, velocities=move.velocities / stretch)
