"""A node's clock, as execution's `Clock`."""

from __future__ import annotations

import time

from rclpy.node import Node

from tamp_planner.ros.runtime.polling import Poller

CONTROL_PERIOD = 0.01  # s


class NodeClock:
    def __init__(self, node: Node):
        self._clock, self._poller = node.get_clock(), Poller.of(node)

    def now(self) -> float:
        self._poller.poll()
        return self._clock.now().nanoseconds / 1e9

    def wall(self) -> float:
        return time.monotonic()

    def pause(self) -> None:
        time.sleep(CONTROL_PERIOD)
