"""A MoveIt planning scene, at one moment, as the model's robot, scene and held body."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from tamp_planner.formats.solids import SLAB
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.names import fold
from tamp_planner.model.pose import Pose, inverse
from tamp_planner.model.robot import Joint, Robot
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Held, Task
from tamp_planner.ros.scene.planning_scene import OCTOMAP, PlanningScene
from tamp_planner.ros.scene.scene_object import SceneObject

FLOOR_HEIGHT = 0.02  # a mobile robot drives on a level plane this close to z = 0


def snapshot(
    source: PlanningScene, robot: Robot, start: Mapping[str, float], world_from_planning: Pose, tools: Collection[str]
) -> Task:
    """A task with no goal. The first object attached to a hand, but for `tools`, is held; the rest join the robot."""
    source.require_all_placed()
    bodies = {
        name: Body(name, found.geometry.parts, world_from_planning @ found.pose, color=source.colors.get(name))
        for name, found in source.world.items()
        if name not in source.attached  # perception goes on seeing what the hand holds
    }
    bodies = {name: body for name, body in bodies.items() if not (robot.mobile and _is_floor(body))}
    try:
        if octomap := source.octomap():
            bodies[OCTOMAP] = Body(OCTOMAP, octomap[0], world_from_planning @ octomap[1], movable=False)
    except ValueError as error:
        raise SceneUnavailable(f"the scene's octomap cannot be read: {error}") from None
    held, fittings = _sort_attached(source, robot, start, tools)
    if held:
        pose = robot.link_poses(start)[held.link] @ held.link_from_body
        parts = source.attached[held.body].geometry.parts
        bodies[held.body] = Body(held.body, parts, pose, movable=True, color=source.colors.get(held.body))
    robot = _fitted(robot, fittings) if fittings else robot
    allowed = source.matrix.allowed_pairs({*robot.links, *bodies}) - robot.disabled_pairs
    allowed = frozenset(pair for pair in allowed if not robot.insists_on_checking(pair))
    return Task(
        robot, Scene(bodies, allowed_contacts=allowed, link_padding=_padding(source, robot)), start, None, held=held
    )


def _is_floor(body: Body) -> bool:
    if len(body.parts) != 1 or body.parts[0].shape != Box(SLAB):
        return False
    pose = body.pose @ body.parts[0].pose
    return abs(pose[2, 2]) > 1 - 1e-6 and abs(pose[2, 3]) < FLOOR_HEIGHT


_Fitting = tuple[str, str, tuple[Part, ...], bytes, frozenset[str]]  # name, link, parts, pose, touch links


def _sort_attached(
    source: PlanningScene, robot: Robot, start: Mapping[str, float], tools: Collection[str]
) -> tuple[Held | None, tuple[_Fitting, ...]]:
    held, fittings = None, []
    for name, found in source.attached.items():
        if found.link not in robot.links:
            raise SceneUnavailable(f"'{name}' is attached to '{found.link}', which is no link of {robot.name}", [name])
        hand = None if held or fold(name) in map(fold, tools) else _hand_of(found, robot)
        if hand:
            poses = robot.link_poses(start)
            held = Held(name, hand, inverse(poses[hand]) @ poses[found.link] @ found.pose)
        else:
            fittings.append((name, found.link, found.geometry.parts, found.pose.tobytes(), found.touch_links))
    return held, tuple(fittings)


def _hand_of(found: SceneObject, robot: Robot) -> str | None:
    """The hand that the object's link is part of, or is rigid with."""
    for gripper in (arm.gripper for arm in robot.arms):
        if found.link in robot.hand_links(gripper) or robot.movers[found.link] == robot.movers[gripper.link]:
            return gripper.link
    return None


@lru_cache(maxsize=4)  # an unchanged robot stays one object, so that its compiled form is reused
def _fitted(robot: Robot, fittings: tuple[_Fitting, ...]) -> Robot:
    links, joints, disabled = dict(robot.links), dict(robot.joints), set(robot.disabled_pairs)
    for name, link, parts, pose, touch_links in fittings:
        if name in robot.links:
            raise SceneUnavailable(f"the attached object '{name}' has the name of a link of {robot.name}", [name])
        links[name] = parts
        joints[f"{name} mount"] = Joint(f"{name} mount", "fixed", link, name, np.frombuffer(pose).reshape(4, 4).copy())
        beside = [other[0] for other in fittings if other[1] == link and other[0] != name]
        disabled |= {frozenset((name, other)) for other in (link, *beside, *touch_links & robot.links.keys())}
    return replace(robot, links=links, joints=joints, disabled_pairs=frozenset(disabled))


def _padding(source: PlanningScene, robot: Robot) -> dict[str, float]:
    """A link that MoveIt enlarges gets the padding that covers the enlargement. None is made smaller."""
    padding = {}
    for link, parts in robot.links.items():
        amount = max(source.padding.get(link, 0.0), 0.0)
        if parts and (growth := source.scale.get(link, 1.0) - 1) > 0:
            outlines = [part.shape.outline() for part in parts]
            amount += growth * max(float(np.linalg.norm(o - o.mean(axis=0), axis=1).max()) for o in outlines)
        if parts and amount > 0:
            padding[link] = amount
    return padding
