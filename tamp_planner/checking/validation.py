"""Checking everything that a plan promises."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from tamp_planner.checking.fault import Fault
from tamp_planner.checking.limits import JUMP, is_waypoint_list
from tamp_planner.checking.meaning import Meaning
from tamp_planner.checking.motions import first_fault
from tamp_planner.model.errors import Unsolvable
from tamp_planner.model.names import fold
from tamp_planner.model.plan import Attach, Detach, Plan, Segment, Step, cost_of
from tamp_planner.model.task import Task
from tamp_planner.settling import NOTE, settle
from tamp_planner.skills.domain import with_movables

COST_TOLERANCE = 0.005  # rad or m


@dataclass(frozen=True)
class Verdict:
    """True if the plan is valid. `message` says what is wrong and where; `notes` say what could not be judged."""

    message: str
    fault: Fault | None = None
    notes: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return self.fault is None

    def __bool__(self) -> bool:
        return self.valid


def validate(task: Task, plan: Plan) -> Verdict:
    """Replay a plan in the PyBullet mirror: its start, motions, grasps, preconditions, goal and cost.

    Raises InvalidRequest if the task's own PDDL is faulty.
    """
    return judged(task, plan)[1]


def judged(task: Task, plan: Plan) -> tuple[Task, Verdict]:
    """The task as the plan was checked in it, and the verdict.

    That is the settled task. A plan that tells of no adjustments may also be for the poses exactly as they are given.
    """
    settled = settle(task)
    verdict = _verdict(settled.task, plan)
    if not settled.adjustments:
        return settled.task, verdict
    if not verdict and NOTE not in plan.message and (literal := _verdict(given := with_movables(task), plan)):
        note = f"the plan fits the poses as given, but not once they are {settled.note}"
        return given, replace(literal, notes=(*literal.notes, note))
    return settled.task, replace(verdict, notes=(*verdict.notes, settled.note))


def _verdict(task: Task, plan: Plan) -> Verdict:
    steps = as_the_task_spells(plan.steps, task)
    fault = _heading_fault(task, plan) or fault_in_steps(task, steps) or _cost_fault(plan)
    if fault:
        where = "" if fault.step is None else f"step {fault.step + 1} ({steps[fault.step]})"
        where += "" if fault.segment is None else f", segment {fault.segment + 1}"
        return Verdict(f"{where}: {fault.message}" if where else fault.message, fault)
    untimed = sum(is_waypoint_list(move) for step in steps for move in step.moves)
    notes = (f"accelerations were not checked in {untimed} moves whose velocities are all zero",) if untimed else ()
    return Verdict(f"{len(steps)} step{'s' * (len(steps) != 1)}, cost {plan.cost:.2f}", None, notes)


def fault_in_steps(task: Task, steps: Sequence[Step], under_way: bool = False) -> Fault | None:
    """Why these steps do not lead from the task's state to its goal, or None if they do.

    For the rest of a plan in a changed scene, `task` is the present state, with its `held` and `facts`. `under_way`
    says that the first step has begun, so that only its later segments are given and its precondition is behind it.
    """
    try:
        meaning = Meaning(task, steps, under_way)
    except Unsolvable as error:
        return Fault(None, None, f"no plan can meet this goal: {error}", error.objects)
    return first_fault(task, steps, meaning.follow, under_way=under_way) or meaning.goal_fault()


def _heading_fault(task: Task, plan: Plan) -> Fault | None:
    if not plan.succeeded:
        return Fault(None, None, f"the plan's status is {plan.status.label}: {plan.message}", plan.objects)
    if plan.robot and fold(plan.robot) != fold(task.robot.name):
        return Fault(None, None, f"the plan is for the robot {plan.robot}, and the task for {task.robot.name}")
    start = {fold(joint): value for joint, value in plan.start.items()}
    for joint, value in task.start.items():
        given = start.pop(fold(joint), None)
        if given is None:
            return Fault(None, None, f"the plan's start does not name {joint}")
        if not abs(given - value) <= JUMP:
            return Fault(None, None, f"the plan starts with {joint} at {given:.4f}, and the task at {value:.4f}")
    return Fault(None, None, f"{task.robot.name} has no driven joint {next(iter(start))}") if start else None


def _cost_fault(plan: Plan) -> Fault | None:
    cost = cost_of(plan.steps)
    if math.isclose(plan.cost, cost, rel_tol=COST_TOLERANCE / 10, abs_tol=COST_TOLERANCE):
        return None
    return Fault(None, None, f"the plan gives its cost as {plan.cost:.3f}, but its moves add up to {cost:.3f}")


def as_the_task_spells(steps: Iterable[Step], task: Task) -> list[Step]:
    scene = task.scene
    things, joints, links = (
        {fold(name): name for name in names}
        for names in ([*scene.poses, *scene.regions, *scene.bodies], task.robot.joints, task.robot.links)
    )

    def respelt(segment: Segment) -> Segment:
        if isinstance(segment, Attach):
            return Attach(things.get(fold(segment.body), segment.body), links.get(fold(segment.link), segment.link))
        if isinstance(segment, Detach):
            return Detach(things.get(fold(segment.body), segment.body))
        return replace(segment, joints=tuple(joints.get(fold(joint), joint) for joint in segment.joints))

    return [
        Step(step.action, tuple(things.get(fold(arg), arg) for arg in step.args), tuple(map(respelt, step.segments)))
        for step in steps
    ]
