"""A task's symbolic side, from its PDDL, its scene and the declarations of its skills."""

from __future__ import annotations

from dataclasses import replace

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.geometry.layout import layout_of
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


def with_tilt_limits(task: Task, symbolic: SymbolicTask) -> Task:
    """`task` with the tilt limits that its skills declare, on the bodies that have none."""
    limits = {
        call.args[0]: tilt for one in symbolic.actions for call in one.skills if (tilt := declaration_of(call).max_tilt)
    }
    bodies = task.scene.bodies
    limited = {
        name: replace(bodies[name], max_tilt=tilt) for name, tilt in limits.items() if bodies[name].max_tilt is None
    }
    return replace(task, scene=replace(task.scene, bodies={**bodies, **limited})) if limited else task
