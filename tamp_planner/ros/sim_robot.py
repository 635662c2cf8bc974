"""The sim_robot node: PyBullet physics behind the topics, services and actions of the real robot."""

from __future__ import annotations

import json
import math
import sys
import time
from collections.abc import Sequence
from dataclasses import asdict, fields
from functools import partial
from typing import Any

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.utilities import remove_ros_args
from rosgraph_msgs.msg import Clock as ClockMessage
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.poses import time_to_msg
from tamp_planner.ros.runtime.parameters import declare_parameter
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.spinning import run_node
from tamp_planner.ros.sim.controllers import SimulatedControllers
from tamp_planner.ros.sim.scene import SimulatedScene
from tamp_planner.sim.bases import TWIST_TIMEOUT, TwistController
from tamp_planner.sim.faults import parse_fault
from tamp_planner.sim.physics import PERIOD
from tamp_planner.sim.sensors import EXACT_PERIOD, Sensors
from tamp_planner.sim.simulator import Simulator
from tamp_planner.skills.domain import with_movables

TICK = 0.025  # s of wall time between two publications
LONGEST_TICK = 0.3  # s of simulated time
FEEDBACK_PERIOD = 0.05  # s of simulated time, as on the real controllers
TWIST_LEAD = 0.08  # s that the simulation may run past the last velocity command
TWIST_PATIENCE = 1.0  # s of wall time that it then waits for the next


class SimRobot(Node):
    """Runs at `speed` times real time while the robot moves, and in real time while it waits for a command."""

    def __init__(self, task: Task | str = "", **options: Any):
        super().__init__("sim_robot", **options)
        declare = partial(declare_parameter, self)
        path = declare("task", task if isinstance(task, str) else "", "The task file with robot and scene")
        if not path and isinstance(task, str):
            raise InvalidRequest("sim_robot needs a task file: give it as an argument, or as the parameter task")
        self._speed = declare("speed", 10.0, "Simulated seconds in a real one, while the robot moves", (0.01, 100.0))
        faults = [parse_fault(text) for text in declare("faults", [""], "Faults to inject, in YAML") if text]
        sensors = Sensors(
            **{
                each.name: declare(
                    f"sensors.{each.name}", each.default, each.metadata["description"], each.metadata["range"]
                )
                for each in fields(Sensors)
            }
        )
        self._scene_period = EXACT_PERIOD if sensors.exact else sensors.period
        self.simulator = Simulator(_with_loose_bodies(load_task(path) if path else task), sensors)
        for fault in faults:
            self.simulator.inject(fault)
        self._controllers = SimulatedControllers(self, self.simulator, self._on_twist)
        self._scene = SimulatedScene(self, self.simulator)
        self._state = _StatePublisher(self, self.simulator)
        self._base = next((c for c in self.simulator.controllers.values() if isinstance(c, TwistController)), None)
        self._last_tick = self._last_twist = time.monotonic()
        self._credit = self._scene_sent = self._feedback_sent = 0.0  # the credit is in wall time
        self.create_subscription(String, "~/inject_fault", self._inject, 10)
        self.create_service(Trigger, "~/get_contacts", self._get_contacts)
        self._timer = self.create_timer(TICK, self._tick, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _tick(self) -> None:
        now, simulator = time.monotonic(), self.simulator
        self._credit = min(self._credit + now - self._last_tick, 4 * TICK + PERIOD / self._speed)
        self._last_tick, began, was_moving = now, simulator.time, simulator.moving
        while (pace := self._pace()) and self._credit >= PERIOD / pace and simulator.time - began < LONGEST_TICK:
            self._credit -= PERIOD / pace
            self._controllers.manager.update()
            simulator.step()
            if simulator.moving != was_moving:
                break
        self._controllers.manager.update()
        if simulator.time - self._scene_sent >= self._scene_period or simulator.moving != was_moving:
            self._scene_sent = simulator.time
            self._scene.publish_changes()
        if feedback_due := simulator.time - self._feedback_sent >= FEEDBACK_PERIOD:
            self._feedback_sent = simulator.time
        self._state.publish()
        self._controllers.report(with_feedback=feedback_due)

    def _pace(self) -> float:
        """A base under velocity commands is in a control loop with another process, which must not be outrun."""
        now, real_time = self.simulator.time, min(1.0, self._speed)
        if self._base and TWIST_LEAD <= now - self._base.commanded + 1e-6 < TWIST_TIMEOUT:
            waiting = self._base.moving(now) and time.monotonic() - self._last_twist < TWIST_PATIENCE
            return 0.0 if waiting and self._speed > 1 else real_time
        return self._speed if self.simulator.moving else real_time

    def _on_twist(self) -> None:
        self._last_twist = time.monotonic()
        if self._speed > 1 and self.simulator.moving:
            self._timer.reset()
            self._tick()

    def _inject(self, message: String) -> None:
        try:
            self.simulator.inject(parse_fault(message.data))
        except InvalidRequest as error:
            self.get_logger().error(str(error))

    def _get_contacts(self, request: Any, response: Any) -> Any:
        response.success = True
        response.message = json.dumps([asdict(contact) for contact in self.simulator.physics.contacts.values()])
        return response


def _with_loose_bodies(task: Any) -> Task:
    """Bodies that the task's goal moves are loose from the start. The goal is the planner's to find fault with."""
    try:
        return with_movables(task)
    except InvalidRequest:
        return task


class _StatePublisher:
    """The base is on TF and in odometry, and never in /joint_states."""

    def __init__(self, node: Node, simulator: Simulator):
        self._simulator, robot = simulator, simulator.task.robot
        self._first = len(BASE_JOINTS) if robot.mobile else 0
        springs = [name for hand in simulator.physics.fingers.values() for name in hand.gripper.springs]
        self._joints = JointState(name=[*robot.driven[self._first :], *springs])
        self._clock = node.create_publisher(ClockMessage, "/clock", 1)
        self._joint_states = node.create_publisher(JointState, "joint_states", 1)
        node.create_publisher(String, "robot_description", LATCHED).publish(String(data=robot.description))
        if robot.mobile:
            base = next(each.spec for each in simulator.controllers.values() if BASE_JOINTS[0] in each.spec.joints)
            topic = "base_odometry/odom" if base.kind == "Twist" else f"{base.name}/wheel_odom"
            self._tf = node.create_publisher(TFMessage, "/tf", 100)
            self._odometry = node.create_publisher(Odometry, topic, 1)
            self._base = TransformStamped(child_frame_id=robot.joints[BASE_JOINTS[-1]].child)
            self._base.header.frame_id = robot.root

    def publish(self) -> None:
        stamp = time_to_msg(self._simulator.time)
        if not self._simulator.silent:
            self._publish_joints(stamp)
        if self._first:
            self._publish_base(stamp)
        self._clock.publish(ClockMessage(clock=stamp))

    def _publish_joints(self, stamp: Any) -> None:
        """A motor behind springs goes on to its command, and the springs give way to what the fingers hold."""
        physics, springs = self._simulator.physics, []
        positions = physics.positions.tolist()
        for column, hand in physics.fingers.items():
            give = float(positions[column] - physics.targets[column]) if hand.grip and hand.gripper.springs else 0.0
            positions[column] -= give
            springs += [give] * len(hand.gripper.springs)
        self._joints.header.stamp = stamp
        self._joints.position = positions[self._first :] + springs
        self._joints.velocity = physics.velocities[self._first :].tolist() + [0.0] * len(springs)
        self._joint_states.publish(self._joints)

    def _publish_base(self, stamp: Any) -> None:
        physics, base = self._simulator.physics, self._base
        x, y, yaw = physics.positions[:3].tolist()
        base.header.stamp, base.transform.translation.x, base.transform.translation.y = stamp, x, y
        base.transform.rotation.z, base.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        self._tf.publish(TFMessage(transforms=[base]))
        if self._odometry.get_subscription_count():
            message = Odometry(header=base.header, child_frame_id=base.child_frame_id)
            pose, twist = message.pose.pose, message.twist.twist
            pose.position.x, pose.position.y, pose.orientation = x, y, base.transform.rotation
            along_x, along_y, twist.angular.z = physics.velocities[:3].tolist()
            twist.linear.x = math.cos(yaw) * along_x + math.sin(yaw) * along_y
            twist.linear.y = math.cos(yaw) * along_y - math.sin(yaw) * along_x
            self._odometry.publish(message)


def main(argv: Sequence[str] | None = None) -> int:
    """`argv` holds the task file, unless the parameter `task` does, and any ROS arguments."""
    arguments = ["sim_robot", *(sys.argv[1:] if argv is None else argv)]
    return run_node(lambda: SimRobot(*remove_ros_args(arguments)[1:2]), arguments)


if __name__ == "__main__":
    sys.exit(main())
