"""Where the robot is: joints from joint-state topics, a mobile base from TF, and a refusal when either is stale."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from rclpy.node import Node

from tamp_planner.execution.finger_position import finger_position
from tamp_planner.execution.ports import Reading
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.robot import BASE_JOINTS, ParallelGripper, Robot
from tamp_planner.ros.runtime.node_clock import NodeClock
from tamp_planner.ros.scene.joint_states import JointStates, Measurement
from tamp_planner.ros.scene.transforms import Heard, Transforms

# A slow simulation may be silent for longer than the timeout, but not this many times longer.
# Nor may the state of a fast one outrun its /clock by more.
STOPPED_CLOCK_FACTOR = 5
CLOCK_ADVICE = "Synchronise the computers' clocks or, in a simulation, set use_sim_time on every node"


class RobotState:
    def __init__(self, node: Node, transforms: Transforms, topics: Sequence[str], timeout: float, odom_frame: str):
        self._node, self._transforms, self._timeout, self._odom_frame = node, transforms, timeout, odom_frame
        self._joints, self._clock = JointStates(node, topics), NodeClock(node)
        self._simulated = node.get_parameter("use_sim_time").value

    @property
    def topics(self) -> list[str]:
        return self._joints.topics

    @property
    def has_source(self) -> bool:
        return bool(self._joints.latest()) or any(self._node.count_publishers(topic) for topic in self.topics)

    def world_frame(self, robot: Robot) -> str:
        """The TF frame in which plans are made."""
        return self._odom_frame if robot.mobile and self._odom_frame else robot.root

    def readings(self, robot: Robot) -> dict[str, Reading]:
        """Every driven joint. Raises SceneUnavailable, naming the topic, unless all are known and fresh."""
        found, now = self._measured(robot), self._clock.now()
        if self._simulated and not now and not self._node.count_publishers("/clock"):
            raise SceneUnavailable("use_sim_time is set, but nothing publishes /clock")
        if missing := [name for name in robot.driven if name not in found and name not in BASE_JOINTS]:
            what = f"no position of {', '.join(missing)}" if self._joints.latest() else "nothing"
            raise SceneUnavailable(f"{what} has arrived on {' or '.join(self.topics)}")
        base = f"the transform from '{self.world_frame(robot)}' to '{_base_link(robot)}' on /tf" if robot.mobile else ""
        if any(name not in found for name in robot.driven):
            raise SceneUnavailable(f"{base} has not arrived")
        for name in reversed(robot.driven):
            position, heard, topic = found[name]
            source = base if name in BASE_JOINTS else f"the position of {name} on {topic}"
            if not math.isfinite(position):
                raise SceneUnavailable(f"{source} is {position}")
            self._refuse_untimely(source, heard, now)
        return {name: Reading(found[name].position, found[name].heard.stamp) for name in robot.driven}

    def last_positions(self, robot: Robot) -> dict[str, float]:
        """The driven joints that have been heard of, however long ago."""
        return {name: measurement.position for name, measurement in self._measured(robot).items()}

    def _measured(self, robot: Robot) -> dict[str, Measurement]:
        joints = self._joints.latest()
        found = {name: joints[name] for name in robot.driven if name in joints}
        for gripper in (arm.gripper for arm in robot.arms):
            if not isinstance(gripper, ParallelGripper) or gripper.joint not in found:
                continue
            since = found[gripper.joint].heard.arrival - self._timeout
            fresh = {name: each.position for name, each in joints.items() if each.heard.arrival >= since}
            found[gripper.joint] = found[gripper.joint]._replace(position=finger_position(robot, gripper, fresh))
        if robot.mobile and (base := self._transforms.lookup(self.world_frame(robot), _base_link(robot))):
            values = (float(base.pose[0, 3]), float(base.pose[1, 3]), math.atan2(base.pose[1, 0], base.pose[0, 0]))
            heard = base.oldest or Heard(self._clock.now(), time.monotonic())
            found |= {name: Measurement(value, heard, "/tf") for name, value in zip(BASE_JOINTS, values, strict=True)}
        return found

    def _refuse_untimely(self, source: str, heard: Heard, now: float) -> None:
        age, silence = now - heard.stamp, time.monotonic() - heard.arrival
        if silence > self._timeout and (age > self._timeout or not self._simulated):
            raise SceneUnavailable(f"{source} is stale: the last came {silence:.1f} s ago")
        if silence > STOPPED_CLOCK_FACTOR * self._timeout:
            raise SceneUnavailable(f"{source} is stale, and /clock has stood still for {silence:.1f} s")
        if age > self._timeout and not self._simulated:
            raise SceneUnavailable(f"{source} is stale: its stamp is {age:.1f} s old. {CLOCK_ADVICE}")
        if -age > self._timeout * (STOPPED_CLOCK_FACTOR if self._simulated else 1):
            raise SceneUnavailable(f"{source} is stamped {-age:.1f} s ahead of our clock. {CLOCK_ADVICE}")


def _base_link(robot: Robot) -> str:
    return robot.joints[BASE_JOINTS[-1]].child
