"""Bodies that are deep inside others, and places that slope too steeply."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from tamp_planner.checking.handling import UPRIGHT
from tamp_planner.geometry.support import RESTING_GAP
from tamp_planner.model.errors import InvalidStart, NoRoom
from tamp_planner.model.layout import Destination
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.settling.overlaps import Overlap, beyond_uncertainty
from tamp_planner.settling.survey import Survey

_STEEPEST = f"the most is {math.degrees(math.acos(UPRIGHT)):.1f}"


class Footing:
    def __init__(self, task: Task):
        self._task, self._survey = task, Survey(task)

    def against_taking(self, body: Body) -> InvalidStart | None:
        if body.joint or not (deep := beyond_uncertainty(self._survey, body)):
            return None
        return InvalidStart(f"{body.name} is {self._inside(body, deep)}", [body.name, deep.other.name])

    def against_place(self, body: Body, destination: Destination) -> NoRoom | None:
        scene = self._task.scene
        if destination.pose:
            pose = scene.poses[destination.pose]
            if body.upright and (cosine := float(pose[2, :3] @ self._task.up_in(body))) < UPRIGHT:
                message = f"{destination.pose} tilts {body.name} by {_degrees(cosine)}, and {_STEEPEST}"
                return NoRoom(f"{message} unless it has `upright: false`", [body.name])
            if deep := beyond_uncertainty(self._survey, replace(body, pose=pose), fixed_only=True):
                message = f"at {destination.pose}, {body.name} would be {self._inside(body, deep)}"
                return NoRoom(message, [body.name, deep.other.name])
        elif (region := scene.regions.get(destination.surface)) and not scene.bodies[region.parent].can_move:
            cosine = (scene.bodies[region.parent].pose @ region.pose)[2, 2]
            # The plan check lets a body that need not stay upright lean, while its foot is all but level.
            rise = np.ptp(body.outline, axis=0).min() * math.sqrt(max(0.0, 1 - cosine**2))
            if cosine < UPRIGHT and (body.upright or rise > RESTING_GAP):
                message = f"{region.name} is too steep for {body.name}: it slopes by {_degrees(cosine)}"
                return NoRoom(f"{message}, and {_STEEPEST}", [body.name, region.parent])
        return None

    def _inside(self, body: Body, deep: Overlap) -> str:
        return (
            f"{1000 * deep.depth:.1f} mm inside {deep.other.name}, and their uncertainty explains only "
            f"{1000 * self._survey.play(body, deep.other):g} mm; correct a pose, or raise `uncertainty`"
        )


def _degrees(cosine: float) -> str:
    return f"{math.degrees(math.acos(max(-1.0, cosine))):.1f} degrees"
