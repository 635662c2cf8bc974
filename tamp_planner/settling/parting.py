"""Shifting bodies out of their neighbours, and drawers and doors into line with their housings."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import Array
from tamp_planner.model.scene import Body
from tamp_planner.settling.overlaps import TOUCHING, Overlap, obstacles_to, overlaps
from tamp_planner.settling.plumb_lines import UP
from tamp_planner.settling.resting import MOST_LEAN, turned
from tamp_planner.settling.survey import Survey, shifted

GAP = 0.001  # m that are left between bodies that have been parted
MOST_ROUNDS = 40
STOPS = 5  # along a joint's travel, at which a drawer or door must be free


def part_sideways(survey: Survey, names: Sequence[str]) -> dict[str, str]:
    """Push these movable bodies out of all others, and return for each that was pushed what it was in.

    Two movable bodies share the push, so a tight row spreads out over several rounds.
    """
    pushed: dict[str, str] = {}
    origins = {name: survey.bodies[name].pose[:3, 3] for name in names}
    waiting = dict.fromkeys(names)
    for _ in range(MOST_ROUNDS):
        active, waiting = waiting, {}
        for name in active:
            body = survey.bodies[name]
            if not (way := _way_out(survey, body, obstacles_to(survey, body))):
                continue
            push, other = way
            pushes = [(body, push, other)]
            if other.name in origins and survey.uncertainty(other):
                pushes = [(body, push / 2, other), (other, -push / 2, body)]
            for one, offset, cause in pushes:
                # Each axis may be wrong by the play, so a level error can be that much along a diagonal.
                if math.dist(one.pose[:3, 3] + offset, origins[one.name]) <= math.sqrt(2) * survey.play(one, cause):
                    survey.put(shifted(one, offset))
                    pushed.setdefault(one.name, cause.name)
                    waiting.update({name: None, one.name: None})
    return pushed


def parted_from(survey: Survey, body: Body, others: Sequence[Body]) -> tuple[Body, str]:
    """The body pushed out of these, which stay, and the first that it was in. It is unchanged if that fails."""
    moved, cause = body, ""
    for _ in range(MOST_ROUNDS):
        if not (way := _way_out(survey, moved, others)):
            return moved, cause
        moved, cause = shifted(moved, way[0]), cause or way[1].name
        if math.dist(moved.pose[:3, 3], body.pose[:3, 3]) > math.sqrt(2) * survey.play(body, way[1]):
            break
    return body, ""


def housed(survey: Survey, body: Body) -> tuple[Body, str]:
    """A drawer or door that runs free of the fixed bodies around it, and the one that it fouled; or else as it is."""
    corners = np.vstack([bounds(stop) for stop in _stops(body)])
    around = survey.near(body, 2 * survey.uncertainty(body), np.array([corners.min(axis=0), corners.max(axis=0)]))
    around = [other for other in around if not other.can_move and not survey.may_touch(body, other)]
    shut = survey.near(body, 0.0, bounds(body, body.pose))
    around = [other for other in around if other in shut and not _is_contents(other, body)]
    if not (fouled := _deepest(_stops(body), around, TOUCHING)):
        return body, ""
    square, play = _squared(body, fouled.other), survey.play(body, fouled.other)
    for room in (GAP, 0.0):
        moved = square
        for _ in range(MOST_ROUNDS):
            if not (worst := _deepest(_stops(moved), around, 0.0 if room else TOUCHING / 2)):
                return moved, fouled.other.name
            moved = shifted(moved, worst.normal * (worst.depth + room))
            if np.abs(moved.pose - square.pose).max() > math.sqrt(2) * play:
                break
    return body, ""


def _way_out(survey: Survey, body: Body, others: Iterable[Body]) -> tuple[Array, Body] | None:
    """The longest of the level pushes, within the uncertainty, that the body's overlaps call for."""
    ways = [(one.level_way_out(), one.other) for one in overlaps(body, others)]
    ways = [(way, other) for way, other in ways if 0 < math.hypot(*way) <= math.sqrt(2) * survey.play(body, other)]
    if not ways:
        return None
    way, other = max(ways, key=lambda pair: math.hypot(*pair[0]))
    return way * (1 + GAP / math.hypot(*way)), other


def _stops(body: Body) -> list[Body]:
    assert body.joint
    return [replace(body, joint=replace(body.joint, value=value)) for value in np.linspace(0, body.joint.open, STOPS)]


def _deepest(stops: Iterable[Body], others: Sequence[Body], beyond: float) -> Overlap | None:
    return max((one for stop in stops for one in overlaps(stop, others, beyond)), key=lambda o: o.depth, default=None)


def _is_contents(other: Body, drawer: Body) -> bool:
    (low, high), (inner_low, inner_high) = bounds(drawer)[:, :2], bounds(other)[:, :2]
    return bool((low <= inner_low).all() and (inner_high <= high).all())


def _squared(body: Body, housing: Body) -> Body:
    """Turned about the vertical until its sides are parallel to the housing's, if they nearly are."""
    own, other = (pose[:2, np.abs(pose[2, :3]).argmin()] for pose in (body.pose, housing.pose))
    angle = math.remainder(math.atan2(other[1], other[0]) - math.atan2(own[1], own[0]), math.pi / 2)
    return turned(body, UP, angle) if abs(angle) <= MOST_LEAN else body
