"""The motion that a pick and a place share: one is the other backwards."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.plan import Attach, Detach, GripperMove
from tamp_planner.model.pose import Array, inverse
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import Path, PathSegment
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.experience import experience_of
from tamp_planner.sampling.reaching import reach
from tamp_planner.skills.exits import empty_way, loaded_way

KEYS_TRIED = 5
T = TypeVar("T")


class Handover(NamedTuple):
    """The ways out from the key configuration, with the hand empty and loaded."""

    key: Array
    empty: list[Path]
    loaded: list[Path]


def handover(
    context: PlanningContext, resting: Mode, grip: Attachment, near: Array, hint: Array | None, keys: Array | None
) -> Handover:
    """`resting` is the mode with the body at rest and the hand empty."""
    target = resting.poses[grip.body] @ inverse(grip.hand_from_body)
    empty, loaded = empty_way(context, resting, grip, target), loaded_way(context, resting.holding(grip), target)
    if keys is None:
        fingers = np.array([empty.fingers])
        keys = reach(context, resting, grip.arm, target[None], fingers, near, grip.body, hint).configurations

    def through(key: Array) -> tuple[Handover, bool]:
        ways = Handover(key, empty.paths(context, key), loaded.paths(context, key))
        return ways, len(ways.empty[1].points) + len(ways.loaded[1].points) == len(empty.poses) + len(loaded.poses)

    result = first_whole(through, distinct(context, keys))
    experience_of(context).note(grip, target, result.key)
    return result


def first_whole(attempt: Callable[[Array], tuple[T, bool]], keys: Iterable[Array]) -> T:
    """The first result that `attempt` calls whole, or else its first of any kind."""
    results, refusal = [], Refusal(Cause.OUT_OF_REACH)
    for key in keys:
        try:
            result, whole = attempt(key)
        except Refusal as error:
            refusal = error
            continue
        if whole:
            return result
        results.append(result)
    if not results:
        raise refusal
    return results[0]


def distinct(context: PlanningContext, keys: Array) -> Iterable[Array]:
    """The first few keys that are not much like an earlier one."""
    for _ in range(KEYS_TRIED):
        if len(keys):
            yield keys[0]
            keys = keys[context.space.distance(keys, keys[0]) > 0.4]


def backwards(paths: Sequence[Path]) -> list[Path]:
    return [path.reversed() for path in reversed(paths)]


def taking(context: PlanningContext, grip: Attachment) -> tuple[PathSegment, ...]:
    gripper = grip.arm.gripper
    return GripperMove((gripper.joint,), (grip.fingers,)), Attach(context.bodies[grip.body].name, gripper.link)


def letting_go(context: PlanningContext, grip: Attachment, way_out: Sequence[Path]) -> tuple[PathSegment, ...]:
    opening = float(way_out[0].points[0, context.space.finger(grip.arm)])
    return Detach(context.bodies[grip.body].name), GripperMove((grip.arm.gripper.joint,), (opening,))
