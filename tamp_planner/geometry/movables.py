"""A task as planning and checking see it: it is settled which bodies can move, and their meshes are in convex parts."""

from __future__ import annotations

from dataclasses import replace

from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.model.task import Task
from tamp_planner.symbolic.movables import with_movables


def with_movable_parts(task: Task) -> Task:
    resolved = with_movables(task)
    bodies = {
        name: with_convex_parts(body) if body.movable and not task.scene.bodies[name].movable else body
        for name, body in resolved.scene.bodies.items()
    }
    return replace(resolved, scene=replace(resolved.scene, bodies=bodies))
