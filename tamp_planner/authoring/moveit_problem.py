"""A task from MoveIt's PlanningScene and MotionPlanRequest messages, saved as YAML."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.authoring.draft import Draft, pose_values, rounded
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.mesh_file import as_shape
from tamp_planner.formats.node import Node
from tamp_planner.formats.robot_file import SHIPPED_ROBOTS, load_robot
from tamp_planner.formats.solids import SLAB, cone, plane_slab
from tamp_planner.model.names import fold
from tamp_planner.model.pose import Pose, from_values, identity, inverse
from tamp_planner.model.robot import BASE_JOINTS, Robot
from tamp_planner.model.shapes import Mesh

_PRIMITIVES = {"1": "box", "2": "sphere", "3": "cylinder", "4": "cone"}
_WORLD_FRAMES = ("", "world", "odom", "odom_combined")


def import_moveit(scene: Node, request: Node | None, robot_name: str | None, out: Path) -> Draft:
    """`robot_name` is a shipped robot or a robot file; by default, the shipped one that the scene names."""
    draft = Draft(out)
    robot_name = robot_name or _shipped_name(scene)
    robot = load_robot(robot_name)
    states = [scene.get("robot_state"), *([request.get("start_state")] if request else [])]
    start, world_from_theirs = _start(states, robot, draft)
    frames = _frames(scene, robot, start, world_from_theirs)
    draft.data["robot"] = robot_name if fold(robot_name) in SHIPPED_ROBOTS else draft.reference(Path(robot_name))
    draft.data["start"] = {"joints": start}
    draft.data["objects"] = objects = {}
    attached = [item for state in states for item in state.get("attached_collision_objects").items()]
    for node in (*scene.get("world").get("collision_objects").items(), *(item.get("object") for item in attached)):
        objects[node.get("id").text()] = _object(node, frames, draft)
    if len(held := {item.get("object").get("id").text() for item in attached}) > 1:
        raise attached[-1].error("a task can start with only one object in the hand")
    if held:
        draft.data["start"]["holding"] = held.pop()
    if scene.get("world").get("octomap").get("octomap").get("data").value:
        raise scene.get("world").get("octomap").error("a task file cannot hold an octomap")
    padding = {item.get("link_name").text(): item.get("padding").number() for item in scene.get("link_padding").items()}
    draft.data["padding"] = {link: value for link, value in padding.items() if value and link in robot.links}
    draft.data["allowed_contacts"] = list(_allowed(scene.get("allowed_collision_matrix"), robot, objects))
    draft.data["goal"] = _goal(request, robot, draft) if request else "(and)"
    draft.data = {key: value for key, value in draft.data.items() if value}
    return draft


def _shipped_name(scene: Node) -> str:
    model = scene.get("robot_model_name")
    for name in SHIPPED_ROBOTS:
        if name in fold(str(model.value)):
            return name
    raise model.error(f"this is none of {', '.join(SHIPPED_ROBOTS)}: give a robot file with --robot")


def _numbers(node: Node, keys: str) -> list[float]:
    """Messages are saved both as `[x, y, z]` and as `{x: .., y: .., z: ..}`."""
    if isinstance(node.value, list):
        return node.numbers(len(keys))
    return [node.get(key).number() if node.get(key).value else 0.0 for key in keys]


def _pose(node: Node) -> Pose:
    position, turn = ("translation", "rotation") if node.get("translation").value else ("position", "orientation")
    return from_values(_numbers(node.get(position), "xyz") + _numbers(node.get(turn), "xyzw"))


def _paired(node: Node, first: str, second: str) -> Iterator[tuple[Node, Node]]:
    ones, others = node.get(first).items(), node.get(second).items()
    if len(ones) != len(others):
        raise node.error(f"there are {len(ones)} `{first}` but {len(others)} `{second}`")
    return zip(ones, others, strict=True)


def _start(states: list[Node], robot: Robot, draft: Draft) -> tuple[dict[str, float], Pose]:
    """The joint values, and the pose that brings the scene to a fixed base standing at the origin."""
    values: dict[str, float] = {}
    base = identity()
    for state in states:
        values |= {name.text(): value.number() for name, value in _paired(state.get("joint_state"), "name", "position")}
        for transform in state.get("multi_dof_joint_state").get("transforms").items()[:1]:
            base = _pose(transform)
    if robot.mobile:
        x_y_yaw = rounded([*base[:2, 3], np.arctan2(base[1, 0], base[0, 0])])
        values = dict(zip(BASE_JOINTS, x_y_yaw, strict=True)) | values
    return _within_limits(values, robot, "starts", draft), identity() if robot.mobile else inverse(base)


def _within_limits(values: Mapping[str, float], robot: Robot, verb: str, draft: Draft) -> dict[str, float]:
    """Fingers are often saved wider than they open. Any other joint out of range is left for the planner to refuse."""
    kept = {name: value for name, value in values.items() if name in robot.driven}
    for joint in (robot.joints[name] for arm in robot.arms for name in arm.gripper.joints if name in kept):
        if (limited := min(max(kept[joint.name], joint.lower), joint.upper)) != kept[joint.name]:
            draft.notes.append(f"{joint.name} {verb} at its limit, {limited:g}, in place of {kept[joint.name]:g}.")
            kept[joint.name] = limited
    return kept


def _frames(scene: Node, robot: Robot, start: Mapping[str, float], world_from_theirs: Pose) -> dict[str, Pose]:
    frames = dict.fromkeys(_WORLD_FRAMES, world_from_theirs)
    for item in scene.get("fixed_frame_transforms").items():
        # MoveIt stores these the other way round from TF: the header names the frame, and the child is the world.
        name = item.get("header").get("frame_id").value or item.get("child_frame_id").text()
        frames[str(name).lstrip("/")] = world_from_theirs @ _pose(item.get("transform"))
    return frames | robot.link_poses(start)


def _object(node: Node, frames: Mapping[str, Pose], draft: Draft) -> dict[str, Any]:
    frame = node.get("header").get("frame_id")
    name = str(frame.value or "").lstrip("/")
    origin = frames[name if name in frames else frame.choice(filter(None, frames), "frame")] @ _pose(node.get("pose"))
    shapes = [(_primitive(one, draft), _pose(pose)) for one, pose in _paired(node, "primitives", "primitive_poses")]
    shapes += [(_mesh(one, draft), _pose(pose)) for one, pose in _paired(node, "meshes", "mesh_poses")]
    for plane, pose in _paired(node, "planes", "plane_poses"):
        shapes.append(({"box": list(SLAB)}, _pose(pose) @ plane_slab(plane.get("coef").numbers(4), plane.where).pose))
    if not shapes:
        raise node.error(f"the object {node.get('id').text()} has no shape")
    if len(shapes) == 1:
        return {**shapes[0][0], "pose": pose_values(origin @ shapes[0][1])}
    return {"pose": pose_values(origin), "shapes": [{**shape, "pose": pose_values(pose)} for shape, pose in shapes]}


def _primitive(node: Node, draft: Draft) -> dict[str, Any]:
    kind = _PRIMITIVES.get(node.get("type").text()) or node.get("type").choice(_PRIMITIVES.values(), "primitive")
    sizes = node.get("dimensions")
    if kind == "box":
        return {"box": sizes.numbers(3)}
    if kind == "sphere":
        return {"sphere": sizes.numbers(1)[0]}
    height, radius = sizes.numbers(2)
    return _saved(cone(radius, height), draft) if kind == "cone" else {"cylinder": {"radius": radius, "height": height}}


def _mesh(node: Node, draft: Draft) -> dict[str, Any]:
    if (resource := node.get("resource")).value:
        file = Folder().beside(node.origin).find(resource.text(), resource.where)
        scale = {"scale": node.get("dimensions").numbers(3)} if node.get("dimensions").value else {}
        return {"mesh": draft.reference(file), **scale}
    vertices = [_numbers(vertex, "xyz") for vertex in node.get("vertices").items()]
    triangles = (
        item if isinstance(item.value, list) else item.get("vertex_indices") for item in node.get("triangles").items()
    )
    return _saved(as_shape(np.array(vertices), np.array([item.numbers(3) for item in triangles]), node.where), draft)


def _saved(mesh: Mesh, draft: Draft) -> dict[str, Any]:
    lines = [f"v {x} {y} {z}\n" for x, y, z in rounded(mesh.vertices)]
    lines += [f"f {a} {b} {c}\n" for a, b, c in mesh.faces + 1]
    return {"mesh": draft.add_companion(f"mesh{len(draft.companions) + 1}.obj", "".join(lines))}


def _allowed(matrix: Node, robot: Robot, objects: Mapping[str, Any]) -> Iterator[list[str]]:
    """The pairs that the matrix allows and the robot file does not."""
    rows = {
        name.text(): (row if isinstance(row.value, list) else row.get("enabled")).items()
        for name, row in _paired(matrix, "entry_names", "entry_values")
    }
    if any(len(row) != len(rows) for row in rows.values()):
        raise matrix.error("the matrix is not square")
    allowed = {frozenset(pair): False for pair in robot.disabled_pairs}
    known = [*(link for link, parts in robot.links.items() if parts), *objects]
    for one, row in rows.items():
        for other, cell in zip(rows, row, strict=True):
            allowed.setdefault(frozenset((one, other)), cell.flag())
    touchable = {
        name.text() for name, on in _paired(matrix, "default_entry_names", "default_entry_values") if on.flag()
    }
    for pair in itertools.combinations([name for name in known if name in rows or touchable], 2):
        if allowed.get(frozenset(pair), bool(touchable.intersection(pair))):
            yield list(pair)


def _goal(request: Node, robot: Robot, draft: Draft) -> dict[str, Any]:
    goals = request.get("goal_constraints")
    if not goals.items() or not goals.items()[0].get("joint_constraints").items():
        raise goals.error("only a goal of `joint_constraints` can be imported")
    if any(node.value for node in request.get("path_constraints").entries().values() if isinstance(node.value, list)):
        raise request.get("path_constraints").error("path constraints cannot be imported")
    if len(goals.items()) > 1:
        draft.notes.append(f"Of the request's {len(goals.items())} alternative goals, this is the first.")
    constraints = goals.items()[0].get("joint_constraints").items()
    values = {
        item.get("joint_name").choice(robot.joints, "joint"): item.get("position").number() for item in constraints
    }
    return {"joints": _within_limits(values, robot, "ends", draft)}
