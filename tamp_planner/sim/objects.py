"""The scene's bodies in the physics world: fixed ones, loose ones, and drawers and doors."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.geometry.bullet import pybullet, shape_arguments
from tamp_planner.geometry.mirror_pieces import pieces_of
from tamp_planner.model.pose import Pose, from_values, inverse, quaternion
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Mesh
from tamp_planner.sim.client import Client
from tamp_planner.sim.dynamic_models import centre_of, load_articulated_body, load_loose_body

FLOOR = "the floor"
FRICTION = 0.8  # of the floor. PyBullet multiplies two bodies' values, so an object is given the root of its own
ROLLING_FRICTION = 0.0005  # m
JOINT_FRICTION = 2.0  # N or N m that keeps a drawer or door where it was left
THIN_MARGIN = 1e-4  # m round a fixed mesh
TOUCHING = 0.003
LARGEST_LOOSE = 0.6  # m; nothing larger comes loose in the fingers unless it is declared movable
MOVED = 2e-4  # m, or change in an entry of the rotation matrix


@dataclass
class Object:
    body: Body  # where it was last seen
    kind: Literal["fixed", "loose", "articulated"]
    ids: list[int]

    @property
    def link(self) -> int:
        return 0 if self.kind == "articulated" else -1


class Objects:
    """`version` rises whenever `refresh` finds that something has moved, and whenever a body is put or removed."""

    def __init__(self, client: Client, scene: Scene, floor_height: float):
        self._client = client
        self.version = 0
        self.by_name: dict[str, Object] = {}
        slab = client.createCollisionShape(pybullet.GEOM_BOX, halfExtents=(200, 200, 1))
        self.floor = client.createMultiBody(0, slab, basePosition=(0, 0, floor_height - 1), useMaximalCoordinates=True)
        client.changeDynamics(self.floor, -1, lateralFriction=FRICTION)
        self.names = {self.floor: FLOOR}
        for body in sorted(scene.bodies.values(), key=lambda body: body.joint is not None):
            self.put(body)

    def bodies(self) -> dict[str, Body]:
        return {name: each.body for name, each in self.by_name.items()}

    def put(self, body: Body, loose: bool = False) -> None:
        """Add a body, or replace the one of its name."""
        self.remove(body.name)
        if body.joint:
            each = Object(body, "articulated", [self._articulated(body)])
        elif body.can_move or loose:
            each = Object(body, "loose", [self._loose(body)])
        else:
            each = Object(body, "fixed", self._fixed(body))
        for body_id in each.ids:
            self._client.changeDynamics(body_id, each.link, lateralFriction=math.sqrt(body.friction))
            self.names[body_id] = body.name
        self.by_name[body.name] = each
        self._changed()

    def remove(self, name: str) -> None:
        if each := self.by_name.pop(name, None):
            for body_id in each.ids:
                self._client.removeBody(body_id)
                del self.names[body_id]
            self._changed()

    def loosen(self, name: str) -> bool:
        """Whether the fingers can move this body. One that a goal may yet ask to move is made loose now."""
        each = self.by_name[name]
        if (
            each.kind == "fixed"
            and each.body.movable is None
            and np.ptp(each.body.outline, axis=0).max() < LARGEST_LOOSE
        ):
            self.put(each.body, loose=True)
        return self.by_name[name].kind != "fixed"

    def wake(self, each: Object) -> None:
        self._client.changeDynamics(each.ids[0], -1, activationState=pybullet.ACTIVATION_STATE_WAKE_UP)

    def frame(self, each: Object) -> Pose:
        """The present pose of the frame in which PyBullet anchors constraints on the object."""
        if each.body.joint:
            return each.body.pose @ each.body.joint.motion(self._client.getJointState(each.ids[0], 0)[0])
        position, turn = self._client.getBasePositionAndOrientation(each.ids[0])
        return from_values(position + turn)

    def refresh(self) -> bool:
        """Read where the bodies are. Returns whether any has moved."""
        before = self.version
        for each in self.by_name.values():
            if each.kind == "loose":
                pose = self.frame(each) @ inverse(centre_of(each.body))
                if np.abs(pose - each.body.pose).max() > MOVED:
                    each.body, self.version = replace(each.body, pose=pose), self.version + 1
            elif joint := each.body.joint:
                value = self._client.getJointState(each.ids[0], 0)[0]
                if abs(value - joint.value) > MOVED:
                    each.body, self.version = replace(each.body, joint=replace(joint, value=value)), self.version + 1
        return self.version != before

    def _changed(self) -> None:
        self.version += 1
        for each in self.by_name.values():
            if each.kind == "loose":
                self.wake(each)

    def _fixed(self, body: Body) -> list[int]:
        ids = []
        for piece in (piece for part in body.parts for piece in pieces_of(part, solid=False)):
            shape = self._client.createCollisionShape(**shape_arguments(piece.shape, piece.concave))
            pose = body.pose @ piece.pose
            ids.append(
                self._client.createMultiBody(0, shape, -1, pose[:3, 3], quaternion(pose), useMaximalCoordinates=True)
            )
            if isinstance(piece.shape, Mesh):
                self._client.changeDynamics(ids[-1], -1, collisionMargin=THIN_MARGIN)
        return ids

    def _loose(self, body: Body) -> int:
        body_id = load_loose_body(self._client, with_convex_parts(body))
        sleepy = pybullet.ACTIVATION_STATE_ENABLE_SLEEPING
        self._client.changeDynamics(body_id, -1, activationState=sleepy, linearDamping=0.2, angularDamping=0.6)
        # Without these, resting bodies creep and fallen ones roll for minutes.
        self._client.changeDynamics(body_id, -1, frictionAnchor=True, rollingFriction=ROLLING_FRICTION)
        return body_id

    def _articulated(self, body: Body) -> int:
        assert body.joint
        client, body_id = self._client, load_articulated_body(self._client, body)
        client.resetJointState(body_id, 0, body.joint.value)
        client.setJointMotorControl2(body_id, 0, pybullet.VELOCITY_CONTROL, force=JOINT_FRICTION)
        # Runners and hinges are not modelled, so what the body touches where it is mounted must not hold it.
        for each in self.by_name.values():
            for other in each.ids if each.kind != "loose" else ():
                if client.getClosestPoints(body_id, other, TOUCHING):
                    client.setCollisionFilterPair(body_id, other, 0, each.link, False)
        client.setCollisionFilterPair(body_id, self.floor, 0, -1, False)
        return body_id
