"""The simulated robot's planning scene, kept up to date by its camera."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from moveit_msgs.msg import CollisionObject
from moveit_msgs.msg import PlanningScene as SceneMessage
from moveit_msgs.srv import GetPlanningScene
from rclpy.node import Node

from tamp_planner.model.pose import Pose
from tamp_planner.model.scene import Body
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.scene.scene_object import SceneObject
from tamp_planner.ros.scene.server import SceneServer, changed, scene_diff
from tamp_planner.sim.simulator import Simulator

EDITED = 0.02  # a message that moves an object by more than this (m, or in a rotation matrix) moves the real one


class SimulatedScene(SceneServer):
    """Attaching and detaching change only what is believed. Adding, moving and removing objects change the physics."""

    def __init__(self, node: Node, simulator: Simulator):
        self._simulator = simulator
        super().__init__(node, simulator.truth())
        self._perceived = dict(simulator.perceived())
        node.create_service(GetPlanningScene, "~/get_true_scene", self._get_truth)

    def publish_changes(self) -> None:
        self._perceive()
        super().publish_changes()

    def _perceive(self) -> None:
        bodies, attached = dict(self._simulator.perceived()), self._scene.attached
        seen = [body for name, body in bodies.items() if body is not self._perceived.get(name)]
        gone = (self._perceived.keys() - bodies.keys()) & self._scene.world.keys()
        self._perceived = bodies
        messages = [body_to_msg(body, self._frame) for body in seen if body.name not in attached]
        if messages := messages + [CollisionObject(id=name, operation=CollisionObject.REMOVE) for name in gone]:
            self._scene.apply(scene_diff(messages))

    def _locate(self, frame: str) -> Pose | None:
        if frame in self._robot.links:
            return self._robot.link_poses(self._simulator.positions())[frame]
        return np.eye(4) if frame == "world" else None

    def _positions(self) -> Mapping[str, float]:
        return self._simulator.positions()

    def _apply(self, message: SceneMessage) -> bool:
        world, attached = dict(self._scene.world), set(self._scene.attached)
        applied = super()._apply(message)
        physics = self._simulator.physics
        for name in (world.keys() | attached) - self._scene.world.keys() - self._scene.attached.keys():
            physics.remove(name)
        for name in changed(self._scene.world, world):
            self._perceived.pop(name, None)
            if name not in attached or name not in physics.objects.by_name:
                self._edit(name, world.get(name))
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

    def _get_truth(self, request: Any, response: Any) -> Any:
        response.scene = self._scene_of(self._simulator.truth())
        return response
