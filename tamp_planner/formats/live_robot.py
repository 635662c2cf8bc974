"""A running robot's own description, completed by a robot file."""

from __future__ import annotations

import functools
import itertools
from dataclasses import replace

from tamp_planner.formats.files import read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.robot_file import (
    SHIPPED_ROBOTS,
    build_robot,
    find_robot_file,
    load_robot,
    robot_fields,
    robot_folder,
)
from tamp_planner.formats.srdf import Srdf, parse_srdf
from tamp_planner.formats.urdf import parse_urdf
from tamp_planner.formats.xml_file import parse_xml
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS, Robot
from tamp_planner.model.shapes import Part

ORIGIN = "robot_description"


@functools.lru_cache(maxsize=4)
def robot_from_description(urdf_text: str, srdf_text: str | None = None, robot: str = "") -> Robot:
    """Kinematics, limits and shapes come from the URDF; arms, home and controllers from the robot file `robot`.

    With no `robot`, a shipped one is recognised by its joints. A link whose meshes are not on this machine takes its
    shapes from the robot file's own model.
    """
    path = find_robot_file(robot or _recognise(urdf_text), Folder(), "robot")
    known = load_robot(robot or path.stem)
    if urdf_text == known.description and not srdf_text:
        return known

    def stand_in(link: str, error: InvalidRequest) -> tuple[Part, ...]:
        if not known.links.get(link):
            raise error
        return known.links[link]

    fields = robot_fields(read_text(path), path)
    urdf = parse_urdf(urdf_text, ORIGIN, mesh_folder(robot or path.stem), stand_in)
    srdf = parse_srdf(srdf_text, f"{ORIGIN}_semantic") if srdf_text else Srdf()
    try:
        live = build_robot(fields, urdf, srdf)
    except InvalidRequest as error:
        raise InvalidRequest(f"{ORIGIN} does not fit the robot file: {error}") from None
    live = replace(live, listed_links=known.listed_links.intersection(live.links))
    return replace(live, disabled_pairs=_disabled_pairs(live, known))


def mesh_folder(robot: str) -> Folder:
    """Where the meshes that a robot file's URDF names are looked for."""
    path = find_robot_file(robot, Folder(), "robot")
    fields = robot_fields(read_text(path), path)
    folder = robot_folder(fields, Folder().beside(path))
    return folder.beside(folder.find(fields["urdf"].text(), path))


def _recognise(urdf_text: str) -> str:
    joints = {joint.attribute("name") for joint in parse_xml(urdf_text, ORIGIN).all("joint")}
    for name in SHIPPED_ROBOTS:
        if joints.union(BASE_JOINTS).issuperset(load_robot(name).driven):
            return name
    raise InvalidRequest(
        f"{ORIGIN} is none of {', '.join(SHIPPED_ROBOTS)}: write a robot file with `tamp robot init`, and name it"
    )


def _disabled_pairs(live: Robot, known: Robot) -> frozenset[frozenset[str]]:
    """A link that the robot file does not know, such as a wheel or a camera, is treated as the link that bears it."""
    bearer = {live.root: live.root}
    for joint in live.joints.values():
        borne = joint.kind == "fixed" and not known.links.get(joint.child)
        bearer[joint.child] = bearer[joint.parent] if borne else joint.child
    solid = [link for link, parts in live.links.items() if parts]
    pairs = set()
    for one, other in itertools.combinations(solid, 2):
        pair, bearers = frozenset((one, other)), frozenset((bearer[one], bearer[other]))
        by_srdf = pair in live.disabled_pairs and not live.insists_on_checking(pair)
        if len(bearers) == 1 or bearers in known.disabled_pairs or by_srdf:
            pairs.add(pair)
    return frozenset(pairs)
