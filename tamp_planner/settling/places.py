"""Moving regions and named poses onto the surfaces that they are meant to be on."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.support import bounds
from tamp_planner.geometry.surfaces import Face
from tamp_planner.model.pose import Pose, apply, inverse, rotation, translation
from tamp_planner.model.scene import Body, Region
from tamp_planner.settling.adjustment import Adjustment, movement
from tamp_planner.settling.parting import parted_from
from tamp_planner.settling.plumb_lines import UP
from tamp_planner.settling.resting import AT_REST, FLUSH, MOST_LEAN, Bearing, at_rest, bearings
from tamp_planner.settling.survey import Survey, middle_of


def settle_regions(survey: Survey) -> tuple[dict[str, Region], list[Adjustment]]:
    regions, adjustments = dict(survey.task.scene.regions), []
    for region in regions.values():
        parent = survey.bodies[region.parent]
        frame = parent.present_pose @ region.pose
        if parent.name in survey and (bearing := _surface_of(survey, region, frame)):
            turn = np.cross(frame[:3, 2], bearing.normal)
            sine, reach = math.hypot(*turn), max(region.size) / 2
            leans = sine <= MOST_LEAN and AT_REST < sine * reach <= 2 * survey.uncertainty(parent)
            if leans or abs(bearing.gap) > AT_REST:
                moved = translation(-bearing.gap * UP) @ frame
                if leans:
                    moved[:3, :3] = rotation(turn / sine, math.asin(sine))[:3, :3] @ frame[:3, :3]
                regions[region.name] = replace(region, pose=inverse(parent.present_pose) @ moved)
                adjustments.append(movement(region.name, frame, moved, np.zeros(3), bearing.support))
    return regions, adjustments


def _surface_of(survey: Survey, region: Region, frame: Pose) -> Bearing | None:
    """The face that the region lies on; or else the one under most of it."""
    parent = survey.bodies[region.parent]
    centre = frame[None, :3, 3]
    own = bearings(survey, parent, centre, [parent])[0]
    if own and abs(own.gap) <= FLUSH:
        return own
    points = np.vstack([centre, apply(frame, Face(np.eye(4), region.size).corners() / 2)])
    around = survey.near(parent, 2 * survey.uncertainty(parent), np.array([points.min(axis=0), points.max(axis=0)]))
    fixed = [parent, *(other for other in around if not other.can_move)]
    found = sorted(filter(None, bearings(survey, parent, points, fixed)), key=lambda bearing: bearing.gap)
    return found[len(found) // 2] if 2 * len(found) > len(points) else None


def settle_named_poses(survey: Survey, places: Mapping[str, Sequence[str]]) -> tuple[dict[str, Pose], list[Adjustment]]:
    """A pose is moved as the bodies that may be asked to stand there would be, if they agree."""
    poses, adjustments = dict(survey.task.scene.poses), []
    guests = defaultdict(list)
    for name, wanted in places.items():
        for place in (place for place in wanted if place in poses):
            guests[place].append(survey.bodies[name])
    later = [stop for name in survey.solids for stop in _shut_and_open(survey.bodies[name])] if guests else []
    for name in sorted(guests, key=lambda name: poses[name][2, 3]):
        alike = {np.round(bounds(body, poses[name]), 4).tobytes(): body for body in guests[name]}
        stood = [_standing(survey, replace(body, pose=poses[name]), later) for body in alike.values()]
        body, support, cause = stood[0]
        if body.pose is not poses[name] and all(np.allclose(body.pose, one.pose, atol=FLUSH) for one, _, _ in stood):
            adjustments.append(movement(name, poses[name], body.pose, middle_of(body), support, cause))
            poses[name] = body.pose
        later += [replace(guest, pose=poses[name]) for guest in alike.values()]
    return poses, adjustments


def _standing(survey: Survey, body: Body, later: Sequence[Body]) -> tuple[Body, str, str]:
    """The body at rest, its support, and what it has made way for. What can move may or may not be there by then."""
    reach = 3 * survey.uncertainty(body)
    around, (low, high) = survey.near(body, reach), bounds(body)
    fixed = [other for other in around if not other.can_move]
    passing = [other for other in around if other.can_move]
    passing += [
        other
        for other in later
        if other.name != body.name and (bounds(other)[0] <= high).all() and (bounds(other)[1] >= low - reach).all()
    ]
    ways = [at_rest(survey, body, [*fixed, *extra]) for extra in ([], *([other] for other in passing))]
    rested, bearing = min(ways, key=lambda way: abs(way[1].gap) if way[1] else math.inf)
    if bearing is None:
        return body, "", ""
    parted, cause = parted_from(survey, rested, [other for other in fixed if not survey.may_touch(body, other)])
    return parted, bearing.support, cause


def _shut_and_open(body: Body) -> list[Body]:
    joint = body.joint
    return [replace(body, joint=replace(joint, value=value)) for value in (0.0, joint.open)] if joint else []
