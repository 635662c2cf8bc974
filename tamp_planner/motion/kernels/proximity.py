"""How near each piece of the robot is to anything, and how that changes with the joints."""

from __future__ import annotations

import math
from typing import NamedTuple

from tamp_planner.geometry.kernels.collision import suspects
from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.convex import half_size, separation, support
from tamp_planner.geometry.kernels.kinematics import pose_frames
from tamp_planner.geometry.kernels.lanes import WIDTH, first_lane, highest, lowest
from tamp_planner.geometry.kernels.records import SPHERE, Buffer, Geometry, Record
from tamp_planner.geometry.kernels.rigid import (
    Rigid,
    Triple,
    compose,
    cross,
    dot,
    extent,
    load_pose,
    load_triple,
    minus,
    plus,
    pose_in_lane,
    read_pose,
    relative,
    rotate,
    spread,
    store_pose,
    times,
    unrotate,
)

OVERLAPPING = 1e-4  # below this distance, the direction that GJK gives means nothing


class Gaps(NamedTuple):
    """For each configuration: a column for each piece against the world, one for each against the robot, and the tilt.

    `values` come filled with how far to look, and are lowered to the nearest distance. Below zero it is a depth.
    """

    values: Buffer  # (configurations, columns)
    gradients: Buffer  # (configurations, columns, joints)


@inlined
def _farthest(piece: Record, vertices: Buffer, direction: Triple) -> Triple:
    point = support(piece, half_size(piece, 0.0), vertices, direction)
    return plus(point, times(direction, piece.half[0] if piece.kind == SPHERE else 0.0))


@subroutine
def _facing(one: Record, other: Record, other_from_one: Rigid, vertices: Buffer, way: Triple) -> tuple[Triple, Triple]:
    """The point of each piece that lies farthest towards the other, if the unit vector `way` leads to `one`."""
    own = _farthest(one, vertices, unrotate(other_from_one, times(way, -1.0)))
    return plus(rotate(other_from_one, own), other_from_one[3]), _farthest(other, vertices, way)


@inlined
def _outside_box(piece: Record, point: Triple) -> float:
    beyond = minus((abs(point[0]), abs(point[1]), abs(point[2])), half_size(piece, 0.0))
    return max(beyond[0], 0.0) + max(beyond[1], 0.0) + max(beyond[2], 0.0) + 1e-6


@subroutine
def _way_out(one: Record, other: Record, other_from_one: Rigid, vertices: Buffer) -> tuple[float, Triple]:
    """Of the two pieces' axes, the one along which they overlap least, and the gap along it."""
    widest, best = -math.inf, (0.0, 0.0, 1.0)
    for side in range(12):
        sign = 1.0 - 2 * (side & 1)
        way = (sign * (side % 6 // 2 == 0), sign * (side % 6 // 2 == 1), sign * (side % 6 // 2 == 2))
        if side >= 6:
            way = rotate(other_from_one, way)
        on_one, on_other = _facing(one, other, other_from_one, vertices, way)
        if dot(minus(on_one, on_other), way) > widest:
            widest, best = dot(minus(on_one, on_other), way), way
    return widest, best


@subroutine
def _contact(
    one: Record, other: Record, other_from_one: Rigid, vertices: Buffer, horizon: float
) -> tuple[float, Triple, Triple]:
    """The signed distance; and in `other`'s frame the way apart and about where on `one` the gap is narrowest."""
    distance, way = separation(one, 0.0, other, other_from_one, vertices, OVERLAPPING, horizon)
    if distance >= horizon:
        return distance, way, way
    if distance <= OVERLAPPING:
        distance, way = _way_out(one, other, other_from_one, vertices)
    way = times(way, 1 / math.sqrt(dot(way, way)))
    on_one, on_other = _facing(one, other, other_from_one, vertices, way)
    opposite = plus(on_other, times(way, distance))
    # A corner that faces a side is the place. A corner of that side is not, and misses the other piece.
    own_miss = _outside_box(other, minus(on_one, times(way, distance)))
    other_miss = _outside_box(one, unrotate(other_from_one, minus(opposite, other_from_one[3])))
    return distance, way, plus(on_one, times(minus(opposite, on_one), own_miss / (own_miss + other_miss)))


@subroutine
def _add_rates(geometry: Geometry, row: int, which: int, force: Triple, moment: Triple, rates: Buffer) -> None:
    """Add the work that a force, with this moment about the origin, does on a frame for a unit of each joint."""
    while row > 0:
        frame = geometry.frames[row - 1]
        _, _, axis, origin = pose_in_lane(load_pose(geometry.poses, row), which)
        rates[frame.joint] += frame.multiplier * dot(
            axis, force if frame.slides else minus(moment, cross(origin, force))
        )
        row = frame.parent


@subroutine
def _note(geometry: Geometry, row: int, other_row: int, which: int, way: Triple, moment: Triple, rates: Buffer) -> None:
    for joint in range(len(rates)):
        rates[joint] = 0.0
    _add_rates(geometry, row, which, way, moment, rates)
    _add_rates(geometry, other_row, which, times(way, -1.0), times(moment, -1.0), rates)


@subroutine
def _measure(
    geometry: Geometry,
    one: Record,
    other: Record,
    world_from_other: Rigid,
    other_from_one: Rigid,
    padding: float,
    column: int,
    gaps: Gaps,
) -> None:
    """Lower the column in each lane where these two pieces are the nearest so far."""
    horizon = -math.inf
    for which in range(len(gaps.values)):
        horizon = max(horizon, gaps.values[which, column] + padding)
    lanes = suspects(one, 0.0, other, other_from_one, max(horizon, 0.0)) & ((1 << len(gaps.values)) - 1)
    while lanes:
        which = first_lane(lanes)
        lanes &= lanes - 1
        nearest = gaps.values[which, column] + padding
        offset = pose_in_lane(other_from_one, which)
        distance, way, point = _contact(one, other, offset, geometry.vertices, max(nearest, 2 * OVERLAPPING))
        if distance < nearest:
            gaps.values[which, column] = distance - padding
            pose = pose_in_lane(world_from_other, which)
            way, point = rotate(pose, way), plus(rotate(pose, point), pose[3])
            _note(geometry, one.frame, other.frame, which, way, cross(point, way), gaps.gradients[which, column])


@subroutine
def _above_floor(geometry: Geometry, index: int, pose: Rigid, gaps: Gaps) -> None:
    piece, up = geometry.pieces[index], (0.0, 0.0, 1.0)
    for which in range(len(gaps.values)):
        one = pose_in_lane(pose, which)
        if one[3][2] - piece.radius < gaps.values[which, index]:
            point = plus(rotate(one, _farthest(piece, geometry.vertices, unrotate(one, times(up, -1.0)))), one[3])
            if point[2] < gaps.values[which, index]:
                gaps.values[which, index] = point[2]
                _note(geometry, piece.frame, 0, which, up, cross(point, up), gaps.gradients[which, index])


@subroutine
def _near_obstacles(geometry: Geometry, index: int, pose: Rigid, gaps: Gaps) -> None:
    piece, rules, stack = geometry.pieces[index], geometry.rules[0], geometry.stack
    far = gaps.values[0, index] + piece.padding
    reach = plus(extent(pose, spread(half_size(piece, 0.0))), spread((far, far, far)))
    low, high = minus(pose[3], reach), plus(pose[3], reach)
    low, high = (lowest(low[0]), lowest(low[1]), lowest(low[2])), (highest(high[0]), highest(high[1]), highest(high[2]))
    stack[0], stack[1], depth = rules.loose_root, rules.fixed_root, 2
    while depth:
        depth -= 1
        node = geometry.nodes[stack[depth]]
        first, last = load_triple(node.low, 0), load_triple(node.high, 0)
        slots = (first[0] <= high[0]) & (first[1] <= high[1]) & (first[2] <= high[2])
        slots &= (low[0] <= last[0]) & (low[1] <= last[1]) & (low[2] <= last[2])
        while slots:
            child = node.children[first_lane(slots)]
            slots &= slots - 1
            if child >= 0:
                stack[depth] = child
                depth += 1
            elif not geometry.ignored[piece.owner, geometry.obstacles[~child].owner]:
                obstacle = geometry.obstacles[~child]
                padding = 0.0 if obstacle.owner == rules.unpadded else piece.padding + 0.0
                at = read_pose(obstacle.pose)
                _measure(geometry, piece, obstacle, at, relative(at, pose), padding, index, gaps)


@subroutine
def _near_itself(geometry: Geometry, moving: int, gaps: Gaps) -> None:
    first, count = len(geometry.frames) + 1, len(geometry.pieces)
    far = gaps.values[0, count]
    for index in range(len(geometry.pairs)):
        pair = geometry.pairs[index]
        if pair.movers & moving:
            one, other = geometry.pieces[pair.one], geometry.pieces[pair.other]
            centre = load_triple(geometry.poses, 4 * (first + pair.one) + 3)
            between = minus(centre, load_triple(geometry.poses, 4 * (first + pair.other) + 3))
            if dot(between, between) <= (one.radius + other.radius + pair.margin + far) ** 2:
                at = load_pose(geometry.poses, first + pair.other)
                offset = relative(at, load_pose(geometry.poses, first + pair.one))
                _measure(geometry, one, other, at, offset, pair.margin + 0.0, count + pair.one, gaps)


@subroutine
def _within_tilt(geometry: Geometry, gaps: Gaps) -> None:
    rules, column = geometry.rules[0], 2 * len(geometry.pieces)
    for which in range(len(gaps.values)):
        pose = pose_in_lane(load_pose(geometry.poses, rules.tilt_frame), which)
        up = rotate(pose, (rules.up[0] + 0.0, rules.up[1] + 0.0, rules.up[2] + 0.0))
        sine = math.sqrt(up[0] ** 2 + up[1] ** 2) + 1e-9
        gaps.values[which, column] = math.acos(rules.least_upright) - math.atan2(sine, up[2])
        righting = (up[1] / sine, -up[0] / sine, 0.0)
        _note(geometry, rules.tilt_frame, 0, which, (0.0, 0.0, 0.0), righting, gaps.gradients[which, column])


@kernel
def measure_gaps(geometry: Geometry, configurations: Buffer, moving: int, gaps: Gaps) -> None:
    """Fill in `gaps`, but for what no joint of the mask `moving` can change."""
    for first in range(0, len(configurations), WIDTH):
        last = min(first + WIDTH, len(configurations))
        for which in range(WIDTH):
            for joint in range(configurations.shape[1]):
                geometry.joints[joint, which] = configurations[min(first + which, last - 1), joint]
        pose_frames(geometry.frames, geometry.joints, geometry.poses)
        batch = Gaps(gaps.values[first:last], gaps.gradients[first:last])
        for index in range(len(geometry.pieces)):
            piece = geometry.pieces[index]
            pose = compose(load_pose(geometry.poses, piece.frame), read_pose(piece.pose))
            store_pose(geometry.poses, len(geometry.frames) + 1 + index, pose)
            if piece.movers & moving:
                _near_obstacles(geometry, index, pose, batch)
                if piece.above_floor:
                    _above_floor(geometry, index, pose, batch)
        _near_itself(geometry, moving, batch)
        if geometry.rules[0].least_upright > -1:
            _within_tilt(geometry, batch)
