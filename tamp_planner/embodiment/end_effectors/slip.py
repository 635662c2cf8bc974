"""How much of the friction of two pads a body's weight uses up."""

from __future__ import annotations

import numpy as np

from tamp_planner.geometry.extents import center_of_mass_of, mass_of
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.scene import Body

GRAVITY = 9.81  # m/s²
SQUEEZE = 30.0  # N on each pad: the least of the shipped hands
JOLT = 0.4  # of the weight, in any direction, from speeding up and leaning
SOFTNESS = 0.002  # m: the radius of the patch that a point makes in a pad


def friction_used(body: Body, frames: Pose, patches: Array) -> Array:
    """For each pinch, the share of its hold that carrying the body level takes. Above 1, the body slips or turns.

    `frames` are between the pads in the body's frame, with y closing. `patches` are the mean radii of the contacts.
    Force and torque add as in the ellipsoidal limit surface of a soft finger.
    """
    weight, axes = mass_of(body) * GRAVITY, frames[:, :3, :3]
    levers = np.einsum("ni,nij->nj", center_of_mass_of(body) - frames[:, :3, 3], axes)
    torques = weight * np.cross(levers, -body.pose[2, :3] @ axes)
    twisting = np.abs(torques[:, 1]) + JOLT * weight * np.hypot(levers[:, 0], levers[:, 2])
    prying = np.hypot(torques[:, 0], torques[:, 2])
    radii, friction = np.maximum(patches, SOFTNESS), 2 * body.friction * SQUEEZE
    shares = (1 + JOLT) * weight / friction, twisting / (friction * radii), prying / (4 * SQUEEZE * radii)
    return np.sqrt(sum(share**2 for share in shares))
