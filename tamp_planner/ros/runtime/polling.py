"""Subscriptions that are read in batches.

rclpy's executor spends about a millisecond on each message that wakes it, and a clock or a robot's state may come a
thousand times a second. So these stay out of its wait set, and are read when their data is needed, and now and then.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

from rclpy.callback_groups import CallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidHandle
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

IDLE_PERIOD = 0.2  # s between two readings that nobody has asked for
QUEUE = 500  # messages, which hold that period's at 1 kHz with room to spare


class Poller(CallbackGroup):
    """The group of a node's polled subscriptions. Their callbacks run on whichever thread calls `poll`."""

    def __init__(self, node: Node):
        super().__init__()
        self._node, self._lock = node, threading.RLock()
        self._subscriptions: list[Subscription] = []
        node.create_timer(IDLE_PERIOD, self.poll, clock=Clock(clock_type=ClockType.STEADY_TIME))
        for subscription in node.subscriptions:
            if subscription.topic_name == "/clock" and subscription.callback_group is node.default_callback_group:
                subscription.callback_group = self  # rclpy's own, for simulated time
                self.add_entity(subscription)
                self._subscriptions.append(subscription)

    @staticmethod
    def of(node: Node) -> Poller:
        """The node's one poller."""
        owners = (getattr(timer.callback, "__self__", None) for timer in node.timers)
        return next((each for each in owners if isinstance(each, Poller)), None) or Poller(node)

    def subscribe(self, kind: Any, topic: str, callback: Callable[[Any], None], qos: QoSProfile) -> Subscription:
        subscription = self._node.create_subscription(kind, topic, callback, qos, callback_group=self)
        for handler in cast(Any, subscription.event_handlers):  # these warn of a publisher with the wrong QoS
            handler.callback_group = self._node.default_callback_group
            handler.callback_group.add_entity(handler)
        with self._lock:
            self._subscriptions.insert(0, subscription)  # the clock is read last, so that no stamp is ahead of it
        return subscription

    def poll(self) -> None:
        with self._lock:
            for subscription in self._subscriptions:
                with suppress(InvalidHandle), subscription.handle:
                    for _ in range(QUEUE):
                        if (taken := subscription.handle.take_message(subscription.msg_type, False)) is None:
                            break
                        subscription.callback(taken[0])

    @contextmanager
    def fresh(self) -> Iterator[None]:
        """Poll, and keep the callbacks from running while their data is read."""
        with self._lock:
            self.poll()
            yield

    def can_execute(self, entity: Any) -> bool:
        return False

    def beginning_execution(self, entity: Any) -> bool:
        return False

    def ending_execution(self, entity: Any) -> None:
        pass
