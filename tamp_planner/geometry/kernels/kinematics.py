"""Forward kinematics."""

from __future__ import annotations

from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.lanes import WIDTH, load
from tamp_planner.geometry.kernels.records import Buffer, Chain
from tamp_planner.geometry.kernels.rigid import (
    compose,
    load_pose,
    minus,
    plus,
    read_pose,
    sine_and_cosine,
    store_pose,
    times,
)


@subroutine
def pose_frames(frames: Buffer, joints: Buffer, poses: Buffer) -> None:
    """Fill in every frame's world pose from the root's, which is row 0."""
    for index in range(len(frames)):
        frame = frames[index]
        value = load(joints, frame.joint) * frame.multiplier + frame.offset
        x, y, z, origin = compose(load_pose(poses, frame.parent), read_pose(frame.origin))
        if frame.slides:
            origin = plus(origin, times(z, value))
        else:
            sine, cosine = sine_and_cosine(value)
            x, y = plus(times(x, cosine), times(y, sine)), minus(times(y, cosine), times(x, sine))
        store_pose(poses, index + 1, (x, y, z, origin))


@inlined
def pose_rows(chain: Chain, configurations: Buffer, first: int) -> int:
    """Pose the chain at the rows from `first` on, one in each lane. Returns how many there are."""
    count = min(WIDTH, len(configurations) - first)
    for which in range(count):
        for joint in range(configurations.shape[1]):
            chain.joints[joint, which] = configurations[first + which, joint]
    pose_frames(chain.frames, chain.joints, chain.poses)
    return count


@kernel
def hand_poses(chain: Chain, configurations: Buffer, poses: Buffer) -> None:
    """Fill in `world_from_hand` for each configuration."""
    last = len(chain.frames)
    for first in range(0, len(configurations), WIDTH):
        count = pose_rows(chain, configurations, first)
        store_pose(chain.poses, last + 1, compose(load_pose(chain.poses, last), read_pose(chain.tool)))
        for which in range(count):
            poses[first + which, 3, 3] = 1.0
            for column in range(4):
                for row in range(3):
                    poses[first + which, row, column] = chain.poses[last + 1, column, row, which]
