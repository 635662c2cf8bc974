"""The straight retreat of a hand from a grasp, empty or loaded, and the approach, which is a retreat reversed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import ROOMY, SNUG
from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE, Path
from tamp_planner.motion.straight import along_lines
from tamp_planner.sampling.choice import Cause, Refusal, refusal
from tamp_planner.skills.phases import Follow

UP = np.array([0.0, 0.0, 1.0])
LONGEST = 0.6  # m
BACKING = 0.04  # m that an empty hand goes back before it goes up
LIFTS = (0.02, 0.06, 0.006)  # m that a loaded hand goes up before it goes back
LEVEL_APPROACH = 0.3  # the least level part of a unit approach that a loaded hand goes back along
LEAST_POSES = 3  # of a retreat that has room for them
# Metres between each open finger and the body, and from its back to anything else. The first that is free is taken.
OPENINGS = ((0.02, 0.012), (0.016, 0.006), (ROOMY, 0.0), (0.008, 0.0), (SNUG, 0.0))
IN_THE_OPEN = Clearance(0.03, 0.03)
# A resting load touches its support, and in a measured scene may be sunk into it.
RESTING = tuple(Clearance(CLOSE.links, -depth) for depth in (0.0005, 0.002, 0.004))

_Option: TypeAlias = tuple[Array, Clearance, tuple[Array, ...]]  # fingers, their clearance, and shifts in the world


@dataclass(frozen=True, eq=False)
class Retreat(Follow):
    """The hand alone is free along `poses`, and the robot follows as far as it can. The first step keeps `first`."""

    first: Clearance = CLOSE

    @classmethod
    def empty(cls, context: PlanningContext, mode: Mode, grasp: Attachment, world_from_hand: Pose) -> Retreat:
        """Back from the body, which rests in `mode`, with the fingers as wide as is useful and free."""
        arm, back = grasp.arm, -world_from_hand[:3, :3] @ grasp.arm.gripper.approach
        widest = _widest_room(context, mode, grasp, world_from_hand)
        rooms = dict.fromkeys([widest, min(widest, ROOMY), SNUG])
        openings = [context.end_effectors[arm].opened(grasp.fingers, room) for room in rooms]
        lines = [(LONGEST * back,), (BACKING * back, LONGEST * UP)]
        options = [(fingers, CLOSE, line) for line in lines for fingers in openings]
        return cls._best(context, mode, grasp, world_from_hand, CLOSE, options)

    @classmethod
    def loaded(cls, context: PlanningContext, mode: Mode, held: Attachment, world_from_hand: Pose) -> Retreat:
        """Up, or a little up and then back, with the body that rests in `mode` in the hand."""
        mode, holding = mode.attached(held), context.space.with_fingers(held.arm, held.fingers[None])
        for resting in RESTING:
            checker = context.hand_checker(held.arm, mode, resting, grasping=held.body)
            if (faults := checker.faults(holding, world_from_hand[None]))[0] == FREE:
                break
        else:
            raise refusal(checker, Cause.NO_ROOM, faults)
        back = -world_from_hand[:3, :3] @ held.arm.gripper.approach * (1, 1, 0)
        lines: list[tuple[Array, ...]] = [(LONGEST * UP,)]
        if (length := np.linalg.norm(back)) > LEVEL_APPROACH:
            lines += [(lift * UP, LONGEST * back / length) for lift in LIFTS]
        options = [(held.fingers, clearance, line) for clearance in (CLOSE, resting) for line in lines]
        return cls._best(context, mode, held, world_from_hand, resting, options)

    def segments(self, context: PlanningContext, here: Array) -> tuple[list[Path], bool]:
        points = self._followed(context, here)
        first = Path(points[:2], self.mode, self.first, True, self.touches)
        if len(points) < 2 or not context.is_free(first):
            raise Refusal(Cause.NO_WAY_IN)
        rest = Path(points[1:], self.mode, self.clearance, True, self.touches)
        checker = context.checker_for(rest)
        faults = checker.faults(rest.points)
        rest = rest.through(rest.points[: _leading(faults == FREE)])
        if len(rest.points) < min(LEAST_POSES, len(self.poses)) or not checker.passes(rest.points):
            raise refusal(checker, Cause.NO_WAY_IN, faults)
        return [first, rest], len(rest.points) == len(self.poses)

    @classmethod
    def _best(
        cls,
        context: PlanningContext,
        mode: Mode,
        grasp: Attachment,
        hand: Pose,
        first: Clearance,
        options: Sequence[_Option],
    ) -> Retreat:
        """The first option that leads into the open; failing that, the longest."""
        arm, best = grasp.arm, None
        for fingers, clearance, line in options:
            poses = np.concatenate([hand[None], along_lines(hand, *line)])
            hands = context.space.with_fingers(arm, np.tile(fingers, (len(poses), 1)))
            checker = context.hand_checker(arm, mode, clearance, grasping=grasp.body)
            faults = checker.faults(hands, poses)
            if grasp in mode.attachments:
                faults[0] = FREE
            free = _leading(faults == FREE)
            in_the_open = context.hand_checker(arm, mode, IN_THE_OPEN).free(hands[:free], poses[:free])
            in_the_open[: LEAST_POSES + 1] = False
            if in_the_open.any():
                return cls(mode, arm, fingers, poses[1 : in_the_open.argmax() + 1], clearance, grasp.body, first)
            if free > 1 and (best is None or free // 2 > len(best.poses)):
                best = cls(mode, arm, fingers, poses[1 : max(2, 1 + free // 2)], clearance, grasp.body, first)
        if best is None:
            raise refusal(checker, Cause.NO_WAY_IN, faults)
        return best


class Approach(Retreat):
    """It ends at the configuration that it is given, so it is a skill's first phase."""

    def segments(self, context: PlanningContext, here: Array) -> tuple[list[Path], bool]:
        paths, whole = super().segments(context, here)
        return [path.reversed() for path in reversed(paths)], whole


def _widest_room(context: PlanningContext, mode: Mode, grasp: Attachment, world_from_hand: Pose) -> float:
    """The first of `OPENINGS` at which the hand is free, as is its way from there to the grasp."""
    hand = context.end_effectors[grasp.arm]
    # The fingers of many hands swing forward as they close, so every narrower opening must be free as well.
    rooms = np.array(sorted({0.0, *(room for room, _ in OPENINGS), *map(sum, OPENINGS)}))
    hands = context.space.with_fingers(grasp.arm, np.array([hand.opened(grasp.fingers, room) for room in rooms]))
    checker = context.hand_checker(grasp.arm, mode, CLOSE, absent=[grasp.body])
    faults = checker.faults(hands, np.repeat(world_from_hand[None], len(hands), axis=0))
    if faults[0] != FREE:
        raise refusal(checker, Cause.HAND_BLOCKED, faults)
    free = rooms[_leading(faults == FREE) - 1]
    return next((room for room, behind in OPENINGS if room + behind <= free), SNUG)


def _leading(flags: Array) -> int:
    """How many are true before the first false one."""
    return len(flags) if flags.all() else int(flags.argmin())
