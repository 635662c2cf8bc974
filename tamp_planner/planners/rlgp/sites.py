"""Where the tool has to go for an action, as far as can be said before any grasp or placement is chosen."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.support import bounds
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, Pose, Vector, apply, inverse, translation
from tamp_planner.planners.rlgp.guide import Guide, site_at
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.symbolic.task import GroundAction, SkillCall

HAND_HEIGHT = 0.08  # m above a surface, where a hand has room however it is turned
EDGE_DISTANCE = 0.15  # m
MOST_TRIED = 4
SMALL_FACE = 0.5  # m: along a side no longer than this, the middle stands for every spot


class Whereabouts(NamedTuple):
    """The site of the tool and of each body that has been set down, and the drawers and doors that have moved."""

    tool: Vector
    placed: Mapping[str, Vector]
    opened: Mapping[str, bool]


class Visit(NamedTuple):
    sites: tuple[Vector, ...]
    after: Whereabouts


class Sites:
    def __init__(self, samplers: Samplers, guide: Guide):
        self._context = context = samplers.context
        self._guide, self._placements = guide, samplers.placements
        self.start = Whereabouts(guide.origin, {}, {})
        mode = context.start_mode
        self.drawers = {
            context.bodies[rider].name: context.bodies[drawer].name
            for drawer in mode.joint_values
            for rider in context.riders(mode, drawer)
        }
        self._shut_in: dict[Vector, bool] = {}
        self._at_body, self._at_handle = cache(self._find_body), cache(self._find_handle)
        self._at_destination = cache(self._find_destination)

    def reaches(self, site: Vector) -> bool:
        return not self._shut_in.get(site) and self._guide.reaches(site)

    def visit(self, now: Whereabouts, action: GroundAction) -> Visit:
        sites = []
        for call in action.skills:
            for site in self._sites_of(now, call):
                sites.append(site)
                now = now._replace(tool=site)
            if call.destination:
                now = now._replace(placed={**now.placed, call.args[0]: now.tool})
            elif call.joint_state:
                now = now._replace(opened={**now.opened, call.args[0]: call.joint_state == "open"})
        return Visit(tuple(sites), now)

    def _sites_of(self, now: Whereabouts, call: SkillCall) -> tuple[Vector, ...]:
        """Empty for a skill of which it is not known where it takes the tool."""
        if call.destination:
            support = call.destination.support
            if support in now.placed:
                return (now.placed[support],)
            return (self._at_destination(call.destination, now.opened.get(support), now.tool),)
        if call.takes:
            name = call.args[0]
            return (now.placed.get(name) or self._at_body(name, now.opened.get(self.drawers.get(name, ""))),)
        if call.joint_state:
            name = call.args[0]
            return self._at_handle(name, now.opened.get(name)), self._at_handle(name, call.joint_state == "open")
        return ()

    def _pose(self, name: str, opened: bool | None) -> Pose:
        body = self._context.scene.bodies[name]
        if body.joint and opened is not None:
            return body.pose @ body.joint.motion(opened * body.joint.open)
        return body.present_pose

    def _find_handle(self, name: str, opened: bool | None) -> Vector:
        joint = self._context.scene.bodies[name].joint
        assert joint
        return site_at(apply(self._pose(name, opened), joint.handle))

    def _find_body(self, name: str, opened: bool | None) -> Vector:
        body, drawer = self._context.scene.bodies[name], self.drawers.get(name)
        ride = self._pose(drawer, opened) @ inverse(self._pose(drawer, None)) if drawer else np.eye(4)
        low, high = bounds(body, ride @ body.pose)
        middle = (low + high) / 2
        heights = max(middle[2], low[2] + HAND_HEIGHT), high[2], middle[2]
        return self._first_reached([np.r_[middle[:2], z] for z in heights], bool(drawer) and opened is None)

    def _find_destination(self, destination: Destination, opened: bool | None, coming_from: Vector) -> Vector:
        """The nearest spot of the surface, or else one by an edge."""
        context = self._context
        if destination.pose:
            return site_at(context.scene.poses[destination.pose][:3, 3] + (0, 0, HAND_HEIGHT / 2))
        carrier = self._pose(context.bodies[self._placements.carrier(destination)].name, opened)
        spots = []
        for face in self._placements.faces(context.start_mode, destination)[:2]:
            frame = carrier @ face.pose @ translation((0, 0, HAND_HEIGHT))
            play = np.array([side / 2 - EDGE_DISTANCE if side > SMALL_FACE else 0.0 for side in (*face.size, 0)])
            x, y, _ = np.clip(apply(inverse(frame), coming_from), -play, play)
            spots += list(
                apply(frame, [(x, y, 0), (play[0], y, 0), (-play[0], y, 0), (x, play[1], 0), (x, -play[1], 0)])
            )
        spots.sort(key=lambda spot: float(np.linalg.norm(spot - coming_from)))
        in_drawer = bool(context.scene.bodies[destination.support].joint) and opened is None
        return self._first_reached(spots or [carrier[:3, 3]], in_drawer)

    def _first_reached(self, positions: Iterable[Array], in_drawer: bool) -> Vector:
        """`in_drawer`: they are on or in a drawer or door that has not moved yet."""
        sites = list(dict.fromkeys(map(site_at, positions)))[:MOST_TRIED]
        for site in sites if in_drawer else ():
            if site not in self._shut_in:
                self._shut_in[site] = self._guide.is_shut_in(site)
        return next(filter(self.reaches, sites), sites[0])
