"""How a point on the hand moves with the joints."""

from __future__ import annotations

from tamp_planner.geometry.kernels.compiling import kernel
from tamp_planner.geometry.kernels.kinematics import pose_rows
from tamp_planner.geometry.kernels.lanes import WIDTH
from tamp_planner.geometry.kernels.records import Buffer, Chain
from tamp_planner.geometry.kernels.rigid import cross, load_pose, minus, pose_in_lane


@kernel
def fill_jacobians(chain: Chain, configurations: Buffer, points: Buffer, jacobians: Buffer) -> None:
    """Add to each (6, joints) Jacobian the world velocity of a world point that rides on the hand, and its spin."""
    for first in range(0, len(configurations), WIDTH):
        count = pose_rows(chain, configurations, first)
        for index in range(len(chain.frames)):
            frame, poses = chain.frames[index], load_pose(chain.poses, index + 1)
            for which in range(count):
                row = first + which
                _, _, axis, origin = pose_in_lane(poses, which)
                arm = minus((points[row, 0], points[row, 1], points[row, 2]), origin)
                velocity, spin = (axis, (0.0, 0.0, 0.0)) if frame.slides else (cross(axis, arm), axis)
                for side in range(3):
                    jacobians[row, side, frame.joint] += frame.multiplier * velocity[side]
                    jacobians[row, 3 + side, frame.joint] += frame.multiplier * spin[side]
