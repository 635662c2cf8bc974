"""The grasps of a body that an end effector proposes, less those that the body itself rules out."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tamp_planner.embodiment.end_effectors.end_effector import SNUG, Grasps
from tamp_planner.geometry.collision import Checker, Clearance, CollisionModel, floating_linkage
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose, inverse, translation
from tamp_planner.model.robot import Arm
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Mesh
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE
from tamp_planner.sampling.choice import FEATURE_LEVER, Choice
from tamp_planner.sampling.experience import Experience

USES, MESH_USES = 6, 40  # of one draw, before the next; that from a mesh takes a hundred times as long
PROVEN_PENALTY = 0.5  # of a grasp that has worked before
AXIAL, LATERAL = 0.72, 0.69  # cosines: an approach near 45 degrees is neither surely from the top nor from the side
SQUEEZED = Clearance(-0.002)
# The palm and the knuckles keep the first of these from the body, in metres, and the second where they can.
IDLE_ROOM, SAFE_IDLE_ROOM, KNUCKLE_PENALTY = 0.002, 0.011, 0.7
_ALOFT = translation((0, 0, 50))


@dataclass(frozen=True, eq=False)
class Grasp(Choice):
    attachment: Attachment

    def hand_pose(self, mode: Mode) -> Pose:
        """The hand's world pose at the body, which rests in `mode`."""
        return mode.poses[self.attachment.body] @ inverse(self.attachment.hand_from_body)


class GraspSampler:
    def __init__(self, context: PlanningContext, experience: Experience):
        self._context, self._experience = context, experience
        self._drawn: dict[tuple[int, Arm], list[Grasps]] = defaultdict(list)
        self._hand = cache(self._padded_hand)

    def of(self, body: int, arm: Arm) -> Grasps:
        """Grasps in which the hand is clear of the body: those that have worked, and some drawn every few calls."""
        uses = self._drawn[body, arm]
        if not uses:
            meshed = any(isinstance(part.shape, Mesh) for part in self._context.bodies[body].parts)
            uses += [self._draw(body, arm)] * (MESH_USES if meshed else USES)
        proven = [self.held(attachment, PROVEN_PENALTY) for attachment in self._experience.attachments[body, arm]]
        return Grasps(*map(np.concatenate, zip(*proven, uses.pop(), strict=True)))

    def held(self, attachment: Attachment, penalty: float = 0.0) -> Grasps:
        """The one grasp of an attachment."""
        fingers, pose = attachment.fingers, inverse(attachment.hand_from_body)
        passing = self._context.end_effectors[attachment.arm].opened(fingers, SNUG)
        return Grasps(pose[None], fingers[None], passing[None], np.array([penalty]))

    def choice(self, grasps: Grasps, row: int, arm: Arm, body: int, hint: Array) -> Grasp:
        pose, tool = grasps.body_from_hand[row], self._context.end_effectors[arm].hand_from_tool
        turn = FEATURE_LEVER * pose[:3, :3] @ tool[:3, :3]
        attachment = Attachment(arm, body, inverse(pose), grasps.holding[row])
        return Grasp(np.r_[pose[:3, 3], turn[:, 2], turn[:, 1]], hint, attachment)

    def _draw(self, body: int, arm: Arm) -> Grasps:
        context = self._context
        grasps = context.end_effectors[arm].propose(context.bodies[body], context.rng)
        rise = grasps.body_from_hand[:, 2, :3] @ arm.gripper.approach
        grasps = grasps.rows(_may_approach(context.bodies[body], rise))
        mode, roots = context.start_mode.empty_handed().moved({body: _ALOFT}), _ALOFT @ grasps.body_from_hand
        holding, passing = (context.space.with_fingers(arm, fingers) for fingers in (grasps.holding, grasps.passing))
        least = SQUEEZED.links if context.bodies[body].grasp_poses else IDLE_ROOM
        clear, safe = (
            Checker(self._hand(arm, room), mode, SQUEEZED).free(holding, roots) for room in (least, SAFE_IDLE_ROOM)
        )
        grasps = grasps._replace(penalty=grasps.penalty + KNUCKLE_PENALTY * ~safe)
        return grasps.rows(clear & context.hand_checker(arm, mode, CLOSE, grasping=body).free(passing, roots))

    def _padded_hand(self, arm: Arm, room: float) -> CollisionModel:
        """A floating hand whose idle links keep `room` from a body while its pads squeeze it."""
        context = self._context
        padding = dict.fromkeys(context.end_effectors[arm].idle_links, room - SQUEEZED.links)
        scene = replace(context.scene, link_padding=padding)
        return CollisionModel(floating_linkage(context.robot, arm.gripper.link), context.obstacles, scene)


def _may_approach(body: Body, rise: Array) -> Array:
    """`rise` is each approach's component along the body's z."""
    kinds = {"top": rise < -AXIAL, "bottom": rise > AXIAL, "side": np.abs(rise) < LATERAL}
    return np.any([kinds[kind] for kind in body.approaches], axis=0) | (body.joint is not None)
