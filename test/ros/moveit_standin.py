"""What a robot with MoveIt puts on the ROS graph, without controllers, over real DDS."""

import time
import uuid
from contextlib import contextmanager

import psutil
import rclpy
from geometry_msgs.msg import TransformStamped
from moveit_msgs.msg import PlanningScene
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions
from scene_messages import scene
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from tamp_planner.model.pose import from_values
from tamp_planner.ros.conversions.poses import time_to_msg, transform_to_msg
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.spinning import Spinner


def eventually(condition, timeout=60):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Graph:
    """Nodes in a namespace of their own."""

    def __init__(self):
        self.namespace = f"test_{uuid.uuid4().hex[:8]}"
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, signal_handler_options=SignalHandlerOptions.NO)
        self._spinners = {}

    def node(self, name, **parameters):
        overrides = [Parameter(key, value=value) for key, value in parameters.items()]
        node = rclpy.create_node(name, namespace=self.namespace, context=self.context, parameter_overrides=overrides)
        self._spinners[node] = Spinner(node)
        return node

    def remove(self, node):
        self._spinners.pop(node).stop()
        node.destroy_node()

    def close(self):
        for node in list(self._spinners):
            self.remove(node)
        self.context.shutdown()


@contextmanager
def ros_graph():
    graph = Graph()
    try:
        yield graph
    finally:
        graph.close()


class Robot:
    """Publishes `joints` and `frames` until told to be silent."""

    def __init__(self, graph, model, describe=True, node=None, topic="joint_states"):
        self.node = node or graph.node("robot")
        self.joints = {name: float(value) for name, value in model.home.items() if not name.startswith("odom_")}
        self.frames = {}  # (parent, child): pose values
        self.stamp = None  # None: now
        self._states = self.node.create_publisher(JointState, topic, 1)
        self._tf = self.node.create_publisher(TFMessage, "/tf", 10)
        self._static = self.node.create_publisher(TFMessage, "/tf_static", LATCHED)
        if describe:
            self.node.create_publisher(String, "robot_description", LATCHED).publish(String(data=model.description))
        self.node.create_timer(0.05, self._publish)

    def fix(self, parent, child, values):
        self._static.publish(TFMessage(transforms=[self._transform(parent, child, values)]))

    def _publish(self):
        if joints := dict(self.joints):
            message = JointState(name=list(joints), position=list(joints.values()))
            message.header.stamp = self._now()
            self._states.publish(message)
        if frames := dict(self.frames):
            self._tf.publish(TFMessage(transforms=[self._transform(*key, values) for key, values in frames.items()]))

    def _now(self):
        return time_to_msg(time.time() if self.stamp is None else self.stamp)

    def _transform(self, parent, child, values):
        message = TransformStamped(child_frame_id=child, transform=transform_to_msg(from_values(values)))
        message.header.frame_id, message.header.stamp = parent, self._now()
        return message


class MoveGroup:
    """Serves `scene`, and records what is applied to it."""

    def __init__(self, graph, *objects):
        self.node = graph.node("move_group")
        self.scene, self.applied = scene(*objects), []
        self.monitored = self.node.create_publisher(PlanningScene, "monitored_planning_scene", 100)
        self.node.create_service(GetPlanningScene, "get_planning_scene", self._get)
        self.node.create_service(ApplyPlanningScene, "apply_planning_scene", self._apply)

    def publish(self, message):
        eventually(self.monitored.get_subscription_count)
        self.monitored.publish(message)

    def _get(self, request, response):
        response.scene = self.scene
        return response

    def _apply(self, request, response):
        self.applied.append(request.scene)
        response.success = True
        return response
