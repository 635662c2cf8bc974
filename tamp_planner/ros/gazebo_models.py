"""A task's objects as SDF models, and a fixed robot as a URDF for gz_ros2_control."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from scipy.spatial.transform import Rotation

from tamp_planner.formats.folders import Folder
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Pose
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Shape, Sphere
from tamp_planner.model.task import Task
from tamp_planner.skills.domain import with_movables

MASS = 0.1  # kg, of every movable object
GREY = (0.7, 0.7, 0.7, 1.0)
POSITION_GAIN = 0.5  # the fraction of a joint's error that each control period removes


def spawn_arguments(task: Task, folder: Path) -> list[list[str]]:
    """For each object, the arguments of ros_gz_sim's `create`. Their files are written to `folder`."""
    spawns = []
    for number, body in enumerate(with_movables(task).scene.bodies.values()):
        path = folder / f"object_{number}.sdf"
        path.write_text(_text_of(_model(body, path)), encoding="utf-8")
        # `create` replaces the model's own pose by these, even when they are not given.
        placement = zip("xyzRPY", _pose_values(body.present_pose), strict=True)
        spawns.append(["-file", str(path), *(f"-{flag}={value:.9f}" for flag, value in placement)])
    return spawns


def fixed_robot_description(task: Task, controllers: Path) -> str:
    """The robot bolted to the world at the task's start, with a position interface on each driven joint."""
    robot, urdf = task.robot, ElementTree.fromstring(task.robot.description)
    if robot.mobile:
        raise InvalidRequest(f"{robot.name} is mobile; use its maker's Gazebo bring-up")
    for mesh in urdf.iter("mesh"):  # Gazebo cannot see the packages that come from wheels
        mesh.set("filename", Folder().find(mesh.attrib["filename"], "robot").resolve().as_uri())
    SubElement(urdf, "link", name="world")
    bolt = SubElement(urdf, "joint", name="world_joint", type="fixed")
    SubElement(bolt, "parent", link="world")
    SubElement(bolt, "child", link=robot.root)
    control = SubElement(urdf, "ros2_control", name="gazebo", type="system")
    _add(control, "hardware/plugin", "gz_ros2_control/GazeboSimSystem")
    for joint in (joint for joint in robot.joints.values() if joint.kind != "fixed"):
        entry = SubElement(control, "joint", name=joint.name)
        if not joint.mimic:
            SubElement(entry, "command_interface", name="position")
        start = (
            joint.mimic.multiplier * task.start[joint.mimic.leader] + joint.mimic.offset
            if joint.mimic
            else task.start[joint.name]
        )
        position = SubElement(entry, "state_interface", name="position")
        SubElement(position, "param", name="initial_value").text = str(start)
        SubElement(entry, "state_interface", name="velocity")
    names = {"filename": "gz_ros2_control-system", "name": "gz_ros2_control::GazeboSimROS2ControlPlugin"}
    plugin = SubElement(SubElement(urdf, "gazebo"), "plugin", names)
    _add(plugin, "parameters", controllers)
    _add(plugin, "position_proportional_gain", POSITION_GAIN)
    return _text_of(urdf)


def _model(body: Body, path: Path) -> Element:
    """A drawer or door is fixed where it stands."""
    sdf = Element("sdf", version="1.9")
    model = SubElement(sdf, "model", name=body.name)
    _add(model, "static", "false" if body.movable else "true")
    link = SubElement(model, "link", name="body")
    low, high = body.outline.min(axis=0), body.outline.max(axis=0)
    inertial = SubElement(link, "inertial")
    _add(inertial, "pose", _words([*(low + high) / 2, 0, 0, 0]))
    _add(inertial, "mass", MASS)
    inertia, squares = SubElement(inertial, "inertia"), (high - low) ** 2
    for axis, square in zip("xyz", squares, strict=True):
        _add(inertia, f"i{axis}{axis}", MASS * (squares.sum() - square) / 12)
    for number, part in enumerate(body.parts):
        geometry = _geometry(part.shape, path.with_suffix(f".{number}.obj"))
        for use in ("collision", "visual"):
            element = SubElement(link, use, name=f"{use}_{number}")
            _add(element, "pose", _words(_pose_values(part.pose)))
            element.append(geometry)
        _add(element, "material/diffuse", _words(body.color or GREY))
    return sdf


def _geometry(shape: Shape, mesh_file: Path) -> Element:
    geometry = Element("geometry")
    if isinstance(shape, Box):
        _add(geometry, "box/size", _words(shape.size))
    elif isinstance(shape, Sphere):
        _add(geometry, "sphere/radius", shape.radius)
    elif isinstance(shape, Cylinder):
        cylinder = SubElement(geometry, "cylinder")
        _add(cylinder, "radius", shape.radius)
        _add(cylinder, "length", shape.height)
    elif isinstance(shape, Mesh):
        import trimesh

        trimesh.Trimesh(shape.vertices, shape.faces).export(mesh_file, include_normals=True)
        _add(geometry, "mesh/uri", mesh_file.as_uri())
    else:
        raise InvalidRequest("an octomap cannot be put into Gazebo")
    return geometry


def _pose_values(pose: Pose) -> list[float]:
    """Position, roll, pitch and yaw."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # at gimbal lock any one of the answers will do
        return [*pose[:3, 3], *Rotation.from_matrix(pose[:3, :3].copy()).as_euler("xyz")]


def _add(parent: Element, path: str, value: object) -> None:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = str(value)


def _words(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.9g}" for number in numbers)


def _text_of(element: Element) -> str:
    return ElementTree.tostring(element, encoding="unicode")
