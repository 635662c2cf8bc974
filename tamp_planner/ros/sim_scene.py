"""The simulated robot's planning scene, served as move_group serves it and kept up to date by perfect perception."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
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
from tamp_planner.ros.planning_scene import PlanningScene
from tamp_planner.ros.scene_object import SceneObject
from tamp_planner.ros.shape_messages import body_to_msg
from tamp_planner.sim.simulator import Simulator

EVERYTHING = 1023
EDITED = 0.02  # a message that moves an object by more than this (m, or in a rotation matrix) moves the real one


class SimulatedScene:
    """Attaching and detaching change only what is believed. Adding, moving and removing objects change the physics."""

    def __init__(self, node: Node, simulator: Simulator):
        self._simulator, self._robot = simulator, simulator.task.robot
        self._frame = self._robot.root
        self._scene = PlanningScene(self._frame, self._locate)
        self._matrix = _matrix(self._robot.disabled_pairs | simulator.task.scene.allowed_contacts)
        self._octomap = OctomapWithPose()
        self._scene.padding.update(simulator.task.scene.link_padding)
        self._scene.apply(self._true_scene(simulator.truth()))
        self._sent_world, self._sent_attached = dict(self._scene.world), dict(self._scene.attached)
        self._perceived = simulator.physics.objects.bodies()
        self._monitored = node.create_publisher(SceneMessage, "monitored_planning_scene", 100)
        self._monitored.publish(self._whole(EVERYTHING))
        node.create_service(GetPlanningScene, "get_planning_scene", self._get)
        node.create_service(GetPlanningScene, "~/get_true_scene", self._get_truth)
        node.create_service(ApplyPlanningScene, "apply_planning_scene", self._apply_request)
        node.create_subscription(SceneMessage, "planning_scene", self._on_scene, 100)
        node.create_subscription(PlanningSceneWorld, "planning_scene_world", self._replace_world, 10)
        node.create_subscription(CollisionObject, "collision_object", self._on_object, 1000)
        node.create_subscription(AttachedCollisionObject, "attached_collision_object", self._on_attachment, 100)

    def publish_changes(self) -> None:
        """Perceive, then send all that changed since the last time as one diff."""
        self._perceive()
        world, attached = self._scene.world, self._scene.attached
        changes = [self._world_object(name) for name in _changed(world, self._sent_world)]
        changes += [_removal(name) for name in self._sent_world if name not in world and name not in attached]
        attachments = [self._attachment(name) for name in _changed(attached, self._sent_attached)]
        attachments += [
            AttachedCollisionObject(object=_removal(name)) for name in self._sent_attached.keys() - attached
        ]
        changes += [_removal(name) for name in self._sent_attached if name not in world and name not in attached]
        self._sent_world, self._sent_attached = dict(world), dict(attached)
        if changes or attachments:
            message = _diff(changes, attachments)
            self._add_joints(message)
            self._add_padding(message)
            self._monitored.publish(message)

    def _perceive(self) -> None:
        bodies = self._simulator.physics.objects.bodies()
        seen = [body for name, body in bodies.items() if body is not self._perceived.get(name)]
        self._perceived = bodies
        if messages := [body_to_msg(body, self._frame) for body in seen if body.name not in self._scene.attached]:
            self._scene.apply(_diff(messages))

    def _locate(self, frame: str) -> Pose | None:
        if frame in self._robot.links:
            return self._robot.link_poses(self._simulator.positions())[frame]
        return np.eye(4) if frame == "world" else None

    def _apply(self, message: SceneMessage) -> bool:
        world, attached = dict(self._scene.world), set(self._scene.attached)
        applied = self._scene.apply(message)
        physics = self._simulator.physics
        for name in (world.keys() | attached) - self._scene.world.keys() - self._scene.attached.keys():
            physics.remove(name)
        for name in _changed(self._scene.world, world):
            self._perceived.pop(name, None)
            if name not in attached or name not in physics.objects.by_name:
                self._edit(name, world.get(name))
        if self._keep_settings(message):
            self._sent_world, self._sent_attached = dict(self._scene.world), dict(self._scene.attached)
            self._monitored.publish(self._whole(EVERYTHING))
        return applied

    def _edit(self, name: str, before: SceneObject | None) -> None:
        physics, found = self._simulator.physics, self._scene.world[name]
        each = physics.objects.by_name.get(name)
        if each is None:
            physics.put(Body(name, found.geometry.parts, found.pose))
        elif each.kind != "articulated":
            reshaped = before is None or before.geometry is not found.geometry
            if reshaped or each.kind == "fixed" or np.abs(found.pose - each.body.pose).max() > EDITED:
                physics.put(replace(each.body, parts=found.geometry.parts, pose=found.pose))

    def _keep_settings(self, message: SceneMessage) -> bool:
        """Remember what the simulator only passes on. Returns whether move_group would now publish a whole scene."""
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
        self._apply(_diff([message]))

    def _on_attachment(self, message: AttachedCollisionObject) -> None:
        self._apply(_diff([], [message]))

    def _replace_world(self, world: PlanningSceneWorld) -> None:
        message = _diff([_removal(""), *world.collision_objects])
        message.world.octomap = world.octomap
        self._apply(message)

    def _apply_request(self, request: Any, response: Any) -> Any:
        response.success = self._apply(request.scene)
        return response

    def _get(self, request: Any, response: Any) -> Any:
        self.publish_changes()
        response.scene = self._whole(request.components.components or EVERYTHING)
        return response

    def _get_truth(self, request: Any, response: Any) -> Any:
        response.scene = self._true_scene(self._simulator.truth())
        return response

    def _true_scene(self, truth: Task) -> SceneMessage:
        message, held = SceneMessage(robot_model_name=self._robot.name), truth.held
        self._add_joints(message)
        for body in truth.scene.bodies.values():
            if held and body.name == held.body and not body.joint:
                shapes = body_to_msg(body, held.link, held.link_from_body)
                gripper = next(arm.gripper for arm in self._robot.arms if arm.gripper.link == held.link)
                touching = sorted(self._robot.hand_links(gripper))
                attachment = AttachedCollisionObject(link_name=held.link, object=shapes, touch_links=touching)
                message.robot_state.attached_collision_objects.append(attachment)
            else:
                message.world.collision_objects.append(body_to_msg(body, self._frame))
            if body.color:
                message.object_colors.append(_color(body.name, body.color))
        return message

    def _whole(self, parts: int) -> SceneMessage:
        message = SceneMessage(name="sim_robot", robot_model_name=self._robot.name)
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
            message.object_colors = [_color(name, color) for name, color in self._scene.colors.items()]
        return message

    def _add_joints(self, message: SceneMessage) -> None:
        positions, state = self._simulator.positions(), message.robot_state.joint_state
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


def _changed(now: Mapping[str, SceneObject], before: Mapping[str, SceneObject]) -> list[str]:
    return [
        name for name, found in now.items() if found is not before.get(name) and not found.same_as(before.get(name))
    ]


def _diff(objects: list[CollisionObject], attachments: Iterable[AttachedCollisionObject] = ()) -> SceneMessage:
    state = RobotState(is_diff=True, attached_collision_objects=list(attachments))
    return SceneMessage(is_diff=True, robot_state=state, world=PlanningSceneWorld(collision_objects=objects))


def _removal(name: str) -> CollisionObject:
    return CollisionObject(id=name, operation=CollisionObject.REMOVE)


def _color(name: str, color: Iterable[float]) -> ObjectColor:
    red, green, blue, alpha = map(float, color)
    return ObjectColor(id=name, color=ColorRGBA(r=red, g=green, b=blue, a=alpha))


def _matrix(pairs: frozenset[frozenset[str]]) -> AllowedCollisionMatrix:
    names = sorted(set().union(*pairs))
    rows = [AllowedCollisionEntry(enabled=[frozenset((one, other)) in pairs for other in names]) for one in names]
    return AllowedCollisionMatrix(entry_names=names, entry_values=rows)
