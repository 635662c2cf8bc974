"""A task's objects as SDF models: fixed ones, loose ones, and drawers and doors."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.scene import Articulation, Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Shape, Sphere
from tamp_planner.ros.gazebo import contacts
from tamp_planner.ros.gazebo.elements import add, pose_values, words
from tamp_planner.ros.gazebo.inertia import inertia_of

OBJECT_MASS, DRAWER_MASS = 0.1, 2.0  # kg, unless the task gives one
JOINT_FRICTION = {"prismatic": 2.0, "revolute": 0.3}  # N and N m that keep a drawer or door where it was left
GREY = (0.7, 0.7, 0.7, 1.0)
POSE_RATE = 10  # reports in a simulated second
ROBOT_MODEL, FLOOR_MODEL = "robot", "ground_plane"


def model_names(bodies: Iterable[str]) -> dict[str, str]:
    """Each body's name in Gazebo. It becomes part of a topic, so what ROS does not allow there is replaced."""
    names: dict[str, str] = {}
    for body in bodies:
        name = "_".join(re.findall("[A-Za-z0-9]+", body))
        stem = name = name if name[:1].isalpha() else f"object_{name}".rstrip("_")
        taken, number = {"world", "sun", ROBOT_MODEL, FLOOR_MODEL, *names.values()}, 1
        while name in taken:
            number += 1
            name = f"{stem}_{number}"
        names[body] = name
    return names


def pose_topic(model: str) -> str:
    """The Gazebo topic on which a model that can move reports its pose."""
    return f"/model/{model}/pose"


def object_model(body: Body, name: str, folder: Path) -> Element:
    """The body as a model to be placed at its present pose. Its meshes are written to `folder`."""
    model = Element("model", name=name)
    add(model, "static", str(not body.can_move).lower())
    link = SubElement(model, "link", name="body")
    _add_inertial(link, body)
    mask = contacts.ARTICULATED if body.joint else contacts.EVERYTHING if body.can_move else contacts.FIXED
    for number, part in enumerate(body.parts):
        geometry = _geometry(part.shape, folder / f"{name}.{number}.obj")
        collision, visual = (SubElement(link, use, name=f"{use}_{number}") for use in ("collision", "visual"))
        for element in (collision, visual):
            add(element, "pose", words(pose_values(part.pose)))
            element.append(geometry)
        add(collision, contacts.BITMASK, mask)
        for direction in ("mu", "mu2"):
            add(collision, f"surface/friction/ode/{direction}", body.friction)
        add(visual, "material/diffuse", words(body.color or GREY))
    if body.joint:
        model.append(_joint(body.joint))
    if body.can_move:  # each publisher is a thread, for which every step waits
        model.append(_pose_publisher())
    return model


def _add_inertial(link: Element, body: Body) -> None:
    mass, centre, moments = inertia_of(body.parts, body.mass or (DRAWER_MASS if body.joint else OBJECT_MASS))
    add(link, "inertial/pose", words([*(body.center_of_mass or centre), 0, 0, 0]))
    add(link, "inertial/mass", mass)
    for key, moment in moments.items():
        add(link, f"inertial/inertia/{key}", moment)


def _joint(articulation: Articulation) -> Element:
    """Gazebo's joint is at zero where the model is placed, which need not be where it is closed."""
    joint = Element("joint", name="joint", type=articulation.kind)
    add(joint, "parent", "world")
    add(joint, "child", "body")
    add(joint, "axis/xyz", words(articulation.axis))
    for key, limit in zip(("lower", "upper"), sorted((0.0, articulation.open)), strict=True):
        add(joint, f"axis/limit/{key}", limit - articulation.value)
    add(joint, "axis/dynamics/friction", JOINT_FRICTION[articulation.kind])
    return joint


def _pose_publisher() -> Element:
    plugin = Element("plugin", filename="gz-sim-pose-publisher-system", name="gz::sim::systems::PosePublisher")
    add(plugin, "publish_link_pose", "false")
    # Some releases publish a model's own pose only if that of nested models is asked for too.
    for key in ("publish_model_pose", "publish_nested_model_pose", "use_pose_vector_msg"):
        add(plugin, key, "true")
    add(plugin, "update_frequency", POSE_RATE)
    return plugin


def _geometry(shape: Shape, mesh_file: Path) -> Element:
    geometry = Element("geometry")
    if isinstance(shape, Box):
        add(geometry, "box/size", words(shape.size))
    elif isinstance(shape, Sphere):
        add(geometry, "sphere/radius", shape.radius)
    elif isinstance(shape, Cylinder):
        add(geometry, "cylinder/radius", shape.radius)
        add(geometry, "cylinder/length", shape.height)
    elif isinstance(shape, Mesh):
        import trimesh

        trimesh.Trimesh(shape.vertices, shape.faces).export(mesh_file, include_normals=True)
        add(geometry, "mesh/uri", f"file://{mesh_file}")
    else:
        raise InvalidRequest("an octomap cannot be put into Gazebo")
    return geometry
