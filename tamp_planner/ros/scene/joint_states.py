"""The last measured position of each joint, from the topics on which it was really measured."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState

from tamp_planner.ros.conversions.poses import seconds
from tamp_planner.ros.runtime.polling import QUEUE, Poller
from tamp_planner.ros.scene.transforms import Heard

SURVEY_PERIOD = 1.0  # s between two looks at who publishes what
RELAY = "joint_state_publisher"
_QOS = QoSProfile(depth=QUEUE, reliability=ReliabilityPolicy.BEST_EFFORT)


class Measurement(NamedTuple):
    position: float
    heard: Heard
    topic: str


class JointStates:
    """A joint_state_publisher stamps anew what it merges, and makes up what it lacks, so a dead source looks alive.

    Where one publishes a topic, the topics that it merges are read in that topic's place.
    """

    def __init__(self, node: Node, topics: Sequence[str]):
        self._node, self._poller = node, Poller.of(node)
        self._configured = [node.resolve_topic_name(topic) for topic in topics]
        self._by_topic: dict[str, dict[str, Measurement]] = {}
        self._relayed: dict[str, list[str]] = {}  # a relay's topic, and its sources
        self.topics: list[str] = []
        self._survey()
        node.create_timer(SURVEY_PERIOD, self._survey, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def latest(self) -> dict[str, Measurement]:
        with self._poller.fresh():
            heard = [item for topic in self.topics for item in self._by_topic[topic].items()]
        return dict(sorted(heard, key=lambda item: item[1].heard.arrival))

    def _survey(self) -> None:
        with self._poller.fresh():
            topics = [source for topic in self._configured for source in self._origins(topic, ())]
            for topic in set(topics) - self._by_topic.keys():
                self._by_topic[topic] = {}
                self._poller.subscribe(JointState, topic, partial(self._store, topic), _QOS)
            self.topics = list(dict.fromkeys(topics))

    def _origins(self, topic: str, downstream: tuple[str, ...]) -> list[str]:
        """Where the messages of a topic come from."""
        publishers = self._node.get_publishers_info_by_topic(topic)
        if publishers:  # else what was last known still holds
            merged = [self._inputs(each.node_name, each.node_namespace) for each in publishers]
            self._relayed[topic] = [source for inputs in merged for source in inputs] if all(merged) else []
        sources = [source for source in self._relayed.get(topic, ()) if source not in (topic, *downstream)]
        return [origin for source in sources for origin in self._origins(source, (topic, *downstream))] or [topic]

    def _inputs(self, name: str, namespace: str) -> list[str]:
        if RELAY not in name:
            return []
        try:
            subscribed = self._node.get_subscriber_names_and_types_by_node(name, namespace)
        except RuntimeError:  # it has just gone
            return []
        return [topic for topic, kinds in subscribed if "sensor_msgs/msg/JointState" in kinds]

    def _store(self, topic: str, message: JointState) -> None:
        stamp = seconds(message.header.stamp) or self._node.get_clock().now().nanoseconds / 1e9
        heard, joints = Heard(stamp, time.monotonic()), self._by_topic[topic]
        for name, position in zip(message.name, message.position, strict=False):
            joints[name] = Measurement(position, heard, topic)
