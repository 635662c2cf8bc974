"""A planning scene, served as move_group serves it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from geometry_msgs.msg import TransformStamped
from moveit_msgs.msg import (
    AllowedCollisionEntry,
    AllowedCollisionMatrix,
    AttachedCollisionObject,
    CollisionObject,
    LinkPadding,
    LinkScale,
    ObjectColor,
    PlanningSceneWorld,
    RobotState,
)
from moveit_msgs.msg import PlanningScene as SceneMessage
from moveit_msgs.msg import PlanningSceneComponents as Components
from moveit_msgs.srv import ApplyPlanningScene, GetPlanningScene
from octomap_msgs.msg import OctomapWithPose
from rclpy.node import Node
from std_msgs.msg import ColorRGBA

from tamp_planner.model.pose import Pose
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.scene.planning_scene import PlanningScene
from tamp_planner.ros.scene.scene_object import SceneObject

EVERYTHING = 1023


class SceneServer:
    """It starts as the scene of `task`. A subclass says where the robot is, and its owner calls `publish_changes`."""

    def __init__(self, node: Node, task: Task):
        self._name, self._robot, self._frame = node.get_name(), task.robot, task.robot.root
        self._scene = PlanningScene(self._frame, self._locate)
        self._matrix = _matrix(self._robot.disabled_pairs | task.scene.allowed_contacts)
        self._octomap = OctomapWithPose()
        self._scene.padding.update(task.scene.link_padding)
        self._scene.apply(self._scene_of(task))
        self._sent_world, self._sent_attached = dict(self._scene.world), dict(self._scene.attached)
        self._monitored = node.create_publisher(SceneMessage, "monitored_planning_scene", 100)
        self._monitored.publish(self._whole(EVERYTHING))
        node.create_service(GetPlanningScene, "get_planning_scene", self._get)
        node.create_service(ApplyPlanningScene, "apply_planning_scene", self._apply_request)
        node.create_subscription(SceneMessage, "planning_scene", self._on_scene, 100)
        node.create_subscription(PlanningSceneWorld, "planning_scene_world", self._replace_world, 10)
        node.create_subscription(CollisionObject, "collision_object", self._on_object, 1000)
        node.create_subscription(AttachedCollisionObject, "attached_collision_object", self._on_attachment, 100)

    def publish_changes(self) -> None:
        """Send all that changed since the last time as one diff."""
        world, attached = self._scene.world, self._scene.attached
        changes = [self._world_object(name) for name in changed(world, self._sent_world)]
        changes += [_removal(name) for name in self._sent_world if name not in world and name not in attached]
        attachments = [self._attachment(name) for name in changed(attached, self._sent_attached)]
        attachments += [
            AttachedCollisionObject(object=_removal(name)) for name in self._sent_attached.keys() - attached
        ]
        changes += [_removal(name) for name in self._sent_attached if name not in world and name not in attached]
        self._sent_world, self._sent_attached = dict(world), dict(attached)
        if changes or attachments:
            message = scene_diff(changes, attachments)
            self._add_joints(message)
            self._add_padding(message)
            self._monitored.publish(message)

    def _locate(self, frame: str) -> Pose | None:
        """A link or another frame, in the robot's root frame."""
        raise NotImplementedError

    def _positions(self) -> Mapping[str, float]:
        """The joints that go out with the scene."""
        return {}

    def _apply(self, message: SceneMessage) -> bool:
        applied = self._scene.apply(message)
        if self._keep_settings(message):
            self._sent_world, self._sent_attached = dict(self._scene.world), dict(self._scene.attached)
            self._monitored.publish(self._whole(EVERYTHING))
        return applied

    def _keep_settings(self, message: SceneMessage) -> bool:
        """Remember what is only passed on. Returns whether move_group would now publish a whole scene."""
        has_matrix = not message.is_diff or bool(message.allowed_collision_matrix.entry_names)
        has_octomap = not message.is_diff or bool(message.world.octomap.octomap.id)
        if has_matrix:
            self._matrix = message.allowed_collision_matrix
        if has_octomap:
            self._octomap = message.world.octomap
        return has_matrix or has_octomap or bool(message.link_padding or message.link_scale)

    def _on_scene(self, message: SceneMessage) -> None:
        self._apply(message)

    def _on_object(self, message: CollisionObject) -> None:
        self._apply(scene_diff([message]))

    def _on_attachment(self, message: AttachedCollisionObject) -> None:
        self._apply(scene_diff([], [message]))

    def _replace_world(self, world: PlanningSceneWorld) -> None:
        message = scene_diff([_removal(""), *world.collision_objects])
        message.world.octomap = world.octomap
        self._apply(message)

    def _apply_request(self, request: Any, response: Any) -> Any:
        response.success = self._apply(request.scene)
        return response

    def _get(self, request: Any, response: Any) -> Any:
        self.publish_changes()
        response.scene = self._whole(request.components.components or EVERYTHING)
        return response

    def _scene_of(self, task: Task) -> SceneMessage:
        message, held = SceneMessage(robot_model_name=self._robot.name), task.held
        self._add_joints(message)
        for body in task.scene.bodies.values():
            if held and body.name == held.body and not body.joint:
                shapes = body_to_msg(body, held.link, held.link_from_body)
                gripper = next(arm.gripper for arm in self._robot.arms if arm.gripper.link == held.link)
                touching = sorted(self._robot.hand_links(gripper))
                attachment = AttachedCollisionObject(link_name=held.link, object=shapes, touch_links=touching)
                message.robot_state.attached_collision_objects.append(attachment)
            else:
                message.world.collision_objects.append(body_to_msg(body, self._frame))
            if body.color:
                message.object_colors.append(color_to_msg(body.name, body.color))
        return message

    def _whole(self, parts: int) -> SceneMessage:
        message = SceneMessage(name=self._name, robot_model_name=self._robot.name)
        if parts & (Components.ROBOT_STATE | Components.ROBOT_STATE_ATTACHED_OBJECTS):
            self._add_joints(message)
        if parts & Components.ROBOT_STATE_ATTACHED_OBJECTS:
            message.robot_state.attached_collision_objects = list(map(self._attachment, self._scene.attached))
        if parts & Components.WORLD_OBJECT_GEOMETRY:
            message.world.collision_objects = list(map(self._world_object, self._scene.world))
        elif parts & Components.WORLD_OBJECT_NAMES:
            message.world.collision_objects = [CollisionObject(id=name) for name in self._scene.world]
        if parts & Components.OCTOMAP:
            message.world.octomap = self._octomap
        if parts & Components.TRANSFORMS:
            message.fixed_frame_transforms = [TransformStamped(child_frame_id=self._frame)]
            message.fixed_frame_transforms[0].header.frame_id = self._frame
        if parts & Components.ALLOWED_COLLISION_MATRIX:
            message.allowed_collision_matrix = self._matrix
        if parts & Components.LINK_PADDING_AND_SCALING:
            self._add_padding(message)
        if parts & Components.OBJECT_COLORS:
            message.object_colors = [color_to_msg(name, color) for name, color in self._scene.colors.items()]
        return message

    def _add_joints(self, message: SceneMessage) -> None:
        positions, state = self._positions(), message.robot_state.joint_state
        state.header.frame_id, state.name, state.position = self._frame, list(positions), list(positions.values())

    def _add_padding(self, message: SceneMessage) -> None:
        message.link_padding = [LinkPadding(link_name=n, padding=float(v)) for n, v in self._scene.padding.items()]
        message.link_scale = [LinkScale(link_name=n, scale=v) for n, v in self._scene.scale.items()]

    def _world_object(self, name: str) -> CollisionObject:
        found = self._scene.world[name]
        return body_to_msg(Body(name, found.geometry.parts, found.pose), self._frame)

    def _attachment(self, name: str) -> AttachedCollisionObject:
        found = self._scene.attached[name]
        shapes = body_to_msg(Body(name, found.geometry.parts, found.pose), found.link)
        return AttachedCollisionObject(link_name=found.link, object=shapes, touch_links=sorted(found.touch_links))


def changed(now: Mapping[str, SceneObject], before: Mapping[str, SceneObject]) -> list[str]:
    return [
        name for name, found in now.items() if found is not before.get(name) and not found.same_as(before.get(name))
    ]


def scene_diff(objects: list[CollisionObject], attachments: Iterable[AttachedCollisionObject] = ()) -> SceneMessage:
    state = RobotState(is_diff=True, attached_collision_objects=list(attachments))
    return SceneMessage(is_diff=True, robot_state=state, world=PlanningSceneWorld(collision_objects=objects))


def color_to_msg(name: str, color: Iterable[float]) -> ObjectColor:
    red, green, blue, alpha = map(float, color)
    return ObjectColor(id=name, color=ColorRGBA(r=red, g=green, b=blue, a=alpha))


def _removal(name: str) -> CollisionObject:
    return CollisionObject(id=name, operation=CollisionObject.REMOVE)


def _matrix(pairs: frozenset[frozenset[str]]) -> AllowedCollisionMatrix:
    names = sorted(set().union(*pairs))
    rows = [AllowedCollisionEntry(enabled=[frozenset((one, other)) in pairs for other in names]) for one in names]
    return AllowedCollisionMatrix(entry_names=names, entry_values=rows)
