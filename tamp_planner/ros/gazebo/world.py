"""The SDF world."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from tamp_planner.model.pose import Pose
from tamp_planner.ros.gazebo import contacts
from tamp_planner.ros.gazebo.elements import add, pose_values, words
from tamp_planner.ros.gazebo.objects import FLOOR_MODEL

STEP = 0.002  # s. Followers are steered stably only if it is at most half of the control period


class Placed(NamedTuple):
    """A model's name, its SDF or URDF file, and its pose in the world."""

    name: str
    file: Path
    pose: Pose


def world_with(models: Iterable[Placed], floor: bool, speed: float) -> Element:
    """The models are there from the first step, so none falls before its table comes. A `speed` of 0 is no limit."""
    world = Element("world", name="tamp_planner")
    physics = SubElement(world, "physics", name="default", type="ignored")
    add(physics, "max_step_size", STEP)
    add(physics, "real_time_factor", speed)
    sun = SubElement(world, "light", name="sun", type="directional")
    add(sun, "pose", "0 0 5 0 0 0")
    add(sun, "direction", "-0.3 0.2 -1")
    if floor:
        world.append(_floor())
    for model in models:
        include = SubElement(world, "include")
        add(include, "uri", f"file://{model.file}")
        add(include, "name", model.name)
        add(include, "pose", words(pose_values(model.pose)))
    return world


def _floor() -> Element:
    model = Element("model", name=FLOOR_MODEL)
    add(model, "static", "true")
    link = SubElement(model, "link", name="floor")
    collision, visual = (SubElement(link, use, name=use) for use in ("collision", "visual"))
    for element in (collision, visual):
        add(element, "geometry/plane/size", "100 100")
    add(collision, contacts.BITMASK, contacts.FLOOR)
    add(visual, "material/diffuse", "0.8 0.8 0.8 1")
    return model
