"""From a URDF's tree to the one that is planned on: a driving base is added, and what nothing drives is fixed."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from tamp_planner.formats.urdf import Urdf
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import identity, rotation, slide
from tamp_planner.model.robot import BASE_JOINTS, Joint, Mimic


def with_base(urdf: Urdf, frame: str) -> Urdf:
    """The tree hung from the odometry frame by the three base joints, in place of any that it had."""
    root, links, joints = urdf.root, dict(urdf.links), dict(urdf.joints)
    while not links[root] and (root in (frame, "world") or joints.keys() & BASE_JOINTS):
        below = [joint for joint in joints.values() if joint.parent == root]
        if len(below) != 1:
            break
        del links[root], joints[below[0].name]
        root = below[0].child
    x, y, yaw = BASE_JOINTS
    base = (
        Joint(x, "prismatic", frame, f"{x}_link", identity(), (1.0, 0.0, 0.0)),
        Joint(y, "prismatic", f"{x}_link", f"{y}_link", identity(), (0.0, 1.0, 0.0)),
        Joint(yaw, "continuous", f"{y}_link", root, identity()),
    )
    for joint in base:
        if joint.name in joints or joint.parent in links:
            raise InvalidRequest(f"the URDF already uses '{joint.name}' or '{joint.parent}', which the base needs")
    links = {**{joint.parent: () for joint in base}, **links}
    return replace(urdf, root=frame, links=links, joints={joint.name: joint for joint in base} | joints)


def resting_value(joint: Joint) -> float:
    """Zero, or the nearest to it that the joint can be."""
    return min(max(0.0, joint.lower), joint.upper)


def settle(joints: Mapping[str, Joint], driven: Collection[str], locked: Mapping[str, float]) -> dict[str, Joint]:
    """Make each mimic joint follow a driven joint directly, and fix the others at their `locked` or resting value."""
    settled = {}
    for name, joint in joints.items():
        follows = _leader(joints, name, driven)
        if joint.kind == "fixed" or name in driven:
            settled[name] = replace(joint, mimic=None)
        elif follows.leader in driven:
            settled[name] = replace(joint, mimic=follows)
        else:
            leading = locked.get(follows.leader, resting_value(joints[follows.leader]))
            value = follows.multiplier * leading + follows.offset
            motion = (slide if joint.kind == "prismatic" else rotation)(joint.axis, value)
            settled[name] = Joint(name, "fixed", joint.parent, joint.child, joint.origin @ motion)
    return settled


def _leader(joints: Mapping[str, Joint], name: str, driven: Collection[str]) -> Mimic:
    chain = Mimic(name)
    for _ in joints:
        step = joints[chain.leader].mimic
        if step is None or chain.leader in driven:
            return chain
        chain = Mimic(step.leader, chain.multiplier * step.multiplier, chain.multiplier * step.offset + chain.offset)
    raise InvalidRequest(f"the URDF's mimic joints form a loop through '{name}'")
