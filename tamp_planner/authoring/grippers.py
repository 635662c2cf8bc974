"""Finding the two-finger grippers of a URDF, by moving their joints and watching the fingers."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from tamp_planner.formats.robot_tree import resting_value, settle
from tamp_planner.formats.urdf import Urdf
from tamp_planner.model.pose import Array, Vector, inverse
from tamp_planner.model.robot import Joint, Mimic, ParallelGripper, Robot

_FINGER_WORDS = re.compile(r"grip|finger|jaw|knuckle|claw|hand", re.IGNORECASE)
_SAMPLES = 41
_LEAST_TRAVEL = 0.005
_AXIS_SNAP = math.cos(math.radians(25))


def free_joints(urdf: Urdf) -> list[Joint]:
    """The joints that a controller could drive."""
    joints = urdf.joints.values()
    return [joint for joint in joints if joint.kind != "fixed" and not joint.mimic and joint.lower < joint.upper]


def finger_joints(urdf: Urdf, named: Collection[str]) -> list[Joint]:
    """The `named` joints, or else those that sound like fingers and carry no others, or that lead two branches."""
    free = [joint for joint in free_joints(urdf) if math.isfinite(joint.lower)]
    if named:
        return [joint for joint in free if joint.name in named]
    carriers = {name for joint in free_joints(urdf) for name in urdf.chain(joint.parent)}
    followers = [joint for joint in urdf.joints.values() if joint.mimic]
    passive = {joint.name for joint in free if {each.name for each in followers} & set(urdf.chain(joint.parent))}

    def is_finger(joint: Joint) -> bool:
        leads = any(
            each.mimic and each.mimic.leader == joint.name and each.parent == joint.parent for each in followers
        )
        return joint.name not in carriers and (leads or bool(_FINGER_WORDS.search(f"{joint.name} {joint.child}")))

    return [joint for joint in free if joint.name not in passive and is_finger(joint)]


def twin_fingers(fingers: list[Joint]) -> dict[str, Mimic]:
    """Where a hand's two fingers have a motor each, the second is to mirror the first."""
    mimics = {}
    for hand in dict.fromkeys(joint.parent for joint in fingers):
        if len(twins := [joint for joint in fingers if joint.parent == hand]) == 2:
            first, second = twins
            mimics[second.name] = Mimic(first.name, _mirroring(first, second))
    return mimics


def measure_gripper(urdf: Urdf, joint: Joint) -> ParallelGripper | None:
    """None if the joint moves no two links towards each other."""
    robot = _driven_by(urdf, [joint])
    hand = _hand(robot, urdf, joint)
    values = np.linspace(joint.lower, joint.upper, _SAMPLES)
    points = _points(robot, urdf, hand, {joint.name: values})
    centres = {link: (own.min(axis=1) + own.max(axis=1)) / 2 for link, own in points.items()}
    if not (tips := _tips(centres)):
        return None
    apart = centres[tips[1]] - centres[tips[0]]
    distances = np.linalg.norm(apart, axis=1)
    widest = int(distances.argmax())
    narrowest = int(distances.argmin())
    near_closed = narrowest + round((widest - narrowest) / 4)
    closing = _snapped(apart[near_closed] - apart[narrowest])
    middle = (centres[tips[0]] + centres[tips[1]])[narrowest] / 2
    approach = _snapped(middle - (middle @ closing) * closing)
    closing = _snapped(closing - (closing @ approach) * approach)
    gaps = (points[tips[1]] @ closing).min(axis=1) - (points[tips[0]] @ closing).max(axis=1)
    way = range(widest, narrowest, 1 if narrowest > widest else -1)
    closed = next((index for index in way if gaps[index] <= 0 < gaps[widest]), narrowest)
    return ParallelGripper(joint.name, hand, _vector(approach), _vector(closing), tips, values[widest], values[closed])


def _driven_by(urdf: Urdf, joints: list[Joint]) -> Robot:
    home = {joint.name: resting_value(joint) for joint in joints}
    return Robot(urdf.name, urdf.root, urdf.links, settle(urdf.joints, home, {}), tuple(home), home, ())


def _mirroring(first: Joint, second: Joint) -> float:
    if (first.lower + first.upper) * (second.lower + second.upper):
        return math.copysign(1.0, (first.lower + first.upper) * (second.lower + second.upper))
    one, other = (joint.origin[:3, :3] @ joint.axis for joint in (first, second))
    return -math.copysign(1.0, one @ other)


def _hand(robot: Robot, urdf: Urdf, joint: Joint) -> str:
    """The last link that all the fingers hang from."""
    moving = [each for each in robot.joints.values() if each.kind != "fixed"]
    shared = set.intersection(*(set(urdf.chain(each.parent)) for each in moving))
    return next((urdf.joints[name].child for name in reversed(urdf.chain(joint.parent)) if name in shared), urdf.root)


def _points(robot: Robot, urdf: Urdf, hand: str, values: dict[str, Array]) -> dict[str, Array]:
    """The outline of the hand and of each link beyond it, in the hand's frame, at each of the values."""
    poses = robot.link_poses(values)
    points = {}
    for link, parts in urdf.links.items():
        if parts and (link == hand or hand in (urdf.joints[name].parent for name in urdf.chain(link))):
            placed = np.broadcast_to(inverse(poses[hand]) @ poses[link], (_SAMPLES, 4, 4))
            outline = np.vstack([part.outline() for part in parts])
            points[link] = outline @ placed[:, :3, :3].swapaxes(1, 2) + placed[:, None, :3, 3]
    return points


def _tips(centres: dict[str, Array]) -> tuple[str, str] | None:
    """Of the pairs whose distance changes nearly the most, the one farthest out."""
    travel = {
        pair: float(np.ptp(np.linalg.norm(centres[pair[0]] - centres[pair[1]], axis=1)))
        for pair in itertools.combinations(centres, 2)
    }
    most = max(travel.values(), default=0.0)
    if most < _LEAST_TRAVEL:
        return None
    opposed = [pair for pair in travel if travel[pair] >= 0.6 * most]
    return max(opposed, key=lambda pair: sum(float(np.linalg.norm(centres[link], axis=1).mean()) for link in pair))


def _snapped(direction: Array) -> Array:
    """The unit vector, or the axis that it nearly is."""
    unit = direction / (np.linalg.norm(direction) or 1.0)
    return np.round(unit) if np.abs(unit).max() > _AXIS_SNAP else unit


def _vector(array: Array) -> Vector:
    x, y, z = array.tolist()
    return x, y, z


def with_mimics(urdf: Urdf, mimics: dict[str, Mimic]) -> Urdf:
    changed = {name: replace(urdf.joints[name], mimic=mimic) for name, mimic in mimics.items()}
    return replace(urdf, joints={**urdf.joints, **changed})
