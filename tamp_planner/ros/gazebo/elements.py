"""The XML that SDF and URDF have in common."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from scipy.spatial.transform import Rotation

from tamp_planner.model.pose import Pose


def add(parent: Element, path: str, value: object) -> None:
    """Set the text at a path such as `box/size`. Elements on the way are made unless they exist; the last always is."""
    *outer, last = path.split("/")
    for tag in outer:
        found = parent.find(tag)
        parent = SubElement(parent, tag) if found is None else found
    SubElement(parent, last).text = str(value)


def child(parent: Element, path: str) -> Element:
    """The element at a path, which must exist."""
    found = parent.find(path)
    assert found is not None, path
    return found


def named(parent: Element, tag: str, name: str) -> Element:
    return next(each for each in parent.iterfind(tag) if each.get("name") == name)


def words(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.9g}" for number in numbers)


def pose_values(pose: Pose) -> list[float]:
    """Position, roll, pitch and yaw."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # at gimbal lock any one of the answers will do
        return [*pose[:3, 3], *Rotation.from_matrix(pose[:3, :3].copy()).as_euler("xyz")]


def text_of(element: Element) -> str:
    return ElementTree.tostring(element, encoding="unicode")
