"""Straight ways out from a grasp, with the hand empty or loaded. Reversed, they are the ways in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE, Path
from tamp_planner.motion.straight import along_lines
from tamp_planner.sampling.choice import Cause, Refusal, refusal
from tamp_planner.sampling.grasps import with_fingers
from tamp_planner.sampling.hand import ROOMY, SNUG, hand_of

UP = np.array([0.0, 0.0, 1.0])
LONGEST = 0.6
LEAST_POSES = 3  # of a way that has room for them
IN_THE_OPEN = Clearance(0.03, 0.03)
# A resting load touches its support, and in a measured scene may be sunk into it.
RESTING = tuple(Clearance(CLOSE.links, -depth) for depth in (0.0005, 0.002, 0.004))


class Way(NamedTuple):
    """Poses along which the hand alone is free. Its first step keeps `first`, and the others `clearance`."""

    mode: Mode
    grip: Attachment
    fingers: float
    poses: Pose
    first: Clearance
    clearance: Clearance

    def paths(self, context: PlanningContext, key: Array) -> list[Path]:
        """The whole robot on this way from the key configuration, as far as it gets."""
        start = key.copy()
        start[context.space.finger(self.grip.arm)] = self.fingers
        points = context.solvers[self.grip.arm].follow(start, self.poses)
        first = Path(points[:2], self.mode, self.first, True, self.grip.body)
        if len(points) < 2 or not first.staged(context.checker).is_free(first.points):
            raise Refusal(Cause.NO_WAY_IN)
        rest = Path(points[1:], self.mode, self.clearance, True, self.grip.body)
        faults = rest.staged(context.checker).faults(rest.points)
        rest = rest.through(rest.points[: _leading(faults == FREE)])
        if len(rest.points) < min(LEAST_POSES, len(self.poses)) or context.checker.path_fault(rest.points) != FREE:
            raise refusal(context.checker, Cause.NO_WAY_IN, faults)
        return [first, rest]


def empty_way(context: PlanningContext, mode: Mode, grip: Attachment, world_from_hand: Pose) -> Way:
    """Back from the body, which rests in `mode`, with the fingers as wide as is useful and free."""
    hand, back = hand_of(context.robot, grip.arm.gripper), -world_from_hand[:3, :3] @ grip.arm.gripper.approach
    openings = hand.fingers(hand.gap(grip.fingers) + 2 * np.array([ROOMY, SNUG]))
    # The fingers of many hands swing forward as they close.
    closing = with_fingers(context, grip.arm, np.linspace(grip.fingers, openings[0], 4))
    checker = context.hands[grip.arm].stage(mode, CLOSE, absent=[grip.body])
    faults = checker.faults(closing, np.repeat(world_from_hand[None], len(closing), axis=0))
    if faults[0] != FREE:
        raise refusal(checker, Cause.HAND_BLOCKED, faults)
    lines = [(LONGEST * back,), (0.04 * back, LONGEST * UP)]
    options = [(fingers, CLOSE, line) for line in lines for fingers in openings[int((faults != FREE).any()) :]]
    return _best_way(context, mode, grip, world_from_hand, CLOSE, options)


def loaded_way(context: PlanningContext, mode: Mode, world_from_hand: Pose) -> Way:
    """Up, or a little up and then back, with the body that `mode` has in the hand."""
    grip = mode.grip
    assert grip
    checker, holding = context.hands[grip.arm], with_fingers(context, grip.arm, np.array([grip.fingers]))
    for resting in RESTING:
        faults = checker.stage(mode, resting, grasping=grip.body).faults(holding, world_from_hand[None])
        if faults[0] == FREE:
            break
    else:
        raise refusal(checker, Cause.NO_ROOM, faults)
    back = -world_from_hand[:3, :3] @ grip.arm.gripper.approach * (1, 1, 0)
    lines: list[tuple[Array, ...]] = [(LONGEST * UP,)]
    if (length := np.linalg.norm(back)) > 0.3:
        lines += [(lift * UP, LONGEST * back / length) for lift in (0.02, 0.06, 0.006)]
    options = [(grip.fingers, clearance, line) for clearance in (CLOSE, resting) for line in lines]
    return _best_way(context, mode, grip, world_from_hand, resting, options)


def _best_way(
    context: PlanningContext,
    mode: Mode,
    grip: Attachment,
    world_from_hand: Pose,
    first: Clearance,
    options: list[tuple[float, Clearance, tuple[Array, ...]]],
) -> Way:
    """The first option that leads into the open; failing that, the longest."""
    checker, best, faults = context.hands[grip.arm], None, np.zeros(0, int)
    for fingers, clearance, line in options:
        poses = np.concatenate([world_from_hand[None], along_lines(world_from_hand, *line)])
        hands = with_fingers(context, grip.arm, np.full(len(poses), fingers))
        faults = checker.stage(mode, clearance, grasping=grip.body).faults(hands, poses)
        if mode.grip:
            faults[0] = FREE
        free = _leading(faults == FREE)
        in_the_open = checker.stage(mode, IN_THE_OPEN).faults(hands[:free], poses[:free]) == FREE
        in_the_open[: LEAST_POSES + 1] = False
        if in_the_open.any():
            return Way(mode, grip, float(fingers), poses[1 : in_the_open.argmax() + 1], first, clearance)
        if free > 1 and (best is None or free // 2 > len(best.poses)):
            best = Way(mode, grip, float(fingers), poses[1 : max(2, 1 + free // 2)], first, clearance)
    if best is None:
        raise refusal(checker, Cause.NO_WAY_IN, faults)
    return best


def _leading(flags: Array) -> int:
    """How many are true before the first false one."""
    return len(flags) if flags.all() else int(flags.argmin())
