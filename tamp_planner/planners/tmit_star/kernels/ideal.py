"""The length of a way that has nothing in it."""

from __future__ import annotations

import math
from typing import NamedTuple

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.records import Buffer

TINY = 1e-9


class Joints(NamedTuple):
    wraps: Buffer
    drawn_in: Buffer  # those that driving holds still
    tucked: Buffer  # their values then
    hop: Buffer  # how far the base may go, and turn, with an arm out; infinite if there is no base


@inlined
def change_of(joints: Joints, joint: int, start: float, end: float) -> float:
    change = end - start
    return change - math.tau * math.floor(change / math.tau + 0.5) if joints.wraps[joint] else change


@inlined
def hop_share(joints: Joints, start: Buffer, end: Buffer) -> float:
    """How much of the base's way one hop covers."""
    if joints.hop[0] == math.inf:
        return math.inf
    shift, turn = math.hypot(end[0] - start[0], end[1] - start[1]), abs(change_of(joints, 2, start[2], end[2]))
    return min(joints.hop[0] / (shift + TINY), joints.hop[1] / (turn + TINY))


@inlined
def _ideal_length(joints: Joints, start: Buffer, end: Buffer) -> float:
    arms = drive = drawing_in = reaching_out = 0.0
    for joint in range(len(start)):
        squared = change_of(joints, joint, start[joint], end[joint]) ** 2
        if joints.drawn_in[joint]:
            arms += squared
            drawing_in += change_of(joints, joint, start[joint], joints.tucked[joint]) ** 2
            reaching_out += change_of(joints, joint, end[joint], joints.tucked[joint]) ** 2
        else:
            drive += squared
    share = hop_share(joints, start, end)
    if share >= 1:
        return math.sqrt(arms + drive)
    drive, drawing_in, reaching_out = math.sqrt(drive), math.sqrt(drawing_in), math.sqrt(reaching_out)
    # The base does as much of its way as it may while the arm moves.
    first = drive * min(share, drawing_in / (drawing_in + reaching_out + TINY))
    last = drive * min(share, reaching_out / (drawing_in + reaching_out + TINY))
    return math.hypot(drawing_in, first) + (drive - first - last) + math.hypot(reaching_out, last)


@kernel
def ideal_lengths(joints: Joints, starts: Buffer, ends: Buffer, lengths: Buffer) -> None:
    """A single row of `starts` or `ends` serves for every length."""
    for row in range(len(lengths)):
        lengths[row] = _ideal_length(joints, starts[row % len(starts)], ends[row % len(ends)])
