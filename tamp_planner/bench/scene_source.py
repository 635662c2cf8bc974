"""A still robot and a planning scene on the ROS graph, without physics, so that only the server is measured."""

from __future__ import annotations

import array
from typing import Any

import numpy as np
from moveit_msgs.msg import PlanningScene
from moveit_msgs.srv import GetPlanningScene
from octomap_msgs.msg import OctomapWithPose
from sensor_msgs.msg import JointState

from tamp_planner.model.pose import Array
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.octomap import FULL_NODE, ROOT_SIDE
from tamp_planner.ros.conversions.shapes import body_to_msg

LEVELS = 16


class SceneSource:
    """For a robot with a fixed base."""

    def __init__(self, node: Any, task: Task):
        self._node, self._frame = node, task.robot.root
        self._objects = {name: body_to_msg(body, self._frame) for name, body in task.scene.bodies.items()}
        self._octomap = OctomapWithPose()
        self._joints = JointState(name=list(task.start), position=[float(value) for value in task.start.values()])
        self._states = node.create_publisher(JointState, "joint_states", 1)
        self._monitored = node.create_publisher(PlanningScene, "monitored_planning_scene", 100)
        node.create_service(GetPlanningScene, "get_planning_scene", self._get)
        node.create_timer(0.05, self._publish_state)

    def put(self, *bodies: Body) -> None:
        change = PlanningScene(is_diff=True)
        change.world.collision_objects = [body_to_msg(body, self._frame) for body in bodies]
        self._objects = self._objects | {message.id: message for message in change.world.collision_objects}
        self._monitored.publish(change)

    def keep_only(self, names: list[str]) -> None:
        self._objects = {name: self._objects[name] for name in names}

    def fill(self, cells: Array, resolution: float) -> None:
        """Make the octomap these cells, given by their integer coordinates."""
        octomap = self._octomap.octomap
        octomap.id, octomap.resolution, octomap.data = "OcTree", resolution, array.array("b", _full_encoding(cells))

    def _publish_state(self) -> None:
        self._joints.header.stamp = self._node.get_clock().now().to_msg()
        self._states.publish(self._joints)

    def _get(self, request: Any, response: Any) -> Any:
        response.scene.world.collision_objects = list(self._objects.values())
        response.scene.world.octomap = self._octomap
        return response


def _full_encoding(cells: Array) -> bytes:
    """Depth first is the order of the nodes' first cells along the Z curve, parents first."""
    keys = cells.astype(np.int64) + ROOT_SIDE // 2
    paths = np.unique(sum((keys[:, axis] >> bit & 1) << 3 * bit + axis for bit in range(LEVELS) for axis in range(3)))
    order, children = [paths * (LEVELS + 1) + LEVELS], [np.zeros(len(paths), np.uint8)]
    for height in range(1, LEVELS + 1):
        parents, first = np.unique(paths >> 3, return_index=True)
        children.append(np.bitwise_or.reduceat(1 << (paths & 7), first).astype(np.uint8))
        order.append((parents << 3 * height) * (LEVELS + 1) + LEVELS - height)
        paths = parents
    nodes = np.zeros(sum(map(len, order)), FULL_NODE)
    nodes["log_odds"], nodes["children"] = 2.0, np.concatenate(children)[np.argsort(np.concatenate(order))]
    return nodes.tobytes()
