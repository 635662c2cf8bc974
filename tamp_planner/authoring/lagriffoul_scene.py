"""The XML scenes of the TAMP benchmarks of Lagriffoul et al. (2018), as the geometry of a task."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.authoring.draft import Draft, pose_values, rounded
from tamp_planner.formats import limits
from tamp_planner.formats.files import read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.mesh_file import load_mesh
from tamp_planner.formats.node import parse_number
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.formats.xml_file import Element, parse_xml
from tamp_planner.geometry.mirror import Mirror, Party
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, apply, inverse, translation
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.scene import APPROACHES

SNAP = 0.02  # heights that the files mean to be equal differ by up to this
NOTICEABLE = 0.0025
ELBOW_ROOM, FARTHEST_BACK = 0.01, 0.3
_SIDEWAYS = ((0, 1, 0), (0, -1, 0), (1, 0, 0), (-1, 0, 0))
ARM_REACH = 1.3  # of a PR2, from the middle of its base


@dataclass
class Item:
    name: str
    mesh: Path
    vertices: Array
    pose: Pose
    movable: bool
    approaches: list[str]
    low: Array | None = None  # corners of the point or the rectangle on which other items may stand
    high: Array | None = None
    support: Item | None = None

    @property
    def has_seat(self) -> bool:
        return self.low is not None and bool(np.all(self.low == self.high))

    @property
    def place(self) -> str:
        """The name in the task of where things stand on this item."""
        return self.name if self.low is None or self.has_seat else f"{self.name}_top"


def import_scene(path: Path, draft: Draft) -> list[Item]:
    problem = parse_xml(read_text(path), str(path))
    elements = problem.child("objects").all("obj")
    limits.check(len(elements), limits.OBJECTS, "objects", path)
    if not elements:
        raise problem.child("objects").error("has no <obj>")
    items = [_item(element, _mesh_folder(path), draft) for element in elements]
    robot = problem.child("robots").child("robot")
    base = _pose(robot.child("basepose"))
    floor = _floor(items, base[2, 3], draft)
    for item in items:
        item.pose = translation((0, 0, -floor)) @ item.pose
    _separate_twins(items, draft)
    _settle(items, draft)
    draft.data |= _robot(robot, base, items, draft)
    draft.data["objects"] = {item.name: _object(item, draft) for item in items}
    draft.data["regions"] = {item.place: _region(item) for item in items if item.place != item.name}
    _back_away(items, draft)
    return items


def _mesh_folder(path: Path) -> Folder:
    """The files name their meshes bare; these lie in a folder beside the file or beside its folder."""
    around = (path.resolve().parent, path.resolve().parent.parent)
    return Folder((around[0], *(found for folder in around for found in sorted(folder.glob("*meshes")))))


def _numbers(element: Element, count: int) -> list[float]:
    if len(words := element.text.split()) != count:
        raise element.error(f"needs {count} numbers, not {len(words)}")
    return [parse_number(word, element.where) for word in words]


def _flag(element: Element) -> bool:
    return resolve(element.text.strip(), ("true", "false"), "value", element.where) == "true"


def _pose(element: Element) -> Pose:
    return np.vstack([np.reshape(_numbers(element, 12), (3, 4)), (0, 0, 0, 1)])


def _item(element: Element, folder: Folder, draft: Draft) -> Item:
    mesh = folder.find(element.child("geom").text.strip(), element.child("geom").where)
    kinds = (grasp.attributes.get("type", "").lower() for grasp in element.optional("grasps").children)
    item = Item(
        name=element.child("name").text.strip(),
        mesh=mesh,
        vertices=load_mesh(mesh).vertices,
        pose=_pose(element.child("pose")),
        movable=_flag(element.child("moveable")),
        approaches=sorted(set(kinds) & set(APPROACHES)),
    )
    for surface in element.all("sssp")[:1]:
        low, high = (np.array([_numbers(surface.child(axis + end), 1)[0] for axis in "xyz"]) for end in ("min", "max"))
        if low[2] != high[2]:
            draft.notes.append(f"{item.name}: its support surface is not level, so it is only an obstacle.")
            continue
        top = item.vertices[:, 2].max()
        if (low != high).any() and abs(top - low[2]) <= SNAP:
            if abs(top - low[2]) > NOTICEABLE:
                draft.notes.append(f"{item.name}: its support surface is at its mesh's top, {top:g}, not {low[2]:g}.")
            low[2] = high[2] = top
        item.low, item.high = low, high
    return item


def _floor(items: list[Item], base_height: float, draft: Draft) -> float:
    """The height on which the robot stands: its own, unless that is far below everything."""
    lowest = min(min(item.pose[2, 3], apply(item.pose, item.vertices)[:, 2].min()) for item in items)
    if lowest - base_height < 0.6:
        return base_height
    draft.notes.append(f"The robot stands at the height of the furniture's feet, {lowest:.3g}, not {base_height:g}.")
    return float(lowest)


def _separate_twins(items: list[Item], draft: Draft) -> None:
    """Of two movable items given the very same place, the second goes to the nearest free place beside it."""
    movables = [item for item in items if item.movable]
    for first, second in itertools.combinations(movables, 2):
        if np.allclose(first.pose[:3, 3], second.pose[:3, 3], atol=1e-4):
            room = 2.5 * max(np.ptp(second.vertices[:, :2], axis=0).max(), 0.01)
            others = np.array([item.pose[:3, 3] for item in movables])
            shifts = (room * count * np.array(way) for count in range(1, len(others) + 1) for way in _SIDEWAYS)
            shift = next(
                s for s in shifts if np.linalg.norm(others - second.pose[:3, 3] - s, axis=1).min() > 0.7 * room
            )
            second.pose = translation(shift) @ second.pose
            distance = 100 * np.linalg.norm(shift)
            draft.notes.append(f"{second.name} has the pose of {first.name}, so it is moved {distance:.0f} cm aside.")


def _settle(items: list[Item], draft: Draft) -> None:
    """Find what each movable item stands on, and close the gap under it."""
    supports = sorted(items, key=lambda item: not item.has_seat)
    standing = sorted((item for item in items if item.movable), key=lambda item: item.pose[2, 3])
    for item in standing:
        item.support = next((other for other in supports if other is not item and _stands_on(item, other)), None)
    for item in standing:
        gap = _height_above(item, item.support) if item.support else 0.0
        item.pose = translation((0, 0, -gap)) @ item.pose
        if item.support and abs(gap) > NOTICEABLE:
            shift = f"{1000 * abs(gap):.0f} mm {'down' if gap > 0 else 'up'}"
            draft.notes.append(f"{item.name} is moved {shift}, to rest on {item.support.name}.")


def _foot(item: Item, support: Item) -> Array:
    return apply(inverse(support.pose) @ item.pose, (0, 0, item.vertices[:, 2].min()))


def _height_above(item: Item, support: Item) -> float:
    assert support.low is not None
    return float(_foot(item, support)[2] - support.low[2])


def _stands_on(item: Item, support: Item) -> bool:
    if support.low is None or support.high is None:
        return False
    foot = _foot(item, support)
    return bool(np.all((support.low - SNAP <= foot) & (foot <= support.high + SNAP)))


def _robot(element: Element, base: Pose, items: list[Item], draft: Draft) -> dict[str, Any]:
    name = resolve(element.child("name").text.strip(), ("pr2",), "robot", element.where)
    joints: dict[str, float] = {}
    for arm in load_robot(name).arms:
        values = _numbers(element.child("torso"), 1) + _numbers(element.child(arm.name), len(arm.joints) - 1)
        joints.update(zip(arm.joints, values, strict=True))
    start = {"base": rounded([*base[:2, 3], np.arctan2(base[1, 0], base[0, 0])]), "joints": joints}
    far = [item for item in items if item.movable and np.linalg.norm((item.pose - base)[:2, 3]) > ARM_REACH]
    fixed = not _flag(element.child("movebase"))
    if fixed and far:
        draft.notes.append(f"The base may drive, though the file fixes it: {far[0].name} is out of the arms' reach.")
    return {"robot": name, "start": start, **({"locked": ["base"]} if fixed and not far else {})}


def _back_away(items: list[Item], draft: Draft) -> None:
    """The benchmark's PR2 model is not ours, so the robot may start inside the furniture."""
    objects = {item.name: {"mesh": item.mesh, "pose": pose_values(item.pose)} for item in items}
    task = task_from_dict({**draft.data, "objects": objects})
    x, y, yaw = draft.data["start"]["base"]
    for distance in np.arange(0, FARTHEST_BACK, 0.01):
        base = rounded([x - distance * np.cos(yaw), y - distance * np.sin(yaw), yaw])
        mirror = Mirror(replace(task, start={**task.start, **dict(zip(BASE_JOINTS, base, strict=True))}))
        links = (Party("link", link) for link, parts in task.robot.links.items() if parts)
        pairs = itertools.product(links, (Party("body", body) for body in task.scene.bodies))
        if not any(mirror.contacts(link, body, ELBOW_ROOM) for link, body in pairs):
            if distance:
                draft.notes.append(f"The robot starts {100 * distance:.0f} cm further back, to be clear of the scene.")
                draft.data["start"]["base"] = base
            return


def _object(item: Item, draft: Draft) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "mesh": draft.reference(item.mesh),
        "pose": pose_values(item.pose),
        "movable": item.movable,
    }
    if item.approaches:
        entry["grasps"] = item.approaches
    if item.low is not None and item.has_seat:
        entry["seat"] = rounded(item.low)
    return entry


def _region(item: Item) -> dict[str, Any]:
    assert item.low is not None and item.high is not None
    return {
        "parent": item.name,
        "pose": rounded((item.low + item.high) / 2),
        "size": rounded((item.high - item.low)[:2]),
    }
