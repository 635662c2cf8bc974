"""Two opposed fingers on one joint. What they can hold is measured on their collision shapes."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.embodiment.end_effectors.end_effector import GRIP, ROOMY, SNUG, EndEffector, Grasps
from tamp_planner.embodiment.end_effectors.mesh_pinches import mesh_pinches
from tamp_planner.embodiment.end_effectors.pads import PAD_MIDDLE, SHALLOWEST_BITE, Pads
from tamp_planner.embodiment.end_effectors.pinches import (
    Pinches,
    given_pinches,
    least_pinch,
    primitive_pinches,
    width_across,
)
from tamp_planner.embodiment.end_effectors.slip import friction_used
from tamp_planner.geometry.extents import center_of_mass_of
from tamp_planner.geometry.mirror import Mirror, Party
from tamp_planner.model.errors import InvalidRequest, NoGrasp
from tamp_planner.model.pose import Array, apply, identity, inverse, translation
from tamp_planner.model.robot import ParallelGripper, Robot
from tamp_planner.model.scene import Body

PINCHES_DRAWN, MESH_PINCHES_DRAWN = 240, 160
PAD_THICKNESS = 0.003  # m: the points of a finger tip this near to its innermost are its pad
PAD_LENGTH = 0.03  # m from a pad's end, within which it touches
SMALLEST_PAD, LONGEST_GRIP = 0.01, 0.02  # m; a longer pad toes in, and grips with its front
LEAST_PLAY = 0.002  # m between each fully open finger and the widest body
PALM_ROOM, KNUCKLE_ROOM = 0.012, 0.003  # m between the body and the palm, and a finger's inner links
FIRM_BITE = 0.028  # m of the body between the pads
OFFSET_PENALTY, OFFSET_WEIGHTS = 15.0, (1.0, 1.0, 0.4)  # for a metre from the centre of mass, along its axes
TILT_PENALTY, SHALLOW_PENALTY = 1.2, 30.0  # for a radian off square; for a metre short of a firm bite
SLIP_PENALTY = 4.0  # for the share of the friction that is used: as its square at first, and then slowly
# For a metre by which the fully open fingers lack room, and more from above: a finger that misses the gap from the
# side nudges the body, but from above it presses the body into its support.
NARROW_PENALTY, STUBBING_PENALTY = 100.0, 400.0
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
        self.idle_links = frozenset(robot.hand_links(gripper)) - set(gripper.tips)
        deepest = self._ends - PALM_ROOM
        for link in (link for link in self.idle_links if robot.links[link]):
            points = outline(link) - (0, self._middle[1], 0)
            if gripper.joint in robot.movers[link]:
                fronts = [_front(at, gap / 2 + KNUCKLE_ROOM) for at, gap in zip(points, self._gaps, strict=True)]
                room = self._ends - fronts - KNUCKLE_ROOM
                if room.max() < SHALLOWEST_BITE:  # the link is flush with the pad, and grips with it
                    self.idle_links -= {link}
                else:
                    deepest = np.minimum(deepest, room)
            else:
                deepest = np.minimum(deepest, self._ends - points[-1, :, 2].max() - PALM_ROOM)
        self.widest = float(self._gaps[-1]) - 2 * LEAST_PLAY
        self.narrowest = float(self._gaps[0])
        self._pads = Pads(
            half_width=max(np.nanmax(pad[-1, :, 0]) - np.nanmin(pad[-1, :, 0]), SMALLEST_PAD) / 2,
            length=float(np.clip(self._ends[0] - np.nanmin(pad[0, :, 2]), SMALLEST_PAD, LONGEST_GRIP)),
            overhang=high[0, :, 2].max() - self._ends[0],
            widest=self.widest,
            gaps=self._gaps,
            deepest=deepest,
        )
        self.shut = np.array([gripper.closed])
        self.hand_from_tool = self.axes @ translation(self._pad_end(np.zeros(1))[0])
        self.centre = apply(self.axes, self._pad_end(np.array([self.widest / 2]))[0])
        ends = apply(self.axes, self._pad_end(np.linspace(self.narrowest, self.widest, 5)))
        self.radius = float(np.linalg.norm(ends - self.centre, axis=1).max()) + PAD_LENGTH

    def propose(self, body: Body, rng: np.random.Generator) -> Grasps:
        pinches = self._pinches(body, rng)
        frames, widths = pinches.frames.copy(), pinches.widths
        backed = np.clip(pinches.depths + PAD_MIDDLE - self._pads.bites(widths, rng), 0.0, pinches.slack)
        backed = np.maximum(backed, np.minimum(PAD_MIDDLE - self._pads.room_ahead(body, frames), pinches.spare))
        frames[:, :3, 3] -= backed[:, None] * frames[:, :3, 2]
        downward = np.maximum(-frames[:, :3, 2] @ body.pose[2, :3], 0.0)
        lacking = np.maximum(ROOMY - (self._gaps[-1] - widths) / 2, 0.0)
        penalty = (
            _imbalance(body, frames, pinches.patches)
            + TILT_PENALTY * pinches.tilts
            + SHALLOW_PENALTY * np.maximum(FIRM_BITE - (pinches.depths + PAD_MIDDLE - backed), 0.0)
            + (NARROW_PENALTY + STUBBING_PENALTY * downward) * lacking
        )
        frames[:, :3, 3] -= (frames[:, :3, :3] @ (self._pad_end(widths) - (0, 0, PAD_MIDDLE))[..., None])[..., 0]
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

    def _pinches(self, body: Body, rng: np.random.Generator) -> Pinches:
        if body.grasp_poses:
            return given_pinches(body, self.widest)
        of_primitives = primitive_pinches(body, rng, PINCHES_DRAWN, self.widest)
        of_meshes = mesh_pinches(body, self._pads, rng, MESH_PINCHES_DRAWN)
        return Pinches(*map(np.concatenate, zip(of_primitives, of_meshes, strict=True)))

    def _fingers(self, gaps: ArrayLike) -> Array:
        """The fingers for each gap between the pads, or the nearest that there are."""
        return np.interp(np.asarray(gaps), self._gaps, self._values)[..., None]

    def _pad_end(self, gap: Array) -> Array:
        """The point midway between the pads' ends."""
        return np.column_stack(np.broadcast_arrays(*self._middle, np.interp(gap, self._gaps, self._ends)))


def _front(points: Array, half_gap: float) -> float:
    """How far along z a finger's link reaches, where it is within `half_gap` of the middle between the fingers."""
    y, z = np.abs(points[:, 1]), points[:, 2]
    near = y <= half_gap
    shares = (half_gap - y[near, None]) / (y[~near] - y[near, None])
    crossings = z[near, None] + shares * (z[~near] - z[near, None])
    return float(max(z[near].max(initial=-np.inf), crossings.max(initial=-np.inf)))


def _imbalance(body: Body, frames: Array, patches: Array) -> Array:
    """The penalty for holding a body away from its centre of mass, or a drawer or door away from its handle."""
    centre = body.grasp_centre if body.joint else center_of_mass_of(body)
    penalty = OFFSET_PENALTY * np.abs(frames[:, :3, 3] - centre) @ OFFSET_WEIGHTS
    if body.joint:
        return penalty
    used = friction_used(body, frames, patches)
    return penalty + SLIP_PENALTY * np.log1p(used**2)
