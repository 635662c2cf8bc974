"""Bringing a scene's bodies to rest, from the floor up."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.geometry.support import bears, bounds, foot
from tamp_planner.model.pose import Array
from tamp_planner.model.scene import Body
from tamp_planner.settling.adjustment import Adjustment, movement
from tamp_planner.settling.overlaps import EXACT, obstacles_to, overlaps
from tamp_planner.settling.parting import housed, part_sideways
from tamp_planner.settling.plumb_lines import UP, spans
from tamp_planner.settling.resting import AT_REST, at_rest, straightened
from tamp_planner.settling.survey import Survey, middle_of, shifted

FLOOR_WIDTH = 1.0  # m each way, from which a flat body at the floor's level is a part of the floor
MUCH_WIDER = 4.0  # of two bodies at one level, one that covers this many times the other's area is the lower


def settle_bodies(survey: Survey, places: Mapping[str, Sequence[str]]) -> list[Adjustment]:
    """Change the survey's bodies. `places` are, for each movable body, the names of where it may be asked to go."""
    measured, stacking = dict(survey.bodies), _Stacking(survey)
    stacking.rest(_handled(survey, places))
    movables = [name for name in stacking.order if survey.bodies[name].movable]
    if pushed := part_sideways(survey, movables):
        stacking.rest_again()
    for name in movables:
        if survey.bodies[name] is not measured[name] and _is_worse(survey, measured[name], measured):
            survey.put(measured[name])
    causes = pushed | stacking.fouled
    adjustments = [
        movement(name, old.pose, new.pose, middle_of(old), stacking.supports.get(name, ""), causes.get(name, ""))
        for name in stacking.order
        if (old := measured[name]) is not (new := survey.bodies[name])
    ]
    for name in stacking.contents():
        survey.put(replace(with_convex_parts(survey.bodies[name]), rides=True))
    return adjustments


def _handled(survey: Survey, places: Mapping[str, Sequence[str]]) -> list[str]:
    """The bodies that move or are places, and what may touch those that move."""
    scene = survey.task.scene
    moving = [survey.bodies[name] for name in survey.solids if survey.bodies[name].can_move]
    names = [body.name for body in moving] + [region.parent for region in scene.regions.values()]
    for body in moving:
        names += [other.name for other in survey.near(body, 2 * survey.uncertainty(body))]
    for name, wanted in places.items():
        body = survey.bodies[name]
        names += wanted
        for pose in (scene.poses[place] for place in wanted if place in scene.poses):
            names += [other.name for other in survey.near(body, 2 * survey.uncertainty(body), bounds(body, pose))]
    return [name for name in dict.fromkeys(names) if name in survey]


def _is_worse(survey: Survey, measured: Body, all_measured: Mapping[str, Body]) -> bool:
    """Whether settling has put a body that was free into another, as it would a bowl that is nested in a bowl."""
    body = survey.bodies[measured.name]
    entered = [one.other for one in overlaps(body, obstacles_to(survey, body))]
    return bool(entered) and not any(overlaps(measured, [*entered, *(all_measured[one.name] for one in entered)]))


class _Stacking:
    """Each body comes to rest after all that may be under it."""

    def __init__(self, survey: Survey):
        self._survey = survey
        self.order: list[str] = []
        self.supports: dict[str, str] = {}
        self.fouled: dict[str, str] = {}  # for a drawer or door, what it has been moved out of
        self._floors = set(self._lay_floors())

    def rest(self, names: Sequence[str]) -> None:
        survey, seen = self._survey, set(self._floors)
        self.order += sorted(self._floors)
        stack = [(name, False) for name in sorted(names, key=lambda name: -bounds(survey.bodies[name])[0, 2])]
        while stack:
            name, ready = stack.pop()
            if ready:
                self._rest(survey.bodies[name])
                self.order.append(name)
            elif name not in seen:
                seen.add(name)
                stack += [(name, True), *((other.name, False) for other in self._before(survey.bodies[name]))]

    def rest_again(self) -> None:
        for name in self.order:
            if self._survey.bodies[name].movable:
                self._rest(self._survey.bodies[name])

    def contents(self) -> Iterator[str]:
        """The bodies that are not movable, but lie in a drawer or on something that does."""
        bodies = self._survey.bodies
        carriers = {name for name in self.order if bodies[name].joint}
        for name in self.order if carriers else ():
            body, support = bodies[name], self.supports.get(name)
            if support in carriers and bears(bodies[support], bodies[support].present_pose, foot(bounds(body))):
                carriers.add(name)
                if not body.can_move:
                    yield name

    def _rest(self, body: Body) -> None:
        survey = self._survey
        if body.joint:
            body, fouled = housed(survey, straightened(survey, body, UP))
            self.fouled[body.name] = fouled
        else:
            body, bearing = at_rest(survey, body, self._under(body))
            self.supports[body.name] = bearing.support if bearing else ""
        survey.put(body)

    def _before(self, body: Body) -> list[Body]:
        if body.joint:
            near = self._survey.near(body, 2 * self._survey.uncertainty(body), bounds(body, body.pose))
            return [other for other in near if not other.can_move and _area(other) >= _area(body) / MUCH_WIDER]
        return self._under(body)

    def _under(self, body: Body) -> list[Body]:
        """The bodies on which this one may rest. Thin bodies are measured in any order, so heights alone do not say."""
        (low, high), reach = bounds(body), 3 * self._survey.uncertainty(body) + AT_REST
        around = self._survey.meeting(low - reach * UP, np.append(high[:2], low[2] + reach))
        return [
            other
            for other in around
            if other.name != body.name
            and (bounds(other)[0, 2] < low[2] - reach or other.name in self._floors or _is_lower(other, body, reach))
            and not (other.joint and not body.movable and _area(body) > _area(other))
        ]

    def _lay_floors(self) -> Iterator[str]:
        """Put at z = 0 the faces on which the robot stands, and yield their bodies."""
        survey, task = self._survey, self._survey.task
        base = np.array([task.start.get("odom_x", 0.0), task.start.get("odom_y", 0.0), 0.0])
        widest = max([task.uncertainty, *(body.uncertainty or 0.0 for body in survey.bodies.values())])
        reach = np.array([1e6 * task.robot.mobile, 1e6 * task.robot.mobile, widest])
        for body in survey.meeting(base - reach, base + reach):
            if not body.can_move and _may_be_floor(survey, body, base):
                level = straightened(survey, body, UP)
                height = _floor_height(survey, level, base)
                # A fixed robot may well be mounted above its table.
                if height is not None and (task.robot.mobile or height > AT_REST or level is not body):
                    sunk = height if task.robot.mobile else max(height, 0.0)
                    survey.put(shifted(level, -sunk * UP) if abs(sunk) > AT_REST or level is not body else body)
                    yield body.name


def _may_be_floor(survey: Survey, body: Body, base: Array) -> bool:
    low, high = bounds(body)[:, :2]
    under_base = (low <= base[:2]).all() and (base[:2] <= high).all()
    return bool(under_base or (survey.task.robot.mobile and (high - low).min() >= FLOOR_WIDTH))


def _floor_height(survey: Survey, body: Body, base: Array) -> float | None:
    """Of the body's face under the robot; or of its top, if it is wide and all of it is at the floor's level."""
    box, error = bounds(body), survey.uncertainty(body)
    heights = [span.top for span in spans(body, base[None, :2]) if span.normal is not None]
    if np.ptp(box[:, :2], axis=0).min() >= FLOOR_WIDTH:
        heights.append(box[1, 2])
    return max((height for height in heights if abs(height) <= error), default=None)


def _area(body: Body) -> float:
    return float(np.ptp(bounds(body)[:, :2], axis=0).prod())


def _is_lower(one: Body, other: Body, reach: float) -> bool:
    """Of two bodies whose undersides are near one level. A much wider one is lower if the other could stand on it."""
    narrow, wide = sorted((one, other), key=_area)
    if _area(wide) >= MUCH_WIDER * _area(narrow) and abs(bounds(narrow)[1, 2] - bounds(wide)[0, 2]) > EXACT:
        point = foot(bounds(narrow))
        if any(abs(span.top - point[2]) <= reach for span in spans(wide, point[None, :2])):
            return one is wide
    return bool(bounds(one)[:, 2].sum() < bounds(other)[:, 2].sum())
