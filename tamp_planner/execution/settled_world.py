"""A world whose observations are read as measured, just as the scene was for planning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from tamp_planner.execution.expectation import furthest_shift
from tamp_planner.execution.ports import Reading, World
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Held, Task
from tamp_planner.settling import settle

LEEWAY = 2.0  # times the uncertainty that a corner may be off: its body's error on three axes, and a turn


class SettledWorld:
    """The robot knows better than a camera where it holds a body and where it has put one.

    So those count as where the plan has them, for as long as they are seen within the uncertainty of that.
    """

    def __init__(self, world: World, task: Task):
        self._world = world
        self._grasp = task.held
        self._set_down: dict[str, Body] = {}
        self._vacated: dict[str, Body] = {}

    @property
    def scene_version(self) -> int:
        return self._world.scene_version

    def readings(self) -> Mapping[str, Reading]:
        return self._world.readings()

    def observe(self) -> Task:
        return self.settled(self._world.observe())

    def settled(self, task: Task) -> Task:
        try:
            return settle(self._with_own_moves(task), self._vacated.values()).task
        except InvalidRequest:  # a body of the goal has gone, which is for the check of the plan to say
            return task

    def attach(self, body: str, link: str) -> None:
        self._world.attach(body, link)

    def detach(self, body: str) -> None:
        self._world.detach(body)

    def move_body(self, body: Body) -> None:
        self._world.move_body(body)

    def note_taken(self, grasp: Held | None, carried: Iterable[Body]) -> None:
        """The hand has closed on these bodies. A map keeps their cells until the camera sees that they have gone."""
        self._grasp = grasp
        for body in carried:
            self._set_down.pop(body.name, None)
            self._vacated.setdefault(body.name, body)

    def note_set_down(self, carried: Iterable[Body]) -> None:
        self._set_down.update({body.name: body for body in carried if not body.joint})

    def _with_own_moves(self, task: Task) -> Task:
        bodies, held, poses = task.scene.bodies, task.held, {n: body.pose for n, body in self._set_down.items()}
        if held and self._grasp and held.body == self._grasp.body:
            poses[held.body] = task.robot.link_poses(task.start)[self._grasp.link] @ self._grasp.link_from_body
        believed = {name: replace(bodies[name], pose=pose) for name, pose in poses.items() if name in bodies}
        believed = {name: body for name, body in believed.items() if _explains(task, bodies[name], body)}
        if held and self._grasp and held.body == self._grasp.body and held.body in believed:
            held = replace(self._grasp, up=held.up)
        return replace(task, held=held, scene=replace(task.scene, bodies={**bodies, **believed})) if believed else task


def _explains(task: Task, seen: Body, believed: Body) -> bool:
    return not seen.joint and furthest_shift(seen, believed) <= LEEWAY * task.uncertainty_of(seen)
