"""Collision checks. Enclosing spheres and boxes clear most pairs, eight lanes at once; GJK settles the rest."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.convex import half_size, separation, support
from tamp_planner.geometry.kernels.kinematics import pose_frames
from tamp_planner.geometry.kernels.lanes import (
    ALL_LANES,
    WIDTH,
    Lanes,
    first_lane,
    highest,
    lane,
    lane_numbers,
    least,
    lowest,
    most,
    root,
    store,
)
from tamp_planner.geometry.kernels.records import (
    EVERY_JOINT,
    FLOOR,
    FREE,
    SELF,
    SPHERE,
    TILT,
    Buffer,
    Geometry,
    Record,
)
from tamp_planner.geometry.kernels.rigid import (
    Rigid,
    Triple,
    compose,
    dot,
    extent,
    fill_lane,
    load_pose,
    load_triple,
    magnitudes,
    minus,
    plus,
    pose_in_lane,
    read_pose,
    relative,
    spread,
    store_pose,
    unrotate,
)

# Between two checked states no point moves more than twice the margin, so the motion between them is free too.
# The floor under that stride lets a margin near zero miss a graze of at most 2 mm.
SHORTEST_STRIDE = 0.004
LONGEST_REST, FARTHEST_LOOK = 6.01, 0.15  # batches and metres, of a piece among the obstacles


@inlined
def _all_within(a: Triple, b: Triple) -> int:
    return (a[0] <= b[0]) & (a[1] <= b[1]) & (a[2] <= b[2])


@inlined
def _least_gap(one: Record, shrink: float, other: Record, other_from_one: Rigid) -> Lanes:
    """A lower bound on the distance between two pieces: the best that `one`'s sphere or a face of either box shows."""
    half, other_half = spread(half_size(one, shrink)), spread(half_size(other, 0.0))
    outside = minus(magnitudes(other_from_one[3]), other_half)
    beyond = (most(outside[0], 0.0), most(outside[1], 0.0), most(outside[2], 0.0))
    x, y, z = magnitudes(other_from_one[0]), magnitudes(other_from_one[1]), magnitudes(other_from_one[2])
    reach = plus((dot(x, other_half), dot(y, other_half), dot(z, other_half)), half)
    own = minus(magnitudes(unrotate(other_from_one, other_from_one[3])), reach)
    others = minus(outside, extent(other_from_one, half))
    faces = most(most(most(own[0], own[1]), most(own[2], others[0])), most(others[1], others[2]))
    return most(faces, root(dot(beyond, beyond)) - one.radius)


@inlined
def suspects(one: Record, shrink: float, other: Record, other_from_one: Rigid, gap: float) -> int:
    """The lanes in which the pieces may be within `gap`."""
    return _least_gap(one, shrink, other, other_from_one) <= gap


@inlined
def _touching(
    one: Record, other: Record, offset: Rigid, vertices: Buffer, margin: float, lanes: int, hurry: bool, creep: float
) -> tuple[int, float]:
    """Those of `lanes` in which two pieces are within the margin, and the room to spare in the last lane.

    `offset` is `other_from_one`. In a `hurry`, one hit stands for all.
    """
    shrink, gap = max(-margin, 0.0), max(margin, 0.0)
    least_gap = _least_gap(one, shrink, other, offset)
    doubts, hits, room = lanes & (least_gap <= gap), 0, lane(least_gap, WIDTH - 1) - gap
    which = WIDTH - 1
    while doubts and which >= 0:
        if doubts >> which & 1:
            enough = gap + LONGEST_REST * creep
            spare = separation(one, shrink, other, pose_in_lane(offset, which), vertices, gap, enough)[0] - gap
            if spare <= 0 and hurry:
                return lanes, 0.0
            hits |= int(spare <= 0) << which
            room = spare if which == WIDTH - 1 else room
            if creep and spare > 0:  # the lanes before it along the edge cannot have used that up
                which -= int(min(spare / creep, 1.0) * WIDTH)
        which -= 1
    return hits, room


@inlined
def _creep(geometry: Geometry, movers: int) -> float:
    """The farthest that these joints move any point in one batch of the present edge."""
    total = 1e-9
    for joint in range(len(geometry.creeps)):
        total += geometry.creeps[joint] * (movers >> joint & 1)
    return total


@inlined
def _blame(geometry: Geometry, hits: int, fault: int, culprit: int) -> None:
    geometry.rules[0].culprit = culprit
    for which in range(WIDTH):
        if hits >> which & 1:
            geometry.faults[which] = fault


@inlined
def _under_floor(piece: Record, pose: Rigid, vertices: Buffer, lanes: int, margin: float) -> int:
    hits = 0
    for which in range(WIDTH):
        if lanes >> which & 1:
            one = pose_in_lane(pose, which)
            down = unrotate(one, (0.0, 0.0, -1.0))
            depth = dot(support(piece, half_size(piece, 0.0), vertices, down), down)
            if one[3][2] - depth - (piece.half[0] if piece.kind == SPHERE else 0.0) < margin:
                hits |= 1 << which
    return hits


@inlined
def _clear_of_obstacles(geometry: Geometry, index: int, pose: Rigid, lanes: int, hurry: bool, creep: float) -> int:
    piece, rules, stack = geometry.pieces[index], geometry.rules[0], geometry.stack
    margin = (rules.load_margin if piece.carried else rules.margin) + 0.0
    own_creep = _creep(geometry, piece.movers) if creep else 0.0
    room = min(LONGEST_REST * own_creep, FARTHEST_LOOK)
    room = room if room >= own_creep else 0.0
    gap = max(margin, 0.0) + piece.padding + room
    reach = plus(extent(pose, spread(half_size(piece, 0.0))), spread((gap, gap, gap)))
    low, high = minus(pose[3], reach), plus(pose[3], reach)
    if piece.above_floor and (low[2] < 0.0) & lanes:
        hits = _under_floor(piece, pose, geometry.vertices, (low[2] < 0.0) & lanes, margin)
        _blame(geometry, hits, FLOOR, index)
        lanes, room = lanes & ~hits, 0.0
    low, high = (lowest(low[0]), lowest(low[1]), lowest(low[2])), (highest(high[0]), highest(high[1]), highest(high[2]))
    stack[0], stack[1], depth = rules.loose_root, rules.fixed_root, 2
    while depth and lanes:
        depth -= 1
        node = geometry.nodes[stack[depth]]
        slots = _all_within(load_triple(node.low, 0), high) & _all_within(low, load_triple(node.high, 0))
        while slots and lanes:
            child = node.children[first_lane(slots)]
            slots &= slots - 1
            if child >= 0:
                stack[depth] = child
                depth += 1
                continue
            obstacle = geometry.obstacles[~child]
            if geometry.ignored[piece.owner, obstacle.owner]:
                continue
            padded = margin + (0.0 if obstacle.owner == rules.unpadded else piece.padding)
            obstacle_from_piece = relative(read_pose(obstacle.pose), pose)
            hits, spare = _touching(
                piece, obstacle, obstacle_from_piece, geometry.vertices, padded, lanes, hurry, own_creep
            )
            room = min(room, spare)
            if hits:
                _blame(geometry, hits, obstacle.owner, index)
                lanes &= ~hits
    if creep:
        geometry.rested[index] = rules.batches + int(room / own_creep)
    return lanes


@inlined
def _clear_of_itself(geometry: Geometry, moving: int, lanes: int, hurry: bool, creep: float) -> int:
    first, rules = len(geometry.frames) + 1, geometry.rules[0]
    for index in range(len(geometry.pairs)):
        pair, slot = geometry.pairs[index], len(geometry.pieces) + index
        if geometry.rested[slot] >= rules.batches or not pair.movers & moving:
            continue
        one, other = geometry.pieces[pair.one], geometry.pieces[pair.other]
        centre = load_triple(geometry.poses, 4 * (first + pair.one) + 3)
        between = minus(centre, load_triple(geometry.poses, 4 * (first + pair.other) + 3))
        squared, reach = dot(between, between), one.radius + other.radius + pair.margin
        near = lanes & (squared <= reach**2)
        if not near:
            if creep:
                geometry.rested[slot] = rules.batches + int((math.sqrt(lane(squared, WIDTH - 1)) - reach) / creep)
            continue
        offset = relative(load_pose(geometry.poses, first + pair.other), load_pose(geometry.poses, first + pair.one))
        margin = min(pair.margin, rules.margin) + 0.0
        own_creep = _creep(geometry, pair.movers) if creep else 0.0
        hits, room = _touching(one, other, offset, geometry.vertices, margin, near, hurry, own_creep)
        if creep and room > 0:
            geometry.rested[slot] = rules.batches + int(room / own_creep)
        if hits:
            _blame(geometry, hits, SELF, pair.one)
            rules.victim = pair.other
            lanes &= ~hits
            if hurry or not lanes:
                return 0
    return lanes


@subroutine
def free_lanes(geometry: Geometry, moving: int, lanes: int, hurry: bool, creep: float) -> int:
    """Which of `lanes` of `geometry.joints` are free. What no joint of the mask `moving` moves is taken to be free.

    `geometry.faults` says why the others are not. In a `hurry`, the first fault ends the check. Along an edge,
    `creep` is the farthest that any point moves in a batch, and a piece or pair rests until it could have used up its
    room; elsewhere `creep` is 0.
    """
    rules, asked = geometry.rules[0], lanes
    rules.batches += 1
    pose_frames(geometry.frames, geometry.joints, geometry.poses)
    if rules.least_upright > -1:
        x, y, z, _ = load_pose(geometry.poses, rules.tilt_frame)
        tilted = lanes & (x[2] * rules.up[0] + y[2] * rules.up[1] + z[2] * rules.up[2] < rules.least_upright)
        _blame(geometry, tilted, TILT, len(geometry.pieces) - 1)
        lanes &= ~tilted
    for index in range(len(geometry.pieces) - 1, -1, -1):  # the hand first: it hits most
        if not lanes or (hurry and lanes != asked):
            return 0
        piece = geometry.pieces[index]
        pose = compose(load_pose(geometry.poses, piece.frame), read_pose(piece.pose))
        store_pose(geometry.poses, len(geometry.frames) + 1 + index, pose)
        if piece.movers & moving and geometry.rested[index] < rules.batches:
            lanes = _clear_of_obstacles(geometry, index, pose, lanes, hurry, creep)
    return _clear_of_itself(geometry, moving, lanes, hurry, creep) if lanes else 0


@inlined
def _fault_along(geometry: Geometry, start: Buffer, end: Buffer, moving: int, fractions: Lanes, creep: float) -> int:
    for joint in range(len(start)):
        store(geometry.joints, joint, fractions * (end[joint] - start[joint]) + start[joint])
    for which in range(WIDTH):
        geometry.faults[which] = FREE
    if free_lanes(geometry, moving, ALL_LANES, True, creep) != ALL_LANES:
        for which in range(WIDTH):
            if geometry.faults[which] != FREE:
                return geometry.faults[which]
    return FREE


@subroutine
def edge_fault(geometry: Geometry, start: Buffer, end: Buffer) -> int:
    """What is in the way of the straight line from `start`, which is taken to be free, to `end`."""
    moving, sweep = 0, 0.0
    for joint in range(len(start)):
        if start[joint] != end[joint]:
            moving |= 1 << joint
            sweep += abs(end[joint] - start[joint]) * geometry.levers[joint]
    batches = math.ceil(sweep / max(2 * geometry.rules[0].margin, SHORTEST_STRIDE) / WIDTH)
    for joint in range(len(start)):
        geometry.creeps[joint] = abs(end[joint] - start[joint]) * geometry.levers[joint] / max(batches, 1)
    fault = FREE
    # A first batch spread over the whole edge finds most collisions. Neighbouring states then cull best.
    for batch in range(-1 if batches > 2 else 0, batches):
        spacing = 1 / (WIDTH * (batches if batch >= 0 else 1))
        fractions = least((lane_numbers() + (1 + WIDTH * max(batch, 0))) * spacing, 1.0)
        creep = sweep / batches if batch >= 0 else 0.0
        fault = _fault_along(geometry, start, end, moving, fractions, creep)
        if fault != FREE:
            break
    for slot in range(len(geometry.rested)):
        geometry.rested[slot] = 0
    return fault


@kernel
def path_fault(geometry: Geometry, path: Buffer) -> int:
    """What is in the way of the straight lines through `path`, whose first point is taken to be free."""
    for index in range(len(path) - 1):
        fault = edge_fault(geometry, path[index], path[index + 1])
        if fault != FREE:
            return fault
    return FREE


@kernel
def find_faults(geometry: Geometry, configurations: Buffer, roots: Buffer, faults: Buffer) -> None:
    """Fill in each configuration's fault. `roots`, unless empty, gives each a world pose for the robot's root."""
    for first in range(0, len(faults), WIDTH):
        count = min(WIDTH, len(faults) - first)
        for which in range(WIDTH):
            row = first + min(which, count - 1)
            geometry.faults[which] = FREE
            for joint in range(configurations.shape[1]):
                geometry.joints[joint, which] = configurations[row, joint]
            if len(roots):
                fill_lane(geometry.poses, 0, which, roots[row])
        free_lanes(geometry, EVERY_JOINT, (1 << count) - 1, False, 0.0)
        for which in range(count):
            faults[first + which] = geometry.faults[which]
