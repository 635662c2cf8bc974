"""Proofs that an action is infeasible in every state."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from tamp_planner.geometry.extents import inner_ball
from tamp_planner.geometry.relations import AT_ANGLE, AT_DISTANCE, Arrangement, rests_on
from tamp_planner.geometry.support import RESTING_GAP, bounds
from tamp_planner.model.errors import Blocked, NoGrasp, OutOfReach, TampError
from tamp_planner.model.layout import Destination
from tamp_planner.model.pose import Array, apply
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import CUBE_CORNERS, Box
from tamp_planner.motion.context import PlanningContext
from tamp_planner.planners.infeasibility.footing import Footing
from tamp_planner.planners.infeasibility.reach import Reach
from tamp_planner.planners.infeasibility.room import too_small, ups_at_rest
from tamp_planner.planners.infeasibility.walls import Walls
from tamp_planner.symbolic.task import GroundAction, SkillCall

FINGER = 0.002  # m: the radius of a ball that fits in any finger
OVERLAP = 0.003  # m that a plan may have, and still count as touching
BENEATH = 0.006  # m under a body, where a finger would have to be
LEAN = 0.1  # radians by which an upright body may be set down straighter than it stood


class Judge:
    def __init__(self, context: PlanningContext):
        self._context, self._scene = context, context.scene
        self._reach, self._walls = Reach(context), Walls(context)
        self._footing = Footing(context.task)
        self._hands = np.array([solver.hand_pose(context.start)[:3, 3] for solver in context.solvers.values()])
        self._held = context.task.held.body if context.task.held else None
        self._against_call = cache(self._against)

    def objection(self, action: GroundAction) -> TampError | None:
        return next(filter(None, map(self._against_call, action.skills)), None)

    def _against(self, call: SkillCall) -> TampError | None:
        self._context.checkpoint()
        if call.destination:
            return self._against_place(self._scene.bodies[call.args[0]], call.destination)
        if (call.takes or call.joint_state) and call.args[0] != self._held:
            return self._against_taking(self._scene.bodies[call.args[0]])
        return None

    def _against_taking(self, body: Body) -> TampError | None:
        """A body's first pick is from where it is now, or where a drawer or door takes it."""
        if reason := self._footing.against_taking(body):
            return reason
        lying_on = partial(_covering_support, self._context, body)
        objections = [hand.objection(body, lying_on) for hand in self._context.end_effectors.values()]
        if all(objections):
            return NoGrasp(str(objections[0]), [body.name])
        box = np.array([apply(body.present_pose, body.joint.handle)] * 2) if body.joint else bounds(body)
        if (short := self._reach.shortfall(box)) > 0 and (short := short - self._travel_of(body)) > self._error(body):
            return OutOfReach(f"{body.name} is at least {short:.2f} m beyond the robot's reach", [body.name])
        if walls := self._walls.shutting_in(box, self._hands, FINGER, lambda: apply(body.present_pose, body.outline)):
            return Blocked(f"{body.name} is sealed in by {', '.join(walls)}", [body.name, *walls])
        return None

    def _against_place(self, body: Body, destination: Destination) -> TampError | None:
        region, name = self._scene.regions.get(destination.surface), destination.pose or destination.surface
        if region and not destination.pose and (reason := too_small(self._context, region, body)):
            return reason
        if reason := self._footing.against_place(body, destination):
            return reason
        carrier = self._scene.bodies[region.parent if region else destination.surface]
        if carrier.movable and not carrier.joint and not destination.pose:
            return None
        middle, radius = inner_ball(body)
        span = 2 * float(np.linalg.norm(body.outline - middle, axis=1).max())
        zone, travel = self._zone(body, destination, middle, span), 0.0 if destination.pose else _travel(carrier)
        if (short := self._reach.shortfall(zone) - span / 2 - travel) > self._error(carrier):
            message = f"{name}, where {body.name} is to go, is at least {short:.2f} m beyond the robot's reach"
            return OutOfReach(message, [body.name, carrier.name])
        if travel:
            return None
        start = apply(body.pose, middle)[None]
        if walls := self._shutting_in(body, start, zone, radius):
            message = f"{body.name} is shut in by {', '.join(walls)}: no opening is wide enough for it"
            return Blocked(message, [body.name, *walls])
        if walls := self._shutting_in(body, zone, start, radius):
            return Blocked(
                f"{body.name} cannot get to {name}: the way is shut by {', '.join(walls)}", [body.name, *walls]
            )
        return None

    def _shutting_in(self, body: Body, inside: Array, outside: Array, radius: float) -> list[str]:
        """An opening may be wider than it seems by the error of each side; less so if it is in one body."""
        error = self._error(body)
        walls = self._walls.shutting_in(inside, outside, max(radius - max(OVERLAP, error / 2), 0.0))
        if len(walls) > 1 and len({*walls} - {*Arrangement(self._scene).supports(body.name)}) > 1:
            return self._walls.shutting_in(inside, outside, max(radius - max(OVERLAP, error), 0.0))
        return walls

    def _error(self, body: Body) -> float:
        """No proof may rest on less than this."""
        return self._context.task.uncertainty_of(body)

    def _zone(self, body: Body, destination: Destination, middle: Array, span: float) -> Array:
        """Points whose hull holds the body's `middle` wherever it is at the destination."""
        if destination.pose:
            play = AT_DISTANCE + AT_ANGLE * np.linalg.norm(middle)
            return apply(self._scene.poses[destination.pose], middle + 2 * play * CUBE_CORNERS)
        heights = [((middle - body.outline) @ up).max() for up in ups_at_rest(self._context, body)]
        play = RESTING_GAP + LEAN * span / 2
        low, high = min(heights) - play, max(heights) + play
        if region := self._scene.regions.get(destination.surface):
            frame = self._scene.bodies[region.parent].present_pose @ region.pose
            return apply(frame, CUBE_CORNERS * (*region.size, high - low) + (0, 0, (low + high) / 2))
        support = self._scene.bodies[destination.surface]
        box = bounds(support) if support.seat is None else np.array([apply(support.present_pose, support.seat)] * 2)
        least, most = box + np.array([(-span / 2, -span / 2, low), (span / 2, span / 2, high)])
        return (least + most) / 2 + CUBE_CORNERS * (most - least)

    def _travel_of(self, body: Body) -> float:
        """How far drawers and doors can bring a body."""
        arrangement = self._context.arrangement(self._context.start_mode)
        hinged = (other for other in self._context.bodies if other.joint)
        return sum(_travel(other) for other in hinged if other is body or body.name in arrangement.riders(other.name))


def _travel(body: Body) -> float:
    """The farthest that its joint moves any point of a body."""
    if body.joint is None:
        return 0.0
    swing = max(abs(body.joint.value), abs(body.joint.open - body.joint.value))
    if body.joint.kind == "prismatic":
        return swing
    return min(swing, 2.0) * float(np.linalg.norm([*body.outline, body.joint.handle], axis=1).max())


def _covering_support(context: PlanningContext, body: Body) -> str | None:
    """A fixed body with one box under all of this one, so that no finger gets beneath."""
    outline = apply(body.pose, body.outline)
    for support in context.bodies[context.obstacles.loose :]:
        if any(support.name in pair for pair in context.scene.allowed_contacts):
            continue
        for part in support.parts if rests_on(body, body.pose, support, support.pose) else ():
            if isinstance(part.shape, Box):
                pose, beneath = support.pose @ part.pose, outline.copy()
                beneath[:, 2] = outline[:, 2].min() - BENEATH
                if (np.abs((beneath - pose[:3, 3]) @ pose[:3, :3]) <= np.divide(part.shape.size, 2)).all():
                    return support.name
    return None
