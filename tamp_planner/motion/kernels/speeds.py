"""The fastest speeds along a path: the forward and backward passes of time-optimal path parameterisation."""

from __future__ import annotations

from tamp_planner.geometry.kernels.compiling import inlined, kernel
from tamp_planner.geometry.kernels.records import Buffer


@inlined
def _limit(squared: Buffer, known: int, other: int, along: Buffer, across: Buffer) -> None:
    for joint in range(len(along)):
        cost = along[joint] + across[joint]
        if cost > 0:
            squared[other] = min(squared[other], (1 + along[joint] * squared[known]) / cost)


@kernel
def limit_accelerations(squared: Buffer, along: Buffer, across: Buffer) -> None:
    """Lower the `squared` speeds at a path's points until no joint's acceleration is over its limit.

    On each interval a joint uses, as a share of its limit, `along` times the change in squared speed, and `across`
    times the larger squared speed.
    """
    for index in range(len(along)):
        _limit(squared, index, index + 1, along[index], across[index])
    for index in range(len(along) - 1, -1, -1):
        _limit(squared, index + 1, index, along[index], across[index])
