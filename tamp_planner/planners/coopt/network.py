"""The hierarchical action network of a job, and its expansion into primitive actions (Algorithm 3 of the paper)."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from tamp_planner.planners.coopt.jobs import Job
from tamp_planner.symbolic.task import GroundAction


class Motion(Enum):
    """The shared travel tucks the arm, drives and opens the gripper; a skill moves the arm in, grips and withdraws."""

    TO_PICK = auto()  # ArmTuck, MoveBaseForPick, OpenGripper
    TO_PUT_DOWN = auto()  # ArmTuck, MoveBaseForPutDown
    MANIPULATOR = auto()  # MoveManipulatorForPick and CloseGripper, or MoveManipulatorForPutDown and OpenGripper
    NOTHING = auto()  # an action of the user's domain that only changes facts


class Primitive(NamedTuple):
    move: Motion
    action: GroundAction


class Macro(NamedTuple):
    name: str
    refinement: tuple[Macro | Primitive, ...]


Action: TypeAlias = Macro | Primitive


def network_of(job: Job) -> Macro:
    return Macro("PickAndPlace", tuple(map(_go_and_do, job.actions)))


def action_plan(action: Action) -> list[Primitive]:
    if isinstance(action, Primitive):
        return [action]
    return [primitive for part in action.refinement for primitive in action_plan(part)]


def _go_and_do(action: GroundAction) -> Action:
    if not action.skills:
        return Primitive(Motion.NOTHING, action)
    handling = Primitive(Motion.MANIPULATOR, action)
    if action.skills[0].takes:
        return Macro("GoPick", (Primitive(Motion.TO_PICK, action), Macro("Pick", (handling,))))
    return Macro("GoPlace", (Primitive(Motion.TO_PUT_DOWN, action), Macro("Place", (handling,))))
