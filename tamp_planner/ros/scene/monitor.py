"""Everything that the ROS graph says about the robot and its surroundings, put together as a task."""

from __future__ import annotations

from collections.abc import Collection

from rclpy.node import Node

from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import Task
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.scene.feed import SceneFeed
from tamp_planner.ros.scene.planning_scene import PlanningScene
from tamp_planner.ros.scene.robot_source import RobotSource
from tamp_planner.ros.scene.robot_state import RobotState
from tamp_planner.ros.scene.snapshot import snapshot
from tamp_planner.ros.scene.transforms import Transforms


class SceneMonitor:
    """Objects are kept in MoveIt's planning frame. Plans are made in the world frame, which is the robot's root."""

    def __init__(self, node: Node, parameters: Parameters):
        self.transforms = Transforms(node)
        self.description = RobotSource(node, parameters.robot)
        self.state = RobotState(
            node, self.transforms, parameters.joint_state_topics, parameters.state_timeout, parameters.odom_frame
        )
        self.scene = PlanningScene("", self._locate, self._recall)
        self.feed = SceneFeed(node, self.scene, parameters.require_scene)
        self.robot: Robot | None = None
        if self.description.named:
            self.adopt(self.description.named)

    @property
    def is_alone(self) -> bool:
        """Whether the graph has no robot and no scene at all."""
        return not (self.state.has_source or self.feed.has_source or self.description.described)

    def adopt(self, robot: Robot) -> None:
        """Its root is the planning frame until a full scene names another."""
        with self.feed.lock:
            if not self.scene.frame or (self.robot and self.scene.frame == self.state.world_frame(self.robot)):
                self.scene.frame = self.state.world_frame(robot)
            self.robot = robot

    def world_from_planning(self, robot: Robot) -> Pose:
        world, planning = self.state.world_frame(robot), self.scene.frame
        if world == planning:
            return identity()
        if found := self.transforms.lookup(world, planning):
            return found.pose
        if not robot.mobile and planning in robot.links:
            return robot.link_poses(self.state.last_positions(robot))[planning]
        raise SceneUnavailable(f"no transform on /tf or /tf_static joins the scene's frame '{planning}' to '{world}'")

    def observe(self, robot: Robot, tools: Collection[str] = ()) -> Task:
        """The present, as a task with no goal. Raises SceneUnavailable."""
        start = {name: reading.position for name, reading in self.state.readings(robot).items()}
        self.feed.require()
        with self.feed.lock:
            return snapshot(self.scene, robot, start, self.world_from_planning(robot), tools)

    def _recall(self, frame: str, stamp: float) -> Pose | None:
        found = self.transforms.lookup(self.scene.frame, frame, stamp)
        return found.pose if found else None

    def _locate(self, frame: str) -> Pose | None:
        """As in MoveIt, a link is where the joints put it, and only other frames come from TF."""
        robot = self.robot
        if robot and frame in robot.links:
            positions = self.state.last_positions(robot) | self.scene.joints
            if robot.movers[frame] <= positions.keys():
                try:
                    return inverse(self.world_from_planning(robot)) @ robot.link_poses(positions)[frame]
                except SceneUnavailable:
                    return None
        return self._recall(frame, 0.0) if frame else None
