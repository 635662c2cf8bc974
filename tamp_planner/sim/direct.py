"""The simulator as execution's world, clock and drives, in one process and in lock step: fast and repeatable."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from tamp_planner.execution.ports import Command, Reading
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Vector, inverse
from tamp_planner.model.robot import Controller
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Held, Task
from tamp_planner.sim.controllers import (
    INVALID_GOAL,
    Goal,
    GripperController,
    Point,
    Rejected,
    SimulatedController,
    Trajectory,
    TrajectoryController,
    TwistController,
)
from tamp_planner.sim.simulator import Simulator

STEPS_IN_A_PAUSE = 4
PERCEPTION_PERIOD = 0.25  # s, as move_group publishes its scene
STALE_AFTER = 0.5


class _Command:
    def __init__(self, controller: SimulatedController, submit: Callable[[], Goal]):
        self.name, self._controller = controller.spec.name, controller
        try:
            self._goal, self.accepted = submit(), True
        except Rejected:
            self._goal, self.accepted = Goal("aborted"), False

    @property
    def done(self) -> bool:
        return self._goal.status != "active"

    @property
    def error(self) -> str | None:
        if not self.accepted:
            return "rejected the goal"
        return f"aborted: {self._goal.message}" if self._goal.status == "aborted" else None

    @property
    def preempted(self) -> bool:
        return self._goal.code == INVALID_GOAL

    def cancel(self) -> None:
        self._controller.cancel(self._goal)


class DirectRobot:
    """It knows only what a real robot would: joint readings, perceived objects, and what it was told it holds."""

    def __init__(self, simulator: Simulator):
        self.simulator = simulator
        self.controllers = simulator.task.robot.controllers
        self.scene_version = 0
        self._held = simulator.task.held
        self._scene = simulator.scene()
        self._perceived, self._perceived_version = -math.inf, -1
        self._readings: dict[str, Reading] = {}
        self._sense()

    def now(self) -> float:
        return self.simulator.time

    wall = now

    def pause(self) -> None:
        for _ in range(STEPS_IN_A_PAUSE):
            self.simulator.step()
        self._sense()

    def _sense(self) -> None:
        simulator, version = self.simulator, self.simulator.physics.objects.version
        if not simulator.silent:
            self._readings = {joint: Reading(value, simulator.time) for joint, value in simulator.positions().items()}
        if simulator.time - self._perceived >= PERCEPTION_PERIOD and version != self._perceived_version:
            self._scene, self._perceived, self._perceived_version = simulator.scene(), simulator.time, version
            self.scene_version += 1

    def readings(self) -> Mapping[str, Reading]:
        if not self._readings or self.now() - next(iter(self._readings.values())).stamp > STALE_AFTER:
            raise SceneUnavailable(f"no joint states for {STALE_AFTER:g} s")
        return self._readings

    def observe(self) -> Task:
        task, scene = self.simulator.task, self._scene
        start = {joint: reading.position for joint, reading in self.readings().items()}
        if held := self._held:
            body = replace(scene.bodies[held.body], pose=task.robot.link_poses(start)[held.link] @ held.link_from_body)
            scene = replace(scene, bodies={**scene.bodies, held.body: body})
        return replace(task, scene=scene, start=start, held=held)

    def attach(self, body: str, link: str) -> None:
        seen = self.observe()
        self._held = Held(body, link, inverse(seen.robot.link_poses(seen.start)[link]) @ seen.scene.bodies[body].pose)

    def detach(self, body: str) -> None:
        self._held = None

    def move_body(self, body: Body) -> None:
        self._scene = replace(self._scene, bodies={**self._scene.bodies, body.name: body})
        self.scene_version += 1

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        return [self._follow(controller, move, start or 0.0) for controller, move in parts.items()]

    def _follow(self, spec: Controller, move: Move, stamp: float) -> Command:
        controller = self.simulator.controllers[spec.name]
        assert isinstance(controller, TrajectoryController)
        points = [Point(*row) for row in zip(move.times, move.positions, move.velocities, strict=True)]
        return _Command(controller, lambda: controller.submit(Trajectory(move.joints, points, stamp), self.now()))

    def grip(self, controller: Controller, position: float) -> Command:
        gripper = self.simulator.controllers[controller.name]
        assert isinstance(gripper, GripperController)
        return _Command(gripper, lambda: gripper.submit(position * controller.scale, self.now()))

    def drive(self, controller: Controller, twist: Vector) -> None:
        base = self.simulator.controllers[controller.name]
        assert isinstance(base, TwistController)
        base.submit(twist, self.now())
