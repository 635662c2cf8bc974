"""The gazebo_scene node: it keeps a task's objects in the planning scene, where Gazebo has them."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from moveit_msgs.msg import CollisionObject
from moveit_msgs.msg import PlanningScene as SceneMessage
from moveit_msgs.msg import PlanningSceneComponents as Components
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from rclpy.client import Client
from rclpy.node import Node
from tf2_msgs.msg import TFMessage

from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Pose
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.poses import pose_to_msg, transform_from_msg
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.gazebo.perception import Perception
from tamp_planner.ros.runtime.parameters import declare_parameter
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.runtime.spinning import run_node
from tamp_planner.ros.scene.server import SceneServer, color_to_msg, scene_diff
from tamp_planner.ros.scene.transforms import Transforms
from tamp_planner.settling import settle

PERIOD = 0.1  # s between two looks at the scene
ANSWER_TIME = 5.0
PATIENCE = 60.0  # s after which an object that Gazebo has not reported is worth a warning


class _OwnScene(SceneServer):
    """In place of move_group's. It finds the robot's links on TF."""

    def __init__(self, node: Node, task: Task):
        self._transforms = Transforms(node)
        super().__init__(node, task)

    def _locate(self, frame: str) -> Pose | None:
        found = self._transforms.lookup(self._frame, frame)
        return found.pose if found else None

    def _apply(self, message: SceneMessage) -> bool:
        applied = super()._apply(message)
        self.publish_changes()
        return applied


class GazeboScene(Node):
    """Gazebo's world is taken to be the robot's root frame."""

    def __init__(self, **options: Any):
        super().__init__("gazebo_scene", **options)
        path = declare_parameter(self, "task_file", "", "The task file whose objects were put into Gazebo")
        serve = declare_parameter(self, "serve_scene", True, "false: move_group serves the planning scene")
        if not path:
            raise InvalidRequest("gazebo_scene needs the parameter task_file")
        self._task = settle(load_task(Path(path).expanduser())).task
        self._own_scene = _OwnScene(self, self._task) if serve else None
        self._perception, self._lock = Perception(self._task.scene.bodies.values()), threading.Lock()
        self._topic = self.create_subscription(TFMessage, "gazebo/poses", self._see, 1000).topic_name
        self._get = self.create_client(GetPlanningScene, "get_planning_scene")
        self._apply = self.create_client(ApplyPlanningScene, "apply_planning_scene")
        self._closing, self._started = threading.Event(), time.monotonic()
        self._thread = threading.Thread(target=self._keep_up, name="perception", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _see(self, message: TFMessage) -> None:
        for sent in message.transforms:
            with self._lock, suppress(ValueError):  # physics that has blown up reports NaN
                self._perception.see(sent.child_frame_id, transform_from_msg(sent.transform))

    def _keep_up(self) -> None:
        """Ask what the scene holds each time, so that a move_group which starts late, or again, is filled."""
        wanted = Components(components=Components.WORLD_OBJECT_NAMES | Components.ROBOT_STATE_ATTACHED_OBJECTS)
        while not self._closing.wait(PERIOD):
            self._warn()
            if response := self._ask(self._get, GetPlanningScene.Request(components=wanted)):
                self._update(response.scene)

    def _update(self, scene: SceneMessage) -> None:
        in_world = {each.id for each in scene.world.collision_objects}
        attached = {each.object.id for each in scene.robot_state.attached_collision_objects}
        with self._lock:
            news = self._perception.news(in_world, attached)
        if news:
            response = self._ask(self._apply, ApplyPlanningScene.Request(scene=self._diff(news, in_world)))
            if response and response.success:
                self._perception.confirm(news)

    def _diff(self, news: Mapping[str, Pose], in_world: set[str]) -> SceneMessage:
        """A MOVE of an object that has just been attached fails harmlessly, where an ADD would leave a copy behind."""
        message, frame = scene_diff([]), self._task.robot.root
        for name, pose in news.items():
            body = self._task.scene.bodies[name]
            if name in in_world:
                change = CollisionObject(id=name, operation=CollisionObject.MOVE, pose=pose_to_msg(pose))
                change.header.frame_id = frame
            else:
                change = body_to_msg(body, frame, pose)
                message.object_colors.extend([color_to_msg(name, body.color)] if body.color else [])
            message.world.collision_objects.append(change)
        return message

    def _ask(self, client: Client, request: Any) -> Any:
        in_time = within(ANSWER_TIME)
        ready = client.service_is_ready()
        return call(client, request, lambda: in_time() and not self._closing.is_set()) if ready else None

    def _warn(self) -> None:
        if self._own_scene and self.count_publishers(self.resolve_topic_name("monitored_planning_scene")) > 1:
            self.get_logger().error(
                "another node serves the planning scene too: beside move_group, launch with require_scene:=true",
                once=True,
            )
        if time.monotonic() > self._started + PATIENCE:
            with self._lock:
                unheard = ", ".join(sorted(self._perception.unheard))
            if unheard:
                self.get_logger().warning(f"no pose of {unheard} has arrived on {self._topic}", once=True)


def main(argv: Sequence[str] | None = None) -> int:
    return run_node(GazeboScene, argv)


if __name__ == "__main__":
    sys.exit(main())
