"""A task's symbolic side, from its PDDL, its scene and the declarations of its skills."""

from __future__ import annotations

from dataclasses import replace

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.geometry.layout import layout_of
from tamp_planner.model.scene import APPROACHES
from tamp_planner.model.task import Task
from tamp_planner.skills.registry import skills_of
from tamp_planner.skills.skill import Declaration, declaration_of
from tamp_planner.symbolic.grounding import ground
from tamp_planner.symbolic.lifted import LiftedTask, lift
from tamp_planner.symbolic.mentions import Mentions
from tamp_planner.symbolic.movables import bodies_to_move
from tamp_planner.symbolic.task import SymbolicTask


def lift_task(task: Task) -> LiftedTask:
    declarations = {name: getattr(skill, "declaration", None) for name, skill in skills_of(task).items()}
    return lift(task, {name: one for name, one in declarations.items() if isinstance(one, Declaration)})


def with_movables(task: Task) -> Task:
    """`task` with `movable` true or false on every body, and the concave meshes of those that move in convex parts.

    Planning, the plan check, execution and the viewer all start from this. Drawers and doors are not `movable`.
    """
    bodies = dict(task.scene.bodies)
    if not (undecided := [body for body in bodies.values() if body.movable is None]):
        return task
    asked = bodies_to_move(lift_task(task)) | ({task.held.body} if task.held else set())
    for body in undecided:
        movable = body.name in asked and body.joint is None
        bodies[body.name] = replace(with_convex_parts(body) if movable else body, movable=movable)
    return replace(task, scene=replace(task.scene, bodies=bodies))


def ground_task(task: Task, every_destination: bool = False) -> SymbolicTask:
    """The ground actions of a task that has been through `with_movables`. `ground` says what it raises."""
    lifted = lift_task(task)
    return ground(task, lifted, layout_of(task, Mentions(lifted)), every_destination)


def with_skill_limits(task: Task, symbolic: SymbolicTask) -> Task:
    """`task` with the limits that its skills declare on how bodies are taken and carried. The user's own come first."""
    limited = {}
    for call in (call for action in symbolic.actions for call in action.skills):
        if (own := declaration_of(call)).max_tilt is not None or own.sides != APPROACHES:
            body = task.scene.bodies[call.args[0]]
            sides = tuple(side for side in body.approaches if side in own.sides and not body.grasp_poses)
            tilt = own.max_tilt if body.max_tilt is None else body.max_tilt
            limited[body.name] = replace(body, max_tilt=tilt, approaches=sides or body.approaches)
    return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, **limited})) if limited else task
