"""Rendering an exhibit with PyBullet's software renderer, which needs no display."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.bullet import pybullet, silenced
from tamp_planner.model.pose import Array, quaternion
from tamp_planner.viewer.exhibit import Exhibit, Thing

FIELD_OF_VIEW = 35.0
PITCH = -32.0
MOST_TRIANGLES_A_SHAPE = 20_000


class Shot(NamedTuple):
    time: float
    target: Array
    radius: float  # of the ball around the target that fills the picture's height


class Camera:
    """Use it in a `with` block, which ends its PyBullet client."""

    def __init__(self, exhibit: Exhibit):
        self._client = pybullet.connect(pybullet.DIRECT)
        with silenced():
            self._things = {body: thing for thing in exhibit.things for body in self._bodies(thing)}

    def __enter__(self) -> Camera:
        return self

    def __exit__(self, *_: object) -> None:
        pybullet.disconnect(self._client)

    def picture(self, shot: Shot, yaw: float, size: tuple[int, int]) -> Array:
        """Rows of red, green and blue bytes."""
        self._place(shot.time)
        return self._render(shot, yaw, size)[0]

    def best_yaw(self, shots: Sequence[Shot], subjects: Collection[str]) -> float:
        """The side from which the least is hidden of the named things."""
        yaws = np.arange(20.0, 360.0, 45.0)
        wanted = [body for body, thing in self._things.items() if thing.name in subjects]
        scores = np.zeros(len(yaws))
        for shot in shots:
            self._place(shot.time)
            for index, yaw in enumerate(yaws):
                seen = self._render(shot, yaw, (120, 90))[1]
                scores[index] += sum(math.sqrt(np.count_nonzero(seen == body)) for body in wanted)
        return float(yaws[scores.argmax()])

    def _place(self, time: float) -> None:
        for body, thing in self._things.items():
            pose = thing.track.pose(time)
            pybullet.resetBasePositionAndOrientation(body, pose[:3, 3].tolist(), quaternion(pose), self._client)

    def _render(self, shot: Shot, yaw: float, size: tuple[int, int]) -> tuple[Array, Array]:
        distance = shot.radius / math.tan(math.radians(FIELD_OF_VIEW / 2))
        view = pybullet.computeViewMatrixFromYawPitchRoll(shot.target.tolist(), distance, yaw, PITCH, 0, 2)
        lens = pybullet.computeProjectionMatrixFOV(FIELD_OF_VIEW, size[0] / size[1], distance / 4, distance * 8)
        light = [math.sin(math.radians(yaw - 30)), -math.cos(math.radians(yaw - 30)), 1.6]
        shading = {"lightAmbientCoeff": 0.55, "lightDiffuseCoeff": 0.5, "lightSpecularCoeff": 0.0}
        *_, colours, _, bodies = pybullet.getCameraImage(
            *size, view, lens, light, renderer=pybullet.ER_TINY_RENDERER, physicsClientId=self._client, **shading
        )
        return np.array(colours, np.uint8).reshape(size[1], size[0], 4)[..., :3], np.asarray(bodies)

    def _bodies(self, thing: Thing) -> Iterator[int]:
        """Each triangle has its own corners, for flat shading, and is given both ways round, for open meshes."""
        vertices, faces = thing.triangles
        faces = faces if thing.kind in ("robot", "ground") else np.concatenate([faces, faces[:, ::-1]])
        for first in range(0, len(faces), MOST_TRIANGLES_A_SHAPE):
            corners = vertices[faces[first : first + MOST_TRIANGLES_A_SHAPE]]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-18)
            shape = pybullet.createVisualShape(
                pybullet.GEOM_MESH,
                vertices=corners.reshape(-1, 3).tolist(),
                indices=list(range(3 * len(corners))),
                normals=np.repeat(normals, 3, axis=0).tolist(),
                uvs=[(0, 0)] * (3 * len(corners)),
                rgbaColor=(*thing.colour, 1),
                physicsClientId=self._client,
            )
            yield pybullet.createMultiBody(0, -1, shape, physicsClientId=self._client)
