"""Plain geometry on links, independent of the planner's kernels."""

import itertools

import numpy as np
import pybullet as pb

from tamp_planner.model.pose import apply, inverse, quaternion
from tamp_planner.model.shapes import Box, Cylinder, Sphere


def outside_by(parts, points):
    """For each point, how far it is outside the nearest of some convex parts; negative inside."""
    return np.min([_outside(part.shape, apply(inverse(part.pose), points)) for part in parts], axis=0)


def _outside(shape, points):
    if isinstance(shape, Box):
        return (np.abs(points) - np.divide(shape.size, 2)).max(axis=1)
    if isinstance(shape, Cylinder):
        return np.maximum(np.hypot(*points[:, :2].T) - shape.radius, np.abs(points[:, 2]) - shape.height / 2)
    if isinstance(shape, Sphere):
        return np.linalg.norm(points, axis=1) - shape.radius
    a, b, c = shape.vertices[shape.faces].swapaxes(0, 1)
    normals = np.cross(b - a, c - a)
    real = np.linalg.norm(normals, axis=1) > 1e-12
    normals = normals[real] / np.linalg.norm(normals[real], axis=1, keepdims=True)
    return (points @ normals.T - np.sum(normals * a[real], axis=1)).max(axis=1)


def surface_points(triangles, count):
    rng = np.random.default_rng(0)
    weights = rng.dirichlet([0.5] * 3, count)
    spread = np.einsum("ni,nij->nj", weights, triangles[rng.integers(len(triangles), size=count)])
    return np.vstack([triangles.reshape(-1, 3), spread])


def random_values(robot, rng):
    ranges = {name: np.clip((robot.joints[name].lower, robot.joints[name].upper), -4, 4) for name in robot.driven}
    return {name: rng.uniform(*ends) for name, ends in ranges.items()}


def checked_pairs(robot):
    solid = [link for link, parts in robot.links.items() if parts]
    pairs = (pair for pair in itertools.combinations(solid, 2) if frozenset(pair) not in robot.disabled_pairs)
    return [(one, other) for one, other in pairs if robot.movers[one] != robot.movers[other]]


def gaps(robot, configurations, pairs):
    """For each pair of links, the least distance in any of the configurations, by PyBullet, up to 5 cm."""
    client = pb.connect(pb.DIRECT)
    shapes = {part: _shape(part.shape, client) for parts in robot.links.values() for part in parts}
    least = dict.fromkeys(pairs, 0.05)
    for values in configurations:
        links = robot.link_poses(values)
        poses = {part: links[link] @ part.pose for link, parts in robot.links.items() for part in parts}
        placed = {part: (pose[:3, 3].tolist(), quaternion(pose)) for part, pose in poses.items()}
        for pair in pairs:
            for a, b in itertools.product(robot.links[pair[0]], robot.links[pair[1]]):
                points = pb.getClosestPoints(
                    -1, -1, 0.05, -2, -2, shapes[a], shapes[b], placed[a][0], placed[b][0], placed[a][1], placed[b][1],
                    physicsClientId=client,
                )  # fmt: skip
                least[pair] = min([least[pair], *(point[8] for point in points)])
    pb.disconnect(client)
    return least


def _shape(shape, client):
    if isinstance(shape, Box):
        return pb.createCollisionShape(pb.GEOM_BOX, halfExtents=np.divide(shape.size, 2), physicsClientId=client)
    if isinstance(shape, Cylinder):
        return pb.createCollisionShape(pb.GEOM_CYLINDER, shape.radius, height=shape.height, physicsClientId=client)
    return pb.createCollisionShape(pb.GEOM_MESH, vertices=shape.outline().tolist(), physicsClientId=client)
