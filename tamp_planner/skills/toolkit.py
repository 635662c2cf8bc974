"""All that a user's skill or stream needs of its `workspace`. These names are public, so that the samplers' are not."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.motion.path import TOUCHING
from tamp_planner.motion.straight import along_lines
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.sampling.reaching import reach
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.phases import Follow
from tamp_planner.skills.skill import Transition

STARTS_TRIED = 4


class Toolkit:
    """It keeps nothing, so make one wherever it is needed. An empty hand moves closed, and a full one keeps its grip.

    Draw from `rng`, so that one seed gives one plan. `arms` are in the order of the robot file.
    """

    def __init__(self, workspace: Samplers):
        self._samplers, self._context = workspace, workspace.context
        self.rng, self.arms = workspace.context.rng, workspace.context.robot.arms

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
        return world_from_tips @ inverse(self._context.end_effectors[arm].hand_from_tool)

    def reach(self, mode: Mode, arm: Arm, world_from_hand: Pose, near: Array) -> Array:
        """A free configuration that has the hand at the pose and is handy from `near`, or a `Refusal`."""
        return self._reaching(mode, arm, world_from_hand, near)[0]

    def stroke(
        self, mode: Mode, arm: Arm, world_from_hand: Pose, shift: ArrayLike, near: Array, keys: Array | None = None
    ) -> Transition:
        """From the pose, straight along a vector in the world and back, or a `Refusal`. It may end touching a body.

        `near` and `keys` are those that `Skill.transition` was given.
        """
        poses, obstacles = along_lines(world_from_hand, np.asarray(shift, float)), list[str]()
        stroke = Follow(mode, arm, self._fingers(mode, arm), poses, TOUCHING)
        for key in (self._reaching(mode, arm, world_from_hand, near) if keys is None else keys)[:STARTS_TRIED]:
            try:
                (there,), _ = stroke.segments(self._context, key)
                return Transition(there.points[0], there.points[0], there.points[0], (there, there.reversed()))
            except Refusal as refusal:
                obstacles += filter(None, [refusal.obstacle])
        raise Refusal(Cause.NO_WAY_IN, *dict.fromkeys(obstacles))

    def _reaching(self, mode: Mode, arm: Arm, world_from_hand: Pose, near: Array) -> Array:
        fingers = self._fingers(mode, arm)[None]
        return reach(self._samplers, mode, arm, world_from_hand[None], fingers, near).configurations

    def _fingers(self, mode: Mode, arm: Arm) -> Array:
        return held.fingers if (held := mode.held_by(arm)) else self._context.end_effectors[arm].shut
