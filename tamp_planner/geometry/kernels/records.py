"""The arrays that kernels read. One compiled kernel serves every robot and scene, because both are data."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tamp_planner.geometry.kernels.lanes import WIDTH

Buffer: TypeAlias = Any
Record: TypeAlias = Any

BOX, CYLINDER, SPHERE, HULL = range(4)

# What a check says. A number from 0 up is the index of the body that was hit.
FREE, SELF, FLOOR, TILT = -1, -2, -3, -4
EVERY_JOINT = -1  # a bit mask
EMPTY_SLOT = np.iinfo(np.int32).max


def _record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# A moving joint, turned so that its axis is z. Its value is `multiplier * configuration[joint] + offset`.
# `parent` is a row of the pose buffer, in which row 0 is the root and frame i is row i + 1.
FRAME = _record(parent="i4", joint="i4", slides="?", multiplier="f4", offset="f4", origin=("f4", (3, 4)))

# A convex shape, posed at the centre of the box that encloses it. A hull's vertices are fractions of `half`.
PIECE = _record(
    pose=("f4", (3, 4)),  # in its frame; an obstacle's is in the world
    half=("f4", 3),
    radius="f4",  # of the sphere that encloses it
    kind="i4",
    first_block="i4",
    blocks="i4",  # of eight vertices
    owner="i4",  # link or body
    frame="i4",
    padding="f4",
    movers="i8",  # one bit for each joint that moves it
    carried="?",
    above_floor="?",
)

# Two pieces of the robot, or of the robot and its load, and the joints that move one relative to the other.
PAIR = _record(one="i4", other="i4", movers="i8", margin="f4")

# Eight bounding boxes. A child is a node, the complement of an obstacle's index, or EMPTY_SLOT.
NODE = _record(low=("f4", (3, WIDTH)), high=("f4", (3, WIDTH)), children=("i4", WIDTH))

RULES = _record(
    margin="f4",  # the clearance that links keep; below zero, how deep they may go
    load_margin="f4",
    unpadded="i4",  # the body being grasped, from which padding would keep the fingers
    tilt_frame="i4",
    up=("f4", 3),  # in `tilt_frame`; its world z stays at least `least_upright`
    least_upright="f4",
    fixed_root="i4",
    loose_root="i4",
    culprit="i4",  # out: the piece that hit something
    victim="i4",  # out: the other piece of a self-collision
    batches="i8",  # out: batches checked so far, a clock that is the same in every run
)


class Geometry(NamedTuple):
    """A robot, its load and the obstacles, with room to work in."""

    frames: Buffer
    pieces: Buffer
    pairs: Buffer
    obstacles: Buffer
    nodes: Buffer
    vertices: Buffer  # (blocks, 3, lanes)
    ignored: Buffer  # (links and the load, bodies): contacts that do not count
    levers: Buffer  # for each joint, the farthest that any point moves for one unit of it
    rules: Buffer  # one record
    joints: Buffer  # (joints, lanes): the configurations being checked
    poses: Buffer  # the root, the frames, then the pieces
    creeps: Buffer  # for each joint, the farthest that it moves any point in one batch of the present edge
    rested: Buffer  # for each piece and then each pair, the last batch of this edge in which it needs no check
    stack: Buffer
    faults: Buffer  # for each lane


class Chain(NamedTuple):
    """The frames from the root to one hand."""

    frames: Buffer
    tool: Buffer  # the hand in the last frame
    lower: Buffer
    upper: Buffer
    mobility: Buffer  # how readily each joint moves; 0 holds it still
    joints: Buffer
    poses: Buffer  # the root, the frames, then the target
    columns: Buffer  # (frames, 7, lanes): the Jacobian, and each column's weight
    system: Buffer  # (7, 6, lanes): the normal equations, and their right-hand side


def lane_buffer(*shape: int) -> Buffer:
    return np.zeros((*shape, WIDTH), np.float32)


def pose_buffer(count: int) -> Buffer:
    poses = lane_buffer(count, 4, 3)
    poses[:, :3] = np.eye(3)[:, :, None]
    return poses
