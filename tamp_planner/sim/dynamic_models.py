"""Robots and moving bodies as PyBullet models with masses and joints.

They go through URDF, the only way to give one moving link any number of convex parts.
"""

from __future__ import annotations

import tempfile
import warnings
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from tamp_planner.geometry.bullet import MESH_MARGIN, pybullet
from tamp_planner.geometry.extents import center_of_mass_of, mass_of
from tamp_planner.model.pose import Array, Pose, identity, quaternion, translation
from tamp_planner.model.robot import Joint, Robot
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Part, Sphere
from tamp_planner.sim.client import Client

GRAVITY = 9.81
DRAWER_MASS = 2.0
HAND_MASS = 1.0
MASS_RATIO = 2.0  # of a link to the heaviest that it carries; the solver then needs few iterations
FAR = 1e4  # m; URDF demands limits of a sliding joint, and the simulator sets none


@dataclass(frozen=True)
class RobotModel:
    """Links that are fixed to each other are one PyBullet link, named after the first of them."""

    body: int
    joints: dict[str, int]
    links: dict[str, int]
    offsets: dict[str, Pose]  # each link in the frame of its PyBullet link
    names: dict[int, str]


class _Urdf:
    def __init__(self, folder: str):
        self._folder, self._meshes = Path(folder), 0
        self._root = ET.Element("robot", name="model")

    def link(self, name: str, parts: Iterable[Part], mass: float, inertia: Sequence[float]) -> None:
        link = ET.SubElement(self._root, "link", name=name)
        inertial = ET.SubElement(link, "inertial")
        ET.SubElement(inertial, "mass", value=str(mass))
        moments = dict(zip(("ixx", "iyy", "izz"), map(str, inertia), strict=True))
        ET.SubElement(inertial, "inertia", moments, ixy="0", ixz="0", iyz="0")
        for part in parts:
            collision = ET.SubElement(link, "collision")
            _origin(collision, part.pose)
            ET.SubElement(ET.SubElement(collision, "geometry"), *self._geometry(part))

    def joint(self, joint: Joint) -> None:
        kind = "prismatic" if joint.kind == "prismatic" else "continuous"
        element = ET.SubElement(self._root, "joint", name=joint.name, type=kind)
        ET.SubElement(element, "parent", link=joint.parent)
        ET.SubElement(element, "child", link=joint.child)
        ET.SubElement(element, "axis", xyz=_words(joint.axis))
        if kind == "prismatic":
            ET.SubElement(element, "limit", lower=str(-FAR), upper=str(FAR), effort="0", velocity="0")
        _origin(element, joint.origin)

    def _geometry(self, part: Part) -> tuple[str, dict[str, str]]:
        shape = part.shape
        if isinstance(shape, Box):
            return "box", {"size": _words(shape.size)}
        if isinstance(shape, Cylinder):
            return "cylinder", {"radius": str(shape.radius), "length": str(shape.height)}
        if isinstance(shape, Sphere):
            return "sphere", {"radius": str(shape.radius)}
        hull = ConvexHull(_less_margin(shape.outline()), qhull_options="QJ")
        number = {vertex: index for index, vertex in enumerate(hull.vertices, 1)}
        lines = [f"v {_words(hull.points[vertex])}" for vertex in number]
        lines += ["f " + " ".join(str(number[vertex]) for vertex in face) for face in hull.simplices]
        self._meshes += 1
        file = self._folder / f"{self._meshes}.obj"
        file.write_text("\n".join(lines))
        return "mesh", {"filename": file.name}

    def load(self, client: Client, pose: Pose, **options: bool) -> int:
        file = self._folder / "model.urdf"
        ET.indent(self._root)  # PyBullet garbles long lines
        ET.ElementTree(self._root).write(file)
        flags = pybullet.URDF_USE_INERTIA_FROM_FILE | pybullet.URDF_USE_IMPLICIT_CYLINDER
        flags |= pybullet.URDF_IGNORE_VISUAL_SHAPES
        return client.loadURDF(str(file), pose[:3, 3], quaternion(pose), flags=flags, **options)


def _less_margin(points: Array) -> Array:
    """PyBullet grows each mesh by a margin, which would make stacks of them stand too high."""
    middle, half = (
        (points.min(axis=0) + points.max(axis=0)) / 2,
        np.maximum(np.ptp(points, axis=0) / 2, 2 * MESH_MARGIN),
    )
    return middle + (points - middle) * (1 - MESH_MARGIN / half)


def _words(values: Iterable[float]) -> str:
    return " ".join(repr(float(value)) for value in values)


def _origin(parent: ET.Element, pose: Pose) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # at a pitch of 90° the angles are not unique, but they are exact
        angles = Rotation.from_matrix(pose[:3, :3]).as_euler("xyz")
    ET.SubElement(parent, "origin", xyz=_words(pose[:3, 3]), rpy=_words(angles))


def load_robot_model(client: Client, robot: Robot) -> RobotModel:
    carriers, offsets, moving = {robot.root: robot.root}, {robot.root: identity()}, []
    for joint in robot.joints.values():
        origin = offsets[joint.parent] @ joint.origin
        if joint.kind == "fixed":
            carriers[joint.child], offsets[joint.child] = carriers[joint.parent], origin
        else:
            carriers[joint.child], offsets[joint.child] = joint.child, identity()
            moving.append(replace(joint, parent=carriers[joint.parent], origin=origin))
    masses = dict.fromkeys(carriers.values(), HAND_MASS / MASS_RATIO**2)
    for joint in reversed(moving):
        masses[joint.parent] = max(masses[joint.parent], MASS_RATIO * masses[joint.child])
    with tempfile.TemporaryDirectory() as folder:
        urdf = _Urdf(folder)
        for name, mass in masses.items():
            merged = [link for link, carrier in carriers.items() if carrier == name]
            parts = [Part(part.shape, offsets[link] @ part.pose) for link in merged for part in robot.links[link]]
            urdf.link(name, parts, mass, [0.1 * mass] * 3)
        for joint in moving:
            urdf.joint(joint)
        body = urdf.load(client, identity(), useFixedBase=True)
    joints = {client.getJointInfo(body, index)[1].decode(): index for index in range(len(moving))}
    indices = {robot.root: -1} | {joint.child: joints[joint.name] for joint in moving}
    links = {link: indices[carrier] for link, carrier in carriers.items()}
    return RobotModel(body, joints, links, offsets, {index: name for name, index in indices.items()})


def centre_of(body: Body) -> Pose:
    """Where a loose body's mass is, in its own frame. PyBullet reports poses of this point."""
    return translation(center_of_mass_of(body))


def load_loose_body(client: Client, body: Body) -> int:
    centre, mass = centre_of(body), mass_of(body)
    squares = np.ptp(body.outline, axis=0) ** 2
    parts = [Part(part.shape, translation(-centre[:3, 3]) @ part.pose) for part in body.parts]
    with tempfile.TemporaryDirectory() as folder:
        urdf = _Urdf(folder)
        urdf.link("body", parts, mass, (mass * (squares.sum() - squares) / 12).tolist())
        return urdf.load(client, body.pose @ centre, useMaximalCoordinates=True)


def load_articulated_body(client: Client, body: Body) -> int:
    """A drawer or door: link 0 moves on joint 0."""
    assert body.joint
    with tempfile.TemporaryDirectory() as folder:
        urdf = _Urdf(folder)
        urdf.link("frame", (), DRAWER_MASS, [0.1] * 3)
        urdf.link("body", body.parts, DRAWER_MASS, [0.1] * 3)
        urdf.joint(Joint("joint", body.joint.kind, "frame", "body", identity(), body.joint.axis))
        return urdf.load(client, body.pose, useFixedBase=True)
