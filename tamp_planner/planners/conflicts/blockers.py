"""Blocker diagnosis: an action is tried again with bodies left out, and with drawers and doors moved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.sampling.choice import Refusal
from tamp_planner.skills.runner import SkillRunner
from tamp_planner.symbolic.task import GroundAction

MORE_TRIES = 2  # at a way past fewer bodies
JOINTS_TRIED = 4
JOINT_STATES, SAME_STATE = {"open": 0.97, "closed": 0.0}, 0.05  # shares of a joint's travel


class Diagnosis(NamedTuple):
    """What would let the action through: these `bodies` moved and this `joint` opened or closed.

    With neither, the action is feasible as things are, unless there is a `refusal` that nothing lifts.
    """

    bodies: tuple[int, ...] = ()
    joint: tuple[int, str] | None = None  # the drawer or door, and `open` or `closed`
    refusal: Refusal | None = None


class BlockerSearch:
    """The diagnosis of one action in one mode. With a `start`, getting there is part of the action."""

    def __init__(self, runner: SkillRunner, mode: Mode, action: GroundAction, start: Array | None = None):
        self._runner, self._context = runner, runner.context
        self._mode, self._action, self._start = mode, action, start
        self._refusal: Refusal | None = None
        named = {name for call in action.skills for name in call.args}
        named |= {call.destination.support for call in action.skills if call.destination}
        self._own = {self._context.index[name] for name in named if name in self._context.index}
        beneath = self._beneath([self._context.bodies[body].name for body in self._own])
        self._others = [body for body in self._context.movables if body not in self._own | beneath]

    def diagnosis(self) -> Diagnosis:
        if self._segments(self._mode, 2) is not None:
            return Diagnosis()
        if (bodies := self._blockers(self._mode)) is not None:
            return Diagnosis(bodies)
        refusal = self._refusal
        for body in self._nearest_joints():
            joint = self._context.bodies[body].joint
            assert joint
            share = self._mode.joint_values[body] / joint.open
            for word, wanted in JOINT_STATES.items():
                if abs(share - wanted) > SAME_STATE:
                    changed = self._context.with_joint_at(self._mode, body, wanted * joint.open)
                    if (bodies := self._blockers(replace(changed, attachments=self._mode.attachments))) is not None:
                        return Diagnosis(bodies, (body, word))
        return Diagnosis(refusal=refusal)

    def _beneath(self, names: list[str]) -> set[int]:
        """What carries these bodies cannot be moved out of their way."""
        arrangement = self._context.arrangement(self._mode.empty_handed())
        for name in names:
            if self._context.bodies[self._context.index[name]].movable:
                names += [support for support in arrangement.supports(name) if support not in names]
        return {self._context.index[name] for name in names}

    def _blockers(self, mode: Mode) -> tuple[int, ...] | None:
        """Few movable bodies without which the action is feasible; None if it is not even without all."""
        context = self._context
        emptied = context.without(mode, self._others)
        if (segments := self._segments(emptied, 2)) is None:
            return None
        bodies = self._hit_by(segments, mode)
        for _ in range(MORE_TRIES):
            if len(bodies) > 1 and (segments := self._segments(emptied, 1)) is not None:
                bodies = min(bodies, self._hit_by(segments, mode), key=len)
        for body in bodies.copy() if len(bodies) > 1 else ():
            rest = [other for other in bodies if other != body]
            if rest and self._segments(context.without(mode, rest), 2) is not None:
                bodies = rest
        return tuple(bodies)

    def _segments(self, mode: Mode, tries: int) -> Sequence[PathSegment] | None:
        runner, start = self._runner, self._start
        for _ in range(tries):
            try:
                choices = runner.choose(mode, self._action)
                near = self._context.start if start is None else start
                transition = runner.transition(mode, self._action, choices, near)
                return (*(() if start is None else runner.travel(mode, start, transition.entry)), *transition.segments)
            except Refusal as refusal:
                self._refusal = refusal
        return None

    def _hit_by(self, segments: Sequence[PathSegment], mode: Mode) -> list[int]:
        """The other movable bodies, as `mode` has them, that the segments go through."""
        hit = list[int]()
        for segment in segments:
            if isinstance(segment, Path):
                poses = segment.mode.poses.copy()
                poses[self._others] = mode.poses[self._others]
                crowded = replace(segment.mode, poses=poses)
                checker = partial(self._context.checker, crowded, segment.clearance, grasping=segment.grasping)
                while (fault := checker(hit).first_fault(segment.points)) in self._others:
                    hit.append(fault)
        return hit

    def _nearest_joints(self) -> list[int]:
        context, mode = self._context, self._mode
        moved = {context.index.get(call.args[0]) for call in self._action.skills if call.args}
        joints = [body for body in mode.joint_values if body not in moved]
        places = np.array([context.pose_of(mode, body)[:3, 3] for body in self._own]).reshape(-1, 3)
        joints.sort(key=lambda body: np.linalg.norm(places - mode.poses[body, :3, 3], axis=1).min(initial=np.inf))
        return joints[:JOINTS_TRIED]
