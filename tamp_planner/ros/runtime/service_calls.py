"""Calling a ROS service from a thread that may give up waiting."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any

from rclpy.client import Client


def within(seconds: float) -> Callable[[], bool]:
    """True until so many seconds have passed."""
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() < deadline


def call(client: Client, request: Any, waiting: Callable[[], bool]) -> Any:
    """The response, or None once `waiting()` is false. Another thread must spin the node."""
    answered = threading.Event()
    future = client.call_async(request)
    future.add_done_callback(lambda _: answered.set())
    while not answered.wait(0.02):
        if not waiting():
            client.remove_pending_request(future)
            return None
    return future.result()
