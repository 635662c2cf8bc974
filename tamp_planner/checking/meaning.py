"""The symbolic side of the plan check: preconditions, measured effects, and the goal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tamp_planner.checking.fault import Broken, Fault
from tamp_planner.checking.limits import JUMP
from tamp_planner.geometry.mirror import Mirror
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.names import fold
from tamp_planner.model.plan import Attach, Detach, Step
from tamp_planner.model.task import JointGoal, Task
from tamp_planner.skills.domain import ground_task
from tamp_planner.symbolic.lifted import PLAIN_MOTION
from tamp_planner.symbolic.operators import BUILT_IN_PREDICATES
from tamp_planner.symbolic.task import GroundAction, SkillCall, atom_text


class Meaning:
    """Follows the symbolic state through the steps. Its geometric atoms are measured, never taken on trust."""

    def __init__(self, task: Task, steps: Sequence[Step], under_way: bool):
        if task.held and task.scene.bodies[task.held.body].joint:
            task = replace(task, held=None)  # a handle is held only within a step, so no atom says so
        self._task, self._steps, self._under_way = task, iter(steps), under_way
        self._joints = dict(task.start)
        self._symbolic = None if isinstance(task.goal, JointGoal) else ground_task(task, every_destination=True)
        self._state = self._symbolic.initial if self._symbolic else 0
        self._unmoved = {("unmoved", name) for name in task.scene.bodies}

    def follow(self, mirror: Mirror, calls: Sequence[SkillCall]) -> None:
        """Take the next step, whose motions have brought the mirror to where it is."""
        step, arrangement = next(self._steps), mirror.arrangement()
        action = self._action(step, calls)
        handled = {segment.body for segment in step.segments if isinstance(segment, Attach | Detach)}
        if action and not calls and step.segments:
            raise Broken("the action moves nothing, so it may have no segments")
        _check_outcome(calls, handled, arrangement)
        self._joints, self._under_way = dict(zip(self._task.robot.driven, mirror.state, strict=True)), False
        self._unmoved -= {("unmoved", name) for name in handled}
        if self._symbolic:
            state = self._symbolic.apply(self._state, action) if action else self._state
            self._state = self._symbolic.with_geometry(state, arrangement.atoms() | self._unmoved)

    def goal_fault(self) -> Fault | None:
        if isinstance(self._task.goal, JointGoal):
            for joint, value in self._task.goal.joints.items():
                if abs(self._joints[joint] - value) > JUMP:
                    return Fault(None, None, f"{joint} ends at {self._joints[joint]:.4f}, but its goal is {value:.4f}")
        elif self._symbolic and (unmet := self._symbolic.unmet_goal(self._state)):
            return Fault(None, None, f"the goal does not hold at the end: {unmet} is false")
        return None

    def _action(self, step: Step, calls: Sequence[SkillCall]) -> GroundAction | None:
        """The step's action, if it has one. The preconditions of a skill's own action are the rules of handling."""
        actions = self._symbolic.actions_named(step.action, step.args) if self._symbolic else []
        if calls and (self._symbolic is None or self._symbolic.built_in):
            return next(iter(actions), None)
        if (fold(step.action), step.args) == (PLAIN_MOTION, ()) and not actions:
            return None
        if not self._symbolic or not actions:
            raise Broken("the task has no such action, or its precondition can never hold")
        possible = [action for action in actions if self._under_way or action.precondition.holds(self._state)]
        if not possible:
            raise Broken(f"its precondition {self._symbolic.unmet(actions[0].precondition, self._state)} is false")
        return possible[0]


def _check_outcome(calls: Sequence[SkillCall], handled: set[str], arrangement: Arrangement) -> None:
    """What the calls declare of each body, the last of them in the end, must be so in the geometry."""
    if strangers := sorted(handled - {arg for call in calls for arg in call.args}):
        raise Broken(f"it handles {strangers[0]}, which the action does not name", strangers[0])
    effects = (atom for call in calls if (own := call.operator) for atom in own.atoms(own.effects, call.args))
    scene, outcomes = arrangement.scene, {atom[1]: atom for atom in effects if BUILT_IN_PREDICATES.get(atom[0])}
    for body, atom in outcomes.items():
        if atom[0] == "on" and atom[2] in scene.poses and atom[2] not in (*scene.bodies, *scene.regions):
            atom = ("at", *atom[1:])
        if not arrangement.holds(atom):
            raise Broken(f"{atom_text(atom)} is false after it", *{body} & set(scene.bodies))
