"""A first robot file, from a URDF and whatever MoveIt configuration there is. Each guess leaves a note."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tamp_planner.authoring import franka, postures
from tamp_planner.authoring.draft import Draft, rounded
from tamp_planner.authoring.grippers import finger_joints, free_joints, measure_gripper, twin_fingers, with_mimics
from tamp_planner.formats.document import dump_document
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.moveit_config import read_controllers, read_joint_limits, without_overlaps
from tamp_planner.formats.robot_file import DEFAULT_ACCELERATION, DEFAULT_VELOCITY, build_robot, robot_fields
from tamp_planner.formats.srdf import Srdf, parse_srdf
from tamp_planner.formats.urdf import Urdf, parse_urdf
from tamp_planner.formats.xacro_file import read_description
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.model.robot import BASE_JOINTS, Controller, ParallelGripper, Robot

_HOME_STATES = re.compile(r"home|ready|tuck|default|rest|stow|retract", re.IGNORECASE)
_BASE_LIMITS = dict(zip(BASE_JOINTS, (0.2, 0.2, 0.5), strict=True))


@dataclass(frozen=True)
class Sources:
    urdf: Path
    srdf: Path | None = None
    joint_limits: Path | None = None
    controllers: Path | None = None
    packages: Mapping[str, Path] = field(default_factory=dict)
    xacro_args: Mapping[str, str] = field(default_factory=dict)
    grippers: Sequence[str] = ()  # their driven joints; found if left out
    mobile: bool | None = None


def draft_robot(sources: Sources, out: Path) -> Draft:
    return _Drafter(sources, out).run()


class _Drafter:
    def __init__(self, sources: Sources, out: Path):
        self.sources, self.draft = sources, Draft(out)
        self.data, self.notes = self.draft.data, self.draft.notes
        folder = Folder(packages=sources.packages)
        text = read_description(sources.urdf, folder, sources.xacro_args)
        self.urdf = parse_urdf(text, str(sources.urdf), folder.beside(sources.urdf))
        self.srdf = Srdf()
        if sources.srdf:
            self.srdf = parse_srdf(read_description(sources.srdf, folder, sources.xacro_args), str(sources.srdf))

    def run(self) -> Draft:
        self.add_files()
        self.add_base()
        self.add_arms()
        self.add_controllers()
        self.add_limits()
        self.add_disabled_pairs()
        self.add_home()
        self.note_the_rest()
        return self.draft

    def robot(self) -> Robot:
        """The robot that the draft describes so far."""
        return build_robot(robot_fields(dump_document(self.data, []), self.draft.path), self.urdf, self.srdf)

    def add_files(self) -> None:
        sources = self.sources
        self.data.update(name=self.urdf.name, urdf=self.draft.reference(sources.urdf))
        if sources.srdf:
            self.data["srdf"] = self.draft.reference(sources.srdf)
        if sources.xacro_args:
            self.data["xacro_args"] = dict(sources.xacro_args)
        if sources.packages:
            self.data["packages"] = {name: self.draft.reference(path) for name, path in sources.packages.items()}

    def add_base(self) -> None:
        wheels = [joint for joint in free_joints(self.urdf) if joint.kind == "continuous" and "wheel" in joint.name]
        mobile = self.sources.mobile
        if mobile is None:
            mobile = bool(self.srdf.planar_frame) or len(wheels) >= 2 or BASE_JOINTS[0] in self.urdf.joints
            self.notes.append(f"Guessed that the base {'drives' if mobile else 'is fixed'}; see --mobile and --fixed.")
        if mobile:
            self.data["base"] = {"frame": self.srdf.planar_frame or "odom"}
            self.notes.append(f"Assumed that the base can drive sideways, and that {self.urdf.root} is on the floor.")

    def add_arms(self) -> None:
        named = [resolve(name, self.urdf.joints, "joint", "--gripper") for name in self.sources.grippers]
        fingers = [joint for joint in finger_joints(self.urdf, named) if joint.name not in self.srdf.passive_joints]
        if mimics := twin_fingers(fingers):
            self.urdf = with_mimics(self.urdf, mimics)
            self.data["mimic"] = {
                name: {"joint": to.leader, "multiplier": to.multiplier} for name, to in mimics.items()
            }
            self.notes += [f"Guessed that {name} mirrors {to.leader}." for name, to in mimics.items()]
        measured = (measure_gripper(self.urdf, joint) for joint in fingers if joint.name not in mimics)
        grippers = {gripper.link: gripper for gripper in measured if gripper and _arm_joints(self.urdf, gripper)}
        if not grippers:
            raise InvalidRequest(
                f"{self.sources.urdf}: found no arm with a two-finger gripper whose fingers have collision shapes; "
                "if there is one, name its driven joint with --gripper"
            )
        self.data["arms"] = {}
        for name, gripper in zip(_arm_names(list(grippers)), grippers.values(), strict=True):
            joints = [joint for joint in _arm_joints(self.urdf, gripper) if joint not in self.srdf.passive_joints]
            self.data["arms"][name] = {"joints": joints, "gripper": _gripper_entry(gripper)}
            self.notes.append(f"Guessed the fingertips, directions and travel of {gripper.joint} from its shapes.")

    def add_controllers(self) -> None:
        robot = self.robot()
        guessed = _usual_controllers(robot)
        listed = read_controllers(self.sources.controllers) if self.sources.controllers else []
        known = [*BASE_JOINTS * robot.mobile, *(joint.name for joint in free_joints(self.urdf))]
        listed = without_overlaps(listed, known)
        chosen = without_overlaps([*listed, *(_without(each, listed) for each in guessed)], known)
        chosen = [franka.with_frankas_gripper(each, place >= len(listed)) for place, each in enumerate(chosen)]
        self.data["controllers"] = {controller.name: _controller_entry(controller) for controller in chosen}
        self.notes += [
            f"Guessed that Franka's gripper node serves {each.endpoint}, and that it may grasp with {each.effort:g} N."
            for each in chosen
            if each.driver == franka.DRIVER
        ]
        if invented := [controller.name for controller in chosen[len(listed) :]]:
            self.notes.append(f"Guessed the controllers {', '.join(invented)}; see --controllers.")

    def add_limits(self) -> None:
        given = read_joint_limits(self.sources.joint_limits) if self.sources.joint_limits else {}
        limits: dict[str, dict[str, Any]] = {name: given.get(name, {}) for name in self.robot().driven}
        for name, braking in franka.braking_limits(self.urdf).items():
            limits.get(name, {})["braking"] = braking
        guessed = defaultdict(list)
        for name, own in limits.items():
            in_urdf = name in self.urdf.joints and math.isfinite(self.urdf.joints[name].velocity)
            for key, default in (("velocity", DEFAULT_VELOCITY), ("acceleration", DEFAULT_ACCELERATION)):
                if key not in own and not (key == "velocity" and in_urdf):
                    own[key] = _BASE_LIMITS.get(name, default)
                    guessed[key].append(name)
        self.data["limits"] = limits
        self.notes += [
            f"Guessed a low {key} for {', '.join(names)}; see --joint-limits." for key, names in guessed.items()
        ]

    def add_disabled_pairs(self) -> None:
        others = defaultdict(list)
        for one, other in sorted(map(sorted, postures.inseparable_pairs(self.robot()))):
            others[one].append(other)
        if others:
            self.data["disabled_pairs"] = dict(others)
            count = sum(map(len, others.values()))
            self.notes.append(f"Guessed that {count} pairs of links, neighbours or always touching, need no check.")

    def add_home(self) -> None:
        robot = self.robot()
        home = self.stated_home(robot)
        if home is None:
            home = postures.find_home(robot)
            self.notes.append(
                "Guessed a home that is clear of self-collision: look at it with `tamp view`."
                if home
                else "Found no home that is clear of self-collision: set `home`, or add to `disabled_pairs`."
            )
        at_rest = {name: value for name, value in robot.home.items() if name not in BASE_JOINTS}
        self.data["home"] = at_rest | (home or {})
        for arm in self.data["arms"].values() if robot.mobile else ():
            arm["carry"] = {joint: self.data["home"][joint] for joint in arm["joints"]}

    def stated_home(self, robot: Robot) -> dict[str, float] | None:
        """The SRDF's resting state, if it has one for every arm that is within limits and free."""
        states = [(name, values) for name, values in self.srdf.states if _HOME_STATES.search(name)]
        joints = {joint: robot.joints[joint] for arm in robot.arms for joint in arm.joints}
        home = {joint: value for _, values in reversed(states) for joint, value in values.items() if joint in joints}
        home = {name: min(max(value, joints[name].lower), joints[name].upper) for name, value in home.items()}
        if not all(arm.joints[-1] in home for arm in robot.arms) or not postures.is_free(robot, home):
            return None
        self.notes.append(f"Took the SRDF's {', '.join(dict.fromkeys(name for name, _ in states))} as home.")
        return home

    def note_the_rest(self) -> None:
        driven = self.robot().driven
        if idle := [joint.name for joint in free_joints(self.urdf) if joint.name not in driven]:
            listed = ", ".join(idle[:8]) + (f" and {len(idle) - 8} more" if len(idle) > 8 else "")
            self.notes.append(f"Assumed to stay at 0: {listed}. Give other values under `locked` or `home`.")


def _arm_names(hands: list[str]) -> list[str]:
    if len(hands) == 1:
        return ["arm"]
    sides = [next((side for side in ("left", "right") if re.search(f"{side}|^{side[0]}_", hand)), "") for hand in hands]
    return [f"{side}_arm" for side in (sides if all(sides) and len(set(sides)) == len(sides) else hands)]


def _arm_joints(urdf: Urdf, gripper: ParallelGripper) -> list[str]:
    free = {joint.name for joint in free_joints(urdf)}
    return [name for name in urdf.chain(gripper.link) if name in free and name not in BASE_JOINTS]


def _gripper_entry(gripper: ParallelGripper) -> dict[str, Any]:
    return {
        "joint": gripper.joint,
        "link": gripper.link,
        "approach": rounded(gripper.approach, 4),
        "closing": rounded(gripper.closing, 4),
        "tips": list(gripper.tips),
        "open": float(gripper.open),
        "closed": float(gripper.closed),
    }


def _usual_controllers(robot: Robot) -> list[Controller]:
    def trajectory(name: str, joints: tuple[str, ...]) -> Controller:
        return Controller(name, "FollowJointTrajectory", f"{name}/follow_joint_trajectory", joints)

    shared = tuple(joint for joint in robot.driven if sum(joint in arm.joints for arm in robot.arms) > 1)
    controllers = [trajectory("torso_controller", shared)]
    for arm in robot.arms:
        hand = arm.name.removesuffix("arm") + "gripper_controller"
        controllers.append(trajectory(f"{arm.name}_controller", tuple(j for j in arm.joints if j not in shared)))
        controllers.append(Controller(hand, "GripperCommand", f"{hand}/gripper_cmd", arm.gripper.joints))
    return controllers + [Controller("base_controller", "Twist", "cmd_vel", BASE_JOINTS)] * robot.mobile


def _without(controller: Controller, listed: list[Controller]) -> Controller:
    """The guessed controller, for only those joints that the listed ones leave, and under a name of its own."""
    taken = {joint for each in listed for joint in each.joints}
    name = controller.name + "_2" * any(each.name == controller.name for each in listed)
    return replace(controller, name=name, joints=tuple(joint for joint in controller.joints if joint not in taken))


def _controller_entry(controller: Controller) -> dict[str, Any]:
    entry = {"type": controller.kind, "endpoint": controller.endpoint, "joints": list(controller.joints)}
    extras = {"max_effort": (controller.max_effort, 0.0), "scale": (controller.scale, 1.0)}
    entry |= {"driver": controller.driver} if controller.driver else {}
    return {**entry, **{key: value for key, (value, default) in extras.items() if value != default}}
