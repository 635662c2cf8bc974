"""Each plan, for RViz: as MoveIt's DisplayTrajectory, and as markers."""

from __future__ import annotations

import threading
from collections.abc import Mapping

import numpy as np
from geometry_msgs.msg import Transform
from moveit_msgs.msg import DisplayTrajectory, RobotTrajectory
from rclpy.node import Node
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectoryPoint, MultiDOFJointTrajectoryPoint
from visualization_msgs.msg import MarkerArray

from tamp_planner.formats.moveit_model import moveit_srdf, moveit_urdf
from tamp_planner.model.plan import GripperMove, Move, Plan
from tamp_planner.model.pose import Array, from_values
from tamp_planner.model.robot import BASE_JOINTS, Robot
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.markers import scene_markers, task_markers
from tamp_planner.ros.conversions.poses import duration_to_msg, transform_to_msg
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.scene.monitor import SceneMonitor

# RViz puts this name into a node's name, so it can have no slash, and looks for the SRDF under NAME_semantic.
MODEL = "task_plan_description"
GRIPPER_TIME = 0.5
FRAME_PERIOD = 0.05  # RViz draws one point a frame, so more would only slow it


class Display:
    """A plan goes out twice: for move_group's model of the robot, and for ours, which needs no MoveIt configuration."""

    def __init__(self, node: Node, monitor: SceneMonitor):
        self._monitor = monitor
        self._markers = node.create_publisher(MarkerArray, "task_markers", LATCHED)
        self._trajectories = node.create_publisher(DisplayTrajectory, "display_planned_path", 1)
        self._own_trajectories = node.create_publisher(DisplayTrajectory, "display_task_plan", 1)
        self._urdf, self._srdf = (node.create_publisher(String, name, LATCHED) for name in (MODEL, f"{MODEL}_semantic"))
        self._described: Robot | None = None
        self._scene = node.create_publisher(MarkerArray, "scene_markers", LATCHED)
        self._shown: tuple[object, ...] = ()
        self._unseen: tuple[Task, Plan] | None = None
        self._marking = threading.Lock()

    def show_scene(self, robot: Robot) -> None:
        """The robot's model, and if anyone is looking the scene, when they have changed. Raises SceneUnavailable."""
        if robot is not self._described:
            self._described = robot
            self._urdf.publish(String(data=moveit_urdf(robot, self._monitor.description.mesh_folder)))
            self._srdf.publish(String(data=moveit_srdf(robot)))
        state = (robot, self._monitor.scene.version, self._scene.get_subscription_count())
        if state[-1] and state != self._shown:
            self._scene.publish(scene_markers(self._monitor.observe(robot), self._monitor.state.world_frame(robot)))
            self._shown = state

    def show(self, task: Task, plan: Plan) -> None:
        with self._marking:
            self._unseen = (task, plan)
        self.show_markers()
        frame = self._monitor.state.world_frame(task.robot)
        moveits_base = self._monitor.scene.virtual_joint if task.robot.mobile else ""
        for publisher, virtual_joint in ((self._trajectories, moveits_base), (self._own_trajectories, "")):
            if plan.steps and publisher.get_subscription_count():
                publisher.publish(display_trajectory(plan, frame, virtual_joint))

    def show_markers(self) -> None:
        """Those of the last plan, once anyone is looking. Making them would delay the next goal."""
        with self._marking:
            if self._unseen and self._markers.get_subscription_count():
                (task, plan), self._unseen = self._unseen, None
                self._markers.publish(task_markers(task, plan, self._monitor.state.world_frame(task.robot)))


def display_trajectory(plan: Plan, frame: str, virtual_joint: str = "") -> DisplayTrajectory:
    """The whole plan as one trajectory. A `virtual_joint` of MoveIt's takes the place of the base's joints."""
    names = [name for name in plan.start if not (virtual_joint and name in BASE_JOINTS)]
    trajectory = RobotTrajectory()
    joints, base = trajectory.joint_trajectory, trajectory.multi_dof_joint_trajectory
    joints.joint_names, base.joint_names = names, [virtual_joint] if virtual_joint else []
    joints.header.frame_id = base.header.frame_id = frame
    for time, values in _frames(plan):
        elapsed = duration_to_msg(time)
        joints.points.append(
            JointTrajectoryPoint(positions=[float(values[name]) for name in names], time_from_start=elapsed)
        )
        if virtual_joint:
            base.points.append(
                MultiDOFJointTrajectoryPoint(transforms=[_base_transform(values)], time_from_start=elapsed)
            )
    message = DisplayTrajectory(trajectory=[trajectory])
    message.trajectory_start.is_diff = True
    message.trajectory_start.joint_state.name = names
    message.trajectory_start.joint_state.position = joints.points[0].positions
    return message


def _frames(plan: Plan) -> list[tuple[float, Mapping[str, float]]]:
    frames: list[tuple[float, Mapping[str, float]]] = [(0.0, plan.start)]
    for segment in (segment for step in plan.steps for segment in step.segments):
        began, before = frames[-1]
        if isinstance(segment, GripperMove):
            reached = dict(zip(segment.joints, segment.positions, strict=True))
            frames.append((began + GRIPPER_TIME, {**before, **reached}))
        elif isinstance(segment, Move):
            for row in _thinned(segment.times):
                reached = dict(zip(segment.joints, segment.positions[row], strict=True))
                frames.append((began + segment.times[row], {**before, **reached}))
    return frames


def _thinned(times: Array) -> Array:
    """The last point of each frame, but for the start, which the frame before has."""
    last = np.flatnonzero(np.diff(times // FRAME_PERIOD, append=np.inf))
    return last[last > 0]


def _base_transform(values: Mapping[str, float]) -> Transform:
    x, y, yaw = (values[name] for name in BASE_JOINTS)
    return transform_to_msg(from_values((x, y, 0, 0, 0, yaw)))
