"""Standing one body straight, and on what is under it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mirror import FLOOR
from tamp_planner.geometry.support import bears, bounds, foot, world_outline
from tamp_planner.model.pose import Array, apply, rotation, translation
from tamp_planner.model.scene import Body
from tamp_planner.settling.overlaps import EXACT, is_propped
from tamp_planner.settling.plumb_lines import UP, Span, spans
from tamp_planner.settling.survey import Survey, middle_of, posed, shifted

AT_REST = 0.0012  # m of gap or depth that are left as they are
FLUSH = 0.0003  # m within which two heights are one
MOST_LEAN = 0.13  # rad; anything steeper is meant
BALANCE = 0.002  # m by which a body's middle may be outside what bears it
COVER = 0.001  # m above a face, where something solid hides it
MOST_FEET = 24
_COMPASS = rotation(UP, np.arange(16) * np.pi / 8)[:, :2, 0]


class Bearing(NamedTuple):
    gap: float  # from the face up to what it bears
    support: str
    normal: Array


def at_rest(survey: Survey, body: Body, others: Sequence[Body]) -> tuple[Body, Bearing | None]:
    """The body straight and on its support among `others`, and that support. It is the same object if it was so."""
    straight = straightened(survey, body, UP)
    bearing = _bearing(survey, straight, others, UP)
    if bearing is None or bearing.normal[2] < 1 - 1e-9:
        slope = bearing or bearings(survey, body, foot(bounds(body))[None], others)[0]
        if slope and slope.normal[2] < 1 - 1e-9:
            straight = straightened(survey, body, slope.normal)
            bearing = _bearing(survey, straight, others, slope.normal)
    if seat := _seat(survey, straight, others):
        name, offset = seat
        return shifted(straight, offset) if math.hypot(*offset) > AT_REST else straight, Bearing(-offset[2], name, UP)
    if bearing is None:
        return straight, None
    if straight is body and (abs(bearing.gap) <= AT_REST or _is_meant(survey, body, bearing, others)):
        return body, bearing
    return shifted(straight, -bearing.gap * UP), bearing


def straightened(survey: Survey, body: Body, normal: Array) -> Body:
    """The body turned about its middle until one of its axes is along `normal`, if its error explains the lean."""
    pose = body.present_pose
    if np.abs(normal @ pose[:3, :3]).max() > 1 - 1e-12:
        return body
    axes = np.hstack([pose[:3, :3], (pose @ body.parts[0].pose)[:3, :3]])
    rises = normal @ axes
    axis = int(np.abs(rises).argmax())
    turn = np.cross(axes[:, axis] * np.sign(rises[axis]), normal)
    sine, half = math.hypot(*turn), np.ptp(body.outline, axis=0) / 2
    if sine > MOST_LEAN or sine * half.max() < FLUSH or _is_balanced(body, normal):
        return body
    # A turn about one of the body's axes moves its ends by the longer of the other two.
    moved = np.abs(turn @ pose[:3, :3]) * np.maximum(half[[1, 2, 0]], half[[2, 0, 1]])
    if moved.max() > survey.uncertainty(body) * (2 if body.movable else 1):
        return body
    return turned(body, turn / sine, math.asin(sine))


def turned(body: Body, axis: Array, angle: float) -> Body:
    middle = apply(body.present_pose, middle_of(body))
    return posed(body, translation(middle) @ rotation(axis, angle) @ translation(-middle) @ body.present_pose)


def bearings(survey: Survey, body: Body, points: Array, others: Iterable[Body]) -> list[Bearing | None]:
    """For each point of a body, the nearest open face straight above or below it, within the play of the two."""
    crossed: list[list[tuple[Span, str, float]]] = [[] for _ in points]
    for other in others:
        for span in spans(other, points[:, :2]):
            crossed[span.line].append((span, other.name, survey.play(body, other) if other.seat is None else -1.0))
    floor = [(Span(0, -math.inf, 0.0, UP), FLOOR, survey.uncertainty(body))] * survey.task.robot.mobile
    return [_nearest([*line, *floor], height) for line, height in zip(crossed, points[:, 2].tolist(), strict=True)]


def _nearest(line: Sequence[tuple[Span, str, float]], height: float) -> Bearing | None:
    faces = (
        Bearing(height - span.top, name, span.normal)
        for span, name, play in line
        if span.normal is not None
        and abs(height - span.top) <= play + 1e-9
        and not any(other.bottom < span.top + COVER < other.top for other, _, _ in line)
    )
    return min(faces, key=lambda face: abs(face.gap), default=None)


def _bearing(survey: Survey, body: Body, others: Sequence[Body], normal: Array) -> Bearing | None:
    """The highest level at which faces are under the body's middle, or all round it."""
    feet = _feet(body, normal)
    middle = foot(bounds(body))[None, :2]
    underside = min((span.bottom for span in spans(body, middle)), default=math.inf)
    if underside < math.inf and (np.append(middle, underside) - feet[0]) @ normal <= FLUSH:
        found = bearings(survey, body, np.c_[middle, underside], others)[0]
        if found and abs(found.gap) <= FLUSH:
            return found
        feet = np.vstack([feet, np.c_[middle, underside]])
    else:
        middle = feet[:, :2].mean(axis=0)
    borne = [pair for pair in zip(bearings(survey, body, feet, others), feet, strict=True) if pair[0]]
    borne.sort(key=lambda pair: pair[0].gap if pair[0] else 0.0)
    for count, (bearing, _) in enumerate(borne, 1):
        if _surround(np.array([point[:2] for _, point in borne[:count]]) - middle):
            return bearing
    return None


def _feet(body: Body, normal: Array) -> Array:
    """The body's lowest points along a direction, drawn in a hair so that they are over a support of its own size."""
    points = world_outline(body, body.present_pose)
    heights = points @ normal
    feet = points[heights <= heights.min() + FLUSH]
    feet = feet[np.unique((feet[:, :2] @ _COMPASS.T).argmax(axis=0))] if len(feet) > MOST_FEET else feet
    return feet + 0.001 * (feet.mean(axis=0) - feet)


def _surround(offsets: Array) -> bool:
    """Whether the origin is within the hull of some points of the plane, or all but."""
    across = (offsets[:, None] - offsets).reshape(-1, 2)[:, ::-1] * (1, -1)
    ways = np.vstack([-offsets, across, _COMPASS])
    return bool(((offsets @ ways.T).max(axis=0) >= -BALANCE * np.linalg.norm(ways, axis=1)).all())


def _is_balanced(body: Body, normal: Array) -> bool:
    """Whether it stands on a face, or lies on a curve, that is not square to its axes."""
    middle = apply(body.present_pose, middle_of(body))
    offsets = _feet(body, normal) - middle
    return _surround((offsets - np.outer(offsets @ normal, normal))[:, :2])


def _seat(survey: Survey, body: Body, others: Iterable[Body]) -> tuple[str, Array] | None:
    """The body with the nearest seat in reach, and the shift onto that."""
    point, found = foot(bounds(body)), []
    for other in others:
        if other.seat is not None:
            offset = apply(other.present_pose, other.seat) - point
            if np.abs(offset).max() <= survey.play(body, other):
                found.append((other.name, offset))
    return min(found, key=lambda seat: math.hypot(*seat[1]), default=None)


def _is_meant(survey: Survey, body: Body, bearing: Bearing, others: Sequence[Body]) -> bool:
    """Whether a gap is by design: the body is propped up, or is let into its support as a hob is into a worktop.

    So is the gap under a fixed body on which another stands exactly, since no two measurements agree so well.
    """
    if bearing.gap > 0 and body.seat is not None and not body.movable:
        return True  # a peg is mounted, and does not rest
    if bearing.gap > 0:
        feet = () if body.movable else (foot(bounds(other)) for other in survey.near(body, EXACT))
        in_drawer = bearing.support in survey and survey.bodies[bearing.support].joint
        return is_propped(body, others) or (not in_drawer and any(bears(body, body.pose, at, EXACT) for at in feet))
    support = survey.bodies.get(bearing.support)
    inlaid = not body.movable and abs(np.ptp(bounds(body)[:, 2]) + bearing.gap) < FLUSH / 10
    return inlaid or bool(support and survey.may_touch(body, support))
