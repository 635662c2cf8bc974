"""The grasps of a body by a hand, best first."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.collision import Clearance
from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.model.pose import Array, Pose, inverse, translation
from tamp_planner.model.robot import Arm
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Mesh
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.path import CLOSE
from tamp_planner.sampling.choice import Choice
from tamp_planner.sampling.experience import experience_of
from tamp_planner.sampling.hand import SNUG, Hand, hand_of
from tamp_planner.sampling.pinches import Pinches, pinches_of

COUNT = 240
USES, MESH_USES = 6, 40  # of one draw, before the next; that from a mesh takes twenty times as long
PAD_MIDDLE = 0.009  # from a pad's end
PALM_ROOM = 0.008
SHALLOWEST_BITE = 0.016
SQUEEZED = Clearance(-0.002)
_ALOFT = translation((0, 0, 50))


@dataclass(frozen=True, eq=False)
class Grasp(Choice):
    grip: Attachment


class Grasps(NamedTuple):
    """Rows of grasps. `closed` and `snug` are finger values: holding, and open just enough to pass."""

    body_from_hand: Pose
    closed: Array
    snug: Array
    penalty: Array

    def rows(self, which: Array) -> Grasps:
        return Grasps(*(column[which] for column in self))

    def grasp(self, row: int, arm: Arm, body: int, hint: Array) -> Grasp:
        pose = self.body_from_hand[row]
        features = np.r_[
            pose[:3, 3], 0.05 * pose[:3, :3] @ arm.gripper.approach, 0.05 * pose[:3, :3] @ arm.gripper.closing
        ]
        return Grasp(features, hint, Attachment(arm, body, inverse(pose), float(self.closed[row])))


_drawn: WeakKeyDictionary[PlanningContext, dict[tuple[int, Arm], list[Grasps]]] = WeakKeyDictionary()


def grasps_of(context: PlanningContext, body: int, arm: Arm) -> Grasps:
    """Grasps in which the hand is clear of the body itself. They are drawn anew every few calls."""
    uses = _drawn.setdefault(context, {}).setdefault((body, arm), [])
    if not uses:
        meshed = any(isinstance(part.shape, Mesh) for part in context.bodies[body].parts)
        uses += [_draw(context, body, arm)] * (MESH_USES if meshed else USES)
    drawn, proven = uses.pop(), experience_of(context).grips[body, arm]
    if not proven:
        return drawn
    hand, closed = hand_of(context.robot, arm.gripper), np.array([grip.fingers for grip in proven])
    snug = hand.fingers([hand.gap(fingers) + 2 * SNUG for fingers in closed])
    again = Grasps(inverse(np.array([grip.hand_from_body for grip in proven])), closed, snug, np.full(len(closed), 0.5))
    return Grasps(*map(np.concatenate, zip(again, drawn, strict=True)))


def with_fingers(context: PlanningContext, arm: Arm, fingers: Array) -> Array:
    """Configurations for a floating hand, of which only the fingers matter."""
    configurations = np.zeros((len(fingers), len(context.start)))
    configurations[:, context.space.finger(arm)] = fingers
    return configurations


def _draw(context: PlanningContext, index: int, arm: Arm) -> Grasps:
    body, hand, rng = context.bodies[index], hand_of(context.robot, arm.gripper), context.rng
    handle = np.array(body.joint.handle) if body.joint else None
    pinches = _given(body, hand) if body.grasp_poses else pinches_of(body, rng, COUNT, hand.widest, handle)
    frames, widths = pinches.frames.copy(), pinches.widths
    deepest = hand.depth(widths) - PALM_ROOM
    # Mostly as deep as the fingers go; a shallow bite keeps the hand above what stands round about.
    bites = np.where(
        rng.random(len(widths)) < 0.6, deepest, rng.uniform(SHALLOWEST_BITE, deepest.clip(SHALLOWEST_BITE))
    )
    backed = np.clip(pinches.depths + PAD_MIDDLE - bites, 0.0, pinches.slack)
    frames[:, :3, 3] -= backed[:, None] * frames[:, :3, 2]
    centre = handle if handle is not None else (body.outline.min(axis=0) + body.outline.max(axis=0)) / 2
    offset = np.abs(frames[:, :3, 3] - centre) @ (1.0, 1.0, 0.4)
    shallowness = np.maximum(0.028 - (pinches.depths + PAD_MIDDLE - backed), 0.0)
    frames[:, :3, 3] -= (frames[:, :3, :3] @ (hand.pad_end(widths) - (0, 0, PAD_MIDDLE))[..., None])[..., 0]
    penalty = 15 * offset + 1.2 * pinches.tilts + 30 * shallowness
    grasps = Grasps(frames @ inverse(hand.axes), hand.fingers(widths), hand.fingers(widths + 2 * SNUG), penalty)
    grasps = grasps.rows(_may_approach(body, frames[:, 2, 2]) & (widths >= hand.narrowest - 0.002))
    return grasps.rows(_clear_of_body(context, index, arm, grasps))


def _given(body: Body, hand: Hand) -> Pinches:
    """The user's grasps, each centred on the stretch of the body that lies between its pads."""
    frames = np.array(
        [pose @ flip for pose in body.grasp_poses for flip in (np.eye(4), np.diag([-1.0, -1.0, 1.0, 1.0]))]
    )
    widths = np.zeros(len(frames))
    for row, frame in enumerate(frames):
        spans = [(part.outline() - frame[:3, 3]) @ frame[:3, :3] for part in body.parts]
        between = [
            span[:, 1]
            for span in spans
            if (span.min(axis=0) <= (0.005, hand.widest / 2, 0.005)).all()
            and (span.max(axis=0) >= (-0.005, -hand.widest / 2, -0.005)).all()
        ]
        low, high = (np.concatenate(between).min(), np.concatenate(between).max()) if between else (-9.0, 9.0)
        frame[:3, 3] += frame[:3, 1] * (low + high) / 2
        widths[row] = high - low
    fits = widths <= hand.widest
    return Pinches(frames[fits], widths[fits], *np.zeros((3, int(fits.sum()))))


def _may_approach(body: Body, rise: Array) -> Array:
    """`rise` is the approach's component along the body's z. Those near 45 degrees are of neither kind for sure."""
    kinds = {"top": rise < -0.72, "bottom": rise > 0.72, "side": np.abs(rise) < 0.69}
    return np.any([kinds[kind] for kind in body.approaches], axis=0) | (body.joint is not None)


def _clear_of_body(context: PlanningContext, body: int, arm: Arm, grasps: Grasps) -> Array:
    poses = context.start_mode.poses.copy()
    poses[body] = _ALOFT
    mode, roots, checker = Mode(poses), _ALOFT @ grasps.body_from_hand, context.hands[arm]
    closed = checker.stage(mode, SQUEEZED).faults(with_fingers(context, arm, grasps.closed), roots)
    opened = checker.stage(mode, CLOSE, grasping=body).faults(with_fingers(context, arm, grasps.snug), roots)
    return (closed == FREE) & (opened == FREE)
