"""The `pour` skill: tip the held body about its top edge over another, and right it again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.path_constraints import KeepUpright, PathConstraint, PoseOf, tilts_of
from tamp_planner.geometry.support import bounds
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, apply, inverse, rotation, translation, with_z_along
from tamp_planner.model.robot import Arm
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.motion.path import CLOSE, NARROW
from tamp_planner.sampling.choice import FEATURE_LEVER, Cause, Choice, Refusal, refusal
from tamp_planner.sampling.reaching import reach
from tamp_planner.skills.phases import Follow, Phase, PhasedSkill
from tamp_planner.skills.skill import Declaration, Transition
from tamp_planner.symbolic.task import SkillCall

POURED_TILT = math.radians(100)  # the least that counts as poured
TIPPED = math.radians(105)  # as planned
WITHIN = 0.15  # m above the target
CARRYING_TILT = 0.5  # rad, on the way, for a source with no `max_tilt` of its own
HEIGHTS = (0.02, 0.12)  # m from the target's top to the source's lowest point
HEIGHT_PENALTY, WIDTH_PENALTY = 10.0, 15.0  # for a metre of fall, and of the edge that it pours over
TOP = 0.001  # m: a body's points this near its highest are its top
LOWEST_SHARE = 0.1  # of the range of heights of a tilted top, which is its lip
POSES, TIPS_DRAWN, KEYFRAMES_TRIED = 24, 32, 12


def lips_of(body: Body, up: Array, poses: Pose) -> Array:
    """For (n, 4, 4) world poses of a body, the middle of the lowest edge of its top, in the world."""
    heights = body.outline @ up
    top = body.outline[heights > heights.max() - TOP] @ poses[:, :3, :3].swapaxes(1, 2) + poses[:, None, :3, 3]
    rise = top[..., 2:] - top[..., 2:].min(axis=1, keepdims=True)
    low = rise <= LOWEST_SHARE * rise.max(axis=1, keepdims=True)
    return (top * low).sum(axis=1) / low.sum(axis=1)


def is_over(body: Body, up: Array, poses: Pose, target: Array) -> Array:
    """In which poses the body's lip is over a bounding box, and its lowest point within `WITHIN` of the box's top."""
    lips, lowest = lips_of(body, up, poses), (poses[:, 2, :3] @ body.outline.T).min(axis=1) + poses[:, 2, 3]
    return (lips > target[0]).all(axis=1) & (lips < target[1])[:, :2].all(axis=1) & (lowest <= target[1, 2] + WITHIN)


@dataclass(frozen=True, eq=False)
class UprightUnlessOver(KeepUpright):
    target: Body

    def errors(self, poses: Pose, pose_of: PoseOf) -> Array:
        over = is_over(self.body, self.up, poses, bounds(self.target, pose_of(self.target.name)))
        return np.where(over, 0.0, super().errors(poses, pose_of))

    def complaint(self, error: float) -> str:
        return f"{super().complaint(error)}, where it is not over {self.target.name}"


@dataclass(frozen=True, eq=False)
class TippedOver(PathConstraint):
    up: Array
    target: Body
    throughout = False

    def errors(self, poses: Pose, pose_of: PoseOf) -> Array:
        box = bounds(self.target, pose_of(self.target.name))
        near = lips_of(self.body, self.up, poses)[:, 2] <= box[1, 2] + WITHIN
        tipped = tilts_of(poses, self.up) >= POURED_TILT
        return np.where(is_over(self.body, self.up, poses, box) & near & tipped, 0.0, np.inf)

    def complaint(self, error: float) -> str:
        return f"{self.body.name} is never tipped by {math.degrees(POURED_TILT):.0f} degrees over {self.target.name}"


def _constraints(call: SkillCall, task: Task) -> list[PathConstraint]:
    source, target = (task.scene.bodies[resolve(name, task.scene.bodies, "object", "pour")] for name in call.args)
    up = task.up_in(source)
    upright = [] if source.max_tilt is None else [UprightUnlessOver(source, up, source.max_tilt, target)]
    return [*upright, TippedOver(source, up, target)]


@dataclass(frozen=True, eq=False)
class Tip(Choice):
    source: int
    target: int
    poses: Pose  # of the source from upright to tipped, in the world's axes from the middle of the target's top


class Pour(PhasedSkill[Tip]):
    declaration = Declaration(
        parameters="?source - movable ?target",
        precondition="(holding ?source)",
        effect="(poured ?source ?target)",
        constraints=_constraints,
        max_tilt=CARRYING_TILT,
        sides=("side", "bottom"),  # a hand on top would be poured into
    )

    def choose(self, mode: Mode, call: SkillCall, later: Sequence[SkillCall], near: Array) -> Tip:
        context = self.context
        source, target = (context.index[resolve(name, context.index, "object", "pour")] for name in call.args)
        tips, penalties = zip(*(self._draw(source, target, near) for _ in range(TIPS_DRAWN)), strict=True)
        held, hands = mode.attachment_of(source), np.array([self._hand_poses(mode, tip) for tip in tips])
        checker = context.hand_checker(held.arm, _tipping(mode, held), NARROW)
        fingers = np.tile(held.fingers, (TIPS_DRAWN * POSES, 1))
        faults = checker.faults(context.space.with_fingers(held.arm, fingers), hands.reshape(-1, 4, 4))
        if not len(rows := np.flatnonzero((faults == FREE).reshape(len(tips), -1).all(axis=1))):
            raise refusal(checker, Cause.HAND_BLOCKED, faults)
        reached = reach(self.workspace, mode, held.arm, hands[rows, 0], fingers[: len(rows)], near).best_of_each()
        failure = Refusal(Cause.OUT_OF_REACH)
        for index in np.argsort(reached.costs + np.array(penalties)[rows[reached.targets]])[:KEYFRAMES_TRIED]:
            tip = replace(tips[rows[reached.targets[index]]], hint=reached.configurations[index])
            try:
                super().transition(mode, tip, near, tip.hint[None])
                return tip
            except Refusal as error:
                failure = error
        raise failure

    def target(self, mode: Mode, choice: Tip) -> tuple[Arm, Pose]:
        return mode.attachment_of(choice.source).arm, self._hand_poses(mode, choice)[0]

    def phases(self, mode: Mode, choice: Tip) -> list[Phase]:
        held, hands = mode.attachment_of(choice.source), self._hand_poses(mode, choice)
        follow = partial(Follow, _tipping(mode, held), held.arm, held.fingers, clearance=CLOSE)
        return [follow(hands[1:]), follow(hands[-2::-1])]

    def transition(self, mode: Mode, choice: Tip, near: Array, keys: Array | None = None) -> Transition:
        """Few keyframes leave the wrist room to tip, so the one that the choice was made with is the last resort."""
        try:
            return super().transition(mode, choice, near, keys)
        except Refusal:
            if keys is not None:
                raise
            return super().transition(mode, choice, near, choice.hint[None])

    def _draw(self, source: int, target: int, near: Array) -> tuple[Tip, float]:
        """A tip over one of the source's four sides, towards any heading, and its penalty."""
        rng, body, up = self.context.rng, self.context.bodies[source], self.context.obstacles.ups[source]
        heading, height = rng.uniform(-np.pi, np.pi), rng.uniform(*HEIGHTS)
        upright = rotation((0, 0, 1), rng.integers(4) * np.pi / 2) @ inverse(with_z_along(up))
        poses = rotation((0, 0, 1), heading) @ rotation((0, 1, 0), np.linspace(0, TIPPED, POSES)) @ upright
        lip = lips_of(body, up, poses[-1:])[0] @ poses[-1, :3, :3]
        poses[:, :2, 3], poses[:, 2, 3] = (
            -poses[:, :2, :3] @ lip,
            height - (poses[:, 2, :3] @ body.outline.T).min(axis=1),
        )
        penalty = HEIGHT_PENALTY * height + WIDTH_PENALTY * np.ptp(apply(upright, body.outline)[:, 1])
        return Tip(np.r_[poses[0, :3, 3], FEATURE_LEVER * poses[0, :3, 0]], near, source, target, poses), penalty

    def _hand_poses(self, mode: Mode, tip: Tip) -> Pose:
        low, high = bounds(self.context.bodies[tip.target], self.context.pose_of(mode, tip.target))
        above = translation(np.r_[(low + high)[:2] / 2, high[2]])
        return above @ tip.poses @ inverse(mode.attachment_of(tip.source).hand_from_body)


def _tipping(mode: Mode, held: Attachment) -> Mode:
    return mode.attached(replace(held, constrained=False))
