"""Random scenes in which a robot just hits or just misses something, and a plain PyBullet world to judge them."""

import itertools
from functools import cache

import numpy as np
import trimesh

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.bullet import pybullet, shape_arguments
from tamp_planner.model.pose import apply, from_values, quaternion, translation
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere, Voxels
from tamp_planner.model.task import Held, Task

ROBOTS = ("panda", "hsr", "pr2")
SOLID_SHAPES = ("box", "cylinder", "sphere", "hull")
SHAPES = (*SOLID_SHAPES, "concave", "voxels")

robot_named = cache(load_robot)


def random_shape(kind, rng):
    size = np.exp(rng.uniform(np.log(0.004), np.log(0.2), 3))
    if kind == "box":
        return Box(tuple(size))
    if kind == "cylinder":
        return Cylinder(size[0] / 2, size[1])
    if kind == "sphere":
        return Sphere(size[0] / 2)
    if kind == "voxels":
        cells = np.unique(rng.integers(-2, 3, (12, 3)), axis=0)
        return Voxels(0.02 * cells, np.full(len(cells), 0.02))
    hull = trimesh.convex.convex_hull(rng.normal(size=(12, 3)) * size / 3)
    faces = np.array(hull.faces)
    return Mesh(np.array(hull.vertices), faces if kind == "hull" else faces[::2], kind == "hull")


def random_pose(rng, position):
    return from_values([*position, *rng.normal(size=4)])


def random_posture(robot, rng, spread):
    """Around the robot's home, within its limits."""
    joints = [robot.joints[name] for name in robot.driven]
    scales = [0.2 if joint.kind == "prismatic" else 1.0 for joint in joints]
    values = np.array([robot.home[name] for name in robot.driven]) + spread * rng.normal(size=len(joints)) * scales
    return np.clip(values, [joint.lower for joint in joints], [joint.upper for joint in joints])


def close_call(robot, start, passing, kind, load, rng):
    """A task that starts in `start`, with an obstacle right beside where the robot or its load is in `passing`."""
    start, passing = (dict(zip(robot.driven, state, strict=True)) for state in (start, passing))
    poses, bodies, held = robot.link_poses(passing), {}, None
    parts = [(poses[link], part) for link in robot.hand_links(robot.arms[0].gripper) for part in robot.links[link]]
    if rng.random() < 0.5:
        parts = [(poses[link], part) for link, own in robot.links.items() for part in own if robot.movers[link]]
    if load:
        gripper = robot.arms[0].gripper
        held = Held("load", gripper.link, random_pose(rng, 0.35 * np.array(gripper.approach)))
        pose = robot.link_poses(start)[gripper.link] @ held.link_from_body
        bodies["load"] = Body("load", (Part(random_shape(load, rng)),), pose, movable=True)
        parts = [(poses[gripper.link] @ held.link_from_body, bodies["load"].parts[0])] if rng.random() < 0.7 else parts
    parts.sort(key=lambda posed: tuple((posed[0] @ posed[1].pose)[:3, 3]))
    pose, part = parts[rng.integers(len(parts))]
    direction = rng.normal(size=3)
    direction /= np.linalg.norm(direction)
    corner = max(apply(pose, part.outline()), key=direction.dot)
    obstacle, turned = Part(random_shape(kind, rng)), random_pose(rng, (0, 0, 0))
    points = obstacle.shape.centres if kind == "voxels" else obstacle.outline()
    nearest = min(apply(turned, points), key=direction.dot) - direction * 0.012 * (kind == "voxels")
    place = translation(corner - nearest + rng.uniform(-0.008, 0.004) * direction)
    bodies["obstacle"] = Body("obstacle", (obstacle,), place @ turned, movable=False)
    return Task(robot, Scene(bodies), start, None, held=held)


class PlainWorld:
    """A PyBullet body for each part, and every pair asked in every state: slow, and too simple to be wrong."""

    def __init__(self, task):
        self.task, self.client = task, pybullet.connect(pybullet.DIRECT)
        robot, bodies = task.robot, task.scene.bodies
        self.moving = [(link, part, self._body(part.shape)) for link, parts in robot.links.items() for part in parts]
        self.moving += [("load", part, self._body(part.shape)) for part in (bodies["load"].parts if task.held else ())]
        self.bolted_down = [row for row, (name, *_) in enumerate(self.moving) if not robot.movers.get(name, True)]
        self.obstacles = []
        shape, pose = bodies["obstacle"].parts[0].shape, bodies["obstacle"].pose
        if isinstance(shape, Voxels):
            cells = [(Box((s, s, s)), pose @ translation(c)) for c, s in zip(shape.centres, shape.sides, strict=True)]
        else:
            cells = [(shape, pose)]
        for cell, at in cells:
            self.obstacles.append(self._body(cell, isinstance(cell, Mesh) and not cell.convex))
            self._put(self.obstacles[-1], at)
        hands = [robot.hand_links(arm.gripper) | {"load"} for arm in robot.arms[:1]]
        hands += [robot.hand_links(arm.gripper) for arm in robot.arms[1:]]
        self.pairs = np.array(
            [
                (i, j)
                for (i, (a, *_)), (j, (b, *_)) in itertools.combinations(enumerate(self.moving), 2)
                if robot.movers[a] != robot.movers.get(b)
                and frozenset((a, b)) not in robot.disabled_pairs
                and not any({a, b} <= hand for hand in hands)
            ]
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pybullet.disconnect(self.client)

    def depths(self, state):
        """How deep the robot is in the obstacle, and in itself or its load; 0 where it is clear."""
        poses = self.task.robot.link_poses(dict(zip(self.task.robot.driven, state, strict=True)))
        if held := self.task.held:
            poses["load"] = poses[held.link] @ held.link_from_body
        for name, part, body in self.moving:
            self._put(body, poses[name] @ part.pose)
        bodies = [body for *_, body in self.moving]
        boxes = np.array([pybullet.getAABB(body, -1, self.client) for body in bodies + self.obstacles])
        near = (boxes[:, None, 0] <= boxes[:, 1]).all(axis=2)
        near &= near.T
        near[self.bolted_down, len(bodies) :] = False
        outer = [(bodies[i], self.obstacles[j]) for i, j in np.argwhere(near[: len(bodies), len(bodies) :])]
        inner = [(bodies[i], bodies[j]) for i, j in self.pairs[near[tuple(self.pairs.T)]]]
        return self._deepest(outer), self._deepest(inner)

    def _deepest(self, pairs):
        found = (pybullet.getClosestPoints(one, other, 0.0, physicsClientId=self.client) for one, other in pairs)
        return max((-point[8] for points in found for point in points), default=0.0)

    def _body(self, shape, concave=False):
        number = pybullet.createCollisionShape(**shape_arguments(shape, concave), physicsClientId=self.client)
        return pybullet.createMultiBody(0, number, useMaximalCoordinates=True, physicsClientId=self.client)

    def _put(self, body, pose):
        pybullet.resetBasePositionAndOrientation(body, pose[:3, 3], quaternion(pose), self.client)
