"""How thick a body is, and whether any hand can close on it."""

from __future__ import annotations

import math

import numpy as np

from tamp_planner.geometry.relations import rests_on
from tamp_planner.model.errors import NoGrasp
from tamp_planner.model.pose import Array, apply
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Sphere
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.hand import hand_of
from tamp_planner.sampling.pinches import FRICTION_CONE

MOST_FACES = 2000
OPPOSED = -math.cos(2 * math.acos(FRICTION_CONE))


def too_wide(context: PlanningContext, body: Body) -> NoGrasp | None:
    widest = max(hand_of(context.robot, arm.gripper).widest for arm in context.robot.arms)
    width, where = min((_least_pinch(part, widest) for part in body.parts), default=0.0), "at its narrowest"
    if width <= widest < (across := _width_across(body)) and (support := _covering_support(context, body)):
        width, where = across, f"and lies flat on {support}"
    if width <= widest:
        return None
    message = f"{body.name} is {1000 * width:.0f} mm wide {where}; the gripper holds at most {1000 * widest:.0f} mm"
    return NoGrasp(message, [body.name])


def inner_ball(body: Body) -> tuple[Array, float]:
    """The middle, in the body's frame, and the radius of a ball that lies within it."""
    return max(map(_inner_ball, body.parts), key=lambda ball: ball[1])


def sides(part: Part) -> tuple[float, float, float] | None:
    """A primitive's extents along its own axes."""
    match shape := part.shape:
        case Box():
            return shape.size
        case Cylinder():
            return 2 * shape.radius, 2 * shape.radius, shape.height
        case Sphere():
            return (2 * shape.radius,) * 3
    return None


def upright_axis(part: Part, up_in_body: Array) -> int | None:
    """The axis along which a box or cylinder stands as a prism, if it does."""
    rises = np.abs(up_in_body @ part.pose[:3, :3])
    axis = int(rises.argmax())
    prism = isinstance(part.shape, Box) or (isinstance(part.shape, Cylinder) and axis == 2)
    return axis if prism and rises[axis] > 0.9999 else None


def _inner_ball(part: Part) -> tuple[Array, float]:
    if extents := sides(part):
        return part.pose[:3, 3], min(extents) / 2
    middle = part.shape.outline().mean(axis=0)
    radius = float(_depths(part.shape, middle[None])[1].min()) if isinstance(part.shape, Mesh) else 0.0
    return apply(part.pose, middle), radius


def _least_pinch(part: Part, widest: float) -> float:
    """No two opposed points of the part are nearer each other than this; 0 if it is plainly narrow enough."""
    if extents := sides(part):
        return min(extents)
    mesh = part.shape
    if not isinstance(mesh, Mesh) or len(mesh.faces) > MOST_FACES:
        return 0.0
    if (least := float(np.ptp(mesh.vertices, axis=0).min())) <= widest:
        return 0.0
    normals, depths, faces = _depths(mesh, mesh.vertices)
    apart = depths[:, faces].min(axis=2)
    return float(apart[normals @ normals.T <= OPPOSED].min(initial=least))


def _depths(mesh: Mesh, points: Array) -> tuple[Array, Array, Array]:
    """A convex mesh's outward normals, how far each point lies behind each face, and those faces."""
    corners = mesh.vertices[mesh.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    real = areas > 1e-12
    normals, anchors = normals[real] / areas[real, None], corners[real, 0]
    normals *= np.sign(((anchors - mesh.vertices.mean(axis=0)) * normals).sum(axis=1))[:, None]
    return normals, (normals * anchors).sum(axis=1)[:, None] - normals @ points.T, mesh.faces[real]


def _width_across(body: Body) -> float:
    """The lesser level width of a body that is one standing prism; otherwise 0."""
    extents = sides(body.parts[0]) if len(body.parts) == 1 and not body.joint else None
    if extents is None or sorted(extents)[1] == min(extents):
        return 0.0
    axis = upright_axis(body.parts[0], body.pose[2, :3])
    return 0.0 if axis is None else min(extents[axis - 1], extents[axis - 2])


def _covering_support(context: PlanningContext, body: Body) -> str | None:
    """A fixed body with one box under all of this one, so that no finger gets beneath."""
    outline = apply(body.pose, body.outline)
    for support in context.bodies[context.obstacles.loose :]:
        if any(support.name in pair for pair in context.scene.allowed_contacts):
            continue
        for part in support.parts if rests_on(body, body.pose, support, support.pose) else ():
            if isinstance(part.shape, Box):
                pose, beneath = support.pose @ part.pose, outline.copy()
                beneath[:, 2] = outline[:, 2].min() - 0.006
                if (np.abs((beneath - pose[:3, 3]) @ pose[:3, :3]) <= np.divide(part.shape.size, 2)).all():
                    return support.name
    return None
