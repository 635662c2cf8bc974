"""All that a user's skill or stream needs of a context. These names are public, so that the context's are not."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Mode
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, inverse, translation
from tamp_planner.model.robot import Arm
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import TOUCHING, Path
from tamp_planner.motion.straight import along_lines
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.hand import hand_of
from tamp_planner.sampling.reaching import reach
from tamp_planner.skills.skill import Transition

STARTS_TRIED = 4


class Toolkit:
    """It keeps nothing, so make one wherever it is needed. An empty hand moves closed, and a full one keeps its grip.

    Draw from `rng`, so that one seed gives one plan. `arms` are in the order of the robot file.
    """

    def __init__(self, context: PlanningContext):
        self._context = context
        self.rng, self.arms = context.rng, context.robot.arms

    def pose_of(self, mode: Mode, name: str) -> Pose:
        """The world pose of an object or a region. That of a held object is where it was taken from."""
        context = self._context
        name = resolve(name, [*context.index, *context.scene.regions], "object or region")
        if region := context.scene.regions.get(name):
            return self.pose_of(mode, region.parent) @ region.pose
        return context.pose_of(mode, context.index[name]).copy()

    def bounds_of(self, name: str) -> tuple[Array, Array]:
        """The low and the high corner of the box around an object, in its own frame."""
        bodies = self._context.scene.bodies
        outline = bodies[resolve(name, bodies, "object")].outline
        return outline.min(axis=0), outline.max(axis=0)

    def hand_pose(self, arm: Arm, world_from_tips: Pose) -> Pose:
        """`world_from_hand` for a frame at the end of the closed fingers, whose z approaches and whose y closes."""
        hand = hand_of(self._context.robot, arm.gripper)
        return world_from_tips @ translation(-hand.pad_end(np.zeros(1))[0]) @ inverse(hand.axes)

    def reach(self, mode: Mode, arm: Arm, world_from_hand: Pose, near: Array) -> Array:
        """A free configuration that has the hand at the pose and is handy from `near`, or a `Refusal`."""
        return self._reaching(mode, arm, world_from_hand, near)[0]

    def stroke(
        self, mode: Mode, arm: Arm, world_from_hand: Pose, shift: ArrayLike, near: Array, keys: Array | None = None
    ) -> Transition:
        """From the pose, straight along a vector in the world and back, or a `Refusal`. It may end touching a body.

        `near` and `keys` are those that `Skill.transition` was given.
        """
        context, obstacles = self._context, list[str]()
        poses = along_lines(world_from_hand, np.asarray(shift, float))
        for key in (self._reaching(mode, arm, world_from_hand, near) if keys is None else keys)[:STARTS_TRIED]:
            start = context.space.changed(key, {arm.gripper.joint: _fingers(mode, arm)})
            way = Path(context.solvers[arm].follow(start, poses), mode, TOUCHING, exact=True)
            if len(way.points) > len(poses):
                checker = way.staged(context.checker)
                if (fault := checker.fault(start)) == FREE and (fault := checker.path_fault(way.points)) == FREE:
                    return Transition(start, start, start, (way, way.reversed()))
                obstacles.append(checker.obstacle_name(fault))
        raise Refusal(Cause.NO_WAY_IN, *dict.fromkeys(obstacles))

    def _reaching(self, mode: Mode, arm: Arm, world_from_hand: Pose, near: Array) -> Array:
        fingers = np.array([_fingers(mode, arm)])
        return reach(self._context, mode, arm, world_from_hand[None], fingers, near).configurations


def _fingers(mode: Mode, arm: Arm) -> float:
    return mode.grip.fingers if mode.grip and mode.grip.arm == arm else arm.gripper.closed
