"""The robot file: what a URDF leaves unsaid about arms, grippers, home, limits and controllers."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from tamp_planner.formats.braking import within_braking
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.files import PathLike, read_text
from tamp_planner.formats.folders import Folder, shipped_folder
from tamp_planner.formats.node import MILLIMETRE_ADVICE, Node, entries_of
from tamp_planner.formats.robot_tree import resting_value, settle, with_base
from tamp_planner.formats.srdf import Srdf, parse_srdf
from tamp_planner.formats.urdf import Urdf, parse_urdf
from tamp_planner.formats.xacro_file import read_description
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.robot import (
    BASE_JOINTS,
    DRIVER_EFFORTS,
    Arm,
    Controller,
    Gripper,
    Joint,
    Mimic,
    ParallelGripper,
    Robot,
    SuctionCup,
)

SHIPPED_ROBOTS = ("hsr", "panda", "fr3", "pr2")
CONTROLLER_KINDS = ("FollowJointTrajectory", "GripperCommand", "ParallelGripperCommand", "Twist")
VACUUM_KINDS = ("SetBool", "GripperCommand", "ParallelGripperCommand")
DEFAULT_VELOCITY = 0.5
DEFAULT_ACCELERATION = 1.0
LARGEST_CUP = 2.0  # m
_FILE_KEYS = ("urdf", "srdf", "xacro_args", "packages")
_KEYS = ("name", *_FILE_KEYS, "base", "arms", "home", "locked", "mimic", "limits", "controllers", "disabled_pairs")
_GRIPPER_KEYS = ("joint", "link", "approach", "closing", "tips", "open", "closed")


def load_robot(name_or_path: PathLike, folder: Folder | None = None, where: str = "robot") -> Robot:
    """A shipped robot, or the one in a robot file. The same object comes back while its files are unchanged."""
    if fold(str(name_or_path)) in SHIPPED_ROBOTS:
        return _shipped(fold(str(name_or_path)))
    folder = folder or Folder()
    path = find_robot_file(name_or_path, folder, where)
    text = read_text(path)
    fields = robot_fields(text, path)
    folder = robot_folder(fields, folder.beside(path))
    descriptions = tuple(_text_and_path(fields, key, folder) for key in ("urdf", "srdf"))
    return _built(text, path.resolve(), folder.allowed, descriptions)


def find_robot_file(name_or_path: PathLike, folder: Folder, where: str) -> Path:
    name = str(name_or_path)
    if fold(name) in SHIPPED_ROBOTS or not (os.path.splitext(name)[1] or os.path.dirname(name)):
        try:
            return shipped_folder() / "config" / f"{resolve(name, SHIPPED_ROBOTS, 'robot', where)}.yaml"
        except InvalidRequest as error:
            raise InvalidRequest(f"{error}, or the path of a robot file") from None
    return folder.find(name, where)


def robot_fields(text: str, path: Path) -> dict[str, Node]:
    return parse_document(text, str(path)).fields(_KEYS, required=("urdf", "arms"))


def robot_folder(fields: Mapping[str, Node], folder: Folder) -> Folder:
    packages = entries_of(fields, "packages")
    paths = {name: folder.bases[0] / os.path.expanduser(node.text()) for name, node in packages.items()}
    return replace(folder, packages=paths)


def _text_and_path(fields: Mapping[str, Node], key: str, folder: Folder) -> tuple[str, str] | None:
    """Of the `urdf` or the `srdf`, with xacro expanded."""
    if key not in fields:
        return None
    path = folder.find(fields[key].text(), fields[key].where)
    arguments = {name: node.text() for name, node in entries_of(fields, "xacro_args").items()}
    return read_description(path, folder, arguments), str(path)


@functools.cache
def _shipped(name: str) -> Robot:
    return load_robot(shipped_folder() / "config" / f"{name}.yaml")


@functools.lru_cache(maxsize=16)
def _built(text: str, path: Path, allowed: tuple[Path, ...] | None, descriptions: tuple[Any, Any]) -> Robot:
    fields = robot_fields(text, path)
    (urdf_text, urdf_path), srdf = descriptions
    folder = robot_folder(fields, Folder(allowed=allowed).beside(path)).beside(urdf_path)
    return build_robot(fields, parse_urdf(urdf_text, urdf_path, folder), parse_srdf(*srdf) if srdf else Srdf())


def build_robot(fields: Mapping[str, Node], urdf: Urdf, srdf: Srdf) -> Robot:
    base = (
        {key: node.text() for key, node in fields["base"].fields(("frame", "kind")).items()} if "base" in fields else {}
    )
    if "base" in fields:
        urdf = with_base(urdf, base.get("frame", "odom"))
    movable = {name: joint for name, joint in urdf.joints.items() if joint.kind != "fixed"}
    for name, node in fields["limits"].named(movable, "joint").items() if "limits" in fields else ():
        movable[name] = _limited(movable[name], node)
    for name, node in fields["mimic"].named(movable, "joint").items() if "mimic" in fields else ():
        movable[name] = replace(movable[name], mimic=_mimic(node, movable))
    arms = tuple(_arm(name, node, urdf, movable) for name, node in fields["arms"].entries().items())
    if not arms:
        raise fields["arms"].error("a robot needs an arm")
    cups = [arm.gripper for arm in arms if isinstance(arm.gripper, SuctionCup)]
    controllers = tuple(
        _vacuum(name, node, cups) if node.get("link").value else _controller(name, node, movable)
        for name, node in entries_of(fields, "controllers").items()
    )
    home, locked = (_joint_values(fields.get(key), movable) for key in ("home", "locked"))
    driven = [*(BASE_JOINTS if "base" in fields else ())]
    driven += [joint for arm in arms for joint in (*arm.joints, *arm.gripper.joints)]
    driven = list(dict.fromkeys([*driven, *home, *(joint for each in controllers for joint in each.joints)]))
    if both := locked.keys() & driven:
        raise fields["locked"].error(f"{', '.join(sorted(both))} cannot be both locked and driven")
    home = {joint: value for arm in arms for joint, value in arm.gripper.postures[0].items()} | home
    movable |= {name: _with_speeds(movable[name]) for name in driven}
    disabled_pairs = _disabled_pairs(fields, urdf, srdf)
    return Robot(
        name=fields["name"].text() if "name" in fields else urdf.name,
        root=urdf.root,
        links={**urdf.links, **{cup.link: (*urdf.links[cup.link], cup.part) for cup in cups}},
        joints=settle({**urdf.joints, **movable}, driven, locked),
        driven=tuple(driven),
        home={name: home.get(name, resting_value(movable[name])) for name in driven},
        arms=arms,
        disabled_pairs=disabled_pairs,
        controllers=controllers,
        description=urdf.text,
        base_kind=base.get("kind", Robot.base_kind),
        listed_links=frozenset().union(*disabled_pairs),
    )


def _limited(joint: Joint, node: Node) -> Joint:
    """A robot file can narrow the URDF's range and speed, but never widen them."""
    given = node.fields(("lower", "upper", "velocity", "acceleration", "braking"))
    lower = max(joint.lower, given["lower"].number()) if "lower" in given else joint.lower
    upper = min(joint.upper, given["upper"].number()) if "upper" in given else joint.upper
    if lower > upper:
        raise node.error(f"these limits leave nothing of the range {joint.lower:g} to {joint.upper:g}")
    if joint.kind == "continuous" and math.isfinite(lower) != math.isfinite(upper):
        raise node.error("a continuous joint needs both `lower` and `upper`, or neither")
    joint = replace(
        joint,
        kind="revolute" if joint.kind == "continuous" and math.isfinite(lower) else joint.kind,
        lower=lower,
        upper=upper,
        velocity=min(joint.velocity, given["velocity"].positive()) if "velocity" in given else joint.velocity,
        acceleration=given["acceleration"].positive() if "acceleration" in given else joint.acceleration,
    )
    return _braked(_with_speeds(joint), given["braking"]) if "braking" in given else joint


def _braked(joint: Joint, node: Node) -> Joint:
    fields = node.fields(("deceleration", "offset"), required=("deceleration",))
    offset = fields["offset"].number() if "offset" in fields else 0.0
    if offset < 0:
        raise fields["offset"].error("must not be negative")
    braked = within_braking(joint, fields["deceleration"].positive(), offset)
    if braked.lower > braked.upper or braked.velocity <= 0:
        raise node.error(f"this leaves {joint.name} no room to move")
    return braked


def _mimic(node: Node, movable: Mapping[str, Joint]) -> Mimic:
    fields = node.fields(("joint", "multiplier", "offset"), required=("joint",))
    numbers = {key: fields[key].number() for key in ("multiplier", "offset") if key in fields}
    return Mimic(fields["joint"].choice(movable, "joint"), **numbers)


def _with_speeds(joint: Joint) -> Joint:
    velocity = joint.velocity if math.isfinite(joint.velocity) else DEFAULT_VELOCITY
    acceleration = joint.acceleration if math.isfinite(joint.acceleration) else DEFAULT_ACCELERATION
    return replace(joint, velocity=velocity, acceleration=acceleration)


def _joint_values(node: Node | None, joints: Mapping[str, Joint]) -> dict[str, float]:
    given = node.named(joints, "joint") if node else {}
    return {name: _in_range(value, joints[name]) for name, value in given.items()}


def _in_range(node: Node, joint: Joint) -> float:
    if not joint.lower <= (value := node.number()) <= joint.upper:
        raise node.error(f"{value:g} is outside the range of {joint.name}, {joint.lower:g} to {joint.upper:g}")
    return value


def _arm(name: str, node: Node, urdf: Urdf, movable: Mapping[str, Joint]) -> Arm:
    fields = node.fields(("joints", "gripper", "carry", "closed_form_ik"), required=("joints", "gripper"))
    kind = fields["gripper"].get("kind")
    gripper = _GRIPPERS[kind.choice(_GRIPPERS, "kind of gripper") if kind.value else "parallel"](
        fields["gripper"], urdf, movable
    )
    listed = {item.choice(movable, "joint") for item in fields["joints"].items()}
    chain = [joint for joint in urdf.chain(gripper.link) if joint in listed and joint not in BASE_JOINTS]
    if stray := listed - set(chain):
        raise fields["joints"].error(f"{', '.join(sorted(stray))}: not between the base and {gripper.link}")
    if not chain:
        raise fields["joints"].error("an arm needs a joint")
    solver = fields["closed_form_ik"].choice(("hsr",), "closed form") if "closed_form_ik" in fields else None
    carry = _joint_values(fields.get("carry"), {joint: movable[joint] for joint in chain})
    return Arm(name, tuple(chain), gripper, carry, solver)


def _parallel(node: Node, urdf: Urdf, movable: Mapping[str, Joint]) -> ParallelGripper:
    fields = node.fields(("kind", *_GRIPPER_KEYS, "springs"), required=_GRIPPER_KEYS)
    joint = movable[fields["joint"].choice(movable, "joint")]
    link = fields["link"].choice(urdf.links, "link")
    tips = [item.choice(urdf.links, "link") for item in fields["tips"].items()]
    if len(set(tips)) != 2 or len(tips) != 2 or not all(urdf.links[tip] for tip in tips):
        raise fields["tips"].error("name the two finger links that touch the object; each needs a collision shape")
    if not all(link == tip or link in (urdf.joints[name].parent for name in urdf.chain(tip)) for tip in tips):
        raise fields["tips"].error(f"the fingers must hang from the hand, {link}")
    approach, closing = fields["approach"].direction(), fields["closing"].direction()
    if abs(sum(a * b for a, b in zip(approach, closing, strict=True))) > 0.01:
        raise fields["closing"].error("the fingers must close at right angles to `approach`")
    opened, closed = (_in_range(fields[key], joint) for key in ("open", "closed"))
    if opened == closed:
        raise fields["open"].error("`open` and `closed` must differ")
    springs = tuple(item.choice(urdf.joints, "joint") for item in node.get("springs").one_or_more())
    return ParallelGripper(joint.name, link, approach, closing, (tips[0], tips[1]), opened, closed, springs)


def _suction(node: Node, urdf: Urdf, movable: Mapping[str, Joint]) -> SuctionCup:
    required = ("link", "approach", "radius", "length")
    fields = node.fields(("kind", *required, "payload"), required)
    sizes = {key: fields[key].positive() for key in ("radius", "length", "payload") if key in fields}
    if (size := max(sizes["radius"], sizes["length"])) > LARGEST_CUP:
        raise node.error(f"a cup of size {size:g} {MILLIMETRE_ADVICE}")
    return SuctionCup(fields["link"].choice(urdf.links, "link"), fields["approach"].direction(), **sizes)


_GRIPPERS: dict[str, Callable[[Node, Urdf, Mapping[str, Joint]], Gripper]] = {
    "parallel": _parallel,
    "suction": _suction,
}


def _controller(name: str, node: Node, movable: Mapping[str, Joint]) -> Controller:
    required = ("type", "endpoint", "joints")
    fields = node.fields((*required, "max_effort", "scale", "driver"), required)
    return Controller(
        name,
        cast(Any, fields["type"].choice(CONTROLLER_KINDS, "controller type")),
        fields["endpoint"].text(),
        tuple(item.choice(movable, "joint") for item in fields["joints"].one_or_more()),
        driver=fields["driver"].choice(("generic", *DRIVER_EFFORTS), "driver") if "driver" in fields else "",
        **_gains(fields),
    )


def _vacuum(name: str, node: Node, cups: list[SuctionCup]) -> Controller:
    required = ("type", "endpoint", "link")
    fields = node.fields((*required, "seal", "max_effort", "scale"), required)
    return Controller(
        name,
        cast(Any, fields["type"].choice(VACUUM_KINDS, "type of vacuum controller")),
        fields["endpoint"].text(),
        (),
        link=fields["link"].choice([cup.link for cup in cups], "suction cup's link"),
        seal=fields["seal"].text() if "seal" in fields else "",
        **_gains(fields),
    )


def _gains(fields: Mapping[str, Node]) -> dict[str, Any]:
    return {key: fields[key].number() for key in ("max_effort", "scale") if key in fields}


def _disabled_pairs(fields: Mapping[str, Node], urdf: Urdf, srdf: Srdf) -> frozenset[frozenset[str]]:
    """Links that this URDF lacks are skipped: revisions of one robot differ in their sensors and casters."""
    links = {fold(link): link for link in urdf.links}
    pairs = [tuple(pair) for pair in srdf.disabled_pairs]
    for link, others in entries_of(fields, "disabled_pairs").items():
        pairs += [(link, other.text()) for other in others.one_or_more()]
    known = (frozenset(links[fold(link)] for link in pair if fold(link) in links) for pair in pairs)
    return frozenset(pair for pair in known if len(pair) == 2)
