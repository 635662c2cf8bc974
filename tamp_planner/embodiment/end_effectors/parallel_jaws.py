"""Two opposed fingers on one joint. What they can hold is measured on their collision shapes."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.embodiment.end_effectors.end_effector import GRIP, SNUG, EndEffector, Grasps
from tamp_planner.embodiment.end_effectors.pinches import given_pinches, least_pinch, pinches_of, width_across
from tamp_planner.geometry.mirror import Mirror, Party
from tamp_planner.model.errors import InvalidRequest, NoGrasp
from tamp_planner.model.pose import Array, apply, identity, inverse, translation
from tamp_planner.model.robot import ParallelGripper, Robot
from tamp_planner.model.scene import Body

PINCHES_DRAWN = 240
PAD_THICKNESS = 0.003  # m: the points of a finger tip this near to its innermost are its pad
PAD_MIDDLE, PAD_LENGTH = 0.009, 0.03  # m from a pad's end
LEAST_PLAY = 0.002  # m between each fully open finger and the widest body
PALM_ROOM = 0.008  # m between the palm and the body
SHALLOWEST_BITE, FIRM_BITE = 0.016, 0.028  # m of the body between the pads
DEEP_SHARE = 0.6  # of the grasps; a shallow bite keeps the hand above what stands round about
OFFSET_PENALTY, OFFSET_WEIGHTS = 15.0, (1.0, 1.0, 0.4)  # for a metre from the body's middle, along its axes
TILT_PENALTY, SHALLOW_PENALTY = 1.2, 30.0  # for a radian off square; for a metre short of a firm bite
OPPOSED = -0.55  # the largest cosine between the normals at two fingers that pinch


class ParallelJaws(EndEffector):
    """Measured in the grasp frame's axes: z is the approach and y the closing direction."""

    place_of_load = "between the fingers"

    def __init__(self, robot: Robot, gripper: ParallelGripper):
        super().__init__(gripper)
        self._tips, self.axes = gripper.tips, identity()
        self.axes[:3, :3] = np.transpose(
            [np.cross(gripper.closing, gripper.approach), gripper.closing, gripper.approach]
        )
        self._values = np.linspace(gripper.closed, gripper.open, 17)
        poses = robot.link_poses({gripper.joint: self._values})
        axes_from_world = inverse(poses[gripper.link] @ self.axes)

        def outline(link: str) -> Array:
            if not robot.links[link]:
                raise InvalidRequest(f"the finger tip {link} of {robot.name} has no collision shape")
            points = np.vstack([part.outline() for part in robot.links[link]])
            pose = np.broadcast_to(axes_from_world @ poses[link], (len(self._values), 4, 4))
            return points @ pose[:, :3, :3].swapaxes(1, 2) + pose[:, None, :3, 3]

        low, high = sorted(map(outline, gripper.tips), key=lambda points: points[-1, :, 1].mean())
        inner_low, inner_high = low[:, :, 1].max(axis=1), high[:, :, 1].min(axis=1)
        pad = np.where((high[:, :, 1] <= inner_high[:, None] + PAD_THICKNESS)[..., None], high, np.nan)
        self._gaps = np.maximum.accumulate(inner_high - inner_low)
        self._ends = np.nanmax(pad[:, :, 2], axis=1)
        self._middle = (np.nanmin(pad[-1, :, 0]) + np.nanmax(pad[-1, :, 0])) / 2, (inner_low + inner_high)[-1] / 2
        palm = [
            outline(link)[-1, :, 2].max()
            for link in robot.hand_links(gripper)
            if robot.links[link] and gripper.joint not in robot.movers[link]
        ]
        self._palm = max(palm, default=0.0)
        self.widest = float(self._gaps[-1]) - 2 * LEAST_PLAY
        self.narrowest = float(self._gaps[0])
        self.shut = np.array([gripper.closed])
        self.hand_from_tool = self.axes @ translation(self._pad_end(np.zeros(1))[0])
        self.centre = apply(self.axes, self._pad_end(np.array([self.widest / 2]))[0])
        ends = apply(self.axes, self._pad_end(np.linspace(self.narrowest, self.widest, 5)))
        self.radius = float(np.linalg.norm(ends - self.centre, axis=1).max()) + PAD_LENGTH

    def propose(self, body: Body, rng: np.random.Generator) -> Grasps:
        handle = np.array(body.joint.handle) if body.joint else None
        given = given_pinches(body, self.widest) if body.grasp_poses else None
        pinches = given or pinches_of(body, rng, PINCHES_DRAWN, self.widest, handle)
        frames, widths = pinches.frames.copy(), pinches.widths
        deepest = np.interp(widths, self._gaps, self._ends) - self._palm - PALM_ROOM
        deep = rng.random(len(widths)) < DEEP_SHARE
        bites = np.where(deep, deepest, rng.uniform(SHALLOWEST_BITE, deepest.clip(SHALLOWEST_BITE)))
        backed = np.clip(pinches.depths + PAD_MIDDLE - bites, 0.0, pinches.slack)
        frames[:, :3, 3] -= backed[:, None] * frames[:, :3, 2]
        offset = np.abs(frames[:, :3, 3] - body.grasp_centre) @ OFFSET_WEIGHTS
        shallowness = np.maximum(FIRM_BITE - (pinches.depths + PAD_MIDDLE - backed), 0.0)
        frames[:, :3, 3] -= (frames[:, :3, :3] @ (self._pad_end(widths) - (0, 0, PAD_MIDDLE))[..., None])[..., 0]
        penalty = OFFSET_PENALTY * offset + TILT_PENALTY * pinches.tilts + SHALLOW_PENALTY * shallowness
        grasps = Grasps(frames @ inverse(self.axes), self._fingers(widths), self._fingers(widths + 2 * SNUG), penalty)
        return grasps.rows(widths >= self.narrowest - LEAST_PLAY)

    def hold(self, mirror: Mirror, body: Body) -> Array:
        touches = (sorted(mirror.contacts(Party("link", tip), Party("body", body.name), GRIP)) for tip in self._tips)
        for one, other in itertools.product(*touches):
            if np.dot(one.normal, other.normal) < OPPOSED:
                return np.add(one.point, other.point) / 2
        raise NoGrasp(f"the fingers do not touch {body.name} from opposite sides")

    def objection(self, body: Body, lying_on: Callable[[], str | None]) -> str | None:
        widest = self.widest
        width, where = min((least_pinch(part, widest) for part in body.parts), default=0.0), "at its narrowest"
        if width <= widest < (across := width_across(body)) and (support := lying_on()):
            width, where = across, f"and lies flat on {support}"
        if width <= widest:
            return None
        return f"{body.name} is {1000 * width:.0f} mm wide {where}; the gripper holds at most {1000 * widest:.0f} mm"

    def opened(self, fingers: Array, room: float) -> Array:
        return self._fingers(self.gap(fingers) + 2 * room)

    def gap(self, fingers: Array) -> float:
        """The distance between the pads."""
        order = np.argsort(self._values)
        return float(np.interp(fingers[0], self._values[order], self._gaps[order]))

    def _fingers(self, gaps: ArrayLike) -> Array:
        """The fingers for each gap between the pads, or the nearest that there are."""
        return np.interp(np.asarray(gaps), self._gaps, self._values)[..., None]

    def _pad_end(self, gap: Array) -> Array:
        """The point midway between the pads' ends."""
        return np.column_stack(np.broadcast_arrays(*self._middle, np.interp(gap, self._gaps, self._ends)))
