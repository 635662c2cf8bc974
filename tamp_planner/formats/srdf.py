"""What an SRDF says about a robot: pairs never to check, named states, passive joints and a planar base."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tamp_planner.formats.xml_file import Element, parse_xml


@dataclass(frozen=True, eq=False)
class Srdf:
    disabled_pairs: frozenset[frozenset[str]] = frozenset()
    states: tuple[tuple[str, Mapping[str, float]], ...] = ()  # name and joint values; groups may share a name
    passive_joints: frozenset[str] = frozenset()
    planar_frame: str | None = None  # the odometry frame, if a planar virtual joint says that the base drives


def parse_srdf(text: str, origin: str) -> Srdf:
    robot = parse_xml(text, origin)
    if robot.tag != "robot" or robot.all("joint"):
        raise robot.error("is not an SRDF: expected <robot> with groups and <disable_collisions>")
    planar = [joint for joint in robot.all("virtual_joint") if joint.attribute("type").lower() == "planar"]
    return Srdf(
        disabled_pairs=_pairs(robot, "disable_collisions") - _pairs(robot, "enable_collisions"),
        states=tuple((state.attribute("name"), _values(state)) for state in robot.all("group_state")),
        passive_joints=frozenset(joint.attribute("name") for joint in robot.all("passive_joint")),
        planar_frame=planar[0].attribute("parent_frame").lstrip("/") if planar else None,
    )


def _pairs(robot: Element, tag: str) -> frozenset[frozenset[str]]:
    return frozenset(frozenset((pair.attribute("link1"), pair.attribute("link2"))) for pair in robot.all(tag))


def _values(state: Element) -> dict[str, float]:
    """A virtual joint's state has several numbers, and is left out."""
    single = [joint for joint in state.all("joint") if len(joint.attribute("value").split()) == 1]
    return {joint.attribute("name"): joint.number("value") for joint in single}
