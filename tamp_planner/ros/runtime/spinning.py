"""Running a node: callbacks on one thread of their own, and an orderly end on SIGINT or SIGTERM."""

from __future__ import annotations

import gc
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from typing import Any

import rclpy
from rclpy.action import ActionClient, ActionServer
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.waitable import Waitable

from tamp_planner.model.errors import InvalidRequest, TampError

EVENT_PERIOD, EVENT_WINDOW = 1.0, 0.002  # seconds: so often, and for so long, QoS events are listened for


class _Executor(SingleThreadedExecutor):
    """rclpy builds its wait set twice for each message, and half of that is QoS events, which only log a warning.

    An event keeps until it is taken, so we let them into the set only now and then.
    """

    _window_opened = 0.0

    def can_execute(self, entity: Any) -> bool:
        if isinstance(entity, Waitable) and not isinstance(entity, ActionClient | ActionServer):
            now = time.monotonic()
            if now > self._window_opened + EVENT_PERIOD:
                self._window_opened = now
            elif now > self._window_opened + EVENT_WINDOW:
                return False
        return super().can_execute(entity)


class Spinner:
    """Runs a node's callbacks on a background thread until `stop`."""

    def __init__(self, node: Node):
        self._node = node
        self.executor = _Executor(context=node.context)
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


def start_ros(arguments: Sequence[str] | None, context: rclpy.Context | None = None) -> None:
    """`rclpy.init`, leaving signals to us. With no `arguments` it reads the program's. Raises InvalidRequest."""
    try:
        given = None if arguments is None else list(arguments)
        rclpy.init(args=given, context=context, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InvalidRequest(f"ROS cannot start: {error}") from None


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
    try:
        start_ros(argv)
        node = factory()
    except (TampError, rclpy.exceptions.ParameterException) as error:
        print(f"error: {error}", file=sys.stderr)
        rclpy.try_shutdown()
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
