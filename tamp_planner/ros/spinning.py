"""Running a node: callbacks on one thread of their own, and an orderly end on SIGINT or SIGTERM."""

from __future__ import annotations

import gc
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from tamp_planner.model.errors import TampError


class Spinner:
    """Runs a node's callbacks on a background thread until `stop`."""

    def __init__(self, node: Node):
        self._node = node
        self.executor = SingleThreadedExecutor(context=node.context)
        self.executor.add_node(node)
        self._stopping = False
        self._thread = threading.Thread(target=self._spin, name=f"{node.get_name()} callbacks", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self.executor.create_task(lambda: None)  # `wake` alone does not make `spin_once` return
        self._thread.join()
        self.executor.shutdown()

    def _spin(self) -> None:
        while not self._stopping and self._node.context.ok():
            try:
                self.executor.spin_once()
            except Exception:  # one bad message must not end a node that may be moving a robot
                if self._node.context.ok():
                    self._node.get_logger().error(traceback.format_exc())


def keep_pauses_short() -> None:
    """Tune the interpreter of a process that has finished loading, and whose threads answer messages."""
    gc.freeze()  # a full collection over every imported module would take 0.1 s
    gc.set_threshold(20_000)  # a plan's message is thousands of objects, none of them garbage
    sys.setswitchinterval(0.001)


def run_node(factory: Callable[[], Any], argv: Sequence[str] | None = None) -> int:
    """Spin the node until a signal comes. Its `close`, if it has one, then runs while ROS still works."""
    ended = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: ended.set())
    rclpy.init(args=None if argv is None else list(argv), signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = factory()
    except (TampError, rclpy.exceptions.ParameterException) as error:
        print(f"error: {error}", file=sys.stderr)
        rclpy.shutdown()
        return 2
    keep_pauses_short()
    spinner = Spinner(node)
    while not ended.wait(0.2):  # a signal that another thread receives does not end a plain wait
        pass
    if hasattr(node, "close"):
        node.close()
    spinner.stop()
    node.destroy_node()
    rclpy.shutdown()
    return 0
